/**
 * Finds or makes the vertex of each corner of a patch.
 *
 * A corner is looked up for each group, since a peer can have parted two groups that shared it. If the peer has extruded
 * one, a point on their common edge is needed twice, at the foot of the wall and at its top. The first gets the point's id.
 */
import { extentOf } from "../../../geometry/plane.ts";
import { distance, lerp, type Vec3 } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import type { Color } from "../../../mesh/polygons.ts";
import type { EditContext } from "../../context.ts";
import { discardVertex } from "../../discard.ts";
import { expectChain } from "../../expected_elements.ts";
import { putIntoEdge } from "../../regions/edge_points.ts";
import { blend } from "../../regions/linear_fit.ts";
import { expectNoVertex } from "../../regions/offset_shell.ts";
import { unbrokenChain } from "../../regions/rebased_region.ts";
import { chainOf, type EdgeVertex, traceEdge } from "../../trace.ts";
import { SAME_PLACE } from "../../v1/limits.ts";
import { bulkMotion, type Motion } from "../merging/motion.ts";
import type { PatchGroup } from "./group.ts";
import { entriesOf, type Place, type StoredPatch } from "./stored_patch.ts";

export class PatchPoints {
  readonly #edit: EditContext;
  readonly #patch: StoredPatch;
  /** For each new point, its vertex in each group that uses it. */
  readonly #vertices: Map<PatchGroup, number>[];
  readonly #motions = new Map<PatchGroup, Motion>();
  readonly #reshaped = new Set<number>();

  /** Makes the points that the groups use. One that no face of the patch uses is made for `whole`. */
  constructor(edit: EditContext, patch: StoredPatch, groups: readonly PatchGroup[], whole: PatchGroup) {
    this.#edit = edit;
    this.#patch = patch;
    this.#vertices = patch.points.map(() => new Map());
    const listed = patch.vertices.length;
    for (const group of groups) {
      for (const { point } of group.newFaces.flatMap((face) => patch.newFaces[face].loops.flat())) {
        if (point >= listed) this.#vertices[point - listed].set(group, NONE);
      }
    }
    const inFaces = new Set(
      patch.newFaces.flatMap(({ loops }) => loops.flat().map(({ point }) => point - listed)),
    );
    patch.points.forEach(({ place, color }, point) => {
      const users = this.#vertices[point];
      const canStandAlone = entriesOf(place).every((entry) => whole.vertexOf(entry) !== NONE);
      if (!inFaces.has(point) && canStandAlone) users.set(whole, NONE);
      let first = NONE;
      for (const group of users.keys()) {
        const isShared = first !== NONE && !("t" in place);
        const vertex = isShared ? first : this.#make(place, group, first === NONE ? point : NONE);
        if (first === NONE) edit.aliasVertex(point, first = vertex);
        if (color) edit.kernel.setVertexColor(vertex, color);
        users.set(group, vertex);
      }
    });
  }

  /** The vertex of a corner in a group, or NONE. */
  vertexOf(corner: number, group: PatchGroup): number {
    const point = corner - this.#patch.vertices.length;
    return point < 0 ? group.vertexOf(corner) : this.#vertices[point].get(group) ?? NONE;
  }

  /** Every vertex that a new point has become. */
  verticesOf(point: number): number[] {
    return [...new Set(this.#vertices[point].values())];
  }

  /** How the patch's reference frame has moved, as a group sees it. */
  motionFor(group: PatchGroup): Motion {
    let motion = this.#motions.get(group);
    if (!motion) {
      const references = this.#patch.frame.filter(({ entry }) => group.vertexOf(entry) !== NONE);
      motion = bulkMotion(references.map(({ entry, position }) => (
        { before: position, now: this.#edit.kernel.position(group.vertexOf(entry)) }
      )));
      this.#motions.set(group, motion);
    }
    return motion;
  }

  /** The vertices that peers have put between two corners on one seen edge, each with its share of the way. */
  between(from: number, to: number, group: PatchGroup): EdgeVertex[] {
    const { state, kernel } = this.#edit;
    const start = this.vertexOf(from, group);
    const end = this.vertexOf(to, group);
    if (start === end || kernel.findEdge(start, end) !== NONE) return [];
    const [host] = [from, to].map((corner) => this.#patch.points[corner - this.#patch.vertices.length]?.place)
      .flatMap((place) => place && "t" in place ? [[place.from, place.to]] : []);
    const [a, b] = (host ?? [from, to]).map((entry) =>
      entry < this.#patch.vertices.length ? group.slotOf(entry) : start
    );
    const chain = chainOf(state, traceEdge(state, a, b)) ?? [];
    const [i, j] = [start, end].map((vertex) => chain.findIndex((on) => on.vertex === vertex));
    if (i < 0 || j < 0) return [];
    const span = chain[j].t - chain[i].t;
    const stretch = (i < j ? chain.slice(i, j + 1) : chain.slice(j, i + 1).reverse())
      .map(({ vertex, t }) => ({ vertex, t: span === 0 ? 0.5 : (t - chain[i].t) / span }));
    if (host) expectChain(this.#edit, stretch);
    return stretch.slice(1, -1);
  }

  /**
   * Gives a group that is not drawn the vertices that a peer has made in the same places among its faces. Returns
   * whether all were there. Each point needs a vertex of its own, and a new one: the points of a bevel start out at the
   * old corner, which is not their likeness.
   */
  adopt(group: PatchGroup, candidates: readonly number[]): boolean {
    const { kernel } = this.#edit;
    const { vertices, points, newFaces } = this.#patch;
    const wanted = new Set(
      group.newFaces.flatMap((face) => newFaces[face].loops.flat()).map(({ point }) =>
        point - vertices.length
      ),
    );
    const places = candidates.map((vertex) => kernel.position(vertex));
    const taken = new Set(
      group.oldFaces.flatMap(({ loops }) => loops.flat()).map((entry) => group.vertexOf(entry)),
    );
    const slack = SAME_PLACE * extentOf(places);
    const found = new Map<number, number>();
    for (const point of [...wanted].filter((point) => point >= 0)) {
      const { place } = points[point];
      if (entriesOf(place).some((entry) => group.vertexOf(entry) === NONE)) return false;
      const position = this.#positionOf(place, group);
      const at = places.findIndex((other, i) =>
        !taken.has(candidates[i]) && distance(other, position) <= slack
      );
      this.#edit.spend(1 + (places.length >> 3));
      if (at < 0) return false;
      found.set(point, candidates[at]);
      taken.add(candidates[at]);
    }
    for (const [point, vertex] of found) {
      if (this.#vertices[point].size === 0) this.#edit.aliasVertex(point, vertex);
      this.#vertices[point].set(group, vertex);
    }
    return true;
  }

  /** Records that the points which no group has made do not exist, so that later edits on them learn why. */
  expectRest(): void {
    this.#vertices.forEach(({ size }, point) => size === 0 && expectNoVertex(this.#edit, point));
  }

  /** Removes the points whose faces have all collapsed. */
  discardUnused(): void {
    const { vertices } = this.#edit.kernel;
    for (const [group, vertex] of this.#vertices.flatMap((users) => [...users])) {
      const isUnused = group.newFaces.length > 0 && vertices.isLive(vertex) &&
        vertices.first(vertex) === NONE;
      if (isUnused) discardVertex(this.#edit, vertex);
    }
  }

  #positionOf(place: Place, group: PatchGroup): Vec3 {
    const positions = entriesOf(place).map((entry) => this.#edit.kernel.position(group.vertexOf(entry)));
    if ("position" in place) return this.motionFor(group).point(place.position);
    return "t" in place
      ? lerp(positions[0], positions[1], place.t)
      : blend<Vec3>(positions, place.weights.map(({ weight }) => weight))!;
  }

  /** A `localIndex` of NONE asks for an extra one. */
  #make(place: Place, group: PatchGroup, localIndex: number): number {
    const edit = this.#edit;
    if ("t" in place) {
      return this.#makeOnEdge(group.slotOf(place.from), group.slotOf(place.to), place.t, localIndex);
    }
    const vertex = edit.makeVertex(localIndex, this.#positionOf(place, group));
    if ("weights" in place) {
      edit.spend(place.weights.length);
      const colors = place.weights.map(({ entry }) => edit.kernel.vertexColor(group.vertexOf(entry)));
      const color = blend<Color>(colors, place.weights.map(({ weight }) => weight));
      if (color) {
        edit.kernel.setVertexColor(
          vertex,
          color.map((part) => Math.min(Math.max(part, 0), 1)) as Color,
        );
      }
    }
    return vertex;
  }

  /** Uses the vertex that is at that place on the edge already, if there is one. */
  #makeOnEdge(a: number, b: number, t: number, localIndex: number): number {
    const edit = this.#edit;
    const chain = unbrokenChain(edit, traceEdge(edit.state, a, b));
    const after = chain.findIndex((on) => on.t > t + SAME_PLACE);
    if (after < 0) return chain[chain.length - 1].vertex;
    const [behind, ahead] = [chain[after - 1], chain[after]];
    if (t - behind.t <= SAME_PLACE) return behind.vertex;
    const own = localIndex === NONE ? edit.extraIndex() : localIndex;
    return putIntoEdge(
      edit,
      own,
      behind.vertex,
      ahead.vertex,
      (t - behind.t) / (ahead.t - behind.t),
      this.#reshaped,
    );
  }
}
