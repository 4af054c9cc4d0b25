/** Walks over a mesh by slot. Whatever has an order here has the same one on every peer. */
import { NONE } from "./element_table.ts";
import type { Corner, FaceImage, Loops, Store } from "./store.ts";

/** The half-edge of a loop that leaves its least vertex. */
export function loopStart(store: Store, onLoop: number): number {
  let least = onLoop;
  for (let halfEdge = store.next(onLoop); halfEdge !== onLoop; halfEdge = store.next(halfEdge)) {
    if (store.vertices.compare(store.origin(halfEdge), store.origin(least)) < 0) least = halfEdge;
  }
  return least;
}

/** The half-edges of a loop, from the given one on. */
export function loopFrom(store: Store, first: number): number[] {
  const loop = [first];
  for (let halfEdge = store.next(first); halfEdge !== first; halfEdge = store.next(halfEdge)) {
    loop.push(halfEdge);
  }
  return loop;
}

/** Where each loop of a face starts: the outline, then the holes by their least vertices. */
export function loopStartsOf(store: Store, face: number): number[] {
  const outline = loopStart(store, store.faces.first(face));
  const holes = store.holesOf(face);
  if (holes.length === 0) return [outline];
  const starts = holes.map((hole) => loopStart(store, hole));
  return [
    outline,
    ...starts.sort((left, right) => store.vertices.compare(store.origin(left), store.origin(right))),
  ];
}

export function halfEdgeLoops(store: Store, face: number): number[][] {
  return loopStartsOf(store, face).map((first) => loopFrom(store, first));
}

/** Those of the outline, then those of the holes. */
export function halfEdgesOf(store: Store, face: number): number[] {
  const loops = halfEdgeLoops(store, face);
  return loops.length === 1 ? loops[0] : loops.flat();
}

export function vertexLoops(store: Store, face: number): number[][] {
  return halfEdgeLoops(store, face).map((loop) => loop.map((halfEdge) => store.origin(halfEdge)));
}

export function cornerLoops(store: Store, face: number): Corner[][] {
  return halfEdgeLoops(store, face).map((loop) => loop.map((halfEdge) => store.corner(halfEdge)));
}

export function faceImage(store: Store, face: number): FaceImage {
  return {
    loops: cornerLoops(store, face),
    style: store.style(face),
    attributes: store.loopAttributes.get(face),
  };
}

/** The same loops, started and ordered as {@linkcode cornerLoops} would. */
export function canonicalLoops({ vertices }: Store, loops: Loops): Corner[][] {
  const turned = loops.map((loop) => {
    let least = 0;
    for (let i = 1; i < loop.length; i++) {
      if (vertices.compare(loop[i].vertex, loop[least].vertex) < 0) least = i;
    }
    return loop.map((_, i) => loop[(least + i) % loop.length]);
  });
  if (turned.length <= 2) return turned;
  return [
    turned[0],
    ...turned.slice(1).sort((left, right) => vertices.compare(left[0].vertex, right[0].vertex)),
  ];
}

/** The half-edges that leave a vertex, by the ids of their targets. */
export function outgoing(store: Store, vertex: number): number[] {
  const halfEdges: number[] = [];
  for (let out = store.vertices.first(vertex); out !== NONE; out = store.nextOut(out)) halfEdges.push(out);
  return halfEdges.sort((left, right) => store.vertices.compare(store.target(left), store.target(right)));
}

/** The faces at a vertex, in id order. */
export function facesAt(store: Store, vertex: number): number[] {
  return store.faces.ordered(outgoing(store, vertex).map((out) => store.face(out)));
}

/** The vertices that share an edge with a vertex, in id order. */
export function neighborsOf(store: Store, vertex: number): number[] {
  const neighbors: number[] = [];
  for (let out = store.vertices.first(vertex); out !== NONE; out = store.nextOut(out)) {
    neighbors.push(store.target(out));
    if (store.twin(store.previous(out)) === NONE) neighbors.push(store.origin(store.previous(out)));
  }
  return neighbors.sort((left, right) => store.vertices.compare(left, right));
}

/** The half-edge that leaves the vertex within the face, or NONE. */
export function cornerAt(store: Store, face: number, vertex: number): number {
  let out = store.vertices.first(vertex);
  while (out !== NONE && store.face(out) !== face) out = store.nextOut(out);
  return out;
}

/** The faces that share an edge with a face, in id order. */
export function facesBeside(store: Store, face: number): number[] {
  const twins = halfEdgesOf(store, face).map((halfEdge) => store.twin(halfEdge));
  return store.faces.ordered(twins.filter((twin) => twin !== NONE).map((twin) => store.face(twin)));
}

/** The boundary half-edge that follows another, within the same fan of the vertex between them. */
export function nextOnBoundary(store: Store, halfEdge: number): number {
  let next = store.next(halfEdge);
  while (store.twin(next) !== NONE) next = store.next(store.twin(next));
  return next;
}

/** Every boundary as a closed run of half-edges. */
export function boundaryLoops(store: Store): number[][] {
  const loops: number[][] = [];
  const done = new Set<number>();
  for (const vertex of store.boundaryCount > 0 ? store.vertices.live() : []) {
    if (!store.onBoundary(vertex)) continue;
    for (const first of outgoing(store, vertex)) {
      if (store.twin(first) !== NONE || done.has(first)) continue;
      const loop: number[] = [];
      for (let halfEdge = first; !done.has(halfEdge); halfEdge = nextOnBoundary(store, halfEdge)) {
        done.add(halfEdge);
        loop.push(halfEdge);
      }
      loops.push(loop);
    }
  }
  return loops;
}

/** The sets of faces that hang together by edges with one of the seeds, each in id order. */
export function componentsOf(store: Store, seeds: readonly number[]): number[][] {
  const { faces } = store;
  const components: number[][] = [];
  faces.startVisit();
  for (const seed of seeds) {
    if (!faces.visit(seed)) continue;
    const component = [seed];
    for (const face of component) {
      for (const first of [faces.first(face), ...store.holesOf(face)]) {
        let halfEdge = first;
        do {
          const twin = store.twin(halfEdge);
          if (twin !== NONE && faces.visit(store.face(twin))) component.push(store.face(twin));
          halfEdge = store.next(halfEdge);
        } while (halfEdge !== first);
      }
    }
    components.push(component.sort((left, right) => faces.compare(left, right)));
  }
  return components;
}
