/**
 * The building blocks of extrude, inset, thicken, duplicate and mirror. An operation uses those that it
 * needs:
 *
 * 1. `addLayer` copies each node of a rebased region to a new position. The copies are a layer.
 * 2. `addCopies` copies the region's faces onto a layer.
 * 3. `addWalls` joins two layers with a quad on each border half-edge.
 * 4. `followOnto` records that inner edges and vertices have moved to the layer.
 *
 * ```text
 *   the author saw         after a peer split ab
 *
 *     A-------B              A---M---B      layer: A and B keep their local indices, M gets an extra one
 *     |   w   |      =>      | x | y |      walls: x and y get extra ones, and lineage says that w is x and y
 *     a-------b              a---m---b
 * ```
 *
 * The author's later edits name what the author saw made, so each of those ids must lead to the matching part
 * of the result. The copy of listed vertex `j` has local index `j`, the copy of seen face `i` has local index
 * `i`, and the wall on the `k`th seen border edge has local index `firstIndex + k`.
 */
import { groupBy } from "../../mesh/group_by.ts";
import {
  cross,
  distance,
  dot,
  length,
  type ReadonlyVec3,
  subtract,
  type Vec2,
} from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Corner, Loops } from "../../mesh/store.ts";
import type { EditContext } from "../context.ts";
import { Fate } from "../lineage.ts";
import { expectChain } from "../expected_elements.ts";
import type { Footprint, RebasedRegion, RegionHalfEdge } from "./rebased_region.ts";

/** The vertex that each node has on one level of the shell. */
export type Layer = readonly number[];

/**
 * Copies every node to the position that `positionOf` gives. Where that is `undefined`, the layer shares the
 * node's own vertex.
 */
export function addLayer(
  edit: EditContext,
  { nodes, nodeOf, runs }: Footprint,
  positionOf: (node: number) => ReadonlyVec3 | undefined,
): Layer {
  const { kernel } = edit;
  const localIndices = new Map<number, number>();
  nodeOf.forEach((node, localIndex) => localIndices.has(node) || localIndices.set(node, localIndex));
  const layer = nodes.map((vertex, node) => {
    const position = positionOf(node);
    const color = kernel.vertexColor(vertex);
    if (!position) return vertex;
    const copy = edit.makeVertex(localIndices.get(node) ?? edit.extraIndex(), position);
    if (color) kernel.setVertexColor(copy, color);
    edit.vertexSources.set(copy, vertex);
    return copy;
  });
  nodeOf.forEach((node, localIndex) => {
    if (node !== NONE) edit.aliasVertex(localIndex, layer[node]);
    else expectNoVertex(edit, localIndex);
  });
  for (const { path } of runs) {
    if (path && path.length > 2) expectChain(edit, path.map(({ node, t }) => ({ vertex: layer[node], t })));
  }
  return layer;
}

/**
 * Records as removed a vertex that the author saw this edit make, but that the rebased edit does not make.
 */
export function expectNoVertex(edit: EditContext, localIndex: number): void {
  edit.record(Fate.vertexRemoved, [edit.vertexSlot(localIndex)]);
}

/** A face's loops on another layer. */
export function loopsOn(layer: Layer, loops: readonly (readonly RegionHalfEdge[])[]): Corner[][] {
  return loops.map((loop) => loop.map(({ from, uv }) => ({ vertex: layer[from], uv })));
}

/**
 * Copies each face of the region, with the loops that `shape` gives, and returns a map from face to copy. A
 * copy gets the local index of a seen face if it matches that face one to one, and otherwise an extra index.
 */
export function addCopies(
  edit: EditContext,
  region: RebasedRegion,
  shape: (loops: RegionHalfEdge[][]) => Loops,
): Map<number, number> {
  const { pieces, groups } = region;
  const localIndices = new Map<number, number>();
  const copies = new Map<number, number>();
  const seenByGroup = groupBy(
    pieces.keys(),
    (localIndex) => pieces[localIndex].length > 0 ? groups.root(pieces[localIndex][0]) : NONE,
  );
  for (const [root, [localIndex, other]] of seenByGroup) {
    if (root !== NONE && other === undefined && pieces[localIndex].length === 1) {
      localIndices.set(pieces[localIndex][0], localIndex);
    }
  }
  for (const [face, loops] of region.loops) {
    copies.set(
      face,
      edit.makeFace(localIndices.get(face) ?? edit.extraIndex(), shape(loops), loops[0][0].style),
    );
    edit.faceSources.set(copies.get(face)!, face);
  }
  for (const [root, ring] of seenByGroup) {
    ring.forEach((localIndex, i) => {
      const face = edit.faceSlot(localIndex);
      const alone = root === NONE || ring.length === 1;
      if (edit.kernel.faces.isLive(face)) return;
      const partners = alone ? [] : [edit.faceSlot(ring[(i + 1) % ring.length])];
      edit.replaceFace(face, pieces[localIndex].map((piece) => copies.get(piece)!), partners);
    });
  }
  return copies;
}

/**
 * Call this once the region's faces have moved to a layer. It records that the inner edges moved with them,
 * and merges each vertex that is left without a face into its copy.
 */
export function followOnto(edit: EditContext, region: RebasedRegion, layer: Layer): void {
  const { kernel } = edit;
  const { nodes } = region;
  for (const { from, to, border } of [...region.loops.values()].flat(2)) {
    if (!border && from < to) edit.record(Fate.edgeMoved, [nodes[from], nodes[to], layer[from], layer[to]]);
  }
  nodes.forEach((vertex, node) => {
    if (!kernel.vertices.isLive(vertex) || kernel.vertices.first(vertex) !== NONE) return;
    kernel.removeVertex(vertex);
    edit.record(Fate.vertexAbsorbed, [vertex, layer[node]]);
  });
}

export interface WallPlan {
  lower: Layer;
  upper: Layer;
  firstIndex: number;
  /** The UVs of a wall's corners, in the order of the picture. By default it is unrolled at true length. */
  uvsOf?: (halfEdge: RegionHalfEdge) => readonly (Readonly<Vec2> | undefined)[];
}

/**
 * Adds a quad for each border half-edge, and returns a map from half-edge to wall.
 *
 * ```text
 *   upper[from] 3 <------- 2 upper[to]
 *               |          |
 *   lower[from] 0 -------> 1 lower[to]
 * ```
 */
export function addWalls(
  edit: EditContext,
  footprint: Footprint,
  plan: WallPlan,
): Map<RegionHalfEdge, number> {
  const { kernel } = edit;
  const { lower, upper, firstIndex, uvsOf } = plan;
  const seen = footprint.runs.filter(({ border }) => border);
  const localIndices = new Map<RegionHalfEdge, number>();
  seen.forEach(({ sides }, k) =>
    sides.length === 1 && !localIndices.has(sides[0]) && localIndices.set(sides[0], firstIndex + k)
  );
  const walls = new Map<RegionHalfEdge, number>();
  for (const strip of stripsOf(footprint.border)) {
    let along = 0;
    for (const halfEdge of strip) {
      const vertices = [lower[halfEdge.from], lower[halfEdge.to], upper[halfEdge.to], upper[halfEdge.from]];
      const points = vertices.map((vertex) => kernel.position(vertex));
      const uvs = uvsOf?.(halfEdge) ?? unrolled(points, along);
      const outline = vertices.map((vertex, i) => ({ vertex, uv: uvs[i] }));
      walls.set(
        halfEdge,
        edit.makeFace(localIndices.get(halfEdge) ?? edit.extraIndex(), [outline], halfEdge.style),
      );
      edit.faceSources.set(walls.get(halfEdge)!, halfEdge.face);
      along += distance(points[0], points[1]);
    }
  }
  seen.forEach(({ sides, path }, k) => {
    const face = edit.faceSlot(firstIndex + k);
    if (kernel.faces.isLive(face)) return;
    if (path?.length === 1) edit.recordFace(Fate.faceCollapsed, [face]);
    else edit.replaceFace(face, sides.flatMap((halfEdge) => walls.get(halfEdge) ?? []));
  });
  return walls;
}

/**
 * Joins border half-edges end to end, so that UVs continue from wall to wall. Open strips come first, then
 * closed ones.
 */
function stripsOf(border: readonly RegionHalfEdge[]): RegionHalfEdge[][] {
  const leaving = new Map(border.map((halfEdge) => [halfEdge.from, halfEdge]));
  const entered = new Set(border.map(({ to }) => to));
  const strips: RegionHalfEdge[][] = [];
  const done = new Set<RegionHalfEdge>();
  for (const first of [...border.filter(({ from }) => !entered.has(from)), ...border]) {
    const strip: RegionHalfEdge[] = [];
    for (
      let halfEdge: RegionHalfEdge | undefined = first;
      halfEdge && !done.has(halfEdge);
      halfEdge = leaving.get(halfEdge.to)
    ) {
      done.add(halfEdge);
      strip.push(halfEdge);
    }
    if (strip.length > 0) strips.push(strip);
  }
  return strips;
}

/** Lays a wall flat, with its lower edge on the u axis from `start` on. */
function unrolled(points: readonly ReadonlyVec3[], start: number): Vec2[] {
  const base = subtract(points[1], points[0]);
  const width = length(base);
  return points.map((point) => {
    const offset = subtract(point, points[0]);
    return width > 0
      ? [start + dot(offset, base) / width, length(cross(base, offset)) / width]
      : [start, length(offset)];
  });
}
