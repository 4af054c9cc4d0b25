/** What an anchor remembers, which is also its JSON. Any peer may have written that, so it is checked on the way in. */
import { z } from "zod";
import type { Quat } from "../geometry/rotation.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { type IdPrefix, parseId } from "../mesh/ids.ts";
import { type MeshSummary, MOMENTS } from "./match/mesh_summary.ts";

/** What an anchor points at. */
export type AnchorKind = "vertex" | "edge" | "face" | "edgePoint" | "facePoint";

/** The step that found an anchor's targets. The last two are guesses. */
export type AnchorStep = "id" | "lineage" | "signature" | "similar";

/** A vertex, and where it was. */
export interface StoredVertex {
  id: string;
  at: Vec3;
}

export interface StoredEdge {
  ends: StoredVertex[];
  normal: Vec3;
}

export interface StoredFace {
  id: string;
  loops: StoredVertex[][];
}

export interface Guessed {
  by: "signature" | "similar";
  score: number;
}

interface StoredBase {
  /** How many edits were sealed when it was made. Whatever became of its elements happened later. */
  since: number;
  /** The whole mesh at that time, to tell how a re-import was scaled and mirrored. */
  model?: MeshSummary;
  /** Set if it was a guess that led to these elements. */
  guessed?: Guessed;
}

export interface StoredVertexTarget extends StoredBase {
  type: "vertex";
  vertex: StoredVertex;
  normal: Vec3;
  /** The length of its shortest edge. */
  size: number;
}

export interface StoredEdgesTarget extends StoredBase {
  type: "edges";
  edges: StoredEdge[];
}

export interface StoredFacesTarget extends StoredBase {
  type: "faces";
  faces: StoredFace[];
}

export interface StoredPointTarget extends StoredBase {
  type: "point";
  face: string;
  /** Three corners of the face, and the point as their weights. */
  triangle: StoredVertex[];
  weights: Vec3;
  rotation: Quat;
  /** The face's outline, unless that is the triangle, is long, or has holes. */
  outline?: StoredVertex[];
  /** How many corners the face has, and unless it is a triangle, its centroid. */
  corners: number;
  centroid?: Vec3;
  /** The edge that it is on. Both ends are the same vertex after a collapse. */
  edge?: { ends: string[]; t: number };
}

/** The ids and the geometry of an anchor's targets at one time. It is never changed. */
export type StoredTarget = StoredVertexTarget | StoredEdgesTarget | StoredFacesTarget | StoredPointTarget;

export interface AnchorRecord {
  version: 1;
  kind: AnchorKind;
  exact: boolean;
  /** The target that it was set on, then each that it restarted from after a guess or after lineage was pruned. */
  marks: StoredTarget[];
  /** Its targets when it last had any. */
  last?: StoredTarget;
}

export const MAX_STORED_TARGETS = 4;
export const MAX_OUTLINE_CORNERS = 32;

const TARGET_TYPES = {
  vertex: "vertex",
  edge: "edges",
  face: "faces",
  edgePoint: "point",
  facePoint: "point",
};

function id(prefix: IdPrefix): z.ZodType<string> {
  const what = prefix === "v" ? "vertex" : "face";
  return z.string().refine((text) => parseId(prefix, text) !== undefined, `expected the id of a ${what}`);
}

export const vec3: z.ZodType<Vec3> = z.tuple([z.number(), z.number(), z.number()]);
export const quaternion: z.ZodType<Quat> = z.tuple([z.number(), z.number(), z.number(), z.number()])
  .refine((parts) => Math.abs(Math.hypot(...parts) - 1) < 1e-3, "expected a quaternion of length 1");
export const share: z.ZodType<number> = z.number().min(0).max(1);
const vertex = z.object({ id: id("v"), at: vec3 }), loop = z.array(vertex).min(3);
const baseFields = {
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

const storedTarget: z.ZodType<StoredTarget> = z.discriminatedUnion("type", [
  z.object({ ...baseFields, type: z.literal("vertex"), vertex, normal: vec3, size: z.number().min(0) }),
  z.object({
    ...baseFields,
    type: z.literal("edges"),
    edges: z.array(z.object({ ends: z.array(vertex).length(2), normal: vec3 })).min(1),
  }),
  z.object({
    ...baseFields,
    type: z.literal("faces"),
    faces: z.array(z.object({ id: id("f"), loops: z.array(loop).min(1) })).min(1),
  }),
  z.object({
    ...baseFields,
    type: z.literal("point"),
    face: id("f"),
    triangle: loop.length(3),
    weights: vec3.refine(
      ([u, v, w]) => Math.min(u, v, w) > -1e-6 && Math.abs(u + v + w - 1) < 1e-6,
      "expected weights that sum to 1",
    ),
    rotation: quaternion,
    outline: loop.max(MAX_OUTLINE_CORNERS).optional(),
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
  marks: z.array(storedTarget).min(1).max(MAX_STORED_TARGETS),
  last: storedTarget.optional(),
}).refine(
  ({ kind, marks, last }) => [...marks, last ?? marks[0]].every(({ type }) => type === TARGET_TYPES[kind]),
  "its marks are not of its kind",
);

/** Checks input, or throws a `TypeError` that starts with `failure` and names the first fault. */
export function checked<T>(schema: z.ZodType<T>, input: unknown, failure: string): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new TypeError(`${failure}: ${path.length > 0 ? `${path.join(".")}: ` : ""}${message}.`);
}

export function verticesOf(stored: StoredTarget): StoredVertex[] {
  switch (stored.type) {
    case "vertex":
      return [stored.vertex];
    case "edges":
      return stored.edges.flatMap(({ ends }) => ends);
    case "faces":
      return stored.faces.flatMap(({ loops }) => loops.flat());
    case "point":
      return stored.outline ?? stored.triangle;
  }
}

/** Whether two stored targets name the same elements in the same places. */
export function sameStoredTarget(a: StoredTarget, b: StoredTarget): boolean {
  const undated = (stored: StoredTarget): string =>
    JSON.stringify(stored, (key, value) => {
      if (key === "since" || key === "model" || key === "guessed") return undefined;
      if (typeof value === "number") return Number(value.toPrecision(12)) * Number(Math.abs(value) > 1e-12);
      return value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
    });
  return undated(a) === undated(b);
}
