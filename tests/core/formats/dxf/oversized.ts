/** Run under a memory cap by `limits_slow_test.ts`: prints how each oversized file is answered. */
import { block, dxfOf, readDxf } from "./documents.ts";

const nested = (seed: string, levels: number, copies: number) => {
  const blocks = Array.from(
    { length: levels },
    (_, i) => block(`B${i + 1}`, ` 0 INSERT 2 B${i} `.repeat(copies)),
  );
  return dxfOf(`0 INSERT 2 B${levels}`, { blocks: block("B0", seed) + blocks.join("") });
};
const ENTITIES = "0\nSECTION\n2\nENTITIES\n";

const FILES = {
  "empty blocks": () => nested("", 30, 10),
  "blocks of lines": () => nested("0 LINE 11 1", 30, 10),
  "blocks of circles": () => nested("0 CIRCLE 40 90", 30, 10),
  "deep blocks": () => nested("0 LINE 11 1", 5000, 1),
  "an array": () => dxfOf("0 INSERT 2 B 70 1e9 71 1e9", { blocks: block("B", "") }),
  "entities": () => ENTITIES + "0\nLINE\n".repeat(2e6),
  "values": () => `${ENTITIES}0\nLWPOLYLINE\n${"10\n1\n".repeat(4e6)}`,
  "bytes": () => new Uint8Array(65 * 2 ** 20).fill(48),
};

for (const [name, make] of Object.entries(FILES)) {
  console.log(`${name}: ${await readDxf(make()).then(() => "read", (error) => error.code ?? error)}`);
}
