import assert from "node:assert/strict";
import * as fc from "fast-check";
import { triangulateLoops } from "../../../core/geometry/triangulate.ts";
import { triangulatePerforated } from "../../../core/geometry/triangulate_perforated.ts";
import { cross, dot, subtract, type Vec3 } from "../../../core/geometry/vector.ts";
import { perforatedPlate } from "./perforated_plate.ts";

function boundaryOf(cycles: number[][]) {
  const surplus = new Map<string, number>();
  for (const cycle of cycles) {
    cycle.forEach((a, i) => {
      const b = cycle[(i + 1) % cycle.length];
      const key = `${Math.min(a, b)}-${Math.max(a, b)}`;
      surplus.set(key, (surplus.get(key) ?? 0) + Math.sign(b - a));
    });
  }
  return [...surplus].filter(([, times]) => times !== 0).sort();
}

/** Asserts that the triangles' boundary is the loops, and returns their areas along the normal. */
function watertightAreas(loops: Vec3[][], normal: Vec3 = [0, 0, 1]) {
  const flat = triangulateLoops(loops);
  const triangles = Array.from({ length: flat.length / 3 }, (_, i) => flat.slice(3 * i, 3 * i + 3));
  let corner = 0;
  assert.deepEqual(boundaryOf(triangles), boundaryOf(loops.map((loop) => loop.map(() => corner++))));
  const points = loops.flat();
  return triangles.map(([a, b, c]) =>
    dot(cross(subtract(points[b], points[a]), subtract(points[c], points[a])), normal) / 2
  );
}

/** A counter-clockwise square with a corner at every whole number. */
function square(x: number, y: number, side: number): Vec3[] {
  const steps = Array.from({ length: side }, (_, i) => i);
  return [
    ...steps.map((i): Vec3 => [x + i, y, 0]),
    ...steps.map((i): Vec3 => [x + side, y + i, 0]),
    ...steps.map((i): Vec3 => [x + side - i, y + side, 0]),
    ...steps.map((i): Vec3 => [x, y + side - i, 0]),
  ];
}

Deno.test("a quad is cut along the diagonal that lies inside it", () => {
  for (const corner of [[1, 1, 0], [2, 2, 0]] as Vec3[]) {
    const quad: Vec3[] = [[0, 0, 0], [4, 0, 0], corner, [0, 4, 0]];
    for (let turn = 0; turn < 4; turn++) {
      const areas = watertightAreas([[...quad.slice(turn), ...quad.slice(0, turn)]]);
      assert.deepEqual(areas, [2 * corner[0], 2 * corner[0]]);
    }
  }
});

Deno.test("collinear corners and aligned holes give no gap and no sliver, in any plane", async () => {
  const cells = [1, 4, 7].flatMap((x) => [1, 4, 7].map((y) => [x, y]));
  const angles = fc.oneof(fc.constant(0), fc.double({ min: 0, max: 6.3, noNaN: true }));
  await fc.assert(
    fc.property(fc.subarray(cells), angles, angles, (holes, spin, tilt) => {
      const turn = ([x, y, z]: Vec3): Vec3 => {
        const u = x * Math.cos(spin) - y * Math.sin(spin), v = x * Math.sin(spin) + y * Math.cos(spin);
        return [u, v * Math.cos(tilt) - z * Math.sin(tilt), v * Math.sin(tilt) + z * Math.cos(tilt)];
      };
      const loops = [square(0, 0, 10), ...holes.map(([x, y]) => square(x, y, 2).reverse())];
      const areas = watertightAreas(loops.map((loop) => loop.map(turn)), turn([0, 0, 1]));
      assert.equal(areas.length, 38 + 10 * holes.length);
      assert.ok(Math.min(...areas) > 0.4, `a triangle has area ${Math.min(...areas)}`);
      assert.ok(Math.abs(areas.reduce((a, b) => a + b) - (100 - 4 * holes.length)) < 1e-9);
    }),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("outlines that cross themselves, repeat points or have no area stay watertight", async () => {
  const coordinate = fc.integer({ min: 0, max: 3 });
  const outline = fc.array(fc.tuple(coordinate, coordinate, fc.constantFrom(0, 0, 0, 1)), { minLength: 3 });
  await fc.assert(fc.property(outline, (points) => void watertightAreas([points])), {
    seed: 2,
    numRuns: 2000,
  });
  assert.equal(watertightAreas([[0, 1, 2, 3, 4].map((x): Vec3 => [x, 0, 0])]).length, 3);
});

/** The triangles of the method for many holes, with how often it read a coordinate and how much it left to earcut. */
function perforatedWork(loops: Vec3[][]) {
  const corners = loops.flat();
  let reads = 0;
  let pocketWork = 0;
  const points = new Proxy(corners.flatMap(([x, y]) => [x, y]), {
    get: (target, key) => (reads++, Reflect.get(target, key)),
  });
  let start = 0;
  const next = Int32Array.from(loops.flatMap((loop) => {
    start += loop.length;
    return loop.map((_, i) => start - loop.length + (i + 1) % loop.length);
  }));
  const triangles = triangulatePerforated(points, next, loops.length - 1, (pocket) => {
    const own = pocket.flat();
    pocketWork += own.length ** 2;
    return triangulateLoops(pocket.map((loop) => loop.map((i) => corners[i]))).map((i) => own[i]);
  });
  return { triangles, work: reads + pocketWork };
}

Deno.test("ten times the holes take little more than ten times the work", () => {
  const [few, many] = [perforatedPlate(40, 25, 6), perforatedPlate(125, 80, 6)].map(perforatedWork);
  assert.equal(many.triangles?.length, 3 * (60_004 + 2 * 10_000 - 2));
  assert.ok(many.work < 15 * few.work, `${many.work} against ${few.work}`);
  assert.deepEqual(triangulateLoops(perforatedPlate(40, 25, 6)), few.triangles);
});

Deno.test("a face with many holes of any shape is covered exactly", () => {
  const reach = fc.integer({ min: 1, max: 49 });
  const stars = fc.array(fc.array(reach, { minLength: 4, maxLength: 9 }), { minLength: 40, maxLength: 40 });
  let byDelaunay = 0;
  fc.assert(
    fc.property(stars, fc.constantFrom(1, 30), (radii, stretch) => {
      const holes = radii.map((star, i) =>
        star.map((radius, k): Vec3 => {
          const angle = i - 2 * Math.PI * k / star.length;
          return [
            stretch * (50 + 100 * (i % 8) + radius * Math.cos(angle)),
            50 + 100 * (i >> 3) + radius * Math.sin(angle),
            0,
          ];
        })
      );
      const outline = [[0, 0], [400, 0], [800, 0], [800, 900], [400, 500], [0, 900]].map((
        [x, y],
      ): Vec3 => [stretch * x, y, 0]);
      const loops = [outline, ...holes];
      const areas = watertightAreas(loops);
      const expected = loops.flatMap((loop) => loop.map((p, i) => cross(loop.at(i - 1)!, p)[2] / 2));
      assert.ok(areas.every((area) => area > -1e-6));
      assert.ok(Math.abs(areas.reduce((a, b) => a + b) / expected.reduce((a, b) => a + b) - 1) < 1e-9);
      if (perforatedWork(loops).triangles) byDelaunay++;
    }),
    { seed: 16, numRuns: 60 },
  );
  assert.equal(byDelaunay, 60);
});

Deno.test("many holes that touch or cross still give a watertight face", () => {
  for (const shift of [4, 5]) {
    const loops = perforatedPlate(8, 5, 4);
    loops[1] = loops[1].map(([x, y]) => [x + shift, y, 0]);
    watertightAreas(loops);
  }
});
