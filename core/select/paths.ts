/** Shortest paths, by Dijkstra's algorithm. */
import { distance } from "../geometry/vector.ts";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** A place that a search has come to, by the shortest way. */
export interface Visit<Node> {
  node: Node;
  cost: number;
  from?: Visit<Node>;
}

/** Visits all that can be reached from the starts, nearest first. `stepsFrom` gives neighbours with the cost to each. */
export function* nearestFirst<Node>(
  starts: readonly Node[],
  stepsFrom: (node: Node) => (readonly [Node, number])[],
): Generator<Visit<Node>> {
  const heap: Visit<Node>[] = starts.map((node) => ({ node, cost: 0 }));
  const done = new Set<Node>();
  while (heap.length > 0) {
    const visit = takeLeast(heap);
    if (done.has(visit.node)) continue;
    done.add(visit.node);
    yield visit;
    for (const [node, cost] of stepsFrom(visit.node)) {
      if (!done.has(node)) insert(heap, { node, cost: visit.cost + cost, from: visit });
    }
  }
}

function insert<Item extends { cost: number }>(heap: Item[], item: Item): void {
  let at = heap.length;
  for (; at > 0 && heap[at - 1 >> 1].cost > item.cost; at = at - 1 >> 1) heap[at] = heap[at - 1 >> 1];
  heap[at] = item;
}

function takeLeast<Item extends { cost: number }>(heap: Item[]): Item {
  const least = heap[0];
  const last = heap.pop()!;
  if (heap.length === 0) return least;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].cost < heap[child].cost) child++;
    if (heap[child].cost >= last.cost) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return least;
}

/** The nodes of the cheapest way, both ends included, or `undefined` if there is none. */
export function cheapestPath<Node>(
  from: Node,
  to: Node,
  stepsFrom: (node: Node) => (readonly [Node, number])[],
): Node[] | undefined {
  for (const visit of nearestFirst([from], stepsFrom)) {
    if (visit.node !== to) continue;
    const path: Node[] = [];
    for (let step: Visit<Node> | undefined = visit; step; step = step.from) path.push(step.node);
    return path.reverse();
  }
  return undefined;
}

/** A vertex's neighbours, each with the length of the edge to it. */
export function stepsAlongEdges(mesh: Mesh, vertex: VertexId): [VertexId, number][] {
  return mesh.edgesOfVertex(vertex).map((edge) => [edge[1], mesh.edgeLength(edge)]);
}

/** The vertices of the shortest way along edges, both ends included, or `undefined` if no edges join the two. */
export function shortestPath(mesh: Mesh, from: VertexId, to: VertexId): VertexId[] | undefined {
  // An id can be another name for a vertex. Its edges start at the id that the mesh lists.
  const [start, end] = [from, to].map((vertex) => mesh.edgesOfVertex(vertex)[0]?.[0] ?? vertex);
  return cheapestPath(start, end, (vertex) => stepsAlongEdges(mesh, vertex));
}

/** The faces of the shortest way from centroid to centroid across edges, or `undefined` if there is none. */
export function shortestFacePath(mesh: Mesh, from: FaceId, to: FaceId): FaceId[] | undefined {
  return cheapestPath(listedFace(mesh, from), listedFace(mesh, to), (face) => {
    const middle = mesh.centroid(face);
    return mesh.neighborsOfFace(face).map((other) => [other, distance(middle, mesh.centroid(other))]);
  });
}

/** The id under which the mesh lists a face. */
export function listedFace(mesh: Mesh, face: FaceId): FaceId {
  return mesh.faceOfHalfEdge(mesh.edgesOfFace(face)[0])!;
}
