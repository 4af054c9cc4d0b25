/** Small meshes for tests, as `doc.import` takes them. */
import { MeshDocument, type PolygonLists, type Polygons, type Vec3 } from "../../core/mod.ts";
import { polygonsFromLists } from "../../core/mesh/polygons.ts";

export const triangle: PolygonLists = { positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]] };

export const tetrahedron: PolygonLists = {
  positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
  faces: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
};

export const octahedron: PolygonLists = {
  positions: [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]],
  faces: [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]],
};

/** The unit cube; vertex `x + 2y + 4z` is at `[x, y, z]`. */
export const cube: PolygonLists = {
  positions: [0, 1, 2, 3, 4, 5, 6, 7].map((i): Vec3 => [i & 1, i >> 1 & 1, i >> 2]),
  faces: [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]],
};

/** One 4 by 4 face with a 1 by 1 hole. */
export const frame: PolygonLists = {
  positions: [[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0], [2.5, 0.5, 0], [2.5, 1.5, 0], [3.5, 1.5, 0], [
    3.5,
    0.5,
    0,
  ]],
  faces: [{ outline: [0, 1, 2, 3], holes: [[4, 5, 6, 7]] }],
};

/** `size` by `size` unit squares facing +Z, each cut along its rising diagonal or left whole. Vertex `x + (size + 1) y`. */
export function grid(size: number, cut = true): PolygonLists {
  const row = size + 1,
    positions = Array.from({ length: row * row }, (_, i): Vec3 => [i % row, Math.floor(i / row), 0]);
  const faces = Array.from({ length: size * size }, (_, i) => i + Math.floor(i / size))
    .flatMap((at) =>
      cut
        ? [[at, at + 1, at + row + 1], [at, at + row + 1, at + row]]
        : [[at, at + 1, at + row + 1, at + row]]
    );
  return { positions, faces };
}

/** A closed surface of `2 * around * across` triangles. */
export function torus(around: number, across: number): PolygonLists {
  const index = (i: number, j: number) => i % around * across + j % across,
    positions: Vec3[] = [],
    faces: number[][] = [];
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const u = 2 * Math.PI * i / around, v = 2 * Math.PI * j / across, radius = 2 + Math.cos(v);
      positions.push([radius * Math.cos(u), radius * Math.sin(u), Math.sin(v)]);
      faces.push([index(i, j), index(i + 1, j), index(i + 1, j + 1)], [
        index(i, j),
        index(i + 1, j + 1),
        index(i, j + 1),
      ]);
    }
  }
  return { positions, faces };
}

/** The same with every attribute: UVs equal to x and y, colours that follow position, and two groups. */
export function decorated(lists: PolygonLists): Polygons {
  const polygons = polygonsFromLists(lists), faces = lists.faces.length;
  return {
    ...polygons,
    uvs: Float64Array.from([...polygons.corners].flatMap((vertex) => lists.positions[vertex].slice(0, 2))),
    vertexColors: polygons.positions.map((value) => Math.abs(value) / 8),
    faceColors: Float64Array.from({ length: faces * 3 }, (_, i) => Math.floor(i / 3) % 2 ? NaN : 0.25),
    groups: { names: ["even", "odd"], ofFace: Int32Array.from({ length: faces }, (_, face) => face % 2) },
  };
}

/** A document that holds a shape, with its vertex and face ids by index. */
export function documentOf(shape: PolygonLists | Polygons) {
  const doc = new MeshDocument(), { vertices, faces } = doc.import(shape);
  return { doc, mesh: doc.mesh, v: vertices, f: faces };
}
