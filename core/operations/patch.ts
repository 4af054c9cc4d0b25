import { z } from "zod";
import type { ReadonlyVec2 } from "../geometry/outline.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Color } from "../mesh/polygons.ts";
import { MAX_GROUP_NAME } from "../replay/v1/limits.ts";
import { MAX_TOOL_NAME } from "../replay/v2/limits.ts";
import { patch } from "../replay/v2/patch/apply.ts";
import * as inputs from "./inputs.ts";
import { planPatch } from "./planning/plan_patch.ts";
import { type Tool, toolFor } from "./tool.ts";

/** A vertex of the mesh, or the index of one of the patch's points. */
export type PatchVertex = VertexId | number;

/** A corner of a new face. Without a `uv`, it gets the one that the face's source has at that place. */
export type PatchCorner = PatchVertex | { point: PatchVertex; uv: ReadonlyVec2 };

/**
 * A new vertex. One on an `edge` also becomes a corner of the faces beside that edge. One with `weights` is their
 * weighted mean, and follows those vertices if a peer moves them. Either can also have a `position`, and then keeps its
 * offset from that place. One with only a `position` goes with the patch as a whole.
 */
export type PatchPoint =
  & (
    | { edge: Edge; t: number; position?: ReadonlyVec3 }
    | { weights: readonly (readonly [VertexId, number])[]; position?: ReadonlyVec3 }
    | { position: ReadonlyVec3 }
  )
  & { color?: Readonly<Color> };

/** A new face of a patch. */
export interface PatchFace {
  /** Counter-clockwise seen from the front. */
  outline: readonly PatchCorner[];
  /** Each clockwise seen from the front. */
  holes?: readonly (readonly PatchCorner[])[];
  /** The face whose attributes it gets, even if a peer changes them meanwhile. */
  source?: FaceId;
  /**
   * What it is to a source that the patch removes, which decides where anchors and concurrent edits go. A `"piece"` (the
   * default) lies within it. The `"same"` face keeps its id. A `"mixed"` one covers parts of several removed faces.
   * A `"new"` one covers none.
   */
  relation?: "piece" | "same" | "mixed" | "new";
  /** Overrides the source's colour. */
  color?: Readonly<Color>;
  /** Overrides the source's group name. */
  group?: string;
}

/**
 * The result of any tool, as an edit that merges. `PatchBuilder` makes one. The result lists the new faces in the order
 * given, and the new vertices in the order of the points.
 */
export interface Patch {
  /** Names the operation. */
  op: "patch";
  /** The name under which events and history show it: letters, digits, `_`, `.` and `-`. `"patch"` by default. */
  tool?: string;
  /** The faces that go, with the edges and vertices that they leave unused. */
  remove?: readonly FaceId[];
  /** The new vertices. */
  points?: readonly PatchPoint[];
  /** The new faces. */
  faces?: readonly PatchFace[];
  /** Vertices to move. */
  moves?: readonly { vertex: VertexId; to: ReadonlyVec3 }[];
  /**
   * The vertices of a second part that the patch joins to the first just where they crossed, as a boolean does with its
   * tool. If a peer moves one part without the other, the patch is a conflict instead of stretching.
   */
  fixed?: readonly VertexId[];
  /** Vertices to merge into others. Their faces keep their ids, unless they are left with no area. */
  merges?: readonly { vertex: VertexId; into: PatchVertex }[];
}

const vertex = z.union([inputs.name, z.int().min(0)], "must be a vertex id, or the index of a point");
const loop = z.array(
  z.union([vertex, z.strictObject({ point: vertex, uv: z.tuple([z.number(), z.number()]) })]),
).min(3);
const placed = { position: inputs.point.optional(), color: inputs.color.optional() };

export const patchTool: Tool<Patch> = toolFor(patch, {
  schema: z.strictObject({
    op: z.literal("patch"),
    tool: z.string().max(MAX_TOOL_NAME).regex(
      /^[a-zA-Z][\w.-]*$/,
      "must be a letter, then letters, digits, _ . or -",
    )
      .optional(),
    remove: z.array(inputs.name).optional(),
    points: z.array(z.union([
      z.strictObject({ edge: inputs.edge, t: z.number().min(0).max(1), ...placed }),
      z.strictObject({ weights: z.array(z.tuple([inputs.name, z.number()])).min(1), ...placed }),
      z.strictObject({ ...placed, position: inputs.point }),
    ], "must have an edge and t, weights, or a position")).optional(),
    faces: z.array(z.strictObject({
      outline: loop,
      holes: z.array(loop).optional(),
      source: inputs.name.optional(),
      relation: z.enum(["piece", "same", "mixed", "new"]).optional(),
      color: inputs.color.optional(),
      group: z.string().min(1).max(MAX_GROUP_NAME).optional(),
    })).optional(),
    moves: z.array(z.strictObject({ vertex: inputs.name, to: inputs.point })).optional(),
    fixed: z.array(inputs.name).optional(),
    merges: z.array(z.strictObject({ vertex: inputs.name, into: vertex })).optional(),
  }),
  plan: planPatch,
});
