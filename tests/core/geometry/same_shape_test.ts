import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  insertPoint,
  mirror,
  move,
  reverse,
  rotate,
  transform,
} from "../../../core/geometry/outline_edits.ts";
import { nearestPoint, pointAtLength } from "../../../core/geometry/outline_queries.ts";
import { sameShape } from "../../../core/geometry/same_shape.ts";
import { anyPoint, assertNear, between, ELL, PLATE, rectangle, regular, star } from "./sample_shapes.ts";

Deno.test("a moved, turned, restarted and reversed copy with an extra corner is the same shape", async () => {
  await fc.assert(
    fc.property(star, between(0, 7), anyPoint(500), between(0, 50), (outline, angle, by, length) => {
      const longer = insertPoint(outline, pointAtLength(outline, length).point);
      const copy = reverse(move(rotate([...longer.slice(2), ...longer.slice(0, 2)], angle), by));
      const motion = sameShape(outline, copy);
      assert.ok(motion);
      for (const point of transform(outline, motion)) assertNear(nearestPoint(copy, point).distance, 0, 1e-4);
    }),
    { seed: 6 },
  );
});

Deno.test("a mirror image is the same only on request", () => {
  const image = mirror(ELL, [1, 1], [1, 3]);
  assert.equal(sameShape(ELL, image), undefined);
  assert.ok(sameShape(ELL, image, { mirror: true }));
});

Deno.test("size, a moved corner and the place of a hole all matter", () => {
  assert.equal(sameShape(ELL, transform(ELL, [1.01, 0, 0, 1.01, 0, 0])), undefined);
  assert.equal(sameShape(ELL, ELL.with(3, [1.001, 1])), undefined);
  assert.ok(sameShape(ELL, ELL.with(3, [1.001, 1]), { tolerance: 0.01 }));
  assert.equal(sameShape(PLATE, PLATE.outline), undefined);
  assert.equal(sameShape(PLATE, { ...PLATE, holes: [rectangle(2, 3, 2, 2)] }), undefined);
  assert.ok(sameShape(PLATE, { ...PLATE, holes: [rectangle(6, 2, 2, 2)] }));
});

Deno.test("the turn of a disc is found from its holes", () => {
  const disc = {
    outline: regular(360, 10),
    holes: [rectangle(4, 0, 1, 1), rectangle(-5, 0, 1, 1), rectangle(0, 6, 2, 1)],
  };
  const turned = rotate(disc, Math.PI / 2);
  assertNear(sameShape(disc, { ...turned, holes: turned.holes.toReversed() }), [0, 1, -1, 0, 0, 0]);
});
