/** What the tools that draw a patch have in common. */
import type { z } from "zod";
import { length, type ReadonlyVec3, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { blend } from "../../replay/regions/linear_fit.ts";
import { patch } from "../../replay/v2/patch/apply.ts";
import type { Authoring } from "../authoring.ts";
import * as inputs from "../inputs.ts";
import type { PatchCorner, PatchVertex } from "../patch.ts";
import { PatchBuilder } from "../patch_builder.ts";
import { type Plan, planOf, type Tool } from "../tool.ts";
import { weightsOfCorners } from "./face_weights.ts";
import { planPatch } from "./plan_patch.ts";

const MAX_DRAWN_CORNERS = 1_000_000;

/** The mesh to read and the patch to fill. Its methods turn a caller's ids into those that the mesh lists, or refuse. */
export class Draft {
  readonly mesh: Mesh;
  readonly patch: PatchBuilder;
  readonly #author: Authoring;

  constructor(author: Authoring, tool: string) {
    this.#author = author;
    this.mesh = author.mesh;
    this.patch = new PatchBuilder(this.mesh, tool);
  }

  vertex(id: VertexId): VertexId {
    return this.#author.kernel.vertices.name(this.#author.vertex(id));
  }

  edge(edge: Edge): Edge {
    this.#author.edge(edge);
    return [this.vertex(edge[0]), this.vertex(edge[1])];
  }

  face(id: FaceId): FaceId {
    return this.#author.kernel.faces.name(this.#author.face(id));
  }

  /** The distinct faces in id order. A face that has been cut up stands for its pieces. */
  faces(ids: readonly FaceId[]): FaceId[] {
    return this.#author.kernel.faces.names(this.#author.faces(ids));
  }

  /** The distinct vertices as given, then the corners of the faces. */
  vertices(ids: readonly VertexId[] = [], faces: readonly FaceId[] = []): VertexId[] {
    const corners = this.faces(faces).flatMap((face) => loopsOfFace(this.mesh, face).flat());
    return [...new Set([...ids.map((id) => this.vertex(id)), ...corners])];
  }

  plan(): Plan {
    return planOf(patch, planPatch(this.patch.build(), this.#author));
  }
}

/** A tool whose edit is the patch that `draw` fills in. */
export function drawingTool<Input extends { op: string }>(
  name: Input["op"],
  verb: string,
  schema: z.ZodType<Input>,
  draw: (input: Input, draft: Draft) => void,
): Tool<Input> {
  return {
    name,
    verb,
    schema,
    plan(input, author): Plan {
      const draft = new Draft(author, name);
      draw(input, draft);
      return draft.plan();
    },
  };
}

export const directionSchema: z.ZodType<ReadonlyVec3> = inputs.point.refine(
  (vector) => length(vector) > 0 && length(vector) < Infinity,
  "must be a direction, of a length above zero",
);

/** A face's outline, then its holes. */
export function loopsOfFace(mesh: Mesh, face: FaceId): VertexId[][] {
  return [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)];
}

export function positionsOf(mesh: Mesh, vertices: readonly VertexId[]): Vec3[] {
  return vertices.map((vertex) => mesh.position(vertex));
}

export function meanOf(points: readonly ReadonlyVec3[]): Vec3 {
  return blend<Vec3>(points, points.map(() => 1 / points.length))!;
}

export function hasUvs(mesh: Mesh, face: FaceId): boolean {
  return mesh.uv(face, mesh.verticesOfFace(face)[0]) !== undefined;
}

/** The texture coordinates of a face at a point dropped onto its plane, if it has any. */
export function uvAt(mesh: Mesh, face: FaceId, position: ReadonlyVec3): Vec2 | undefined {
  if (!hasUvs(mesh, face)) return undefined;
  const corners = mesh.verticesOfFace(face);
  const weights = weightsOfCorners(positionsOf(mesh, corners), mesh.normal(face), position);
  return blend<Vec2>(corners.map((corner) => mesh.uv(face, corner)), weights);
}

export function cornerWith(point: PatchVertex, uv: Vec2 | undefined): PatchCorner {
  return uv ? { point, uv } : point;
}

/** Refuses a tool that multiplies its input, before it has spent the time and memory. */
export function checkCornerCount(corners: number): void {
  if (corners > MAX_DRAWN_CORNERS) {
    throw new Refusal(
      "too-large",
      `it would make ${corners} corners, and one edit may make ${MAX_DRAWN_CORNERS}`,
    );
  }
}
