/** Splits a selection into its connected pieces. */
import type { FaceId, Mesh, VertexId } from "../../core/mod.ts";
import { cornersOf, type Elements, inMode, NOTHING, verticesOf } from "./elements.ts";

/** The vertices of each connected piece of the elements. A face joins its holes to its outline. */
export function islandsOf(mesh: Mesh, elements: Elements): VertexId[][] {
  const unreached = verticesOf(mesh, elements);
  const faces = new Set(inMode(mesh, "face", elements).faces);
  const islands: VertexId[][] = [];
  for (const first of unreached) {
    unreached.delete(first);
    const island = [first];
    for (const vertex of island) {
      const byFace = mesh.facesOfVertex(vertex).filter((face) => faces.delete(face))
        .flatMap((face) => cornersOf(mesh, face));
      const byEdge = elements.faces.length > 0 ? [] : mesh.neighborsOfVertex(vertex);
      for (const next of [...byFace, ...byEdge]) if (unreached.delete(next)) island.push(next);
    }
    islands.push(island);
  }
  return islands;
}

/** One face of each part of the mesh that has all its vertices in the elements. */
export function wholePartsIn(mesh: Mesh, elements: Elements): FaceId[] {
  const vertices = { ...NOTHING, vertices: [...verticesOf(mesh, elements)] };
  const inside = new Set(inMode(mesh, "face", vertices).faces);
  return islandsOf(mesh, vertices).flatMap((island) => {
    const faces = island.flatMap((vertex) => mesh.facesOfVertex(vertex));
    return faces.every((face) => inside.has(face)) ? faces.slice(0, 1) : [];
  });
}
