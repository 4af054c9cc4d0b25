/** Shapes for the polygon modelling tests, as plain lists. */
import type { AddPrimitive, Edge, Edit, Mesh, Vec3 } from "../../../../core/mod.ts";
import { cube } from "../../shapes.ts";
import { primitive } from "../modelling/samples.ts";

export interface Lists {
  positions: Vec3[];
  faces: number[][];
}

export function listsOf(mesh: Mesh): Lists {
  const indices = new Map(mesh.vertices().map((vertex, i) => [vertex, i]));
  return {
    positions: mesh.vertices().map((vertex) => mesh.position(vertex)),
    faces: mesh.faces().map((face) => mesh.verticesOfFace(face).map((vertex) => indices.get(vertex)!)),
  };
}

export function shape(name: AddPrimitive["shape"], options: Partial<AddPrimitive> = {}): Lists {
  return listsOf(primitive(name, { size: 2, ...options }).mesh);
}

/** A counter-clockwise outline raised from z = 0. The bottom is face 0 and the top face 1. */
export function prism(outline: number[][], height = 1): Lists {
  const n = outline.length, around = [...outline.keys()];
  return {
    positions: [0, height].flatMap((z) => outline.map(([x, y]): Vec3 => [x, y, z])),
    faces: [
      around.toReversed(),
      around.map((i) => n + i),
      ...around.map((i) => [i, (i + 1) % n, n + (i + 1) % n, n + i]),
    ],
  };
}

export function polygon(corners: number, radius = 1, turn = 0): number[][] {
  return Array.from({ length: corners }, (_, i) => 2 * Math.PI * i / corners + turn)
    .map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
}

export const ell: Lists = prism([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]);

export function moved({ positions, faces }: Lists, move: (position: Vec3) => Vec3): Lists {
  return { positions: positions.map(move), faces };
}

export function together(a: Lists, b: Lists): Lists {
  return {
    positions: [...a.positions, ...b.positions],
    faces: [...a.faces, ...b.faces.map((face) => face.map((i) => i + a.positions.length))],
  };
}

/** The edges both of whose ends pass a test. */
export function edgesWhere(mesh: Mesh, test: (position: Vec3) => boolean): Edge[] {
  return mesh.edges().filter((edge) => edge.every((end) => test(mesh.position(end))));
}

/** The unit cube, and above it another whose top is two triangles. */
export const twoBoxes: Lists = together(
  cube as Lists,
  moved(
    { ...cube as Lists, faces: (cube as Lists).faces.toSpliced(1, 1, [4, 5, 7], [4, 7, 6]) },
    ([x, y, z]) => [x, y, z + 3],
  ),
);

/** An edit of {@linkcode twoBoxes} by each tool. All keep it closed. */
export function editsOf(v: string[], f: string[]): Record<string, Edit> {
  const lower = f.slice(0, 6);
  return {
    loopCut: { op: "loopCut", edge: [v[4], v[5]], cuts: 2 },
    edgeSlide: { op: "edgeSlide", edges: [[v[4], v[5]]], t: 0.2 },
    vertexSlide: { op: "vertexSlide", vertex: v[7], toward: v[5], t: 0.2 },
    bevel: { op: "bevel", edges: [[v[6], v[7]], [v[5], v[7]], [v[3], v[7]]], width: 0.1, segments: 3 },
    "bevel of a vertex": { op: "bevel", vertices: [v[7]], width: 0.1 },
    bridge: { op: "bridge", faces: [f[1], f[6]], segments: 2 },
    weld: { op: "weld", vertices: [v[5], v[7]], at: "center" },
    knife: { op: "knife", path: [{ vertex: v[4] }, { edge: [v[6], v[7]], t: 0.7 }] },
    bisect: {
      op: "bisect",
      faces: lower,
      plane: { point: [0.8, 0, 0], normal: [1, 0, 0] },
      keep: "below",
      fill: true,
    },
    poke: { op: "poke", faces: [f[1]], offset: 0.3 },
    "Catmull-Clark": { op: "subdivide", faces: lower, smooth: true },
    trianglesToQuads: { op: "trianglesToQuads", faces: f },
    dissolveFlat: { op: "dissolveFlat", faces: f },
    spin: {
      op: "spin",
      faces: [f[1]],
      axis: { point: [2, 0, 1], direction: [0, 1, 0] },
      angle: 0.5,
      steps: 2,
    },
    array: { op: "array", faces: lower, count: 3, offset: [2, 0, 0] },
    proportionalMove: { op: "proportionalMove", vertices: [v[7]], offset: [0, 0, 0.2], radius: 1.2 },
  };
}
