import { NONE } from "./element_table.ts";
import type { Store } from "./store.ts";

/** Names every broken invariant. It trusts no link and no counter, and shares no code with the kernel's guards. */
export function checkMesh(store: Store): string[] {
  const problems: string[] = [];
  const inLoops = new Set<number>();
  let faces = 0;
  let vertices = 0;
  let listed = 0;
  let boundary = 0;
  for (let face = 0; face < store.faces.size; face++) {
    if (!store.faces.isLive(face)) continue;
    faces++;
    const problem = checkFace(store, face, inLoops);
    if (problem) problems.push(`Face ${store.faces.name(face)} ${problem}.`);
  }
  for (const face of store.holes.keys()) {
    if (!store.faces.isLive(face)) {
      problems.push(`Face ${store.faces.name(face)} is gone, but its holes are not.`);
    }
  }
  // Walks around vertices are only safe on sound loops.
  if (problems.length > 0) return problems;

  for (let vertex = 0; vertex < store.vertices.size; vertex++) {
    if (!store.vertices.isLive(vertex)) continue;
    vertices++;
    const outs: number[] = [];
    for (
      let out = store.vertices.first(vertex);
      out !== NONE && outs.length <= inLoops.size;
      out = store.nextOut(out)
    ) {
      outs.push(out);
      if (store.twin(out) === NONE) boundary++;
    }
    listed += outs.length;
    const problem = checkVertex(store, vertex, outs, inLoops);
    if (problem) problems.push(`Vertex ${store.vertices.name(vertex)} ${problem}.`);
  }
  const counted = [vertices, faces, listed, listed, boundary];
  const kept = [
    store.vertices.liveCount,
    store.faces.liveCount,
    store.halfEdgeCount,
    inLoops.size,
    store.boundaryCount,
  ];
  if (String(counted) !== String(kept)) {
    problems.push(`The mesh counts ${kept} elements where there are ${counted}.`);
  }
  return problems;
}

function checkFace(store: Store, face: number, inLoops: Set<number>): string | undefined {
  store.vertices.startVisit();
  for (const first of [store.faces.first(face), ...store.holesOf(face)]) {
    if (first === NONE) return "has no outline";
    let corners = 0;
    let halfEdge = first;
    do {
      const next = store.next(halfEdge);
      const twin = store.twin(halfEdge);
      const origin = store.origin(halfEdge);
      if (store.face(halfEdge) !== face) return "runs along a half-edge of another face";
      if (!store.vertices.isLive(origin)) return "uses a vertex that is gone";
      if (!store.vertices.visit(origin)) return "uses a vertex twice";
      if (store.previous(next) !== halfEdge || store.origin(next) !== store.target(halfEdge)) {
        return "has a broken loop";
      }
      if (twin !== NONE && (store.twin(twin) !== halfEdge || store.target(twin) !== origin)) {
        return "has a wrong twin";
      }
      if (store.uvs.get(halfEdge)?.some((value) => !Number.isFinite(value))) {
        return "has a UV that is not finite";
      }
      inLoops.add(halfEdge);
      corners++;
      halfEdge = next;
    } while (halfEdge !== first);
    if (corners < 3) return "has a loop of fewer than three corners";
  }
  return undefined;
}

function checkVertex(store: Store, vertex: number, outs: number[], inLoops: Set<number>): string | undefined {
  if (!store.position(vertex).every(Number.isFinite)) return "has a coordinate that is not finite";
  if (outs.some((out) => !inLoops.has(out) || store.origin(out) !== vertex)) {
    return "lists a half-edge that is not its own";
  }
  const toward = new Map(outs.map((out) => [store.target(out), out]));
  if (toward.size < outs.length) return "has two half-edges to one neighbour";
  for (const out of outs) {
    const incoming = store.previous(out);
    if (store.twin(incoming) !== (toward.get(store.origin(incoming)) ?? NONE)) {
      return "has two edges to one neighbour";
    }
  }
  const open = outs.filter((out) => store.twin(out) === NONE);
  const swept = new Set<number>();
  for (let out of open.length > 0 ? open : outs.slice(0, 1)) {
    for (; out !== NONE && !swept.has(out); out = store.twin(store.previous(out))) swept.add(out);
  }
  return swept.size === outs.length ? undefined : "joins a closed fan to another fan";
}
