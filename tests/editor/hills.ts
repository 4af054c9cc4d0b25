import type { PolygonLists, Vec3 } from "../../core/mod.ts";

/** A gently rolling sheet of `cells` by `cells` unit squares, each as two triangles. */
export function hills(cells: number): PolygonLists {
  const positions: Vec3[] = [], faces: number[][] = [];
  for (let y = 0; y <= cells; y++) {
    for (let x = 0; x <= cells; x++) {
      const at = positions.push([x, y, 0.4 * Math.sin(x / 2) * Math.cos(y / 3)]) - 1, above = at + cells + 1;
      if (x < cells && y < cells) faces.push([at, at + 1, above + 1], [at, above + 1, above]);
    }
  }
  return { positions, faces };
}
