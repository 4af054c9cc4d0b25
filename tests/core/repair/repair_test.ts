import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Vec3 } from "../../../core/geometry/vector.ts";
import { polygonsFromLists } from "../../../core/mesh/polygons.ts";
import { repairPolygons } from "../../../core/repair/repair.ts";
import { assertMesh, facesOf } from "./figures.ts";
import { cube, CUBE_FACES, CUBE_POSITIONS, cubeAt, flat, soupOf } from "./shapes.ts";

function repair(positions: Vec3[], faces: number[][], options = {}) {
  return repairPolygons(polygonsFromLists({ positions, faces }), options);
}

function done({ report }: ReturnType<typeof repair>) {
  return Object.fromEntries(Object.entries(report).filter(([, count]) => count > 0));
}

Deno.test("clean polygons come back as they are, open fans that touch included", () => {
  const bowtie = polygonsFromLists({
    positions: flat(0, 0, 1, 0, 1, 1, -1, 0, -1, -1),
    faces: [[0, 1, 2], [0, 3, 4]],
  });
  for (const input of [cube(), bowtie]) {
    const result = repairPolygons(input, { strict: true });
    assert.equal(result.polygons, input);
    assert.deepEqual([done(result), result.warnings], [{}, []]);
  }
});

Deno.test("welding closes cracks relative to the model's size, and keeps UV seams", () => {
  for (const scale of [1e-9, 1, 1e9]) {
    const soup = soupOf(cubeAt([0, 0, 0]));
    soup.positions = soup.positions.map((value, i) => (value + 2e-7 * Math.sin(i)) * scale);
    soup.uvs = Float64Array.from({ length: 48 }, (_, i) => i);
    assertMesh(repairPolygons(soup).polygons, { vertices: 24 });
    assertMesh(repairPolygons(soup, { tolerance: 0 }).polygons, { vertices: 24 });
    const result = repairPolygons(soup, { weld: true, strict: true });
    assertMesh(result.polygons, { vertices: 8, boundary: 0, volume: scale ** 3 }, 1e-5);
    assert.deepEqual([done(result), result.polygons.uvs], [{ weldedVertices: 16 }, soup.uvs]);
  }
});

Deno.test("a tiny closed part survives the default weld, but not a stated tolerance", () => {
  const tiny = cubeAt([0, 0, 0]).map((face) => face.map((p) => p.map((x) => x * 1e-8) as Vec3));
  const soup = soupOf([...tiny, ...cubeAt([5, 0, 0])]);
  assertMesh(repairPolygons(soup, { weld: true }).polygons, { faces: 12, boundary: 0 });
  assert.equal(repairPolygons(soup, { tolerance: 1e-6 }).report.degenerateFaces, 6);
});

Deno.test("a soup's flat colours become face colours, and other conflicts are counted", () => {
  const soup = soupOf(cubeAt([0, 0, 0]));
  soup.vertexColors = Float64Array.from({ length: 72 }, (_, i) => Math.floor(i / 12) / 8);
  const { polygons } = repairPolygons(soup, { weld: true });
  assert.deepEqual(polygons.faceColors, Float64Array.from({ length: 18 }, (_, i) => Math.floor(i / 3) / 8));
  assert.equal(polygons.vertexColors, undefined);
  soup.vertexColors[0] = 1;
  assert.match(repairPolygons(soup, { weld: true }).warnings.join(), /Lost 16 vertex colours/);
});

Deno.test("degenerate and duplicate faces are dropped and counted, and attributes stay with their faces", () => {
  const input = polygonsFromLists({
    positions: [...CUBE_POSITIONS, [2, 0, 0]],
    faces: [[0, 0, 1], [], [0, 1, 8], [1, 3, 2, 0], ...CUBE_FACES, [5, 7, 6, 4], [4, 5]],
  });
  input.groups = { names: [..."abcdefghijkl"], ofFace: Int32Array.from({ length: 12 }, (_, i) => i) };
  input.locked = Uint8Array.from({ length: 12 }, (_, i) => i % 2);
  const result = repairPolygons(input);
  assertMesh(result.polygons, { vertices: 8, faces: 6, boundary: 0, volume: 1 });
  assert.deepEqual(done(result), { degenerateFaces: 4, duplicateFaces: 2 });
  assert.deepEqual([...result.polygons.groups!.ofFace], [4, 5, 6, 7, 8, 9]);
  assert.deepEqual([...result.polygons.locked!], [0, 1, 0, 1, 0, 1]);
});

Deno.test("a sliver that seals a closed surface stays", () => {
  const faces = [[0, 2, 3, 1, 8], [0, 8, 1], ...CUBE_FACES.slice(1)];
  assertMesh(repair([...CUBE_POSITIONS, [0.5, 0, 0]], faces, { strict: true }).polygons, {
    faces: 7,
    boundary: 0,
  });
});

Deno.test("both sides of a two-sided sheet stay, in one piece", () => {
  const front = [...Array(9).keys()].map((i) => [i % 3, Math.floor(i / 3)])
    .map(([x, y]) => flat(x, y, x + 1, y, x + 1, y + 1, x, y + 1));
  const { polygons } = repairPolygons(soupOf([...front, ...front.map((face) => face.toReversed())]), {
    weld: true,
  });
  assertMesh(polygons, { vertices: 12 + 2 * 4, faces: 18, boundary: 0, area: 18 });
});

Deno.test("a keyhole becomes a hole, wherever the outline starts", () => {
  const positions = flat(0, 0, 9, 0, 9, 4, 0, 4, 1, 1, 1, 2, 2, 2, 2, 1, 5, 1, 5, 2, 6, 2, 6, 1);
  const outline = [0, 4, 5, 6, 7, 8, 9, 10, 11, 8, 7, 4, 0, 1, 2, 3];
  for (let start = 0; start < outline.length; start++) {
    const result = repair(positions, [[...outline.slice(start), ...outline.slice(0, start)]]);
    assertMesh(result.polygons, { faces: 1, area: 34 });
    assert.deepEqual(facesOf(result.polygons)[0].map((loop) => Math.min(...loop)).sort(), [0, 4, 8]);
    assert.deepEqual(done(result), { keyholes: 1 });
  }
});

Deno.test("faces that repeat a corner or touch themselves keep their area", () => {
  const square = flat(0, 0, 4, 0, 4, 4, 0, 4, 1, 2, 2, 1, -2, 0, -2, -2);
  assert.deepEqual(done(repair(square.slice(0, 4), [[0, 1, 1, 2, 3, 0]])), { repeatedCorners: 2 });
  assertMesh(repair(square, [[0, 1, 2, 3, 0, 4, 5]]).polygons, { area: 14.5, boundary: 7 });
  assertMesh(repair(square, [[0, 1, 2, 3, 0, 6, 7]]).polygons, { faces: 2, area: 18 });
  assertMesh(repair(square, [[0, 1, 2, 3, 0, 7, 6]]).polygons, { faces: 2, area: 18 });
});

Deno.test("a closed solid faces outward however it was wound, or on request as most of its faces do", () => {
  for (let mask = 0; mask < 64; mask++) {
    const wrong = mask.toString(2).replaceAll("0", "").length;
    const faces = CUBE_FACES.map((face, i) => mask >> i & 1 ? face.toReversed() : face);
    const input = polygonsFromLists({ positions: CUBE_POSITIONS, faces });
    const result = repairPolygons(input);
    assertMesh(result.polygons, { vertices: 8, boundary: 0, volume: 1 });
    assert.equal(result.report.flippedFaces, wrong);
    const kept = repairPolygons(input, { keepInsideOut: true });
    assertMesh(kept.polygons, { vertices: 8, boundary: 0, volume: wrong <= 3 ? 1 : -1 });
    assert.equal(kept.report.flippedFaces, Math.min(wrong, 6 - wrong));
  }
});

Deno.test("a flipped face keeps each UV at its vertex", () => {
  const input = polygonsFromLists({ positions: CUBE_POSITIONS, faces: CUBE_FACES.with(0, [1, 3, 2, 0]) });
  input.uvs = Float64Array.from([...input.corners].flatMap((vertex) => [vertex, -1]));
  const { corners, uvs } = repairPolygons(input).polygons;
  assert.notDeepEqual(corners, input.corners);
  assert.deepEqual([...uvs!], [...corners].flatMap((vertex) => [vertex, -1]));
});

Deno.test("a Möbius strip is cut at its seam", () => {
  const positions = [0, 1, 2, 3, 4].flatMap((i) =>
    [-1, 1].map((side): Vec3 => {
      const angle = i * Math.PI / 5, radius = 4 + side * Math.cos(angle);
      return [radius * Math.cos(2 * angle), radius * Math.sin(2 * angle), side * Math.sin(angle)];
    })
  );
  const result = repair(positions, [...[0, 2, 4, 6].map((i) => [i, i + 2, i + 3, i + 1]), [8, 1, 0, 9]]);
  assertMesh(result.polygons, { vertices: 12, faces: 5 });
  assert.deepEqual(done(result), { nonManifoldEdges: 1, duplicatedVertices: 2 });
});

Deno.test("cubes that touch at a face, an edge or a vertex come out as two closed cubes", async () => {
  const order = fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 });
  const cell = fc.constantFrom([1, 0, 0], [0, 0, 1], [1, 1, 0], [0, -1, 1], [1, 1, 1]);
  await fc.assert(
    fc.property(order, cell, fc.double({ min: 0, max: 7, noNaN: true }), (order, cell, angle) => {
      const turn = (
        [x, y, z]: Vec3,
      ): Vec3 => [x * Math.cos(angle) - y * Math.sin(angle), z, -x * Math.sin(angle) - y * Math.cos(angle)];
      const faces = [...cubeAt([0, 0, 0]), ...cubeAt(cell)].map((face) => face.map(turn));
      const { components } = repairPolygons(soupOf(order.map((i) => faces[i])), {
        weld: true,
        splitComponents: true,
      });
      assert.equal(components!.length, 2);
      for (const part of components!) assertMesh(part, { vertices: 8, faces: 6, boundary: 0, volume: 1 });
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("any set of voxels stays closed, with or without its inner walls", async () => {
  const cells = [...Array(36).keys()].map((i) => [i % 3, Math.floor(i / 3) % 3, Math.floor(i / 9)]);
  await fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 36, maxLength: 36 }), fc.boolean(), (filled, walls) => {
      const chosen = cells.filter((_, i) => filled[i]), all = chosen.flatMap(cubeAt);
      const places = Map.groupBy(all, (face) => face.toSorted().join());
      const faces = walls ? all : [...places.values()].filter((alike) => alike.length === 1).flat();
      const { polygons, report } = repairPolygons(soupOf(faces), { weld: true });
      assertMesh(polygons, { faces: faces.length, boundary: 0, volume: chosen.length });
      assert.equal(report.flippedFaces, 0);
    }),
    { seed: 2, numRuns: 200 },
  );
});

Deno.test("a wrong face among touching solids is flipped, even with no plain edge", () => {
  const faces = [[0, 0, 0], [1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1]].flatMap(cubeAt);
  faces[1].reverse();
  const { polygons, report } = repairPolygons(soupOf(faces), { weld: true });
  assertMesh(polygons, { faces: 30, boundary: 0, volume: 5 });
  assert.equal(report.flippedFaces, 1);
});

Deno.test("a fin leaves the solid that it stands on closed", () => {
  for (const tip of [[-1, -1, 0.5], [0.5, 0.5, 0.5]] as Vec3[]) {
    for (const fin of [[0, 4, 8], [4, 0, 8]]) {
      const { components } = repair([...CUBE_POSITIONS, tip], [fin, ...CUBE_FACES], {
        splitComponents: true,
      });
      assertMesh(components![1], { faces: 6, boundary: 0 });
    }
  }
});

Deno.test("T-junctions are closed on request, with UVs in between", () => {
  const bricks = soupOf([
    flat(0, 0, 4, 0, 4, 1, 0, 1),
    flat(0, 1, 1, 1, 1, 2, 0, 2),
    flat(1, 1, 6, 1, 6, 2, 1, 2),
    flat(2, 0, 1, -1, 3, -1),
  ]);
  bricks.uvs = bricks.positions.filter((_, i) => i % 3 < 2);
  assert.equal(repairPolygons(bricks, { weld: true }).report.tJunctions, 0);
  const { polygons, report } = repairPolygons(bricks, { closeTJunctions: true, strict: true });
  assertMesh(polygons, { faces: 4, area: 11, boundary: 11 });
  assert.equal(report.tJunctions, 2);
  polygons.corners.forEach((vertex, corner) => {
    for (const k of [0, 1]) {
      assert.ok(Math.abs(polygons.uvs![2 * corner + k] - polygons.positions[3 * vertex + k]) < 1e-12);
    }
  });
});

Deno.test("closing T-junctions makes a cube with one finely cut side watertight", () => {
  const strips = Array.from(
    { length: 50 },
    (_, i) => flat(i / 50, 0, i / 50, 1, (i + 1) / 50, 1, (i + 1) / 50, 0),
  );
  const { polygons, report } = repairPolygons(soupOf([...strips, ...cubeAt([0, 0, 0]).slice(1)]), {
    closeTJunctions: true,
  });
  assertMesh(polygons, { boundary: 0, volume: 1 });
  assert.equal(report.tJunctions, 98);
});

Deno.test("vertices with no face are kept or dropped, and named either way", () => {
  const positions: Vec3[] = [[9, 9, 9], ...flat(0, 0, 1, 0, 0, 1)];
  const kept = repair(positions, [[1, 2, 3]]),
    dropped = repair(positions, [[1, 2, 3]], { dropUnusedVertices: true });
  assertMesh(kept.polygons, { vertices: 4, area: 0.5 });
  assertMesh(dropped.polygons, { vertices: 3, area: 0.5 });
  assert.deepEqual([...kept.warnings, ...dropped.warnings], [
    "Kept 1 vertex that no face uses.",
    "Dropped 1 vertex that no face uses.",
  ]);
});

Deno.test("strict refuses, and says what is wrong and where", () => {
  assert.throws(
    () => repairPolygons(soupOf([[0, 0, 0], [1, 1, 0]].flatMap(cubeAt)), { weld: true, strict: true }),
    {
      code: "needs-repair",
      message: /1 non-manifold edge \(first at 1, 1, [01]\)/,
    },
  );
});

Deno.test("arrays that describe no polygons are refused by name", () => {
  const broken = {
    "Vertex 1 has the coordinate NaN": { positions: cube().positions.with(4, NaN) },
    "Corner 2 uses vertex 8": { corners: cube().corners.with(2, 8) },
    "loopStarts must rise": { loopStarts: cube().loopStarts.with(1, 30) },
    "uvs has 2 numbers": { uvs: new Float64Array(2) },
    "Face 0 is in group 0": { groups: { names: [], ofFace: new Int32Array(6) } },
  };
  for (const [message, change] of Object.entries(broken)) {
    assert.throws(() => repairPolygons({ ...cube(), ...change }), {
      code: "malformed",
      message: new RegExp(message),
    });
  }
  assert.throws(() => repairPolygons(cube(), { tolerance: NaN }), RangeError);
});

Deno.test("any polygons become a valid mesh, each face is accounted for, and the input is untouched", async () => {
  const coordinate = fc.integer({ min: 0, max: 3 });
  const loop = fc.oneof(fc.uniqueArray(fc.nat(7), { minLength: 3, maxLength: 4 }), fc.array(fc.nat(7)));
  const face = fc.oneof(
    { arbitrary: loop, weight: 8 },
    fc.record({ outline: loop, holes: fc.array(loop, { maxLength: 2 }) }),
  );
  const lists = fc.record({
    positions: fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 8, maxLength: 8 }),
    faces: fc.array(face, { maxLength: 40, size: "max" }),
  });
  const options = fc.record({
    weld: fc.boolean(),
    closeTJunctions: fc.boolean(),
    splitComponents: fc.boolean(),
  });
  await fc.assert(
    fc.property(lists, options, (lists, options) => {
      const input = polygonsFromLists(lists);
      const { polygons, report, components = [] } = repairPolygons(input, options);
      for (const each of [polygons, ...components]) assertMesh(each);
      const accounted = facesOf(polygons).length + report.degenerateFaces + report.duplicateFaces;
      assert.ok(report.splitFaces > 0 ? accounted > lists.faces.length : accounted === lists.faces.length);
      assert.deepEqual(input, polygonsFromLists(lists));
    }),
    { seed: 3, numRuns: 1500 },
  );
});
