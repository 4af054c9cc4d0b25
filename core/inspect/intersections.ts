/** Finds the triangles that pass through one another, or that overlap in one plane and face the same way. */
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { cross, dot, mix, normalize, subtract, type Vec3 } from "../geometry/vector.ts";

/** The search ends after this many pairs for each triangle, so that a heap of triangles in one place cannot stall it. */
const MAX_PAIRS_EACH = 200;
const MIN_PAIRS = 5_000_000;

/** The stretch of a line that a triangle covers, given its corners' heights above a plane through that line. */
function stretchOf(corners: readonly Vec3[], heights: readonly number[], line: Vec3): number[] {
  return corners.flatMap((corner, i) => {
    const next = (i + 1) % 3;
    if (heights[i] === 0) return [dot(corner, line)];
    if (heights[i] * heights[next] >= 0) return [];
    return [mix(dot(corner, line), dot(corners[next], line), heights[i] / (heights[i] - heights[next]))];
  });
}

/** Whether all of `other` lies outside one of the edges of a triangle in the same plane. */
function isSeparated(corners: readonly Vec3[], normal: Vec3, other: readonly Vec3[], slack: number): boolean {
  return corners.some((corner, i) => {
    const outward = normalize(cross(subtract(corners[(i + 1) % 3], corner), normal));
    return other.every((point) => dot(subtract(point, corner), outward) >= -slack);
  });
}

/** Triangles that only touch, or overlap by less than `slack`, do not count. */
export function intersectingTriangles(
  positions: Float64Array,
  corners: ArrayLike<number>,
  slack: number,
): { triangles: Set<number>; isComplete: boolean } {
  const tree = new TriangleTree(positions, corners);
  const normals = Array.from({ length: corners.length / 3 }, (_, triangle) => {
    const [a, b, c] = tree.cornersOf(triangle);
    return normalize(cross(subtract(b, a), subtract(c, a)));
  });
  const heightOf = (corner: number, plane: number): number => {
    const at = corners[corner] * 3;
    const base = corners[plane * 3] * 3;
    const normal = normals[plane];
    const height = (positions[at] - positions[base]) * normal[0] +
      (positions[at + 1] - positions[base + 1]) * normal[1] +
      (positions[at + 2] - positions[base + 2]) * normal[2];
    return Math.abs(height) > slack ? height : 0;
  };
  const heightsOf = (triangle: number, plane: number): Vec3 => [
    heightOf(triangle * 3, plane),
    heightOf(triangle * 3 + 1, plane),
    heightOf(triangle * 3 + 2, plane),
  ];
  const straddles = (heights: Vec3): boolean =>
    heights[0] * heights[1] < 0 || heights[1] * heights[2] < 0 || heights[2] * heights[0] < 0;

  function intersect(one: number, other: number): boolean {
    const ofOne = heightsOf(one, other);
    if (ofOne[0] === 0 && ofOne[1] === 0 && ofOne[2] === 0) {
      const first = tree.cornersOf(one);
      const second = tree.cornersOf(other);
      return dot(normals[one], normals[other]) > 0.99 && !isSeparated(first, normals[one], second, slack) &&
        !isSeparated(second, normals[other], first, slack);
    }
    if (!straddles(ofOne)) return false;
    const ofOther = heightsOf(other, one);
    if (!straddles(ofOther)) return false;
    const line = normalize(cross(normals[one], normals[other]));
    const first = stretchOf(tree.cornersOf(one), ofOne, line);
    const second = stretchOf(tree.cornersOf(other), ofOther, line);
    const start = Math.max(Math.min(...first), Math.min(...second));
    return Math.min(Math.max(...first), Math.max(...second)) - start > slack;
  }

  const triangles = new Set<number>();
  let pairsLeft = MIN_PAIRS + MAX_PAIRS_EACH * normals.length;
  tree.forEachClosePair((one, other) => {
    if (intersect(one, other)) triangles.add(one).add(other);
    return --pairsLeft > 0;
  });
  return { triangles, isComplete: pairsLeft > 0 };
}
