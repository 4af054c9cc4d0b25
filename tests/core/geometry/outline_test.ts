import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  area,
  bounds,
  centroid,
  orientation,
  perimeter,
  signedArea,
} from "../../../core/geometry/outline.ts";
import { applyMatrix, rotate, rotation } from "../../../core/geometry/outline_edits.ts";
import { assertNear, between, ELL, PLATE, rectangle, star } from "./sample_shapes.ts";

Deno.test("signed area and orientation follow the winding", () => {
  assert.deepEqual([signedArea(ELL), signedArea(ELL.toReversed())], [5, -5]);
  assert.deepEqual([ELL, ELL.toReversed(), ELL.slice(0, 2)].map(orientation), [
    "counter-clockwise",
    "clockwise",
    undefined,
  ]);
});

Deno.test("a region's measures allow for its holes, whichever way they run", () => {
  for (
    const shape of [PLATE, { outline: PLATE.outline.toReversed(), holes: [PLATE.holes[0].toReversed()] }]
  ) {
    assert.deepEqual([area(shape), perimeter(shape)], [96, 48]);
    assertNear(centroid(shape), [488 / 96, 488 / 96]);
    assert.deepEqual(bounds(shape), { min: [0, 0], max: [10, 10] });
  }
});

Deno.test("measures keep their precision far from the origin", () => {
  const far = rectangle(1e9, -1e9, 0.5, 0.25);
  assert.equal(area(far), 0.125);
  assert.deepEqual(centroid(far), [1e9 + 0.25, -1e9 + 0.125]);
});

Deno.test("an outline without area still has a centre; one without corners has no box", () => {
  assert.deepEqual(centroid([[0, 0], [1, 1], [4, 4]]), [2, 2]);
  assert.throws(() => bounds([]), /no corners/);
});

Deno.test("area, perimeter and centre go along with a turn", async () => {
  await fc.assert(
    fc.property(star, between(-7, 7), (outline, angle) => {
      const turned = rotate(outline, angle, [3, 4]);
      assertNear([signedArea(turned), perimeter(turned)], [signedArea(outline), perimeter(outline)]);
      assertNear(centroid(turned), applyMatrix(rotation(angle, [3, 4]), centroid(outline)));
    }),
    { seed: 6 },
  );
});
