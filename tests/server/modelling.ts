/** Meshes and edits for tests that are not about either. */
import type { MeshDocument } from "../../core/mod.ts";
import { remesh } from "../bench/workload.ts";
import { Random } from "../core/random.ts";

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

/** Each call makes a random legal split, flip or collapse. */
export function sculptor(document: MeshDocument, seed: number) {
  const random = new Random(seed);
  let turn = 0;
  return () => remesh(document, random, turn++);
}
