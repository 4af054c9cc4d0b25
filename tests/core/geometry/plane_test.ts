import assert from "node:assert/strict";
import * as fc from "fast-check";
import { signedArea } from "../../../core/geometry/outline.ts";
import {
  areaVector,
  fitPlane,
  frameOf,
  heightAbove,
  intersectPlane,
  isPlanar,
  planarity,
  toPlane,
  toSpace,
} from "../../../core/geometry/plane.ts";
import { add, cross, length, scale, type Vec3 } from "../../../core/geometry/vector.ts";
import { assertNear, between, ELL, rectangle, star } from "./sample_shapes.ts";

const vector = (reach: number) =>
  fc.tuple(between(-reach, reach), between(-reach, reach), between(-reach, reach));
const frames = fc.record({ point: vector(1000), normal: vector(1).filter((n) => length(n) > 0.1) }).map((
  plane,
) => frameOf(plane));
const SQUARE = rectangle(0, 0, 2, 2).map(([x, y]): Vec3 => [x, y, 0.1]);

Deno.test("a flat loop gives its own plane, facing the side that sees it counter-clockwise", async () => {
  assert.deepEqual(fitPlane(SQUARE), { point: [1, 1, 0.1], normal: [0, 0, 1] });
  assert.deepEqual(fitPlane(SQUARE.toReversed())?.normal, [0, 0, -1]);
  await fc.assert(
    fc.property(frames, star, (frame, outline) => {
      const loop = outline.map((point) => toSpace(frame, point));
      assertNear(fitPlane(loop)?.normal, frame.normal);
      assertNear(areaVector(loop), scale(frame.normal, signedArea(outline)));
      assertNear(loop.map((point) => toPlane(frame, point)), outline);
      assertNear(cross(frame.xAxis, frame.yAxis), frame.normal);
      assert.ok(isPlanar(loop));
    }),
    { seed: 6 },
  );
});

Deno.test("no nearby plane fits a cloud better than the best fit", async () => {
  await fc.assert(
    fc.property(fc.array(vector(5), { minLength: 4, maxLength: 20 }), vector(0.05), (points, nudge) => {
      const plane = fitPlane(points);
      fc.pre(plane !== undefined);
      const error = (normal: Vec3) =>
        points.reduce((sum, p) => sum + heightAbove({ ...plane, normal }, p) ** 2, 0);
      assert.ok(error([...plane.normal]) <= error(add(plane.normal, nudge)) + 1e-9);
    }),
    { seed: 6 },
  );
});

Deno.test("points on a line have no plane, but a long thin strip has", () => {
  assert.equal(fitPlane([[0, 0, 0], [0.1, 0.2, 0.3], [0.3, 0.6, 0.9]]), undefined);
  assert.equal(fitPlane([[1, 1, 1], [1, 1, 1], [1, 1, 1]]), undefined);
  assert.equal(fitPlane([]), undefined);
  const frame = frameOf({ point: [5, 6, 7], normal: [1, 2, 3] });
  assertNear(
    fitPlane(rectangle(0, 0, 1000, 0.1).map((point) => toSpace(frame, point)))?.normal,
    frame.normal,
    1e-6,
  );
});

Deno.test("planarity is the distance of the worst corner", () => {
  const saddle: Vec3[] = [[0, 0, 0.25], [4, 0, -0.25], [4, 4, 0.25], [0, 4, -0.25]];
  assertNear(planarity(saddle), 0.25);
  assert.deepEqual([isPlanar(saddle), isPlanar(saddle, 0.3)], [false, true]);
  const frame = frameOf({ point: [9, 9, 9], normal: [1, 2, 3] });
  assert.ok(isPlanar(ELL.map((point) => toSpace(frame, point).map(Math.fround) as Vec3)));
});

Deno.test("the default frame leaves the XY plane alone and keeps walls upright", () => {
  assertNear(toPlane(frameOf({ point: [0, 0, 0], normal: [0, 0, 5] }), [3, 4, 5]), [3, 4], 0);
  for (const normal of [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [1, -1, 0]] as Vec3[]) {
    assertNear(frameOf({ point: [0, 0, 0], normal }).yAxis, [0, 0, 1]);
  }
  assertNear(frameOf({ point: [0, 0, 0], normal: [0, 0, 1] }, [0, 2, 7]).xAxis, [0, 1, 0]);
});

Deno.test("a frame needs a real plane", () => {
  assert.throws(() => frameOf({ point: [0, 0, 0], normal: [0, 0, 0] }), /normal that is not zero/);
  assert.throws(() => frameOf({ point: [0, NaN, 0], normal: [0, 0, 1] }), /finite point/);
  assert.throws(() => frameOf({ point: [0, 0, 0], normal: [0, 0, 1] }, [0, 0, 2]), /must not lie along/);
});

Deno.test("a loop crosses a plane in alternating directions", () => {
  assert.deepEqual(intersectPlane(SQUARE, { point: [0.5, 0, 0], normal: [2, 0, 0] }), [
    { point: [0.5, 0, 0.1], edge: 0, rising: true },
    { point: [0.5, 2, 0.1], edge: 2, rising: false },
  ]);
  assert.deepEqual(intersectPlane(SQUARE, { point: [0, 0, 0], normal: [1, 0, 0] }), []);
  const alongAnEdge = intersectPlane(SQUARE, { point: [2 + 1e-9, 0, 0], normal: [1, 0, 0] }, 1e-6);
  assert.deepEqual(alongAnEdge.map(({ point }) => point), [SQUARE[1], SQUARE[2]]);
});

Deno.test("an edge crosses a plane at the same bits from either end", async () => {
  await fc.assert(
    fc.property(fc.array(vector(1000), { minLength: 3 }), frames, (loop, plane) => {
      const pointsOf = (corners: Vec3[]) =>
        intersectPlane(corners, plane).map(({ point }) => point.join()).sort();
      assert.deepEqual(pointsOf(loop), pointsOf(loop.toReversed()));
    }),
    { seed: 6 },
  );
});
