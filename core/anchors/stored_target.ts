/** What an anchor remembers, which is also its JSON. Any peer may have written that, so it is checked on the way in. */
import { z } from "zod";
import type { Quat } from "../geometry/rotation.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { type IdPrefix, parseId } from "../mesh/ids.ts";
import { type Model, MOMENTS } from "./match/mesh_summary.ts";

/** What an anchor points at. */
export type AnchorKind = "vertex" | "edge" | "face" | "edgePoint" | "facePoint";

/** The step that found an anchor's targets. The last two are guesses. */
export type AnchorStep = "id" | "lineage" | "signature" | "similar";

/** A vertex, and where it was. */
export interface MarkedVertex {
  id: string;
  at: Vec3;
}

export interface MarkedEdge {
  ends: MarkedVertex[];
  normal: Vec3;
}

export interface MarkedFace {
  id: string;
  loops: MarkedVertex[][];
}

export interface Guessed {
  by: "signature" | "similar";
  score: number;
}

interface Dated {
  /** How many edits were sealed when it was made. Whatever became of its elements happened later. */
  since: number;
  /** The whole mesh at that time, to tell how a re-import was scaled and mirrored. */
  model?: Model;
  /** Set if it was a guess that led to these elements. */
  guessed?: Guessed;
}

export interface VertexMark extends Dated {
  type: "vertex";
  vertex: MarkedVertex;
  normal: Vec3;
  /** The length of its shortest edge. */
  size: number;
}

export interface EdgesMark extends Dated {
  type: "edges";
  edges: MarkedEdge[];
}

export interface FacesMark extends Dated {
  type: "faces";
  faces: MarkedFace[];
}

export interface PointMark extends Dated {
  type: "point";
  face: string;
  /** Three corners of the face, and the point as their weights. */
  triangle: MarkedVertex[];
  weights: Vec3;
  rotation: Quat;
  /** The face's outline, unless that is the triangle, is long, or has holes. */
  outline?: MarkedVertex[];
  /** How many corners the face has, and unless it is a triangle, its centroid. */
  corners: number;
  centroid?: Vec3;
  /** The edge that it is on. Both ends are the same vertex after a collapse. */
  edge?: { ends: string[]; t: number };
}

/** The ids and the geometry of an anchor's targets at one time. It is never changed. */
export type Mark = VertexMark | EdgesMark | FacesMark | PointMark;

export interface AnchorRecord {
  version: 1;
  kind: AnchorKind;
  exact: boolean;
  /** Where it was set, and then where guesses or the end of lineage made it start afresh. */
  marks: Mark[];
  /** Its targets when it last had any. */
  last?: Mark;
}

export const MOST_MARKS = 4;
export const LONGEST_OUTLINE = 32;

const MARK_TYPES = { vertex: "vertex", edge: "edges", face: "faces", edgePoint: "point", facePoint: "point" };

function id(prefix: IdPrefix): z.ZodType<string> {
  const what = prefix === "v" ? "vertex" : "face";
  return z.string().refine((text) => parseId(prefix, text) !== undefined, `expected the id of a ${what}`);
}

export const vec3: z.ZodType<Vec3> = z.tuple([z.number(), z.number(), z.number()]);
export const quaternion: z.ZodType<Quat> = z.tuple([z.number(), z.number(), z.number(), z.number()])
  .refine((parts) => Math.abs(Math.hypot(...parts) - 1) < 1e-3, "expected a quaternion of length 1");
export const share: z.ZodType<number> = z.number().min(0).max(1);
const vertex = z.object({ id: id("v"), at: vec3 }), loop = z.array(vertex).min(3);
const dated = {
  since: z.int().min(0),
  model: z.object({
    count: z.int().min(1),
    min: vec3,
    max: vec3,
    moments: z.array(z.number()).length(MOMENTS),
  })
    .optional(),
  guessed: z.object({ by: z.enum(["signature", "similar"]), score: share }).optional(),
};

const mark: z.ZodType<Mark> = z.discriminatedUnion("type", [
  z.object({ ...dated, type: z.literal("vertex"), vertex, normal: vec3, size: z.number().min(0) }),
  z.object({
    ...dated,
    type: z.literal("edges"),
    edges: z.array(z.object({ ends: z.array(vertex).length(2), normal: vec3 })).min(1),
  }),
  z.object({
    ...dated,
    type: z.literal("faces"),
    faces: z.array(z.object({ id: id("f"), loops: z.array(loop).min(1) })).min(1),
  }),
  z.object({
    ...dated,
    type: z.literal("point"),
    face: id("f"),
    triangle: loop.length(3),
    weights: vec3.refine(
      ([u, v, w]) => Math.min(u, v, w) > -1e-6 && Math.abs(u + v + w - 1) < 1e-6,
      "expected weights that sum to 1",
    ),
    rotation: quaternion,
    outline: loop.max(LONGEST_OUTLINE).optional(),
    corners: z.int().min(3),
    centroid: vec3.optional(),
    edge: z.object({ ends: z.array(id("v")).length(2), t: share }).optional(),
  }),
]);

export const kinds: z.ZodType<AnchorKind> = z.enum(["vertex", "edge", "face", "edgePoint", "facePoint"]);

export const anchorRecord: z.ZodType<AnchorRecord> = z.object({
  version: z.literal(1, "this anchor needs a newer version of Meshloom"),
  kind: kinds,
  exact: z.boolean(),
  marks: z.array(mark).min(1).max(MOST_MARKS),
  last: mark.optional(),
}).refine(
  ({ kind, marks, last }) => [...marks, last ?? marks[0]].every(({ type }) => type === MARK_TYPES[kind]),
  "its marks are not of its kind",
);

/** Checks input, or throws a `TypeError` that starts with `failure` and names the first fault. */
export function checked<T>(schema: z.ZodType<T>, input: unknown, failure: string): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new TypeError(`${failure}: ${path.length > 0 ? `${path.join(".")}: ` : ""}${message}.`);
}

export function verticesOf(mark: Mark): MarkedVertex[] {
  switch (mark.type) {
    case "vertex":
      return [mark.vertex];
    case "edges":
      return mark.edges.flatMap(({ ends }) => ends);
    case "faces":
      return mark.faces.flatMap(({ loops }) => loops.flat());
    case "point":
      return mark.outline ?? mark.triangle;
  }
}

/** Whether two marks name the same elements in the same places. */
export function sameMark(a: Mark, b: Mark): boolean {
  const undated = (mark: Mark): string =>
    JSON.stringify(mark, (key, value) => {
      if (key === "since" || key === "model" || key === "guessed") return undefined;
      if (typeof value === "number") return Number(value.toPrecision(12)) * Number(Math.abs(value) > 1e-12);
      return value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
    });
  return undated(a) === undated(b);
}
