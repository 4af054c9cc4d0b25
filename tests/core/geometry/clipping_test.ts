import assert from "node:assert/strict";
import * as fc from "fast-check";
import { difference, fill, intersection, offset, union } from "../../../core/geometry/clipping.ts";
import {
  area,
  bounds,
  loopsOf,
  type Outline,
  type Region,
  signedArea,
} from "../../../core/geometry/outline.ts";
import { move, rotate, transform } from "../../../core/geometry/outline_edits.ts";
import {
  contains,
  isSimple,
  nearestPoint,
  signedDistance,
  windingNumber,
} from "../../../core/geometry/outline_queries.ts";
import { anyPoint, assertNear, between, PLATE, rectangle, regular, star } from "./sample_shapes.ts";

const RUNS = { seed: 6, numRuns: 300 };
const total = (regions: Region[]) => regions.reduce((sum, region) => sum + area(region), 0);
const sorted = (loop: Outline) => loop.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
const coverage = (regions: Region[], point: [number, number]) =>
  regions.filter((r) => contains(r, point)).length;

/** Loops on a coarse grid overlap, touch and double back all the time. */
const gridPoint = fc.tuple(fc.nat(5), fc.nat(5)).map((
  [x, y],
): [number, number] => [x * 3.7 - 9, y * 3.7 - 9]);
const tangles = fc.constantFrom(gridPoint, anyPoint(10)).chain((point) =>
  fc.array(fc.array(point, { minLength: 3, maxLength: 10 }), { minLength: 1, maxLength: 3 })
);
const probes = fc.array(anyPoint(12), { minLength: 40, maxLength: 40 });

function assertWellFormed(regions: Region[]) {
  for (const region of regions) {
    loopsOf(region).forEach((loop, i) => {
      assert.equal(signedArea(loop) > 0, i === 0);
      assert.ok(isSimple(loop), JSON.stringify(loop));
    });
  }
}

Deno.test("union, difference and intersection of two squares", () => {
  const a = [rectangle(0, 0, 2, 2)], b = [rectangle(1, 1, 2, 2).reverse()];
  assert.deepEqual([union([...a, ...b]), difference(a, b), intersection(a, b)].map(total), [7, 3, 1]);
  assert.deepEqual(sorted(intersection(a, b)[0].outline), sorted(rectangle(1, 1, 1, 1)));
});

Deno.test("nothing in gives nothing out", () => {
  assert.deepEqual([union([]), union([[]]), union([[[1, 1], [2, 2], [3, 3]]]), offset([], 1)], [
    [],
    [],
    [],
    [],
  ]);
  assert.deepEqual(difference([PLATE], [PLATE]), []);
  assert.equal(total(difference([PLATE], [])), 96);
});

Deno.test("an island in a hole is a region of its own, with its own hole", () => {
  const regions = fill(
    [40, 30, 20, 10].map((side) => rectangle(-side / 2, -side / 2, side, side)),
    "evenodd",
  );
  assert.deepEqual(regions.map((region) => loopsOf(region).map(signedArea)), [[1600, -900], [400, -100]]);
});

Deno.test("the input's corners come back bit for bit, at any scale and place", () => {
  for (const [size, at] of [[1e-9, 0], [1, 0], [1, 1e6], [1e12, -1e12]]) {
    const outline = regular(17, size * Math.PI, [at, at]), hole = regular(7, size / 3, [at, at]);
    const [region] = difference([outline], [hole]);
    assert.deepEqual(loopsOf(region).map(sorted), [sorted(outline), sorted(hole)]);
  }
});

Deno.test("corners along a straight edge are kept on request", () => {
  const outline: Outline = [[0, 0], [3, 0], [10, 0], [10, 10], [0, 10]];
  const turned = rotate(outline, 0.3), hole = rotate(rectangle(4, 4, 1, 1), 0.3);
  assert.equal(union([outline])[0].outline.length, 4);
  assert.deepEqual(sorted(union([outline], { keepCollinear: true })[0].outline), sorted(outline));
  assert.deepEqual(sorted(difference([turned], [hole], { keepCollinear: true })[0].outline), sorted(turned));
});

Deno.test("areas that touch at a corner stay apart, and a hole that touches the outline stays a hole", () => {
  assert.equal(union([rectangle(0, 0, 1, 1), rectangle(1, 1, 1, 1)]).length, 2);
  const notched = difference([rectangle(0, 0, 4, 4)], [[[2, 0], [3, 1], [1, 1]]]);
  assert.deepEqual(notched.map((region) => loopsOf(region).map(signedArea)), [[16, -1]]);
  const quartered = difference([rectangle(0, 0, 4, 4)], [[[2, 0], [4, 2], [2, 4], [0, 2]]]);
  assert.deepEqual(quartered.map(area), [2, 2, 2, 2]);
});

Deno.test("an outline that doubles back along a horizontal is filled on the right side", () => {
  assert.deepEqual(fill([[[1, 3], [0, 2], [0, 3], [4, 3]]], "nonzero").map(area), [0.5]);
  assert.deepEqual(fill([[[1, 4], [0, 0], [1, 4], [0, 4]], [[0, 0], [0, 4], [0, 1]]], "nonzero"), []);
});

Deno.test("edges that coincide but for rounding lose no area", async () => {
  const loops = fc.array(fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 5, maxLength: 10 }), {
    minLength: 2,
    maxLength: 4,
  });
  await fc.assert(
    fc.property(loops, (upright) => {
      const turned = upright.map((loop) => rotate(loop, 0.3));
      assertNear(total(fill(turned, "nonzero")), total(fill(upright, "nonzero")), 1e-5);
    }),
    { seed: 6, numRuns: 3000 },
  );
});

Deno.test("filling tangled loops agrees with counting windings", async () => {
  await fc.assert(
    fc.property(tangles, fc.constantFrom("nonzero", "evenodd"), probes, (loops, rule, points) => {
      const regions = fill(loops, rule);
      assertWellFormed(regions);
      for (const point of points) {
        if (loops.some((loop) => nearestPoint(loop, point).distance < 1e-4)) continue;
        const winding = loops.reduce((sum, loop) => sum + windingNumber(loop, point), 0);
        assert.equal(coverage(regions, point), Number((rule === "evenodd" ? winding % 2 : winding) !== 0));
      }
    }),
    RUNS,
  );
});

Deno.test("set operations on regions with holes keep the books on area", async () => {
  await fc.assert(
    fc.property(tangles, tangles, (first, second) => {
      const a = fill(first, "evenodd"), b = fill(second, "evenodd");
      const either = union([...a, ...b]), both = intersection(a, b), onlyA = difference(a, b);
      assertWellFormed([...either, ...both, ...onlyA]);
      assertNear(total(either) + total(both), total(a) + total(b), 1e-3);
      assertNear(total(onlyA) + total(both), total(a), 1e-3);
    }),
    RUNS,
  );
});

Deno.test("a mitred offset moves every edge by the distance, and holes the other way", () => {
  const [grown] = offset([PLATE], 0.1);
  assert.deepEqual(loopsOf(grown).map(bounds), [{ min: [-0.1, -0.1], max: [10.1, 10.1] }, {
    min: [2.1, 2.1],
    max: [3.9, 3.9],
  }]);
  assert.equal(total(offset([PLATE], -0.5)), 81 - 9);
  assert.equal(total(offset([PLATE], 0)), 96);
  assert.equal(total(offset([PLATE], 1e-12, { join: "round" })), 96);
  assertNear(total(offset([transform(PLATE, [1e-6, 0, 0, 1e-6, 0, 0])], 5e-7)) * 1e12, 121 - 1);
});

Deno.test("an offset closes holes, merges neighbours, splits necks and erases what is too thin", () => {
  assert.deepEqual(offset([PLATE], 1.5)[0].holes, []);
  assert.equal(offset([PLATE, move(PLATE, [11, 0])], 0.6).length, 1);
  assert.equal(offset([PLATE.outline, rectangle(10, 4, 5, 1), rectangle(15, 0, 10, 10)], -1).length, 2);
  for (const distance of [-5.1, -8, -20, -1000]) {
    assert.deepEqual(offset([PLATE.outline, regular(50, 5, [30, 0])], distance), []);
  }
});

Deno.test("a sharp tip is cut off at the mitre limit", () => {
  const spike: Outline = [[0, -1], [100, 0], [0, 1]];
  assertNear(bounds(offset([spike], 1)[0]).max[0], 101, 1e-3);
  assertNear(bounds(offset([spike], 1, { miterLimit: 200 })[0]).max[0], 200.005, 1e-2);
});

Deno.test("a round offset covers exactly the points within the distance", async () => {
  const shapes = fc.oneof(
    star.map((outline) => union([outline])),
    tangles.map((loops) => fill(loops, "evenodd")),
  );
  await fc.assert(
    fc.property(shapes, between(-3, 3), probes, (regions, distance, points) => {
      const result = offset(regions, distance, { join: "round", tolerance: 1e-3 });
      for (const point of points) {
        const gap = Math.min(...regions.map((region) => signedDistance(region, point))) - distance;
        if (Math.abs(gap) > 2e-3) assert.equal(coverage(result, point), Number(gap < 0));
      }
    }),
    RUNS,
  );
});

Deno.test("numbers that are not finite are refused", () => {
  assert.throws(() => union([[[0, 0], [1, 0], [NaN, 1]]]), /not a finite number/);
  assert.throws(() => fill([[[0, 0], [1, 0], [0, Infinity]]], "nonzero"), /not a finite number/);
  assert.throws(() => offset([PLATE], NaN), /finite distance/);
  assert.throws(() => offset([PLATE], 1, { tolerance: 0 }), /tolerance above 0/);
});
