/** Measures and checks plain polygons with none of the code under test. */
import assert from "node:assert/strict";
import { add, cross, dot, length, type Vec3 } from "../../../core/geometry/vector.ts";
import type { Polygons } from "../../../core/mesh/polygons.ts";

/** The vertex indices of each loop of each face. */
export function facesOf({ corners, loopStarts, faceStarts }: Polygons): number[][][] {
  return Array.from(
    faceStarts.subarray(1),
    (end, face) =>
      Array.from(loopStarts.subarray(faceStarts[face], end), (start, i) => [
        ...corners.subarray(start, loopStarts[faceStarts[face] + i + 1]),
      ]),
  );
}

export function pointAt({ positions }: Polygons, vertex: number): Vec3 {
  return [...positions.subarray(3 * vertex, 3 * vertex + 3)] as Vec3;
}

export function figuresOf(polygons: Polygons) {
  let area = 0, volume = 0;
  const halfEdges = new Set<string>(), faces = facesOf(polygons);
  for (const loops of faces) {
    let normal: Vec3 = [0, 0, 0];
    for (const loop of loops) {
      loop.forEach((a, i) => {
        const b = loop[(i + 1) % loop.length];
        normal = add(normal, cross(pointAt(polygons, a), pointAt(polygons, b)));
        halfEdges.add(`${a} ${b}`);
      });
    }
    area += length(normal) / 2;
    volume += dot(normal, pointAt(polygons, loops[0][0])) / 6;
  }
  const boundary = [...halfEdges].filter((key) => !halfEdges.has(key.split(" ").reverse().join(" "))).length;
  return { vertices: polygons.positions.length / 3, faces: faces.length, boundary, area, volume };
}

export function assertNear(actual: number, expected: number, relative = 1e-12) {
  const allowed = relative * Math.max(Math.abs(expected), expected === 0 ? 1 : 0);
  assert.ok(Math.abs(actual - expected) <= allowed, `${actual} is not ${expected}`);
}

/** Asserts the given figures, and every invariant of a mesh. */
export function assertMesh(
  polygons: Polygons,
  expected: Partial<ReturnType<typeof figuresOf>> = {},
  relative?: number,
) {
  assert.ok(polygons.positions.every(Number.isFinite), "a position is not finite");
  // At each vertex, a corner links the neighbour after it to the neighbour before it.
  const links = new Map<number, Map<number, number>>();
  for (const loops of facesOf(polygons)) {
    assert.equal(new Set(loops.flat()).size, loops.flat().length, "a face has a vertex twice");
    assert.ok(loops.length > 0 && loops.every((loop) => loop.length >= 3), "a loop is too short");
    for (const loop of loops) {
      loop.forEach((vertex, i) => {
        assert.ok(vertex < polygons.positions.length / 3, "a corner has no vertex");
        const link = links.get(vertex) ?? new Map(), after = loop[(i + 1) % loop.length];
        assert.ok(!link.has(after), "a directed edge is used twice");
        links.set(vertex, link.set(after, loop.at(i - 1)));
      });
    }
  }
  for (const link of links.values()) {
    const ends = new Set(link.values()), open = [...link.keys()].filter((neighbor) => !ends.has(neighbor));
    const swept = new Set();
    for (let at of open.length > 0 ? open : [...link.keys()].slice(0, 1)) {
      for (; link.has(at) && !swept.has(at); at = link.get(at)!) swept.add(at);
    }
    assert.equal(swept.size, link.size, "a closed fan shares its vertex");
  }
  const { area, volume, ...counts } = expected, actual = figuresOf(polygons);
  assert.deepEqual({ ...actual, ...counts }, actual);
  if (area !== undefined) assertNear(actual.area, area, relative);
  if (volume !== undefined) assertNear(actual.volume, volume, relative);
}
