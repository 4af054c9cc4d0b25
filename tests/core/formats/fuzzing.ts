import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FormatError, readMesh } from "../../../core/formats/public.ts";
import { assertMesh } from "../repair/figures.ts";
import { encode } from "./sample_files.ts";

const RUNS = Number(Deno.env.get("MESHLOOM_FUZZ_RUNS") ?? 600);
const WORDS = [
  "-1",
  "0",
  "7",
  "4294967296",
  "1e308",
  "-1e308",
  "1e-320",
  "NaN",
  "null",
  ",",
  "/",
  "\\\n",
  "\n",
  "#",
  " ",
  "\0",
];

/** One change to a file: a byte, a cut, a repeat, an inserted word, or another value for a number. */
const mutation = fc.record({
  kind: fc.nat(6),
  at: fc.noBias(fc.nat(1e6)),
  size: fc.nat(40),
  byte: fc.nat(255),
  word: fc.constantFrom(...WORDS),
})
  .map(({ kind, at, size, byte, word }) => (bytes: number[]) => {
    const isDigit = (i: number) => bytes[i] >= 48 && bytes[i] <= 57;
    let start = at % (bytes.length + 1);
    if (kind === 0) return bytes.toSpliced(start, 1, byte);
    if (kind === 1) return bytes.slice(0, start);
    if (kind === 2) return bytes.toSpliced(start, size);
    if (kind === 3) return bytes.toSpliced(start, 0, ...bytes.slice(start, start + size));
    if (kind === 4) return bytes.toSpliced(start, 0, ...encode(word));
    while (start < bytes.length && !isDigit(start)) start++;
    return bytes.toSpliced(start, 1, ...kind === 5 ? encode(word) : [48 + byte % 10]);
  });

/** Damages a file in many ways, and `pack`s each. Every one must give a valid mesh or a clear error. */
export async function fuzz(
  file: Uint8Array,
  { format, pack = (bytes) => bytes, namesPlace = false, share = 1 }: {
    format?: string;
    pack?: (bytes: Uint8Array) => Uint8Array;
    /** Whether an error must have a line or an offset. */
    namesPlace?: boolean;
    /** Of the usual number of runs. */
    share?: number;
  },
) {
  const whole = [...file], outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(
      fc.array(mutation, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      async (mutations, closeTJunctions) => {
        const bytes = Uint8Array.from(mutations.reduce((bytes, mutate) => mutate(bytes), whole));
        const result = await readMesh(pack(bytes), { format, closeTJunctions }).catch((error) => {
          assert.ok(error instanceof FormatError, error.stack);
          assert.match(error.message, /^[A-Z][^\p{Cc}]{10,400}\.$/u);
          if (error.code === "malformed" && namesPlace) {
            assert.notEqual(error.line ?? error.offset, undefined);
          }
        });
        outcomes.add(result ? "mesh" : "error");
        if (!result) return;
        const { uvs = [], vertexColors = [], faceColors = [] } = result.polygons;
        assertMesh(result.polygons);
        assert.ok(![...uvs].some((value) => Math.abs(value) === Infinity));
        assert.ok(![...vertexColors, ...faceColors].some((channel) => channel < 0 || channel > 1));
      },
    ),
    { seed: 1, numRuns: Math.ceil(share * RUNS) },
  );
  assert.equal(outcomes.size, 2);
}
