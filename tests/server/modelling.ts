/** Meshes and edits for tests that are not about either. */
import type { MeshDocument } from "../../core/mod.ts";

export const TRIANGLE = {
  op: "addFace" as const,
  outline: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] as [number, number, number][],
};

export function addVertex(document: MeshDocument, x = 0) {
  return document.edit({ op: "addVertex", position: [x, 0, 0] });
}

/** A bumpy grid of `2 * cells * cells` triangles, as an OBJ file. */
export function gridObj(cells: number): Uint8Array<ArrayBuffer> {
  const lines: string[] = [];
  for (let y = 0; y <= cells; y++) {
    for (let x = 0; x <= cells; x++) lines.push(`v ${x} ${y} ${(x * 7 + y * 3) % 5 / 10}`);
  }
  for (let y = 0; y < cells; y++) {
    for (let x = 0; x < cells; x++) {
      const [a, d] = [y * (cells + 1) + x + 1, (y + 1) * (cells + 1) + x + 1];
      lines.push(`f ${a} ${a + 1} ${d + 1}`, `f ${a} ${d + 1} ${d}`);
    }
  }
  return new TextEncoder().encode(`${lines.join("\n")}\n`);
}

/** Seeded whole numbers below a bound. */
export function dice(seed: number): (bound: number) => number {
  let state = seed % 2147483646 + 1;
  return (bound) => Math.floor((state = state * 48271 % 2147483647) / 2147483647 * bound);
}

/** Makes random legal splits, flips and collapses, which keep the mesh near its first size. */
export function sculptor(document: MeshDocument, seed: number) {
  const roll = dice(seed);
  const { mesh } = document;
  const size = mesh.faceCount;
  let vertices = [...mesh.vertices()];
  return () => {
    for (;;) {
      const place = roll(vertices.length);
      const vertex = vertices[place];
      if (!mesh.hasVertex(vertex)) {
        vertices[place] = vertices.at(-1)!;
        vertices.pop();
        if (vertices.length < mesh.vertexCount / 2) vertices = [...mesh.vertices()];
        continue;
      }
      const edges = mesh.edgesOfVertex(vertex);
      const op = roll(3) === 0 ? "flipEdge" : mesh.faceCount > size ? "collapseEdge" : "splitEdge";
      const edit = { op, edge: edges[roll(edges.length)] } as const;
      if (!edit.edge || !document.canEdit(edit)) continue;
      const result = document.edit(edit);
      vertices.push(...result.vertices);
      return result;
    }
  };
}
