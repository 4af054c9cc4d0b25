/**
 * Cuts faces by a plane.
 *
 * 1. Put a point wherever an edge passes through the plane.
 * 2. In each face, join neighbouring points by a chord where the way between them is inside, and trace the pieces.
 * 3. Drop the pieces on the side that is not kept. The half-edges that they leave open are the outlines and holes of the fill.
 */
import { z } from "zod";
import {
  areaVector,
  extentOf,
  frameOf,
  heightAbove,
  type Plane,
  type PlaneFrame,
  toPlane,
} from "../geometry/plane.ts";
import { add, cross, dot, normalize, scale, subtract, type Vec3 } from "../geometry/vector.ts";
import { groupBy } from "../mesh/group_by.ts";
import type { FaceId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { pairsOf } from "../replay/regions/authored_region.ts";
import * as inputs from "./inputs.ts";
import {
  cornerWith,
  directionSchema,
  type Draft,
  drawingTool,
  hasUvs,
  positionsOf,
} from "./planning/drawing_tool.ts";
import { type Chord, type CutPoint, FaceCuts } from "./planning/face_cuts.ts";
import { regionsOf } from "./planning/regions_in_plane.ts";
import type { Tool } from "./tool.ts";

/** Cuts faces by a plane. The result lists the pieces that stay, and then the fill. */
export interface Bisect {
  /** Names the operation. */
  op: "bisect";
  /** The faces. */
  faces: readonly FaceId[];
  /** Its normal points to the side that is "above". */
  plane: Plane;
  /** Which side stays. Both by default. */
  keep?: "above" | "below" | "both";
  /** Whether the opening is closed with flat faces. It needs one side to be kept. */
  fill?: boolean;
}

/** A face of the result. */
interface Piece {
  loops: CutPoint[][];
  source: FaceId;
  relation: "piece" | "same" | "new";
  /** If set, its UVs are its coordinates in this plane. */
  uvFrame?: PlaneFrame;
}

/** A vertex within this share of the selection's size counts as on the plane, so that no slivers are cut. */
const ON_PLANE = 1e-7;

export const bisectTool: Tool<Bisect> = drawingTool<Bisect>(
  "bisect",
  "bisect the faces",
  z.strictObject({
    op: z.literal("bisect"),
    faces: inputs.names,
    plane: z.strictObject({ point: inputs.point, normal: directionSchema }),
    keep: z.enum(["above", "below", "both"]).optional(),
    fill: z.boolean().optional(),
  }).refine(({ keep = "both", fill }) => !fill || keep !== "both", 'fill needs keep: "above" or "below"'),
  ({ faces: ids, plane: given, keep = "both", fill }, draft) => {
    const { mesh, patch } = draft;
    const faces = draft.faces(ids);
    // From here on, what is dropped lies above.
    const plane = { point: given.point, normal: scale(normalize(given.normal), keep === "above" ? -1 : 1) };
    const tolerance = ON_PLANE * extentOf(positionsOf(mesh, draft.vertices([], faces)));
    const cuts = new FaceCuts(draft);
    const heightOf = ({ position, edge }: CutPoint): number => {
      const height = edge ? 0 : heightAbove(plane, position);
      return Math.abs(height) <= tolerance ? 0 : height;
    };
    /** A piece in the plane goes with the solid that it bounds. */
    const isAbove = ([outline]: CutPoint[][]): boolean =>
      (outline.reduce((sum, point) => sum + heightOf(point), 0) ||
        -dot(areaVector(outline.map(({ position }) => position)), plane.normal)) > 0;
    const changed = new Set<FaceId>();
    const kept: Piece[] = [];
    const dropped: { face: FaceId; edge: Chord }[] = [];
    for (const face of faces) {
      const heights = cuts.loopsOf(face)[0].map(heightOf);
      const isCut = heights.some((height) => height > 0) && heights.some((height) => height < 0);
      const pieces = cuts.piecesOf(
        face,
        isCut ? chordsOf(cuts, face, cuts.section(face, plane, tolerance)) : [],
      );
      const going = keep === "both" ? [] : pieces.filter(isAbove);
      if (!isCut && going.length === 0) continue;
      changed.add(face);
      for (const loops of pieces) {
        if (!going.includes(loops)) kept.push({ loops, source: face, relation: "piece" });
      }
      for (const edge of going.flat().flatMap(pairsOf)) {
        if (edge.every((end) => heightOf(end) === 0)) dropped.push({ face, edge });
      }
    }
    if (changed.size === 0) {
      throw new Refusal("nothing-to-do", "the plane misses the faces");
    }
    const pieces = [...kept, ...fill ? fillOf(draft, plane, dropped) : []];
    if (fill) partTouchingSolids(draft, cuts, pieces, changed);
    for (const face of changed) patch.removeFace(face);
    for (const { loops, source, relation, uvFrame } of pieces) {
      const [outline, ...holes] = loops.map((loop) =>
        loop.map((point) => cornerWith(cuts.cornerOf(point), uvFrame && toPlane(uvFrame, point.position)))
      );
      patch.addFace({ outline, holes, source, relation });
    }
  },
);

function chordsOf(cuts: FaceCuts, face: FaceId, section: readonly CutPoint[]): Chord[] {
  for (const point of section) cuts.cornerOf(point);
  const chords = pairsOf(section).slice(0, -1);
  return chords.length === 1 ? chords : chords.filter((chord) => cuts.isChord(face, chord));
}

/** `dropped` holds the half-edges in the plane of the pieces that go. The fill takes over those whose other side stays. */
function fillOf(
  { mesh }: Draft,
  plane: Plane,
  dropped: readonly { face: FaceId; edge: Chord }[],
): Piece[] {
  const leaving = groupBy(dropped.map(({ edge }) => edge), ([from]) => from);
  const rim = dropped.map(({ edge }) => edge).filter(([from, to]) =>
    !leaving.get(to)?.some(([, end]) => end === from)
  );
  const [starts, ends] = [0, 1].map((end) => groupBy(rim, (edge) => edge[end]));
  if ([...starts].some(([point, { length }]) => ends.get(point)?.length !== length)) {
    throw new Refusal("boundary", "the cut is not a closed loop, so it cannot be filled");
  }
  if (rim.length === 0) return [];
  // The fill of a solid whose faces look inward does so too.
  const origin = rim[0][0].position;
  const area: Vec3 = rim.map(([from, to]) =>
    cross(subtract(from.position, origin), subtract(to.position, origin))
  )
    .reduce(add);
  const frame = frameOf({
    point: plane.point,
    normal: scale(plane.normal, dot(area, plane.normal) < 0 ? -1 : 1),
  });
  const sources = new Map(dropped.map(({ face, edge }) => [edge[0], face]));
  return regionsOf(frame, rim).map((loops) => {
    const source = sources.get(loops[0][0])!;
    return { loops, source, relation: "new", uvFrame: hasUvs(mesh, source) ? frame : undefined };
  });
}

/** A plane through a saddle leaves solids that touch at a vertex. Gives each closed fan of faces there a vertex of its own. */
function partTouchingSolids({ mesh }: Draft, cuts: FaceCuts, pieces: Piece[], changed: Set<FaceId>): void {
  const fillCorners = pieces.flatMap(({ loops, relation }) => relation === "new" ? loops.flat() : []);
  for (const [point, { length }] of groupBy(fillCorners, (point) => point)) {
    if (length < 2 || !point.vertex) continue;
    for (const face of mesh.facesOfVertex(point.vertex).filter((face) => !changed.has(face))) {
      changed.add(face);
      pieces.push({ loops: cuts.loopsOf(face), source: face, relation: "same" });
    }
    const byNext = new Map(
      pieces.flatMap(({ loops }) => loops).filter((loop) => loop.includes(point))
        .map((loop) => [loop[(loop.indexOf(point) + 1) % loop.length], loop]),
    );
    let own = point;
    for (let [next, loop] of byNext) {
      while (byNext.delete(next)) {
        const at = loop.indexOf(point);
        loop[at] = own;
        next = loop.at(at - 1)!;
        loop = byNext.get(next)!;
      }
      own = cuts.copyOf(point.vertex);
    }
  }
}
