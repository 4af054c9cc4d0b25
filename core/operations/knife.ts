/**
 * Cuts faces along a path.
 *
 * 1. Between each two points of the path, stand a plane on the surface, and search for the shortest way along the line in
 *    which it meets the faces. Each step of that way is a chord of one face, or an edge that is there already.
 * 2. Trace the pieces of each face that has chords.
 */
import { z } from "zod";
import { toPlane, toSpace } from "../geometry/plane.ts";
import { gapBetween, type Segment } from "../geometry/segment.ts";
import { cross, distance, length, normalize, type ReadonlyVec3, subtract } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Refusal } from "../mesh/refusal.ts";
import { pairsOf } from "../replay/regions/authored_region.ts";
import { cheapestPath } from "../select/paths.ts";
import * as inputs from "./inputs.ts";
import { directionSchema, type Draft, drawingTool, meanOf } from "./planning/drawing_tool.ts";
import { type Chord, type CutPoint, FaceCuts } from "./planning/face_cuts.ts";
import type { Tool } from "./tool.ts";

/** A place that a knife passes: a vertex, a point at `t` on an edge, or a position dropped onto a face. */
export type KnifePoint = { vertex: VertexId } | { edge: Edge; t: number } | {
  face: FaceId;
  position: ReadonlyVec3;
};

/** Cuts along a path, across all the faces that lie between its points. */
export interface Knife {
  /** Names the operation. */
  op: "knife";
  /** Two points or more. Unless it is closed, it starts and ends at a vertex or on an edge. */
  path: readonly KnifePoint[];
  /** Whether the last point is joined to the first. */
  closed?: boolean;
  /** The cut looks straight from this direction, such as the camera's. By default, along the normals at its points. */
  direction?: ReadonlyVec3;
}

/** A vertex within this share of a stroke's length counts as on it. */
const ON_STROKE = 1e-7;

export const knifeTool: Tool<Knife> = drawingTool<Knife>(
  "knife",
  "cut with the knife",
  z.strictObject({
    op: z.literal("knife"),
    path: z.array(z.union([
      z.strictObject({ vertex: inputs.name }),
      z.strictObject({ edge: inputs.edge, t: z.number().min(0).max(1) }),
      z.strictObject({ face: inputs.name, position: inputs.point }),
    ], "must have a vertex, an edge and t, or a face and a position")).min(2).max(1000),
    closed: z.boolean().optional(),
    direction: directionSchema.optional(),
  }).refine(({ path, closed }) => !closed || path.length > 2, "a closed path needs three points"),
  ({ path, closed, direction }, draft) => {
    const cuts = new FaceCuts(draft);
    const points = path.map((point) => cutPointOf(draft, cuts, point));
    if (!closed && (points[0].face || points.at(-1)!.face)) {
      throw new Refusal("outside", "an open path must start and end at a vertex or on an edge");
    }
    const steps = pairsOf(points).slice(0, closed ? undefined : -1).flatMap((stroke) =>
      pairsOf(wayOf(draft.mesh, cuts, stroke, direction)).slice(0, -1)
    );
    const chords = new Map<FaceId, Chord[]>();
    for (const step of steps) {
      const face = facesAt(draft.mesh, step[0]).find((face) =>
        facesAt(draft.mesh, step[1]).includes(face) && cuts.isChord(face, step)
      );
      if (!face) continue;
      for (const end of step) cuts.cornerOf(end);
      chords.set(face, [...chords.get(face) ?? [], step]);
    }
    if (chords.size === 0) {
      throw new Refusal("nothing-to-do", "the path runs along edges that are there already");
    }
    for (const [face, ofFace] of chords) {
      checkUncrossed(cuts, face, ofFace);
      cuts.replace(face, cuts.piecesOf(face, ofFace));
    }
  },
);

function cutPointOf(draft: Draft, cuts: FaceCuts, point: KnifePoint): CutPoint {
  if ("vertex" in point) return cuts.atVertex(draft.vertex(point.vertex));
  if ("edge" in point) return cuts.onEdge(draft.edge(point.edge), point.t);
  const face = draft.face(point.face);
  const frame = cuts.frameOf(face);
  const position = toSpace(frame, toPlane(frame, point.position));
  if (!(cuts.depthIn(face, position) > ON_STROKE)) {
    throw new Refusal("outside", "a point is not inside its face");
  }
  return { face, position };
}

function facesAt(mesh: Mesh, { vertex, edge, face }: CutPoint): FaceId[] {
  return vertex ? mesh.facesOfVertex(vertex) : edge ? mesh.facesOfEdge(edge) : [face!];
}

/** The points at which a stroke passes from face to face, its own ends included. */
function wayOf(mesh: Mesh, cuts: FaceCuts, stroke: Chord, direction?: ReadonlyVec3): CutPoint[] {
  const [start, end] = stroke;
  if (start === end) return [start];
  const [first, last] = stroke.map((point) => facesAt(mesh, point));
  if (first.length === 0 || last.length === 0) {
    throw new Refusal("outside", "a vertex of the path has no face");
  }
  const shared = first.filter((face) => last.includes(face));
  const normalOf = (faces: FaceId[]): ReadonlyVec3 =>
    normalize(meanOf(faces.map((face) => mesh.normal(face))));
  const view = direction ??
    (shared.length > 0 ? normalOf(shared) : meanOf([normalOf(first), normalOf(last)]));
  const normal = cross(normalize(subtract(end.position, start.position)), normalize(view));
  if (length(normal) < ON_STROKE) {
    throw new Refusal(
      "degenerate",
      "two points are in line with the view; give another direction, or a point between",
    );
  }
  const plane = { point: start.position, normal };
  const tolerance = ON_STROKE * distance(start.position, end.position);
  const way = cheapestPath(start, end, (point) =>
    facesAt(mesh, point).flatMap((face) => {
      const own = [point, ...stroke.filter((end) => facesAt(mesh, end).includes(face))];
      const section = cuts.section(face, plane, tolerance, own);
      const at = section.indexOf(point);
      return [section[at - 1], section[at + 1]]
        .filter((other) => other && (cuts.shareEdge(point, other) || cuts.isChord(face, [point, other])))
        .map((other) => [other, distance(point.position, other.position)] as const);
    }));
  if (!way) throw new Refusal("outside", "the straight way between two of its points leaves the surface");
  return way;
}

function checkUncrossed(cuts: FaceCuts, face: FaceId, chords: readonly Chord[]): void {
  const frame = cuts.frameOf(face);
  const segments = chords.map((
    [from, to],
  ): Segment => [toPlane(frame, from.position), toPlane(frame, to.position)]);
  const crosses = chords.some((chord, i) =>
    chords.slice(0, i).some((other, k) => {
      const shared = chord.filter((end) => other.includes(end)).length;
      return shared === 2 || shared === 0 && gapBetween(segments[i], segments[k]) === 0;
    })
  );
  if (crosses) throw new Refusal("degenerate", "the path crosses itself within a face; make it in two cuts");
}
