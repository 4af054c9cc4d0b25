/** Tells whether the normals from a file say anything that its faces do not. */
import type { Polygons } from "../mesh/polygons.ts";

const COS_ONE_DEGREE = Math.cos(Math.PI / 180);

/** Calls `visit` with each face's outline and twice its area vector, until that returns false. */
function everyFace(
  { positions, corners, loopStarts, faceStarts }: Polygons,
  visit: (start: number, end: number, area: Float64Array) => boolean,
): boolean {
  const area = new Float64Array(3);
  for (let face = 0; face + 1 < faceStarts.length; face++) {
    const start = loopStarts[faceStarts[face]];
    const end = loopStarts[faceStarts[face] + 1];
    const a = 3 * corners[start];
    area.fill(0);
    for (let corner = start + 2; corner < end; corner++) {
      const b = 3 * corners[corner - 1];
      const c = 3 * corners[corner];
      for (let axis = 0; axis < 3; axis++) {
        const i = (axis + 1) % 3;
        const j = (axis + 2) % 3;
        area[axis] += (positions[b + i] - positions[a + i]) * (positions[c + j] - positions[a + j]) -
          (positions[b + j] - positions[a + j]) * (positions[c + i] - positions[a + i]);
      }
    }
    if (!visit(start, end, area)) return false;
  }
  return true;
}

function dotAt(left: Float64Array, a: number, right: Float64Array, b: number): number {
  return left[3 * a] * right[3 * b] + left[3 * a + 1] * right[3 * b + 1] + left[3 * a + 2] * right[3 * b + 2];
}

/** Whether a unit normal is missing, or within a degree of a vector's line. Repair may have turned its face over. */
function agrees(normals: Float64Array, corner: number, vectors: Float64Array, index: number): boolean {
  const length = Math.sqrt(dotAt(vectors, index, vectors, index));
  return !(Math.abs(dotAt(normals, corner, vectors, index)) < COS_ONE_DEGREE * length);
}

/** Whether each corner's normal is that of its face. */
export function areFlat(polygons: Polygons, normals: Float64Array): boolean {
  return everyFace(polygons, (start, end, area) => {
    for (let corner = start; corner < end; corner++) if (!agrees(normals, corner, area, 0)) return false;
    return true;
  });
}

function angleAt({ positions, corners }: Polygons, before: number, corner: number, after: number): number {
  let product = 0;
  let left = 0;
  let right = 0;
  for (let axis = 0; axis < 3; axis++) {
    const back = positions[3 * corners[before] + axis] - positions[3 * corners[corner] + axis];
    const ahead = positions[3 * corners[after] + axis] - positions[3 * corners[corner] + axis];
    product += back * ahead;
    left += back * back;
    right += ahead * ahead;
  }
  return Math.acos(product / Math.sqrt(left * right)) || 0;
}

/** Whether each corner's normal is the mean of the faces at its vertex, weighted in one of the three usual ways. */
export function areAveraged(polygons: Polygons, normals: Float64Array): boolean {
  const { corners, positions } = polygons;
  return ["angle", "area", "equally"].some((weighting) => {
    const sums = new Float64Array(positions.length);
    everyFace(polygons, (start, end, area) => {
      const scale = weighting === "area" ? 1 : 1 / (Math.sqrt(dotAt(area, 0, area, 0)) || 1);
      for (let corner = start, before = end - 1; corner < end; before = corner++) {
        const weight = weighting === "angle"
          ? angleAt(polygons, before, corner, corner + 1 < end ? corner + 1 : start)
          : 1;
        for (let axis = 0; axis < 3; axis++) sums[3 * corners[corner] + axis] += area[axis] * scale * weight;
      }
      return true;
    });
    return corners.every((vertex, corner) => agrees(normals, corner, sums, vertex));
  });
}
