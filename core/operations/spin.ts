import { z } from "zod";
import { extentOf } from "../geometry/plane.ts";
import { cross, dot, length, normalize, subtract, type Vec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { edgeKey, reversed } from "../select/fans.ts";
import { boundaryOf } from "../select/loops.ts";
import * as inputs from "./inputs.ts";
import type { PatchVertex } from "./patch.ts";
import {
  checkCornerCount,
  cornerWith,
  type Draft,
  drawingTool,
  loopsOfFace,
  positionsOf,
} from "./planning/drawing_tool.ts";
import {
  type Axis,
  axisSchema,
  FULL_TURN,
  isFullTurn,
  stepOf,
  turnAbout,
  turnSchema,
} from "./planning/turning.ts";
import { drawWall, type Rail } from "./planning/walls.ts";
import type { Tool } from "./tool.ts";

/**
 * Sweeps faces or boundary edges round an axis. A free-standing sheet becomes a solid of revolution, and faces of a larger
 * surface are extruded along the arc. Vertices on the axis stay single.
 */
export interface Spin {
  /** Names the operation. */
  op: "spin";
  /** The faces. After a part of a turn they are the far cap, under their own ids; after a full turn they are gone. */
  faces?: readonly FaceId[];
  /** Instead of faces: boundary edges, from which a strip grows. */
  edges?: readonly Edge[];
  /** What to turn about. */
  axis: Axis;
  /** In radians. A full turn by default. */
  angle?: number;
  /** How many faces lie along the arc, at most 1024. By default, 32 for a full turn. */
  steps?: number;
}

/** A vertex within this share of the profile's size counts as on the axis. */
const ON_AXIS = 1e-7;

export const spinTool: Tool<Spin> = drawingTool<Spin>(
  "spin",
  "spin",
  z.strictObject({
    op: z.literal("spin"),
    faces: z.array(inputs.name).optional(),
    edges: z.array(inputs.edge).optional(),
    axis: axisSchema,
    angle: turnSchema.optional(),
    steps: z.int().min(1).max(1024).optional(),
  }).refine(({ faces, edges }) => !faces?.length !== !edges?.length, "give either faces or edges"),
  ({ faces: ids = [], edges = [], axis, angle = FULL_TURN, steps: given }, draft) => {
    const { mesh, patch } = draft;
    const steps = given ?? Math.ceil(Math.abs(stepOf(angle, 1)) / FULL_TURN * 32);
    const step = stepOf(angle, steps);
    if (Math.abs(step) >= Math.PI) throw new Refusal("degenerate", "each step must be less than half a turn");
    const faces = draft.faces(ids);
    const rim = faces.length > 0 ? boundaryOf(mesh, faces) : openSides(draft, edges);
    if (rim.length === 0) throw new Refusal("closed", "the faces have no outline");
    checkCornerCount(4 * steps * rim.length);
    const isSheet = faces.length > 0 && rim.every((edge) => mesh.isBoundaryEdge(edge));
    const closes = faces.length > 0 && isFullTurn(angle);
    if (closes && !isSheet) {
      throw new Refusal("attached", "faces that are joined to others cannot make a full turn");
    }

    const slack = ON_AXIS * extentOf(positionsOf(mesh, rim.flat()));
    const velocity = (position: Vec3): Vec3 =>
      cross(normalize(axis.direction), subtract(position, axis.point));
    const isOnAxis = (vertex: VertexId): boolean => length(velocity(mesh.position(vertex))) <= slack;
    const advances = faces.flatMap((face) =>
      positionsOf(mesh, mesh.verticesOfFace(face)).map((corner) =>
        Math.sign(angle) * dot(velocity(corner), mesh.normal(face))
      )
    ).filter((advance) => Math.abs(advance) > slack);
    if (faces.length > 0 && new Set(advances.map(Math.sign)).size !== 1) {
      throw new Refusal(
        "degenerate",
        "the faces must lie to one side of the axis, and not sweep within their own plane",
      );
    }
    if (rim.flat().every(isOnAxis)) throw new Refusal("degenerate", "the edges lie on the axis");
    // A sheet that moves backwards is turned over, so that the solid faces outward.
    const turnsOver = isSheet && advances[0] < 0;

    const copies = new Map<string, PatchVertex>();
    const positionAt = (vertex: VertexId, k: number): Vec3 =>
      turnAbout(axis, k * step, mesh.position(vertex));
    const copyOf = (vertex: VertexId, k: number): PatchVertex => {
      if (k === 0 || closes && k === steps || isOnAxis(vertex)) return vertex;
      const key = `${vertex} ${k}`;
      return copies.get(key) ?? copies.set(key, patch.pointNear(vertex, positionAt(vertex, k))).get(key)!;
    };
    const drawCap = (face: FaceId, k: number, isReversed: boolean): void => {
      const [outline, ...holes] = loopsOfFace(mesh, face).map((loop) =>
        (isReversed ? loop.reverse() : loop).map((vertex) =>
          cornerWith(copyOf(vertex, k), mesh.uv(face, vertex))
        )
      );
      patch.addFace({ outline, holes, source: face, relation: k > 0 ? "same" : "new" });
    };
    for (const face of faces) patch.removeFace(face);
    for (const face of closes ? [] : faces) drawCap(face, steps, turnsOver);
    for (const face of isSheet && !closes ? faces : []) drawCap(face, 0, !turnsOver);
    const stations = Array.from({ length: steps + 1 }, (_, k) => k);
    let along = 0;
    for (const edge of rim) {
      const [left, right] = (turnsOver ? reversed(edge) : edge).map((vertex): Rail => ({
        points: stations.map((k) => copyOf(vertex, k)),
        positions: stations.map((k) => positionAt(vertex, k)),
      }));
      along = drawWall(draft, left, right, mesh.facesOfEdge(edge)[0], along);
    }
  },
);

/** The distinct edges, each as the half-edge that has no face. */
function openSides(draft: Draft, edges: readonly Edge[]): Edge[] {
  const { mesh } = draft;
  const distinct = new Map(edges.map((edge) => draft.edge(edge)).map((edge) => [edgeKey(edge), edge]));
  return [...distinct.values()].map((edge) => {
    if (!mesh.isBoundaryEdge(edge)) throw new Refusal("not-boundary", "an edge has faces on both sides");
    return mesh.faceOfHalfEdge(edge) ? reversed(edge) : edge;
  });
}
