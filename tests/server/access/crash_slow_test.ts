import { tempFolder } from "../folder.ts";
import { carryAfterCrash } from "./crash_cases.ts";

for (const bringer of ["carrier", "author"] as const) {
  Deno.test(`after a crash the ${bringer} brings an unsaved edit back, and history credits its author`, async () => {
    using folder = tempFolder();
    await carryAfterCrash(["--data", folder.path], bringer);
  });
}
