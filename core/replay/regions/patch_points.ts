/** Finds or makes the vertex for each point of a patch, and what lies between them along the old edges. */
import { lerp, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { insertVertex } from "../../mesh/operators/split_edge.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { EditContext } from "../context.ts";
import { expectChain } from "../expected_elements.ts";
import { Fate } from "../lineage.ts";
import type { EdgeVertex } from "../trace.ts";
import { SAME_PLACE } from "../v1/limits.ts";
import { pairsOf } from "./authored_region.ts";
import { blend } from "./linear_fit.ts";
import { expectNoVertex } from "./offset_shell.ts";
import type { Patch } from "./patch.ts";
import { type RebasedRegion, unbrokenChain } from "./rebased_region.ts";
import { carrierOf } from "./reference_frame.ts";

/** A seen edge from its lesser listed vertex on, with the points on it in order. */
interface MarkedEdge {
  from: number;
  to: number;
  marks: { point: number; t: number }[];
}

export class PatchPoints {
  /** The vertex of each listed vertex and new point, or NONE. */
  readonly vertices: number[];
  readonly #edit: EditContext;
  readonly #sheet: RebasedRegion;
  readonly #listed: number;
  readonly #stretches = new Map<number, EdgeVertex[]>();
  readonly #reshaped = new Set<number>();

  /** Makes the points of the seen faces that are `wanted`. Faces beyond the sheet gain those on their edges as corners. */
  constructor(edit: EditContext, sheet: RebasedRegion, patch: Patch, wanted: (face: number) => boolean) {
    const { kernel } = edit;
    const listed = this.#listed = sheet.nodeOf.length;
    this.#edit = edit;
    this.#sheet = sheet;
    this.vertices = [
      ...sheet.nodeOf.map((node) => sheet.nodes[node] ?? NONE),
      ...patch.points.map(() => NONE),
    ];
    const edges = new Map<number, MarkedEdge>();
    patch.seen.faces.forEach(({ loops }, face) => {
      loops.flatMap(pairsOf).forEach(([a, b], i) => {
        // The points on a collapsed edge are names for what it has become, even if its face has gone with it.
        if (!wanted(face) && sheet.edgesOf[face][i].path?.length !== 1) return;
        edges.set(this.#key(a, b), { from: Math.min(a, b), to: Math.max(a, b), marks: [] });
      });
    });
    const carry = patch.reference && carrierOf(kernel, sheet, patch.reference);
    patch.points.forEach((point, localIndex) => {
      if ("t" in point) {
        const t = point.from < point.to ? point.t : 1 - point.t;
        edges.get(this.#key(point.from, point.to))?.marks.push({ point: listed + localIndex, t });
      } else if ("position" in point) {
        this.#make(localIndex, [...carry?.(point.position) ?? point.position], point.color);
      } else if (wanted(point.middleOf)) {
        this.#makeMiddle(localIndex, patch.seen.faces[point.middleOf].loops[0]);
      }
    });
    for (const edge of edges.values()) this.#placeMarks(edge);
    for (const edge of edges.values()) this.#divide(edge);
    patch.points.forEach((_, localIndex) =>
      this.vertices[listed + localIndex] === NONE && expectNoVertex(edit, localIndex)
    );
  }

  /** The vertices strictly between two points that follow each other on an old edge, each at its share of the way. */
  between(from: number, to: number): EdgeVertex[] {
    const stations = this.#stretches.get(this.#key(from, to)) ?? [];
    this.#edit.spend(stations.length);
    return from < to ? stations : stations.map(({ vertex, t }) => ({ vertex, t: 1 - t })).reverse();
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

  #chain({ from, to }: MarkedEdge): EdgeVertex[] {
    return unbrokenChain(this.#edit, this.#sheet.trace(from, to));
  }

  #placeMarks(edge: MarkedEdge): void {
    if (edge.marks.length === 0) return;
    const ahead = this.#chain(edge).reverse();
    let behind = ahead.pop()!;
    for (const { point, t } of edge.marks.sort((one, other) => one.t - other.t)) {
      while (ahead.length > 0 && ahead[ahead.length - 1].t <= t + SAME_PLACE) behind = ahead.pop()!;
      const localIndex = point - this.#listed;
      const next = ahead.at(-1);
      if (next && t - behind.t > SAME_PLACE) {
        behind = {
          vertex: this.#split(localIndex, behind.vertex, next.vertex, (t - behind.t) / (next.t - behind.t)),
          t,
        };
      }
      this.#edit.aliasVertex(localIndex, this.vertices[point] = behind.vertex);
    }
  }

  #split(localIndex: number, a: number, b: number, t: number): number {
    const edit = this.#edit;
    const { kernel } = edit;
    const halfEdge = kernel.findEdge(a, b);
    const m = edit.vertexSlot(localIndex);
    if (halfEdge === NONE) throw edit.lostTo(NONE, "one of its edges no longer exists");
    for (const side of [halfEdge, kernel.twin(halfEdge)]) {
      if (side === NONE || this.#reshaped.has(kernel.face(side))) continue;
      kernel.willReshape(kernel.face(side));
      this.#reshaped.add(kernel.face(side));
    }
    const position = lerp(kernel.position(a), kernel.position(b), t);
    insertVertex(kernel, halfEdge, kernel.origin(halfEdge) === a ? t : 1 - t, position, m);
    edit.record(Fate.edgeSplit, [a, b, m], t);
    return m;
  }

  /** Cuts the vertices along an edge into the stretches from one point to the next, and promises those as edges. */
  #divide(edge: MarkedEdge): void {
    const chain = this.#chain(edge);
    const points = [edge.from, ...edge.marks.map(({ point }) => point), edge.to];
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
        this.#stretches.set(
          this.#key(points[i - 1], points[i]),
          points[i - 1] < points[i] ? inner : inner.reverse(),
        );
        if (edge.marks.length > 0) expectChain(this.#edit, stretch);
      }
      start = end;
    }
  }
}
