import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Outline, perimeter } from "../../../core/geometry/outline.ts";
import {
  contains,
  encloses,
  intersectLine,
  isSimple,
  nearestPoint,
  pointAtLength,
  signedDistance,
} from "../../../core/geometry/outline_queries.ts";
import { anyPoint, assertNear, between, ELL, PLATE, rectangle, regular, star } from "./sample_shapes.ts";

Deno.test("containment allows for holes, the boundary and a tolerance", () => {
  const points: Outline = [[5, 5], [3, 3], [11, 5], [0, 5], [2, 2], [10.05, 5], [2.05, 3], [9.95, 5]];
  const inside = (tolerance: number) =>
    points.map((point) => Number(contains(PLATE, point, tolerance))).join("");
  assert.deepEqual([0, 0.1, -0.1].map(inside), ["10011001", "10011111", "10000000"]);
  assert.ok(contains(ELL.toReversed(), [0.5, 1]));
});

Deno.test("the nearest point may lie on a hole, or be a corner", () => {
  assert.deepEqual(nearestPoint(PLATE, [5, 3]), { point: [4, 3], loop: 1, edge: 1, t: 0.5, distance: 1 });
  assert.deepEqual(nearestPoint(PLATE, [13, 14]).point, [10, 10]);
  assert.deepEqual(([[5, 3], [3, 3], [13, 14], [0, 3]] as Outline).map((p) => signedDistance(PLATE, p)), [
    -1,
    1,
    5,
    0,
  ]);
  assert.throws(() => nearestPoint([], [0, 0]), /no corners/);
});

Deno.test("no point along the outline is nearer than the nearest", async () => {
  await fc.assert(
    fc.property(star, anyPoint(12), between(-200, 200), (outline, [x, y], length) => {
      const { point } = pointAtLength(outline, length);
      assertNear(nearestPoint(outline, point).distance, 0);
      assert.ok(nearestPoint(outline, [x, y]).distance <= Math.hypot(point[0] - x, point[1] - y) + 1e-9);
    }),
    { seed: 6 },
  );
});

Deno.test("a length along an outline wraps round both ways", () => {
  assert.deepEqual(pointAtLength(ELL, 4.5), { point: [4, 0.5], loop: 0, edge: 1, t: 0.5, direction: [0, 1] });
  assertNear([0, perimeter(ELL), -1, 25, -1e-30].map((at) => pointAtLength(ELL, at).point), [
    [0, 0],
    [0, 0],
    [0, 1],
    [1, 0],
    [0, 0],
  ]);
  assert.deepEqual(pointAtLength([[0, 0], [0, 0], [1, 0], [0, 1]], 0).direction, [1, 0]);
  assert.throws(() => pointAtLength([[1, 1]], 1), RangeError);
  assert.throws(() => pointAtLength(ELL, NaN), RangeError);
});

Deno.test("an outline is enclosed only clear of the boundary and of holes", () => {
  assert.ok(encloses(PLATE, rectangle(5, 5, 2, 2)));
  assert.ok(encloses(PLATE, { outline: rectangle(1, 1, 4, 4), holes: [rectangle(1.5, 1.5, 3, 3)] }));
  assert.ok(!encloses(PLATE, rectangle(5, 5, 4.5, 2), 0.6));
  const refused = {
    outside: rectangle(20, 0, 1, 1),
    crossing: rectangle(8, 8, 4, 1),
    touching: rectangle(8, 8, 2, 1),
    "in the hole": rectangle(2.5, 2.5, 1, 1),
    "round the hole": rectangle(1, 1, 4, 4),
  };
  for (const [name, outline] of Object.entries(refused)) assert.ok(!encloses(PLATE, outline), name);
});

Deno.test("simple shapes are told from every kind of improper one", async () => {
  assert.ok(isSimple(PLATE) && isSimple([[0, 0], [1, 0], [2, 0], [1, 1]]) && isSimple(regular(20_000, 1)));
  await fc.assert(fc.property(star, (outline) => isSimple(outline)), { seed: 6 });
  const improper: Record<string, Outline> = {
    "two corners": [[0, 0], [1, 0]],
    "no area": [[0, 0], [1, 0], [2, 0]],
    "bow tie": [[0, 0], [1, 1], [1, 0], [0, 1]],
    "repeated corner": [[0, 0], [1, 0], [1, 0], [0, 1]],
    spike: [[0, 0], [3, 0], [2, 0], [0, 1]],
    "corner on an edge": [[0, 0], [4, 0], [4, 4], [2, 0], [0, 4]],
    "not a number": [[0, 0], [1, 0], [NaN, 1]],
  };
  for (const [name, outline] of Object.entries(improper)) assert.ok(!isSimple(outline), name);
  for (
    const hole of [
      rectangle(20, 0, 1, 1),
      rectangle(3, 3, 2, 2),
      rectangle(2.5, 2.5, 1, 1),
      rectangle(1, 1, 5, 5),
    ]
  ) {
    assert.ok(!isSimple({ ...PLATE, holes: [...PLATE.holes, hole] }));
  }
  assert.ok(!isSimple({ ...PLATE, holes: [rectangle(0.05, 2, 1, 1)] }, 0.1));
});

Deno.test("a line's crossings are sorted along it", () => {
  const crossings = intersectLine(PLATE, [20, 3], [-2, 0]);
  assert.deepEqual(crossings.map(({ along, loop }) => [along, loop]), [[5, 0], [8, 1], [9, 1], [10, 0]]);
  assertNear(intersectLine(PLATE.outline, [0, 0], [1, 1]).map(({ point }) => point), [[0, 0], [10, 10]]);
  assert.deepEqual(intersectLine(PLATE, [0, 11], [1, 0]), []);
  assert.throws(() => intersectLine(PLATE, [0, 0], [0, 0]), /direction/);
});

Deno.test("a point is inside when an odd number of crossings lie ahead of it", async () => {
  await fc.assert(
    fc.property(star, anyPoint(8), between(0, 7), (outline, point, angle) => {
      fc.pre(nearestPoint(outline, point).distance > 1e-6);
      const crossings = intersectLine(outline, point, [Math.cos(angle), Math.sin(angle)]);
      assert.equal(crossings.length % 2, 0);
      assert.equal(crossings.filter(({ along }) => along > 0).length % 2 === 1, contains(outline, point));
    }),
    { seed: 6, numRuns: 300 },
  );
});
