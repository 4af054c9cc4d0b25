/** Runs the simulations of edits and of anchors for as long as asked: `deno task soak [--minutes 10] [--seed N]`. */
import { parseArgs } from "node:util";
import { simulateAnchors } from "./anchors/simulation.ts";
import { type Sealing, simulate } from "./simulation.ts";

const { values } = parseArgs({
  args: Deno.args,
  options: { minutes: { type: "string", default: "10" }, seed: { type: "string" } },
});
const first = Number(values.seed ?? Date.now() % 2 ** 30), end = Date.now() + Number(values.minutes) * 60_000;
if (!Number.isInteger(first) || Number.isNaN(end)) {
  console.error("--minutes takes a number and --seed a whole number.");
  Deno.exit(2);
}
const sealings: Sealing[] = ["none", "seals", "checkpoints"], tally: Record<string, number> = {};
let seed = first;
do {
  try {
    for (const [status, count] of Object.entries(simulate(seed, sealings[seed % 3]))) {
      tally[status] = (tally[status] ?? 0) + count;
    }
    simulateAnchors(seed, sealings[seed % 3]);
  } catch (error) {
    console.error(error);
    console.error(`Seed ${seed} fails. Run it alone with: deno task soak --seed ${seed} --minutes 0`);
    Deno.exit(1);
  }
  seed++;
} while (Date.now() < end);
console.log(`Seeds ${first} to ${seed - 1} pass. Edits by outcome:`, tally);
