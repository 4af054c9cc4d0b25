import assert from "node:assert/strict";
import * as fc from "fast-check";
import { simulate } from "../simulation.ts";

/** Adds a test for each way of sealing, which simulates `numRuns` random sessions. */
export function testConvergence(sessions: { seed: number; numRuns: number }): void {
  for (const sealing of ["none", "seals", "checkpoints"] as const) {
    Deno.test(`2 to 5 peers stay valid and converge under any delivery (${sealing})`, async () => {
      const statuses = new Set<string>();
      await fc.assert(
        fc.property(
          fc.noShrink(fc.nat()),
          (seed) => Object.keys(simulate(seed, sealing, 80)).forEach((status) => statuses.add(status)),
        ),
        sessions,
      );
      assert.deepEqual([...statuses].sort(), ["applied", "merged", "skipped"]);
    });
  }
}
