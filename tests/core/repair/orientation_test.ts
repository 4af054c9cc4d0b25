import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Vec3 } from "../../../core/geometry/vector.ts";
import { repairPolygons } from "../../../core/repair/repair.ts";
import { assertMesh, figuresOf } from "./figures.ts";
import { cubeAt, soupOf } from "./shapes.ts";

/** A cube with its first `inward` faces reversed. */
function box(corner: number[], size: number, inward = 0): Vec3[][] {
  return cubeAt([0, 0, 0]).map((face, i) =>
    (i < inward ? face.toReversed() : face).map((point) =>
      point.map((x, axis) => corner[axis] + size * x) as Vec3
    )
  );
}

function volumesOf(...boxes: Vec3[][][]) {
  const { components } = repairPolygons(soupOf(boxes.flat()), { weld: true, splitComponents: true });
  return components!.map((component) => Math.round(figuresOf(component).volume));
}

Deno.test("a cavity faces inward and an island within it outward, in any order", () => {
  for (const outer of [0, 1, 4, 6]) {
    for (const inner of outer < 4 ? [1, 4, 6] : [0, 1, 4, 6]) {
      const boxes = [box([0, 0, 0], 10, outer), box([2, 2, 2], 6, inner), box([4, 4, 4], 2, 6 - inner)];
      assert.deepEqual(volumesOf(...boxes), [1000, -216, 8], `${outer} and ${inner} faces inward`);
      assert.deepEqual(volumesOf(...boxes.toReversed()), [8, -216, 1000]);
    }
  }
});

Deno.test("a solid within a solid stays one, and only what is wholly within can be a cavity", () => {
  assert.deepEqual(volumesOf(box([0, 0, 0], 10, 1), box([2, 2, 2], 2)), [1000, 8]);
  assert.deepEqual(volumesOf(box([0, 0, 0], 10), box([9, 2, 2], 2, 6)), [1000, 8]);
  assert.deepEqual(volumesOf(box([0, 0, 0], 10), box([0, 2, 2], 2, 6)), [1000, -8]);
  // Within the bounding box of a wedge, but not within the wedge.
  const wedge = box([0, 0, 0], 10).map((face) => face.map(([x, y, z]): Vec3 => [x, y, z * (x + 2) / 12]));
  assert.equal(volumesOf(wedge, box([1, 1, 7], 2, 6))[1], 8);
});

Deno.test("a cavity stays one in a solid whose surface has a hole, and an open surface is never turned", () => {
  for (let missing = 0; missing < 6; missing++) {
    assert.equal(volumesOf(box([0, 0, 0], 10).toSpliced(missing, 1), box([2, 2, 2], 2, 6))[1], -8);
  }
  assert.equal(repairPolygons(soupOf(box([0, 0, 0], 1, 6).slice(1)), { weld: true }).report.flippedFaces, 0);
});

Deno.test("a hollow solid comes out right under any linear map, mirrors included", () => {
  const hollow = [...box([0, 0, 0], 4), ...box([1, 1, 1], 1, 6), ...box([2.5, 1, 1], 1, 6)];
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 9, maxLength: 9 }), (m) => {
      const [a, b, c, d, e, f, g, h, i] = m;
      const determinant = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
      fc.pre(determinant !== 0);
      const mapped = hollow.map((face) =>
        face.map(([x, y, z]) => [0, 3, 6].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z) as Vec3)
      );
      assertMesh(repairPolygons(soupOf(mapped), { weld: true }).polygons, {
        volume: 62 * Math.abs(determinant),
      });
    }),
    { seed: 1, numRuns: 200 },
  );
});
