/** Edge loops, edge rings, face loops and boundaries. */
import type { Edge, FaceId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { edgeKey, fanAt, reversed } from "./fans.ts";

/** Follows `step` both ways from an edge until it ends or closes. Stepping from the reversed edge leads backwards. */
function walk(mesh: Mesh, [from, to]: Edge, step: (edge: Edge) => Edge | undefined): Edge[] {
  const start = mesh.edgeBetween(from, to);
  if (!start) throw new RangeError(`The mesh has no edge between ${from} and ${to}.`);
  const seen = new Set([edgeKey(start)]);
  const follow = (first: Edge): Edge[] => {
    const edges: Edge[] = [];
    for (let edge = step(first); edge && !seen.has(edgeKey(edge)); edge = step(edge)) {
      seen.add(edgeKey(edge));
      edges.push(edge);
    }
    return edges;
  };
  const ahead = follow(start);
  return [...follow(reversed(start)).map(reversed).reverse(), start, ...ahead];
}

/**
 * The edges that continue an edge straight through vertices with four edges, in order and all running its way. On the
 * boundary it runs up to the corners, and beside a face of more than four corners round that face.
 */
export function edgeLoop(mesh: Mesh, edge: Edge): Edge[] {
  const cap = mesh.facesOfEdge(edge).find((face) => mesh.edgesOfFace(face).length > 4);
  return walk(mesh, edge, ([from, at]) => {
    const fan = fanAt(mesh, [at, from]);
    if (mesh.isBoundaryEdge([from, at])) {
      return fan.length > 2 ? [at, fan[0] === from ? fan.at(-1)! : fan[0]] : undefined;
    }
    if (mesh.isBoundaryVertex(at)) return undefined;
    if (fan.length % 2 === 0 && fan.length <= 4) return [at, fan[fan.length / 2]];
    if (fan.length !== 3 || !cap || !mesh.facesOfEdge([from, at]).includes(cap)) return undefined;
    return [at, fan.slice(1).find((to) => mesh.facesOfEdge([at, to]).includes(cap))!];
  });
}

/** The quad on the left of a half-edge, if that is a quad without holes. */
export function quadOf(mesh: Mesh, halfEdge: Edge): FaceId | undefined {
  const face = mesh.faceOfHalfEdge(halfEdge);
  return face && mesh.edgesOfFace(face).length === 4 ? face : undefined;
}

/** The edges that lie opposite each other in a strip of quads, in order and all running the way of `edge`. */
export function edgeRing(mesh: Mesh, edge: Edge): Edge[] {
  return walk(mesh, edge, (side) => quadOf(mesh, side) ? reversed(mesh.next(mesh.next(side)!)!) : undefined);
}

/** The strip of quads that crosses an edge, in order. */
export function faceLoop(mesh: Mesh, edge: Edge): FaceId[] {
  return [...new Set(edgeRing(mesh, edge).flatMap((side) => quadOf(mesh, side) ?? []))];
}

/** The whole boundary that has this edge, running as its faces do and starting there. It is empty for an inner edge. */
export function boundaryLoop(mesh: Mesh, edge: Edge): Edge[] {
  if (!mesh.isBoundaryEdge(edge)) return [];
  const start = mesh.faceOfHalfEdge(edge) ? edge : reversed(edge);
  const loop = [mesh.edgeBetween(...start)!];
  for (;;) {
    const [from, at] = loop.at(-1)!;
    const next: Edge = [at, fanAt(mesh, [at, from])[0]];
    if (edgeKey(next) === edgeKey(loop[0])) return loop;
    loop.push(next);
  }
}

/** The half-edges of some faces that have none of those faces on their other side. */
export function boundaryOf(mesh: Mesh, faces: readonly FaceId[]): Edge[] {
  const edges = [...new Set(faces)].flatMap((face) => mesh.edgesOfFace(face));
  const inside = new Set(edges.map((edge) => edge.join(" ")));
  return edges.filter(([from, to]) => !inside.has(`${to} ${from}`));
}
