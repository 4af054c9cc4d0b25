import { z } from "zod";
import { cross, dot, subtract } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Refusal } from "../mesh/refusal.ts";
import { angleBetween, reversed } from "../select/fans.ts";
import * as inputs from "./inputs.ts";
import { cornerWith, drawingTool, positionsOf } from "./planning/drawing_tool.ts";
import { isSeam, type SharpEdges, sharpnessOf } from "./planning/sharpness.ts";
import type { Tool } from "./tool.ts";

/** Joins pairs of triangles into convex quads, the flattest and squarest first. Seams and sharp edges stay. */
export interface TrianglesToQuads extends SharpEdges {
  /** Names the operation. */
  op: "trianglesToQuads";
  /** The faces. Those that are not triangles are passed over. */
  faces: readonly FaceId[];
  /** An edge stays if the normals of its faces are further apart than this. 40 degrees by default, in radians. */
  sharpAngle?: number;
  /** How far a quad's corner may be from a right angle. 40 degrees by default, in radians. */
  shapeAngle?: number;
}

const DEFAULT_ANGLE = 40 * Math.PI / 180;

export const trianglesToQuadsTool: Tool<TrianglesToQuads> = drawingTool<TrianglesToQuads>(
  "trianglesToQuads",
  "join the triangles",
  z.strictObject({
    op: z.literal("trianglesToQuads"),
    faces: inputs.names,
    sharpEdges: z.array(inputs.edge).optional(),
    sharpAngle: z.number().min(0).max(Math.PI).optional(),
    shapeAngle: z.number().min(0).max(Math.PI).optional(),
  }),
  ({ faces, sharpEdges, sharpAngle = DEFAULT_ANGLE, shapeAngle = DEFAULT_ANGLE }, draft) => {
    const { mesh, patch } = draft;
    const isSharp = sharpnessOf(draft, { sharpEdges, sharpAngle });
    const free = new Set(draft.faces(faces).filter((face) => mesh.edgesOfFace(face).length === 3));
    const candidates = [...free].flatMap((face) => mesh.edgesOfFace(face))
      .filter((edge) => edge[0] < edge[1] && free.has(mesh.faceOfHalfEdge(reversed(edge)) ?? ""))
      .filter((edge) => !isSharp(edge) && !isSeam(mesh, edge))
      .flatMap((edge) => quadAcross(mesh, edge, shapeAngle) ?? [])
      .sort((a, b) => a.cost - b.cost);
    if (candidates.length === 0) throw new Refusal("nothing-to-do", "no two triangles make a good quad");
    for (const { pair, outline } of candidates) {
      if (!pair.every((face) => free.has(face))) continue;
      for (const face of pair) {
        free.delete(face);
        patch.removeFace(face);
      }
      patch.addFace({
        outline: outline.map((vertex, i) => cornerWith(vertex, mesh.uv(pair[i === 1 ? 1 : 0], vertex))),
        source: pair[0],
        relation: "mixed",
      });
    }
  },
);

/** The quad that two triangles would make, if it is good enough. Its second corner is that of the second triangle alone. */
function quadAcross(
  mesh: Mesh,
  edge: Edge,
  shapeAngle: number,
): { pair: FaceId[]; outline: VertexId[]; cost: number } | undefined {
  const pair = mesh.facesOfEdge(edge);
  const outline = [edge[0], mesh.next(reversed(edge))![1], edge[1], mesh.next(edge)![1]];
  const points = positionsOf(mesh, outline);
  const normal = mesh.normal(pair[0]);
  let cost = angleBetween(normal, mesh.normal(pair[1]));
  for (const [i, point] of points.entries()) {
    const ahead = subtract(points[(i + 1) % 4], point);
    const behind = subtract(points.at(i - 1)!, point);
    const skew = Math.abs(angleBetween(ahead, behind) - Math.PI / 2);
    if (skew > shapeAngle || !(dot(cross(ahead, behind), normal) > 0)) return undefined;
    cost += skew;
  }
  return { pair, outline, cost };
}
