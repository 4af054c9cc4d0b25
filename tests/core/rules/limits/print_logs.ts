/** Prints the logs of all cases as JSON. `record.ts` runs it with the folder of the release as its argument. */
import { COUNT_CASES } from "./count_cases.ts";
import { logOf } from "./release.ts";
import { TOLERANCE_CASES } from "./tolerance_cases.ts";
import { WORK_CASES } from "./work_cases.ts";

const logs = [...COUNT_CASES, ...WORK_CASES, ...TOLERANCE_CASES].flatMap(({ name, sides, build }) =>
  sides.map((value) => logOf(`${name} = ${value}`, build(value)))
);
console.log(JSON.stringify(logs));
