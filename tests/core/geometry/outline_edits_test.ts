import assert from "node:assert/strict";
import * as fc from "fast-check";
import { bounds, loopsOf, signedArea } from "../../../core/geometry/outline.ts";
import {
  insertPoint,
  mirror,
  move,
  removePoint,
  reverse,
  rotate,
} from "../../../core/geometry/outline_edits.ts";
import { anyPoint, assertNear, ELL, PLATE, star } from "./sample_shapes.ts";

Deno.test("a point goes in on the nearest edge or a named one, and comes out again", () => {
  assert.deepEqual(insertPoint(ELL, [5, 0.5]).slice(1, 4), [[4, 0], [5, 0.5], [4, 1]]);
  assert.deepEqual(insertPoint(ELL, [5, 0.5], 5), [...ELL, [5, 0.5]]);
  assert.deepEqual(removePoint(insertPoint(ELL, [2, -1]), 1), ELL);
  assert.throws(() => insertPoint(ELL, [0, 0], 6), /no edge 6/);
  assert.throws(() => removePoint(ELL, -1), /no corner -1/);
  assert.throws(() => removePoint(ELL.slice(0, 3), 0), /at least three/);
});

Deno.test("reversing turns every loop and keeps its first corner", () => {
  assert.deepEqual(loopsOf(reverse(PLATE)).map(signedArea), [-100, 4]);
  assert.deepEqual(reverse(ELL).slice(0, 2), [[0, 0], [0, 2]]);
});

Deno.test("moves and quarter turns are exact", () => {
  assert.deepEqual(bounds(move(PLATE, [1, -2]).holes[0]), { min: [3, 0], max: [5, 2] });
  assertNear(rotate(ELL, Math.PI / 2, [4, 0]).slice(0, 3), [[4, -4], [4, 0], [3, 0]], 0);
});

Deno.test("a mirror image keeps its orientation, and mirroring twice changes nothing", async () => {
  assert.deepEqual(bounds(mirror(ELL, [5, 0], [0, 3])), { min: [6, 0], max: [10, 2] });
  await fc.assert(
    fc.property(star, anyPoint(9), anyPoint(9), (outline, origin, direction) => {
      const image = mirror(outline, origin, direction);
      assertNear(signedArea(image), signedArea(outline));
      assertNear(mirror(image, origin, direction), outline);
    }),
    { seed: 6 },
  );
  assert.throws(() => mirror(ELL, [0, 0], [0, 0]), /direction/);
});
