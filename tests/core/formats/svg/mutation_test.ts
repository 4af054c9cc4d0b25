import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FormatError } from "../../../../core/formats/public.ts";
import { loopsOf, signedArea } from "../../../../core/geometry/outline.ts";
import { page, PLATES, read } from "./drawings.ts";

const SAMPLES = [
  ...Object.values(PLATES),
  page(
    `<style>g > .a, #b { fill: hsl(10 50% 50%); transform: rotate(5deg); transform-origin: 50% top }</style>
    <symbol id="s" viewBox="0 0 4 4"><polygon points="0,0 4,0 2,3"/></symbol><use href="#s" width="20" height="30"/>
    <g transform="skewX(10) scale(2 3)"><path class="a" d="M1 2Q5 9 8 2T15 4S3 20 1 9a3 5 20 1 0 2 2z"/></g>
    <rect id="b" x="5%" width="1cm" height="30" rx="4"/><ellipse rx="9" ry="3" fill="rgb(255,255,255)"/>`,
  ),
  page(
    `<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx="0.5" cy="0.5" r="0.6"/></clipPath>
    <g clip-path="url(#c)" font-size="9"><rect width="3em" height="20" style="x: 4px"/>
    <path fill="none" stroke="red" stroke-width="0.2" d="M40 1H70M40 19H70M42 0V20M60 0V18.9M50 1V19"/></g>
    <svg x="-50" width="20" height="20"><path fill="none" stroke="red" d="M1 1H15V15H1V1.1M9 -5V30"/></svg>`,
  ),
];
const TOKENS = [
  "0",
  "-1",
  "1e-9",
  "1e9",
  "1e-320",
  "1e308",
  "NaN",
  ".",
  ",",
  "%",
  "none",
  "",
  "#s",
  "__proto__",
  "constructor",
  "z",
  "A",
  "(",
  ")",
  "&",
  "<",
  "\0",
  "use",
  "svg",
];

/** Most mutations swap one word or number, since broken XML never reaches the geometry. */
const mutation = fc.record({
  at: fc.nat(),
  from: fc.nat(),
  token: fc.constantFrom(...TOKENS),
  kind: fc.nat(9),
});

Deno.test("a mutated drawing gives proper faces or a clear error", async () => {
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.property(
      fc.constantFrom(...SAMPLES),
      fc.array(mutation, { minLength: 1, maxLength: 4 }),
      async (text, mutations) => {
        for (const { at, from, token, kind } of mutations) {
          const words = [...text.matchAll(kind < 6 ? /[\d.]+/g : /\w+|\W/g)];
          if (words.length === 0) break;
          const { index, 0: word } = words[at % words.length];
          const rest = kind === 9 && from % 4 === 0 ? "" : text.slice(index + word.length);
          text = text.slice(0, index) + (kind % 2 === 0 ? token : words[from % words.length][0]) + rest;
        }
        try {
          const { regions, polygons } = await read(text);
          assert.ok(polygons.positions.every(Number.isFinite));
          for (const region of regions) {
            loopsOf(region).forEach((loop, i) => assert.equal(signedArea(loop) > 0, i === 0));
          }
          outcomes.read++;
        } catch (error) {
          if (!(error instanceof FormatError)) throw error;
          assert.match(error.message, /^[A-Z].{15,}\.$/);
          outcomes.refused++;
        }
      },
    ),
    { seed: 6, numRuns: 1500 },
  );
  assert.ok(outcomes.read > 300 && outcomes.refused > 300, JSON.stringify(outcomes));
});
