/** What the tests of anchors look at. */
import assert from "node:assert/strict";
import type {
  AnchorView,
  Mesh,
  MeshDocument,
  PolygonLists,
  ReadonlyVec3,
  Target,
  Vec3,
} from "../../../core/mod.ts";

export function assertNear(
  actual: readonly number[] | undefined,
  expected: readonly number[],
  tolerance = 1e-9,
) {
  assert.ok(
    actual?.length === expected.length &&
      actual.every((value, i) => Math.abs(value - expected[i]) <= tolerance),
    `[${actual}] is not [${expected}]`,
  );
}

/** The types of an anchor's events from now on. */
export function eventsOf(anchor: AnchorView): string[] {
  const types: string[] = [];
  anchor.on("change", ({ type }) => types.push(type));
  return types;
}

export function stateOf({ targets, valid, foundBy, score, position, frame }: AnchorView) {
  return { targets, valid, foundBy, score, position, frame };
}

/** An anchor made from the JSON text of another. */
export function restored(doc: MeshDocument, anchor: AnchorView) {
  return doc.anchor(JSON.parse(JSON.stringify(anchor)));
}

export function isInMesh(mesh: Mesh, target: Target): boolean {
  return typeof target === "string" ? mesh.hasFace(target) || mesh.hasVertex(target) : mesh.hasEdge(target);
}

/** A copy of a shape with its points mapped and its vertices and faces in reverse order, turned over if asked. */
export function reexported(
  shape: PolygonLists,
  map: (point: ReadonlyVec3) => Vec3,
  turn = false,
): PolygonLists {
  const last = shape.positions.length - 1;
  return {
    positions: shape.positions.map((point) => map(point as Vec3)).reverse(),
    faces: (shape.faces as number[][]).map((face) => (turn ? face.toReversed() : face).map((i) => last - i))
      .reverse(),
  };
}

export function joined(...shapes: PolygonLists[]): PolygonLists {
  return shapes.reduce((all, { positions, faces }) => ({
    positions: [...all.positions, ...positions],
    faces: [...all.faces, ...(faces as number[][]).map((face) => face.map((i) => i + all.positions.length))],
  }));
}

/** One anchor of each kind on a face. */
export function everyKind(doc: MeshDocument, face: string) {
  const [a, b] = doc.mesh.verticesOfFace(face);
  return [
    doc.anchor({ vertex: a }),
    doc.anchor({ edge: [a, b] }),
    doc.anchor({ face }),
    doc.anchor({ edge: [a, b], t: 0.3 }),
    doc.anchor({ face, position: doc.mesh.centroid(face) }),
  ];
}
