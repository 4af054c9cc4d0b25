import assert from "node:assert/strict";
import { progressBar } from "../../../client/cli/progress.ts";

function drawn(isTerminal: boolean, millisecondsAStep: number) {
  const writes: string[] = [];
  let time = 0;
  const terminal = {
    isTerminal: () => isTerminal,
    writeSync: (bytes: Uint8Array) => writes.push(new TextDecoder().decode(bytes)),
  };
  const bar = progressBar("Reading a\x1b.obj", terminal, () => time += millisecondsAStep);
  for (const fraction of [0.5, 0.501, 1]) bar.update(fraction);
  bar.end();
  return writes;
}

Deno.test("long work at a terminal draws a bar once a percent, and erases it", () => {
  assert.deepEqual(drawn(true, 1000), [
    `\rReading a?.obj [${"#".repeat(15)}${"-".repeat(15)}] 50%\x1b[K`,
    `\rReading a?.obj [${"#".repeat(30)}] 100%\x1b[K`,
    "\r\x1b[K",
  ]);
});

Deno.test("short work, and work off a terminal, draws nothing", () => {
  assert.deepEqual([drawn(true, 1), drawn(false, 1000)], [[], []]);
});
