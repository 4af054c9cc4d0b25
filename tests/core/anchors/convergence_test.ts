import { simulateAnchors } from "./simulation.ts";

for (const sealing of ["none", "seals", "checkpoints"] as const) {
  Deno.test(`anchors, selections and pins agree on every peer after random concurrent work (sealing: ${sealing})`, () => {
    for (let seed = 0; seed < 11; seed++) simulateAnchors(seed, sealing);
  });
}
