/**
 * Visits the triangles of a strip, all wound like the first. An index of -1 starts a new strip. Triangles
 * with a repeated index only join strips, and are passed over.
 */
export function forEachStripTriangle(indices: ArrayLike<number>, visit: (triangle: number[]) => void): void {
  for (let i = 0, start = 0; i < indices.length; i++) {
    if (indices[i] === -1) start = i + 1;
    if (i - start < 2) continue;
    const a = indices[i - 2], b = indices[i - 1], c = indices[i];
    if (a !== b && b !== c && c !== a) visit((i - start) % 2 === 0 ? [a, b, c] : [b, a, c]);
  }
}
