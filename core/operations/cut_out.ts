import { z } from "zod";
import { difference } from "../geometry/clipping.ts";
import {
  distanceBetween,
  loopsOf,
  type Outline,
  type ReadonlyVec2,
  type Region,
  sizeOf,
} from "../geometry/outline.ts";
import { nearestPoint } from "../geometry/outline_queries.ts";
import { apply as rotate, type ReadonlyQuat } from "../geometry/rotation.ts";
import type { ReadonlyVec3, Vec2 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { faceCentroid } from "../mesh/measures.ts";
import type { PolygonLists, Polygons } from "../mesh/polygons.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { Store } from "../mesh/store.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import { blend } from "../replay/regions/linear_fit.ts";
import type { Patch, PatchCorner, PatchPoint } from "../replay/regions/patch.ts";
import { cutOutOperation, type StoredCutOut } from "../replay/v1/cut_out.ts";
import type { Authoring } from "./authoring.ts";
import * as inputs from "./inputs.ts";
import { captureFrame } from "./planning/capture.ts";
import { FlatFace } from "./planning/flat_face.ts";
import { polygonsSchema, readPolygons } from "./planning/given_polygons.ts";
import { type CutDepth, cutDepthShape, withDepth } from "./solids/deep_cut.ts";
import { type Tool, toolFor } from "./tool.ts";

/**
 * Removes what a drawing covers from a flat face. The result lists what is left of the face, largest first. With
 * `through` or a `depth`, the cut goes on into the solid, and the result lists every face that it cut or made.
 */
export interface CutOut extends CutDepth {
  /** Names the operation. */
  op: "cutOut";
  /** The face. It keeps its id unless the drawing crosses one of its edges or covers one of its holes. */
  face: FaceId;
  /** The polygons that `readMesh` gives for an SVG file, of which x and y count, or 2D shapes. */
  drawing: Polygons | PolygonLists | readonly (Outline | Region)[];
  /** Where the drawing's origin goes: a point, or an anchor's frame, which sets its x axis too. The centroid by default. */
  at?: ReadonlyVec3 | { position: ReadonlyVec3; rotation: ReadonlyQuat };
  /** Where the drawing's x axis points. By default its y axis points up: to +Z on a wall, and to +Y on a floor. */
  xAxis?: ReadonlyVec3;
  /** Turns it, in radians, counter-clockwise seen from the front. */
  angle?: number;
  /** Scales it. */
  scale?: number;
}

/** A corner that clipping made lies on an edge if it is this near, as a share of the size of the face and drawing. */
const ON_EDGE = 4e-7;

const frame = z.object({
  position: inputs.point,
  rotation: z.tuple([z.number(), z.number(), z.number(), z.number()]),
});
const outline = z.array(z.tuple([z.number(), z.number()])).min(3);
const shapes = z.array(z.union([outline, z.object({ outline, holes: z.array(outline) })])).min(1);

function draw(input: CutOut, author: Authoring): { flat: FlatFace; cuts: Region[] } {
  const face = author.face(input.face);
  const { at = faceCentroid(author.kernel, face), xAxis } = input;
  const flat = "position" in at
    ? new FlatFace(author, face, at.position, xAxis ?? rotate(at.rotation, [1, 0, 0]))
    : new FlatFace(author, face, at, xAxis);
  return { flat, cuts: placed(input) };
}

const flatCut: Tool<CutOut> = toolFor(cutOutOperation, {
  schema: z.strictObject({
    op: z.literal("cutOut"),
    face: inputs.name,
    drawing: z.union(
      [shapes, polygonsSchema],
      "must be the polygons from readMesh, or a list of 2D outlines and regions",
    ),
    at: z.union([inputs.point, frame], "must be a point, or the frame of an anchor").optional(),
    xAxis: inputs.point.optional(),
    angle: z.number().optional(),
    scale: z.number().positive().optional(),
    ...cutDepthShape,
  }),

  plan(input, author): StoredCutOut {
    const { flat, cuts } = draw(input, author);
    const left = remainder(flat.region, cuts);
    if (left.length === 0) throw new Refusal("outside", "it covers the whole face; make it smaller");
    const own = loopsOf(flat.region);
    const corners = new Set(own.flat().map(String));
    const [main, ...islands] = left;
    const isOwn = (loop: Outline): boolean => loop.every((place) => corners.has(String(place)));
    const kept = loopsOf(main).filter(isOwn);
    const holes = main.holes.filter((hole) => !isOwn(hole));
    const whole = isOwn(main.outline) && kept.length === own.length &&
      kept.flat().length === own.flat().length;
    if (whole && holes.length === 0) throw new Refusal("outside", "it does not overlap the face");
    if (whole) return flat.interiorHoles(holes, islands);
    const size = sizeOf([...flat.region.outline, ...cuts.flatMap((cut) => cut.outline)]);
    return patchOf(author.kernel, flat, left, ON_EDGE * size);
  },
});

export const cutOutTool: Tool<CutOut> = withDepth(flatCut, draw);

/** The drawing in the 2D coordinates of the face. */
function placed({ drawing, angle = 0, scale = 1 }: CutOut): Region[] {
  const cosine = scale * Math.cos(angle);
  const sine = scale * Math.sin(angle);
  return loopsOfDrawing(drawing).map((loops) => {
    const [outline, ...holes] = loops.map((loop) =>
      loop.map(([x, y]): Vec2 => [x * cosine - y * sine, x * sine + y * cosine])
    );
    return { outline, holes };
  });
}

function loopsOfDrawing(drawing: CutOut["drawing"]): Outline[][] {
  if (!("positions" in drawing)) return drawing.map(loopsOf);
  const { polygons: { positions, corners }, faces } = readPolygons(drawing);
  const placeOf = (
    corner: number,
  ): Vec2 => [positions[corners[corner] * 3], positions[corners[corner] * 3 + 1]];
  return faces.map((loops) => loops.map((loop) => loop.map(placeOf)));
}

function remainder(face: Region, cuts: readonly Region[]): Region[] {
  try {
    return difference([face], cuts, { keepCollinear: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Refusal("invalid-input", "it is too large to be clipped against the face");
  }
}

/** Each corner of what is left is an old corner, a new one on an old edge, or a new one within the face. */
function patchOf(store: Store, flat: FlatFace, left: readonly Region[], slack: number): Patch {
  const { seen, region } = flat;
  const entries = seen.faces[0].loops;
  const old = cornerLoops(store, flat.face);
  const points: PatchPoint[] = [];
  const known = new Map<string, PatchCorner>();
  const places = loopsOf(region);
  const oldCorner = (loop: number, i: number): PatchCorner => ({
    point: entries[loop][i],
    uv: old[loop][i].uv,
  });
  places.forEach((corners, loop) =>
    corners.forEach((place, i) => known.set(String(place), oldCorner(loop, i)))
  );
  const add = (point: PatchPoint): number => seen.vertices.length + points.push(point) - 1;

  const cornerAt = (place: ReadonlyVec2): PatchCorner => {
    if (known.has(String(place))) return known.get(String(place))!;
    const { loop, edge, t, distance } = nearestPoint(region, place);
    if (distance > slack) {
      const { point, uv } = flat.pointAt(place);
      return { point: add(point), uv };
    }
    const ends = [edge, (edge + 1) % places[loop].length];
    const [from, to] = ends.map((i) => oldCorner(loop, i));
    const near = ends.findIndex((i) => distanceBetween(places[loop][i], place) <= slack);
    const corner = [from, to][near] ??
      { point: add({ from: from.point, to: to.point, t }), uv: blend<Vec2>([from.uv, to.uv], [1 - t, t]) };
    known.set(String(place), corner);
    return corner;
  };
  const faces = left.map((piece) => ({ loops: loopsOf(piece).map((loop) => loop.map(cornerAt)) }));
  return { seen, reference: captureFrame(store, seen), points, parts: [faces] };
}
