/**
 * Keeps an author's later edits working after an earlier one was rebased.
 *
 * An expected edge or face is one that an edit made on its author's screen. The rebased edit may make other
 * elements instead, yet the author's next edit still names the expected ones. So the rebased edit does this:
 *
 * 1. It makes what fits the mesh as it is now.
 * 2. For each expected edge that it did not make, it records in lineage that the edge was split or moved into
 *    edges that exist (`expectEdge`, `expectChain`).
 * 3. For each expected face, it traces the face's edges, and records the faces inside them as its successors
 *    (`expectFace`).
 *
 * ```text
 *   expected        made          recorded
 *
 *   A-------B     A---M---B       the edge AB was split at M
 *   |   w   |     | x | y |       the face w was replaced by x and y
 *   a-------b     a---m---b
 * ```
 *
 * Later edits then follow these records as they would those of a real split.
 */
import { distance, lerp, type Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { Store } from "../mesh/store.ts";
import { halfEdgesOf, outgoing } from "../mesh/traversal.ts";
import type { EditContext } from "./context.ts";
import { Fate, type FateKind } from "./lineage.ts";
import { type EdgePiece, type EdgeVertex, traceEdge, traceVertex } from "./trace.ts";
import { MAX_PIECES } from "./v1/limits.ts";

/**
 * Records a fate for the expected edge between the first two vertices, and returns whether it did. It records
 * nothing if the edge exists, or if an edit that the author had not seen has already recorded its fate.
 */
export function expectEdge(
  edit: EditContext,
  kind: FateKind,
  vertices: readonly number[],
  value: number = 0,
): boolean {
  const { kernel, lineage } = edit.state;
  const [a, b] = vertices;
  if (a === b || kernel.findEdge(a, b) !== NONE) return false;
  if (kind === Fate.edgeMoved && [a, b].every((end) => vertices.includes(end, 2))) return false;
  const record = lineage.edgeFate(a, b);
  if (record !== NONE && !edit.saw(lineage.step(record))) return false;
  edit.record(kind, vertices, value);
  return true;
}

/** Records that the expected edge between the two ends of a chain was split at each vertex in between. */
export function expectChain(edit: EditContext, chain: readonly EdgeVertex[]): void {
  const [first] = chain;
  for (let last = chain.length - 1; last >= 2; last--) {
    const span = chain[last].t - first.t;
    const t = span === 0 ? 0.5 : (chain[last - 1].t - first.t) / span;
    if (!expectEdge(edit, Fate.edgeSplit, [first.vertex, chain[last].vertex, chain[last - 1].vertex], t)) {
      return;
    }
  }
}

/**
 * The record that a nearby edge stands in for the edge between two live vertices, which the author expected
 * but which was never made. NONE if that is not the case.
 */
export function standInRecord(edit: EditContext, a: number, b: number): number {
  const { kernel, lineage } = edit.state;
  if (a === NONE || b === NONE || a === b || kernel.findEdge(a, b) !== NONE) return NONE;
  const record = lineage.edgeFate(a, b);
  // An author who had seen the edge really move would not have named it.
  if (record === NONE || lineage.kind(record) !== Fate.edgeMoved || !edit.saw(lineage.step(record))) {
    return NONE;
  }
  const ends = [2, 3].map((index) => traceVertex(edit.state, lineage.vertex(record, index)));
  return ends.includes(a) && ends.includes(b) ? NONE : record;
}

/** The half-edge whose flip would join two live vertices, or NONE. Of several, the one nearest to their middle. */
export function diagonalAcross(edit: EditContext, a: number, b: number): number {
  const { kernel } = edit;
  const middle = middleOf(kernel, a, b);
  const corners = outgoing(kernel, a);
  const gap = (halfEdge: number): number =>
    distance(middleOf(kernel, kernel.origin(halfEdge), kernel.target(halfEdge)), middle);
  edit.spend(corners.length);
  return corners.map((out) => kernel.next(out))
    .filter((halfEdge) => kernel.apex(halfEdge) === a && kernel.apex(kernel.twin(halfEdge)) === b)
    .reduce((best, halfEdge) => best === NONE || gap(halfEdge) < gap(best) ? halfEdge : best, NONE);
}

function middleOf(store: Store, a: number, b: number): Vec3 {
  return lerp(store.position(a), store.position(b), 0.5);
}

/**
 * Records that an expected face consists of the live faces inside `loops`, its corners as the author saw
 * them. If no faces fit exactly, it is recorded as blurred. This traces the loops, so record the expected
 * edges first.
 */
export function expectFace(
  edit: EditContext,
  localIndex: number,
  loops: readonly (readonly number[])[],
): void {
  const { kernel } = edit;
  const face = edit.faceSlot(localIndex);
  const border: number[] = [];
  if (kernel.faces.isLive(face)) return;
  let exact = true;
  for (const loop of loops) {
    const pieces: EdgePiece[] = [];
    for (let i = 0; i < loop.length; i++) {
      for (const piece of traceEdge(edit.state, loop[i], loop[(i + 1) % loop.length])) pieces.push(piece);
    }
    pieces.forEach(({ fate, from, to }, i) => {
      const halfEdge = fate === "live" ? kernel.find(from, to) : NONE;
      if (halfEdge !== NONE) border.push(halfEdge);
      if ((halfEdge === NONE && fate !== "collapsed") || to !== pieces[(i + 1) % pieces.length].from) {
        exact = false;
      }
    });
  }
  const borderEdges = new Set(border);
  if (exact && border.every((halfEdge) => borderEdges.has(kernel.twin(halfEdge)))) {
    return edit.recordFace(Fate.faceCollapsed, [face]);
  }
  const along = border.map((halfEdge) => kernel.face(halfEdge));
  const within = exact ? facesWithin(edit, borderEdges, along) : undefined;
  if (within) edit.replaceFace(face, within);
  else edit.recordFace(Fate.faceBlurred, [face, ...kernel.faces.ordered(along)]);
}

/**
 * Flood-fills the faces inside a closed border, starting from those `along` it. Returns `undefined` if the
 * fill leaks out, grows too large, or meets a face with no corner on the border, which a peer must have
 * built.
 */
function facesWithin(
  edit: EditContext,
  borderEdges: ReadonlySet<number>,
  along: readonly number[],
): number[] | undefined {
  const { kernel } = edit;
  const borderVertices = new Set<number>();
  const faces = new Set(along);
  for (const halfEdge of borderEdges) borderVertices.add(kernel.origin(halfEdge));
  for (const face of faces) {
    const halfEdges = halfEdgesOf(kernel, face);
    edit.spend(halfEdges.length);
    if (
      faces.size > MAX_PIECES || !halfEdges.some((halfEdge) => borderVertices.has(kernel.origin(halfEdge)))
    ) {
      return undefined;
    }
    for (const halfEdge of halfEdges) {
      const twin = kernel.twin(halfEdge);
      if (borderEdges.has(halfEdge) || twin === NONE) continue;
      if (borderEdges.has(twin)) return undefined;
      faces.add(kernel.face(twin));
    }
  }
  return kernel.faces.ordered(faces);
}
