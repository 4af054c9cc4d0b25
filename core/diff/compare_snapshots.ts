/** What changed between two states of one document, for showing to people. Elements are matched by id. */
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { Mesh, type MeshSource } from "../mesh/mesh.ts";
import { traceFace, traceVertex } from "../replay/trace.ts";
import { decodeSnapshot } from "./snapshot.ts";

/** Some vertices and faces. */
export interface ChangedElements {
  /** Their ids. */
  vertices: VertexId[];
  /** Their ids. */
  faces: FaceId[];
}

/** How the geometry of two snapshots differs. Colours and other attributes are not compared. */
export interface SnapshotComparison {
  /** The mesh of the first snapshot. */
  before: Mesh;
  /** The mesh of the second. */
  after: Mesh;
  /** What only `after` has. */
  added: ChangedElements;
  /** What only `before` has. */
  removed: ChangedElements;
  /** Vertices at another position, and faces that have such a vertex or other corners than before. */
  moved: ChangedElements;
}

/**
 * Compares two snapshots of one document. Throws {@linkcode EditError} if either is not a snapshot.
 *
 * ```ts
 * import { compareSnapshots, MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * const empty = doc.snapshot();
 * doc.edit({ op: "addPrimitive", shape: "cube" });
 * console.log(compareSnapshots(empty, doc.snapshot()).added.faces.length); // 6
 * ```
 */
export function compareSnapshots(first: Uint8Array, second: Uint8Array): SnapshotComparison {
  const [before, after] = [first, second].map(meshOf);
  const movedVertices = new Set(
    after.vertices().filter((vertex) => {
      const old = before.hasVertex(vertex) && before.position(vertex);
      return old && after.position(vertex).some((value, axis) => value !== old[axis]);
    }),
  );
  const movedFaces = after.faces().filter((face) => {
    if (!before.hasFace(face)) return false;
    const loops = loopsOf(after, face);
    return loops.flat().some((vertex) => movedVertices.has(vertex)) ||
      loops.join(" ") !== loopsOf(before, face).join(" ");
  });
  return {
    before,
    after,
    added: onlyIn(after, before),
    removed: onlyIn(before, after),
    moved: { vertices: [...movedVertices], faces: movedFaces },
  };
}

function meshOf(snapshot: Uint8Array): Mesh {
  const state = decodeSnapshot(snapshot);
  const { kernel } = state;
  const source: MeshSource = {
    kernel,
    liveVertex: (id) => traceVertex(state, kernel.vertices.findName(id)),
    liveFace: (id) => traceFace(state, kernel.faces.findName(id)),
  };
  return new Mesh(source);
}

function loopsOf(mesh: Mesh, face: FaceId): VertexId[][] {
  return [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)];
}

function onlyIn(mesh: Mesh, other: Mesh): ChangedElements {
  return {
    vertices: mesh.vertices().filter((vertex) => !other.hasVertex(vertex)),
    faces: mesh.faces().filter((face) => !other.hasFace(face)),
  };
}
