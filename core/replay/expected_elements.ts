/**
 * An author goes on working with the edges and faces that an edit made on their own screen. When the edit is
 * rebased and makes others, these functions record what the expected ones stand for.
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
 * Records a fate for the expected edge between the first two vertices, unless it exists, or the author missed a record
 * of it. Returns whether it did.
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

/** Records that the expected edge between the two ends of a chain runs through the stations between. */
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
 * If the edge between two live vertices was expected to the author but never made, so that a nearby one stands in for it,
 * the record that says so. Otherwise NONE.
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
  const gap = (side: number): number =>
    distance(middleOf(kernel, kernel.origin(side), kernel.target(side)), middle);
  edit.spend(corners.length);
  return corners.map((out) => kernel.next(out))
    .filter((side) => kernel.apex(side) === a && kernel.apex(kernel.twin(side)) === b)
    .reduce((best, side) => best === NONE || gap(side) < gap(best) ? side : best, NONE);
}

function middleOf(store: Store, a: number, b: number): Vec3 {
  return lerp(store.position(a), store.position(b), 0.5);
}

/** Makes the id of a expected face stand for the faces within the loops that the author saw. Promise edges first. */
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
  const fence = new Set(border);
  if (exact && border.every((halfEdge) => fence.has(kernel.twin(halfEdge)))) {
    return edit.recordFace(Fate.faceCollapsed, [face]);
  }
  const along = border.map((halfEdge) => kernel.face(halfEdge));
  const within = exact ? facesWithin(edit, fence, along) : undefined;
  if (within) edit.replaceFace(face, within);
  else edit.recordFace(Fate.faceBlurred, [face, ...kernel.faces.ordered(along)]);
}

/** The faces on the left of a closed border, or `undefined` if it does not hold them in or something was built there. */
function facesWithin(
  edit: EditContext,
  fence: ReadonlySet<number>,
  along: readonly number[],
): number[] | undefined {
  const { kernel } = edit;
  const posts = new Set<number>();
  const faces = new Set(along);
  for (const halfEdge of fence) posts.add(kernel.origin(halfEdge));
  for (const face of faces) {
    const halfEdges = halfEdgesOf(kernel, face);
    edit.spend(halfEdges.length);
    if (faces.size > MAX_PIECES || !halfEdges.some((halfEdge) => posts.has(kernel.origin(halfEdge)))) {
      return undefined;
    }
    for (const halfEdge of halfEdges) {
      const twin = kernel.twin(halfEdge);
      if (fence.has(halfEdge) || twin === NONE) continue;
      if (fence.has(twin)) return undefined;
      faces.add(kernel.face(twin));
    }
  }
  return kernel.faces.ordered(faces);
}
