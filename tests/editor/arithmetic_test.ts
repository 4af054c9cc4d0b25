import assert from "node:assert/strict";
import * as fc from "fast-check";
import { evaluate } from "../../client/editor/ui/arithmetic.ts";
import { type Quantity, roomUnit } from "../../client/editor/ui/units.ts";

Deno.test("typed arithmetic and units come to what a person means", () => {
  const cases: Record<Quantity, Record<string, number>> = {
    length: {
      "1/2": 0.5,
      "8/4/2": 1,
      "8/4/2mm": NaN,
      "2*(3+4)": 14,
      "-2^2": -4,
      "2^3^2": 512,
      "2³": 8,
      "5 − 2 × 2": 1,
      "0.1*3": 0.3,
      "1,5": 1.5,
      "1e-3": 0.001,
      "0.30000000000000004": 0.30000000000000004,
      "1 1/2": 1.5,
      "-1 1/2 in": -38.1,
      "3/8in": 9.525,
      "1in/2": 12.7,
      "2 CM + 1": 21,
      "1m20cm": 1200,
      "5' 6 1/2\"": 1689.1,
      "sqrt(3cm*3cm + 4cm^2)": 50,
    },
    angle: { "360/8": 45, "1/4turn": 90, "(pi/2)rad": 90, "30°": 30 },
    number: { "150%": 1.5, "50% * 50%": 0.25 },
  };
  for (const [quantity, values] of Object.entries(cases)) {
    for (const [text, value] of Object.entries(values)) {
      assert.deepEqual([text, evaluate(text, quantity as Quantity).value], [text, value]);
    }
  }
});

Deno.test("text that cannot be read says why, and gives no number", () => {
  const cases = {
    "1 2": /“2” does not fit/,
    "1.2.3": /“.3” does not fit/,
    "1/": /missing/,
    "(1": /not closed/,
    "1)": /“\)” does not fit/,
    "1/0": /zero/,
    "2kg": /“kg” is not a unit/,
    "2deg": /“deg” is not a unit/,
    "2constructor": /not a unit/,
    "1ft 6": /needs a unit/,
    "2cm*2cm": /units/,
    "1e999": /finite/,
    "sqrt(-1)": /finite/,
    ["(".repeat(9999)]: /too long/,
  };
  for (const [text, expected] of Object.entries(cases)) {
    const { value, problem } = evaluate(text, "length");
    assert(Number.isNaN(value), text);
    assert.match(problem!, expected);
  }
});

Deno.test("lengths are converted to the room's unit", () => {
  roomUnit.value = "in";
  try {
    assert.deepEqual(["2", "1ft", "127mm"].map((text) => evaluate(text, "length").value), [2, 12, 5]);
  } finally {
    roomUnit.value = "mm";
  }
});

Deno.test("any text gives a finite number or a problem, and a stray character is never passed over", async () => {
  const text = fc.string({
    unit: fc.constantFrom(..."0123456789.,+-*/^() ", "mm", "in", "pi", "e"),
    maxLength: 8,
  });
  await fc.assert(
    fc.property(text, text, fc.constantFrom(..."#q_=;"), (before, after, stray) => {
      const { value, problem } = evaluate(before + after, "length");
      assert.equal(Number.isFinite(value), problem === undefined);
      assert(evaluate(before + stray + after, "length").problem);
    }),
    { seed: 17, numRuns: 2000 },
  );
});
