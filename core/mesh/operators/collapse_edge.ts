/**
 * The pointer surgery of an edge collapse, pictured at {@linkcode collapseEdge}.
 *
 * 1. Journal the faces at the vertex that goes. Move the survivor, and blend colours and UVs.
 * 2. Take each of the edge's half-edges out of its face. A triangle goes whole, and its two neighbours become
 *    adjacent.
 * 3. Give the remaining half-edges of the absorbed vertex to the survivor, and remove that vertex.
 */
import { mix, type ReadonlyVec3 } from "../../geometry/vector.ts";
import { NONE } from "../element_table.ts";
import type { Kernel } from "../kernel.ts";
import { Refusal } from "../refusal.ts";
import type { Store } from "../store.ts";

/** Why the edge of the half-edge `ab` cannot be collapsed, or `undefined` if it can: the link condition. */
export function whyNotCollapse(store: Store, ab: number): Refusal | undefined {
  const ba = store.twin(ab);
  const a = store.origin(ab);
  const b = store.target(ab);
  const c = store.apex(ab);
  const d = store.apex(ba);
  if (ba !== NONE && store.onBoundary(a) && store.onBoundary(b)) {
    return new Refusal(
      "boundary",
      "it is an inner edge between two boundary vertices, so the surface would pinch",
    );
  }
  if (flattensLoop(store, ab) || flattensLoop(store, ba)) {
    return new Refusal("degenerate", "a hole, or the outline around one, would be left with two corners");
  }
  if (c !== NONE && store.twin(store.next(ab)) === NONE && store.twin(store.previous(ab)) === NONE) {
    return new Refusal("degenerate", "it belongs to a lone triangle; remove the face instead");
  }
  if (ba !== NONE && ((c !== NONE && c === d) || foldsUp(store, ab, ba))) {
    return new Refusal("degenerate", "it belongs to a tetrahedron, or less, which would fold flat");
  }

  const { vertices, faces } = store;
  const left = store.face(ab);
  const right = ba === NONE ? NONE : store.face(ba);
  vertices.startVisit();
  faces.startVisit();
  for (let out = vertices.first(a); out !== NONE; out = store.nextOut(out)) {
    vertices.visit(store.target(out));
    vertices.visit(store.origin(store.previous(out)));
    faces.visit(store.face(out));
  }
  for (let out = vertices.first(b); out !== NONE; out = store.nextOut(out)) {
    const ahead = store.target(out);
    const behind = store.origin(store.previous(out));
    const face = store.face(out);
    if (
      (vertices.visited(ahead) && ahead !== c && ahead !== d) ||
      (vertices.visited(behind) && behind !== c && behind !== d) ||
      (faces.visited(face) && face !== left && face !== right)
    ) {
      return new Refusal(
        "link-condition",
        "its ends share a neighbour or a face away from it, so the surface would pinch",
      );
    }
  }
  return undefined;
}

/** Whether the half-edge is on a three-cornered loop of a face that cannot simply go. */
function flattensLoop(store: Store, halfEdge: number): boolean {
  return halfEdge !== NONE && store.next(store.next(halfEdge)) === store.previous(halfEdge) &&
    store.apex(halfEdge) === NONE;
}

/** Whether all that would be left around the merged vertex is two triangles, back to back. */
function foldsUp(store: Store, ab: number, ba: number): boolean {
  const left = store.face(ab);
  const right = store.face(ba);
  const a = store.origin(ab);
  let triangles = 0;
  for (let end = 0; end < 2; end++) {
    for (let out = store.vertices.first(end ? store.target(ab) : a); out !== NONE; out = store.nextOut(out)) {
      const onEdge = store.face(out) === left || store.face(out) === right;
      if (onEdge && (end === 1 || store.apex(out) !== NONE)) continue;
      const third = store.next(store.next(out));
      const staysTriangle = store.next(onEdge ? store.next(third) : third) === out;
      if (!staysTriangle || store.holesOf(store.face(out)).length > 0 || ++triangles > 2) return false;
    }
  }
  return triangles === 2 && !store.onBoundary(a) && !store.onBoundary(store.target(ab));
}

/**
 * Merges one end of the half-edge `ab` into the other, `survivor`, which moves to `position` and takes attributes at
 * `t` from `a` to `b`. A triangle on the edge goes, and any other face loses a corner. {@linkcode whyNotCollapse} must
 * have no objection.
 *
 * ```text
 *    \   c   /              \ c /
 *     \ / \ /                \|/
 *   ---a---b---     =>     ---a---       the twins of bc and ca become each other's
 *     / \ / \                /|\
 *    /   d   \              / d \
 * ```
 */
export function collapseEdge(
  kernel: Kernel,
  ab: number,
  survivor: number,
  t: number,
  position: ReadonlyVec3,
): void {
  const ba = kernel.twin(ab);
  const a = kernel.origin(ab);
  const b = kernel.target(ab);
  const absorbed = survivor === a ? b : a;
  const { vertices } = kernel;
  for (let out = vertices.first(absorbed); out !== NONE; out = kernel.nextOut(out)) {
    kernel.willReshape(kernel.face(out));
  }
  kernel.moveVertex(survivor, position);
  kernel.vertexColors.blend(survivor, a, b, t);
  if (kernel.uvs.values.length > 0) blendUvs(kernel, ab, t);

  removeHalfEdge(kernel, ab);
  if (ba !== NONE) removeHalfEdge(kernel, ba);
  for (let out = vertices.first(absorbed); out !== NONE; out = vertices.first(absorbed)) {
    kernel.setOrigin(out, survivor);
    kernel.link(kernel.previous(out), out);
  }
  kernel.removeVertex(absorbed);
}

function removeHalfEdge(kernel: Kernel, halfEdge: number): void {
  const face = kernel.face(halfEdge);
  const next = kernel.next(halfEdge);
  const previous = kernel.previous(halfEdge);
  if (kernel.apex(halfEdge) !== NONE) {
    const outerNext = kernel.twin(next);
    const outerPrevious = kernel.twin(previous);
    kernel.detachLoops(face);
    kernel.faces.setLive(face, false);
    kernel.pair(outerNext, outerPrevious);
    return;
  }
  kernel.link(previous, next);
  if (kernel.faces.first(face) === halfEdge) kernel.faces.setFirst(face, next);
  const holes = kernel.holes.get(face);
  if (holes?.includes(halfEdge)) holes[holes.indexOf(halfEdge)] = next;
  kernel.destroyHalfEdge(halfEdge);
}

/**
 * Blends the UVs of the corners at both ends of the edge. A corner follows the face on the edge whose UV it
 * shares, so corners across a UV seam keep theirs.
 */
function blendUvs(kernel: Kernel, ab: number, t: number): void {
  const { uvs } = kernel;
  const ba = kernel.twin(ab);
  const sides = [[ab, kernel.next(ab)], ...ba === NONE ? [] : [[kernel.next(ba), ba]]]
    .filter(([atA, atB]) => uvs.has(atA) && uvs.has(atB));
  const moves: [number, number[]][] = [];
  [kernel.origin(ab), kernel.target(ab)].forEach((vertex, end) => {
    for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
      const side = sides.find((corners) => corners[end] === out) ??
        sides.find((corners) => uvs.equals(corners[end], out));
      if (!side || kernel.isLocked(kernel.face(out))) continue;
      const from = uvs.get(side[0])!;
      const to = uvs.get(side[1])!;
      moves.push([out, [mix(from[0], to[0], t), mix(from[1], to[1], t)]]);
    }
  });
  for (const [corner, uv] of moves) {
    kernel.willReshape(kernel.face(corner));
    uvs.set(corner, uv);
  }
}
