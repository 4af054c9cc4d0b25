import type { Edge } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { angleBetween, edgeKey } from "../../select/fans.ts";
import type { Draft } from "./drawing_tool.ts";

/** Says which edges are sharp. */
export interface SharpEdges {
  /** Edges that are sharp. */
  sharpEdges?: readonly Edge[];
  /** An edge is also sharp if the normals of its faces are further apart than this, in radians. */
  sharpAngle?: number;
}

/** The one place where tools learn whether an edge is sharp. */
export function sharpnessOf(
  draft: Draft,
  { sharpEdges = [], sharpAngle }: SharpEdges,
): (edge: Edge) => boolean {
  const { mesh } = draft;
  const listed = new Set(sharpEdges.map((edge) => edgeKey(draft.edge(edge))));
  return (edge) => {
    if (listed.has(edgeKey(edge))) return true;
    if (sharpAngle === undefined) return false;
    const [left, right] = mesh.facesOfEdge(edge);
    return right !== undefined && angleBetween(mesh.normal(left), mesh.normal(right)) > sharpAngle;
  };
}

/** Whether the two faces of an edge differ in colour, in group, or in their UVs along it. */
export function isSeam(mesh: Mesh, edge: Edge): boolean {
  const [left, right] = mesh.facesOfEdge(edge).map((face) =>
    JSON.stringify([
      mesh.faceColor(face),
      mesh.faceGroup(face),
      edge.map((end) => mesh.uv(face, end)?.map(Math.fround)),
    ])
  );
  return left !== right;
}
