/**
 * Finds or makes the vertex for each point of a patch. Points are numbered as in `PatchCorner`: the listed
 * vertices first, then the new points.
 *
 * 1. A listed vertex is its node in the rebased region.
 * 2. A free point is made where the author put it, carried along if the faces have moved. A middle point is
 *    made at the mean of its face's corners as they are now.
 * 3. A point on an edge splits the piece of that edge on which it falls. If a peer already put a vertex
 *    there, the point becomes another name for that vertex.
 * 4. Peers' vertices that lie between two points of an edge are noted, for `between` to give to the new
 *    faces.
 *
 * ```text
 *   the patch           a-------p-------b      p at t = 0.5
 *   a peer's split      a---m-----------b      m at t = 0.25
 *   the result          a---m---p-------b      between(a, p) is [m]
 * ```
 */
import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { EditContext } from "../context.ts";
import { expectChain } from "../expected_elements.ts";
import type { EdgeVertex } from "../trace.ts";
import { SAME_PLACE } from "../v1/limits.ts";
import { pairsOf } from "./authored_region.ts";
import { putIntoEdge } from "./edge_points.ts";
import { blend } from "./linear_fit.ts";
import { expectNoVertex } from "./offset_shell.ts";
import type { Patch } from "./patch.ts";
import { type RebasedRegion, unbrokenChain } from "./rebased_region.ts";
import { carrierOf } from "./reference_frame.ts";

/** A seen edge, directed from the lower point number to the higher, with the patch's new points on it. */
interface EdgeWithPoints {
  from: number;
  to: number;
  newPoints: { point: number; t: number }[];
}

export class PatchPoints {
  /** The vertex of each listed vertex and new point, or NONE. */
  readonly vertices: number[];
  readonly #edit: EditContext;
  readonly #region: RebasedRegion;
  readonly #listed: number;
  readonly #verticesBetween = new Map<number, EdgeVertex[]>();
  readonly #reshaped = new Set<number>();

  /**
   * Makes the points of the seen faces that are `wanted`. A neighbour outside the region gains the points on
   * a shared edge as corners.
   */
  constructor(edit: EditContext, region: RebasedRegion, patch: Patch, wanted: (face: number) => boolean) {
    const { kernel } = edit;
    const listed = this.#listed = region.nodeOf.length;
    this.#edit = edit;
    this.#region = region;
    this.vertices = [
      ...region.nodeOf.map((node) => region.nodes[node] ?? NONE),
      ...patch.points.map(() => NONE),
    ];
    const edges = new Map<number, EdgeWithPoints>();
    patch.seen.faces.forEach(({ loops }, face) => {
      loops.flatMap(pairsOf).forEach(([a, b], i) => {
        // The points on a collapsed edge are names for what it has become, even if its face has gone with it.
        if (!wanted(face) && region.edgesOf[face][i].path?.length !== 1) return;
        edges.set(this.#key(a, b), { from: Math.min(a, b), to: Math.max(a, b), newPoints: [] });
      });
    });
    const carry = patch.reference && carrierOf(kernel, region, patch.reference);
    patch.points.forEach((point, localIndex) => {
      if ("t" in point) {
        const t = point.from < point.to ? point.t : 1 - point.t;
        edges.get(this.#key(point.from, point.to))?.newPoints.push({ point: listed + localIndex, t });
      } else if ("position" in point) {
        this.#make(localIndex, [...carry?.(point.position) ?? point.position], point.color);
      } else if (wanted(point.middleOf)) {
        this.#makeMiddle(localIndex, patch.seen.faces[point.middleOf].loops[0]);
      }
    });
    for (const edge of edges.values()) this.#placePoints(edge);
    for (const edge of edges.values()) this.#noteVerticesBetween(edge);
    patch.points.forEach((_, localIndex) =>
      this.vertices[listed + localIndex] === NONE && expectNoVertex(edit, localIndex)
    );
  }

  /** The vertices strictly between two points that follow each other on an old edge, each at its share of the way. */
  between(from: number, to: number): EdgeVertex[] {
    const inner = this.#verticesBetween.get(this.#key(from, to)) ?? [];
    this.#edit.spend(inner.length);
    return from < to ? inner : inner.map(({ vertex, t }) => ({ vertex, t: 1 - t })).reverse();
  }

  #key(a: number, b: number): number {
    return Math.min(a, b) * this.vertices.length + Math.max(a, b);
  }

  #make(localIndex: number, position: Vec3, color: Color | undefined): void {
    const vertex = this.vertices[this.#listed + localIndex] = this.#edit.makeVertex(localIndex, position);
    if (color) this.#edit.kernel.setVertexColor(vertex, color);
  }

  #makeMiddle(localIndex: number, outline: readonly number[]): void {
    const { kernel } = this.#edit;
    const corners = outline.map((entry) => this.vertices[entry]);
    this.#edit.spend(corners.length);
    if (corners.includes(NONE)) return;
    const weights = corners.map(() => 1 / corners.length);
    const position = blend<Vec3>(corners.map((vertex) => kernel.position(vertex)), weights)!;
    this.#make(
      localIndex,
      position,
      blend<Color>(corners.map((vertex) => kernel.vertexColor(vertex)), weights),
    );
  }

  #chain({ from, to }: EdgeWithPoints): EdgeVertex[] {
    return unbrokenChain(this.#edit, this.#region.trace(from, to));
  }

  #placePoints(edge: EdgeWithPoints): void {
    if (edge.newPoints.length === 0) return;
    const ahead = this.#chain(edge).reverse();
    let behind = ahead.pop()!;
    for (const { point, t } of edge.newPoints.sort((one, other) => one.t - other.t)) {
      while (ahead.length > 0 && ahead[ahead.length - 1].t <= t + SAME_PLACE) behind = ahead.pop()!;
      const localIndex = point - this.#listed;
      const next = ahead.at(-1);
      if (next && t - behind.t > SAME_PLACE) {
        behind = {
          vertex: putIntoEdge(
            this.#edit,
            localIndex,
            behind.vertex,
            next.vertex,
            (t - behind.t) / (next.t - behind.t),
            this.#reshaped,
          ),
          t,
        };
      }
      this.#edit.aliasVertex(localIndex, this.vertices[point] = behind.vertex);
    }
  }

  /**
   * Notes the vertices between each two neighbouring points of an edge. The author saw one edge between those
   * points, so lineage records that edge as split at these vertices.
   */
  #noteVerticesBetween(edge: EdgeWithPoints): void {
    const chain = this.#chain(edge);
    const points = [edge.from, ...edge.newPoints.map(({ point }) => point), edge.to];
    let start = 0;
    for (let i = 1; i < points.length; i++) {
      let end = start;
      while (end < chain.length - 1 && chain[end].vertex !== this.vertices[points[i]]) end++;
      const stretch = chain.slice(start, end + 1);
      const span = chain[end].t - chain[start].t;
      const inner = stretch.slice(1, -1).map(({ vertex, t }) => {
        const share = span > 0 ? (t - stretch[0].t) / span : 0.5;
        return { vertex, t: points[i - 1] < points[i] ? share : 1 - share };
      });
      if (inner.length > 0) {
        this.#verticesBetween.set(
          this.#key(points[i - 1], points[i]),
          points[i - 1] < points[i] ? inner : inner.reverse(),
        );
        if (edge.newPoints.length > 0) expectChain(this.#edit, stretch);
      }
      start = end;
    }
  }
}
