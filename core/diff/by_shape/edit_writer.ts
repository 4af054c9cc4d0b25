/** Turns differences, which are in indices, into edits of the mesh that they were found in. */
import { distance, lerp, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import { nearestOnSegment } from "../../geometry/triangle_tree.ts";
import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { FaceId, VertexId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { Patch, PatchCorner, PatchVertex } from "../../operations/patch.ts";
import { PatchBuilder } from "../../operations/patch_builder.ts";
import type { Edit } from "../../operations/public.ts";
import { loopsOf } from "../../repair/face_list.ts";
import {
  type AttributeChange,
  type AttributeKind,
  isSameValue,
  keepsGroups,
  type Value,
  valueAt,
} from "./attribute_changes.ts";
import type { ChangedRegion } from "./changed_regions.ts";
import type { Comparison } from "./comparison.ts";

/** A new vertex lies on an old edge if it is nearer to it than this share of the edge's length. */
const ON_EDGE = 1e-3;

export class EditWriter {
  readonly vertexIds: VertexId[];
  readonly faceIds: FaceId[];
  readonly #mesh: Mesh;
  readonly #comparison: Comparison;
  readonly #keepsGroups: boolean;

  /** The old mesh of the comparison must be `mesh.toPolygons()`. */
  constructor(mesh: Mesh, comparison: Comparison) {
    this.#mesh = mesh;
    this.#comparison = comparison;
    this.#keepsGroups = keepsGroups(comparison);
    this.vertexIds = mesh.vertices();
    this.faceIds = mesh.faces();
  }

  patchOf(region: ChangedRegion, tool: string): Patch {
    const { after, toBefore } = this.#comparison;
    const builder = new PatchBuilder(this.#mesh, tool);
    const points = this.#pointsOnEdges(builder, region);
    const vertexOf = (vertex: number, over?: number): PatchVertex => {
      if (toBefore[vertex] !== NONE) return this.vertexIds[toBefore[vertex]];
      if (!points.has(vertex)) {
        const position = after.position(vertex);
        points.set(
          vertex,
          over === undefined
            ? builder.freePoint(position)
            : builder.pointInFace(this.faceIds[over], position),
        );
      }
      return points.get(vertex)!;
    };

    for (const face of region.removed) builder.removeFace(this.faceIds[face]);
    for (const vertex of region.moved) {
      builder.moveVertex(this.vertexIds[toBefore[vertex]], after.position(vertex));
    }
    for (const vertex of region.isolated) vertexOf(vertex);
    const neighbors = this.#neighborsOf(region);
    for (const face of region.added) {
      const over = region.sources.get(face);
      const source = over?.face ?? neighbors.get(face);
      const [outline, ...holes] = loopsOf(after.polygons, face).map((loop) =>
        loop.map((corner): PatchCorner => {
          const point = vertexOf(after.origin[corner], over?.face);
          const uv = valueAt(after.polygons, "uv", corner) as Vec2 | undefined;
          return uv ? { point, uv } : point;
        })
      );
      builder.addFace({
        outline,
        holes,
        source: source === undefined ? undefined : this.faceIds[source],
        relation: over?.relation ?? "new",
        color: this.#ownValue("faceColor", face, source) as Color | undefined,
        group: this.#keepsGroups ? this.#ownValue("group", face, source) as string | undefined : undefined,
      });
    }
    for (const [vertex, point] of points) {
      const color = valueAt(after.polygons, "vertexColor", vertex);
      if (color) builder.colorPoint(point, color as Color);
    }
    return builder.build();
  }

  /** A new face's value, unless it gets the same from its source. Then it also follows a peer's change of the source. */
  #ownValue(kind: AttributeKind, face: number, source: number | undefined): Value | undefined {
    const { before, after } = this.#comparison;
    const value = valueAt(after.polygons, kind, face);
    const inherited = source === undefined ? undefined : valueAt(before.polygons, kind, source);
    return value && !isSameValue(kind, inherited, value) ? value : undefined;
  }

  /** For each new face, the nearest old face that stays, counted in edges. */
  #neighborsOf({ added, sources }: ChangedRegion): Map<number, number> {
    const { after, oldFaceOf } = this.#comparison;
    const neighbors = new Map<number, number>();
    if (sources.size === added.length) return neighbors;
    const facesBeside = (face: number): number[] =>
      after.cornersOf(face).flatMap((corner) => after.faceOf[after.twin(corner)] ?? []);
    for (const face of added) {
      const kept = facesBeside(face).find((other) => oldFaceOf[other] !== NONE);
      if (kept !== undefined) neighbors.set(face, oldFaceOf[kept]);
    }
    for (const [face, kept] of neighbors) {
      for (const other of facesBeside(face)) {
        if (oldFaceOf[other] === NONE && !neighbors.has(other)) neighbors.set(other, kept);
      }
    }
    return neighbors;
  }

  /** Makes the new vertices that cut an old edge up as points on it, so that they merge with a peer's work on that edge. */
  #pointsOnEdges(builder: PatchBuilder, { removed }: ChangedRegion): Map<number, number> {
    const { before, after, toAfter, places } = this.#comparison;
    const points = new Map<number, number>();
    for (const corner of removed.flatMap((face) => before.cornersOf(face))) {
      const ends = [before.origin[corner], before.target(corner)];
      const cuts = this.#cutsBetween(toAfter[ends[0]], toAfter[ends[1]]);
      if (cuts.some(({ vertex }) => points.has(vertex))) continue;
      for (const { vertex, t } of cuts) {
        const position = after.position(vertex);
        const isOnIt = places.isSame(lerp(before.position(ends[0]), before.position(ends[1]), t), position) &&
          !ends.some((end) => this.#comparison.hasMoved(toAfter[end]));
        const edge = [this.vertexIds[ends[0]], this.vertexIds[ends[1]]] as const;
        points.set(vertex, builder.pointOnEdge(edge, t, isOnIt ? undefined : position));
      }
    }
    return points;
  }

  /** The new vertices by which edges lead straight from one vertex to another, if they have replaced the edge between. */
  #cutsBetween(from: number, to: number): { vertex: number; t: number }[] {
    const { after, toBefore } = this.#comparison;
    if (from === NONE || to === NONE || after.find(from, to) !== NONE || after.find(to, from) !== NONE) {
      return [];
    }
    const ends: [Vec3, Vec3] = [after.position(from), after.position(to)];
    const reach = ON_EDGE * distance(...ends);
    const cuts: { vertex: number; t: number }[] = [];
    for (let last = { vertex: from, t: 0 }; after.find(last.vertex, to) === NONE;) {
      const onward = [...after.cornersAt(last.vertex)].map((corner) => after.target(corner))
        .filter((vertex) => toBefore[vertex] === NONE)
        .map((vertex) => ({ vertex, t: nearestOnSegment(...ends, after.position(vertex)) }))
        .filter(({ vertex, t }) =>
          t > last.t + ON_EDGE && t < 1 - ON_EDGE &&
          distance(lerp(...ends, t), after.position(vertex)) <= reach
        );
      if (onward.length !== 1) return [];
      cuts.push(last = onward[0]);
    }
    return cuts;
  }

  /** One edit for each attribute, and for each group name. They must come before the patches. */
  attributeEdits(changes: readonly AttributeChange[]): Edit[] {
    const { before } = this.#comparison;
    const batches = groupBy(changes, ({ kind, value }) => kind === "group" ? JSON.stringify(value) : kind);
    return [...batches.values()].map((batch): Edit => {
      const [{ kind, value }] = batch;
      const elements = batch.map(({ element }) => element);
      const values = batch.map(({ value }) => value);
      if (kind === "uv") {
        const corners = elements.map((corner) =>
          [this.faceIds[before.faceOf[corner]], this.vertexIds[before.origin[corner]]] as const
        );
        return { op: "setAttributes", channel: "uv", corners, values };
      }
      if (kind === "vertexColor") {
        const vertices = elements.map((vertex) => this.vertexIds[vertex]);
        return { op: "setAttributes", channel: "color", vertices, values };
      }
      const faces = elements.map((face) => this.faceIds[face]);
      return kind === "group"
        ? { op: "paint", faces, group: value as string }
        : { op: "setAttributes", channel: "color", faces, values };
    });
  }

  /** Removes the old vertices that had no face and are gone. A format of triangles could not have kept them. */
  isolatedVertexEdits(): Edit[] {
    const { before, toAfter, triangulated } = this.#comparison;
    if (triangulated) return [];
    const vertices = this.vertexIds.filter((_, vertex) =>
      toAfter[vertex] === NONE && before.isIsolated(vertex)
    );
    return vertices.length > 0 ? [{ op: "removeVertices", vertices }] : [];
  }
}
