/** Where solids only touch, manifold-3d can leave a closed shell with no thickness. This finds such shells. */
import { areaAlong } from "../../inspect/shell.ts";

/** For each triangle, whether its shell is on average thinner than `thickness`. */
export function isInFilm(
  positions: Float32Array,
  corners: Uint32Array,
  thickness: number,
): (triangle: number) => boolean {
  const parents = new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (let i = 0; i < corners.length; i += 3) {
    parents[rootOf(corners[i + 1])] = parents[rootOf(corners[i + 2])] = rootOf(corners[i]);
  }
  const volumes = new Float64Array(parents.length);
  const areas = new Float64Array(parents.length);
  for (let i = 0; i < corners.length; i += 3) {
    const shell = rootOf(corners[i]);
    const a = corners[i] * 3;
    const b = corners[i + 1] * 3;
    const c = corners[i + 2] * 3;
    let squaredArea = 0;
    for (let axis = 0; axis < 3; axis++) {
      const area = areaAlong(positions, a, b, c, axis);
      volumes[shell] += area * (positions[a + axis] - positions[shell * 3 + axis]) / 3;
      squaredArea += area * area;
    }
    areas[shell] += Math.sqrt(squaredArea);
  }
  return (triangle) => {
    const shell = rootOf(corners[triangle * 3]);
    return Math.abs(volumes[shell]) <= thickness * areas[shell] / 2;
  };
}
