/** The shapes, steps and comparisons that the merge cases are written in. */
import assert from "node:assert/strict";
import type { Edit, EditId, FaceId, Mesh, MeshDocument, PolygonLists, Vec3 } from "../../../core/mod.ts";
import { matrixOf, type Motion, moving, scaling } from "../motions.ts";
import { peer, replayed, Sealer } from "../network.ts";
import { length, loopsOf, minus, plus } from "../shape_checker.ts";
import { grid, octahedron, torus } from "../shapes.ts";

/** Builds a mesh, and returns the face to work on: "the top". */
export type Shape = (doc: MeshDocument) => FaceId;
/** Makes an edit from the mesh on someone's screen and the face that their last step gave them. */
export type Step = (mesh: Mesh, face: FaceId) => Edit;

function highest(mesh: Mesh): FaceId {
  return mesh.faces().reduce((best, face) =>
    mesh.centroid(face)[2] > mesh.centroid(best)[2] + 1e-9 ? face : best
  );
}

export const built = (edit: Edit): Shape => (doc) => (doc.edit(edit), highest(doc.mesh));
export const imported = (lists: PolygonLists, top = 0): Shape => (doc) => doc.import(lists).faces[top];

export const CUBE = built({ op: "addPrimitive", shape: "cube", size: 2 });
export const PLANE = built({ op: "addPrimitive", shape: "plane", size: 2 });
export const CYLINDER = built({ op: "addPrimitive", shape: "cylinder", size: [4, 4, 2], segments: 8 });
export const OCTAHEDRON = imported(octahedron);
export const TORUS = imported(torus(6, 4));
/** Three by three quads, of which the middle one is the top. */
export const GRID = imported(grid(3, false), 4);

/** A face's corners, from the one farthest along a slanted direction, so that the choice does not depend on ids. */
export function cornersOf(mesh: Mesh, face: FaceId): string[] {
  const corners = mesh.verticesOfFace(face);
  const reach = corners.map((vertex) => mesh.position(vertex)).map(([x, y, z]) => x + 0.7 * y + 0.2 * z);
  const first = reach.indexOf(Math.max(...reach));
  return [...corners.slice(first), ...corners.slice(0, first)];
}

export const inset = (distance: number): Step => (_, face) => ({ op: "inset", faces: [face], distance });
export const extrude = (distance: number, direction?: Vec3): Step => (_, face) => (
  { op: "extrude", faces: [face], distance, direction }
);
export const subdivide: Step = (_, face) => ({ op: "subdivide", faces: [face] });
export const thicken: Step = (mesh) => ({ op: "thicken", faces: mesh.faces(), thickness: 0.5 });
export const moveAll = (motion: Motion): Step => (mesh) => (
  { op: "transform", faces: mesh.faces(), matrix: matrixOf(motion) }
);
export const moveFace = (motion: Motion): Step => (_, face) => (
  { op: "transform", faces: [face], matrix: matrixOf(motion) }
);
export const scaleFace = (factor: number): Step => (mesh, face) =>
  moveFace(scaling(factor, mesh.centroid(face)))(mesh, face);
export const moveCorner = (offset: Vec3): Step => (mesh, face) => {
  const [vertex] = cornersOf(mesh, face);
  return { op: "moveVertex", vertex, to: plus(mesh.position(vertex), offset) };
};
/** Cuts from the first corner to the one opposite. */
export const cut: Step = (mesh, face) => {
  const corners = cornersOf(mesh, face);
  return { op: "splitFace", face, between: [corners[0], corners[corners.length >> 1]] };
};
/** Cuts a square hole in a level face, off its middle by `offset`. */
export const pierce = (side: number, offset: Vec3 = [0, 0, 0]): Step => (mesh, face) => ({
  op: "cutHole",
  face,
  outline: [[-1, -1], [1, -1], [1, 1], [-1, 1]]
    .map(([x, y]) => plus(mesh.centroid(face), [x * side / 2, y * side / 2, 0])).map(moving(offset)),
});

/** Makes the steps in turn, each on the first face that the one before gave. */
export function perform(doc: MeshDocument, top: FaceId, steps: readonly Step[]): EditId[] {
  let face = top;
  return steps.map((step) => {
    const { id, faces } = doc.edit(step(doc.mesh, face));
    if (!doc.mesh.hasFace(face)) face = faces[0];
    return id;
  });
}

/** What one person gets who makes all the steps, with nothing to merge. */
export function alone(shape: Shape, steps: readonly Step[]): Mesh {
  const doc = peer(1);
  perform(doc, shape(doc), steps);
  return doc.mesh;
}

export const ORDERS = ["A first", "B first"] as const;
export type Order = typeof ORDERS[number];

/** Two people who share a shape. `exchange` seals what they did since, in the given order. */
export function twoPeople(shape: Shape, order: Order) {
  const docs = [peer(1), peer(2)];
  const [a, b] = order === "A first" ? docs : docs.toReversed();
  const sealer = new Sealer();
  const owner = peer(3);
  const top = shape(owner);
  sealer.sealInTurn(owner);
  const exchange = (): void => {
    sealer.sealInTurn(...docs);
    assert.deepEqual(a.mesh.check(), []);
    for (const other of [b, replayed(a)]) assert.equal(other.mesh.hash(), a.mesh.hash());
  };
  exchange();
  return { a, b, top, exchange };
}

/** A and B make their steps without seeing each other. */
export function merged(shape: Shape, stepsOfA: readonly Step[], stepsOfB: readonly Step[], order: Order) {
  const { a, b, top, exchange } = twoPeople(shape, order);
  const ids = [...perform(a, top, stepsOfA), ...perform(b, top, stepsOfB)];
  exchange();
  return { mesh: a.mesh, outcomes: ids.map((id) => a.outcome(id)) };
}

/** The meshes have the same faces, whatever their ids: corner for corner, facing the same way, in the same colours. */
export function assertSameShape(actual: Mesh, expected: Mesh): void {
  const points: Vec3[] = [];
  const nameOf = (point: Vec3): string => {
    const known = points.find((other) => length(minus(other, point)) < 1e-6);
    if (!known) points.push(point);
    return (known ?? point).map((value) => Number(value.toFixed(5))).join(" ");
  };
  const describeLoop = (loop: Vec3[]): string => {
    const names = loop.map(nameOf);
    return names.map((_, i) => [...names.slice(i), ...names.slice(0, i)].join(", ")).sort()[0];
  };
  const describe = (mesh: Mesh) => ({
    vertices: mesh.vertexCount,
    closed: mesh.isClosed(),
    faces: mesh.faces().map((face) =>
      `${loopsOf(mesh, face).map(describeLoop).sort().join(" and ")} in ${
        mesh.faceColor(face) ?? "no colour"
      }`
    ).sort(),
  });
  assert.deepEqual(describe(actual), describe(expected));
}
