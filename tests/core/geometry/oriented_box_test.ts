import assert from "node:assert/strict";
import * as fc from "fast-check";
import { orientedBox } from "../../../core/geometry/oriented_box.ts";
import { bounds, type Outline } from "../../../core/geometry/outline.ts";
import { move, rotate } from "../../../core/geometry/outline_edits.ts";
import { contains } from "../../../core/geometry/outline_queries.ts";
import { assertNear, between, rectangle, star } from "./sample_shapes.ts";

Deno.test("a turned rectangle is its own box", () => {
  for (const turn of [0, 0.4, -1.2, Math.PI / 2]) {
    const { center, size, angle } = orientedBox(rotate(rectangle(1, 2, 8, 2), turn, [5, 3]));
    assertNear([center, size, angle], [[5, 3], [8, 2], turn]);
  }
});

Deno.test("a line and a point have flat boxes", () => {
  assertNear(Object.values(orientedBox([[0, 0], [3, 4], [6, 8]])), [[3, 4], [10, 0], Math.atan2(4, 3)]);
  assert.deepEqual(orientedBox([[1, 2], [1, 2], [1, 2]]), { center: [1, 2], size: [0, 0], angle: 0 });
});

Deno.test("the box holds the outline, and no box along a pair of corners is smaller", async () => {
  const gridded = fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 3, maxLength: 12 });
  await fc.assert(
    fc.property(fc.oneof(star, gridded), between(0, 7), (upright: Outline, turn) => {
      const outline = rotate(upright, turn);
      const { center, size: [width, height], angle } = orientedBox(outline);
      const box = move(rotate(rectangle(-width / 2, -height / 2, width, height), angle), center);
      assert.ok(outline.every((point) => contains(box, point, 1e-9)));
      for (const a of outline) {
        for (const b of outline) {
          const { min, max } = bounds(rotate(outline, -Math.atan2(b[1] - a[1], b[0] - a[0])));
          assert.ok(width * height <= (max[0] - min[0]) * (max[1] - min[1]) + 1e-9);
        }
      }
    }),
    { seed: 6, numRuns: 300 },
  );
});
