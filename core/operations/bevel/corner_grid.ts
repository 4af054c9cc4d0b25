/**
 * Fills the corner where three or more profiles meet with a curved grid of quads.
 *
 * 1. Each corner of the ring gets a square block of quads, half a profile wide. With an odd number of segments, a row of
 *    quads runs between each two blocks, and a polygon sits in the middle.
 * 2. The positions and normals on the rim are spread inwards, until each inner point has the mean of its neighbours.
 * 3. Each inner point is lifted along its normal to where, on average, a circular arc joins it to the rim. If the rim lies on
 *    a sphere, as at the corner of a box, so does the whole grid.
 */
import { add, dot, length, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { blend } from "../../replay/regions/linear_fit.ts";

/** A point of the bevelled surface. */
export interface SurfacePoint {
  position: Vec3;
  normal: Vec3;
}

/** Speeds up step 2 (successive over-relaxation). */
const OVERSHOOT = 1.5;

/** `sides` run counter-clockwise, each from one corner of the ring to the next. Returns the outlines of the faces. */
export function cornerGrid(sides: readonly SurfacePoint[][]): SurfacePoint[][] {
  const segments = sides[0].length - 1;
  const half = segments >> 1;
  const isEven = segments % 2 === 0;
  const inner = new Map<string, SurfacePoint>();
  /** The point `j` steps along a block's own side and `k` steps along the side before. */
  const at = (block: number, j: number, k: number): SurfacePoint => {
    block = (block + sides.length) % sides.length;
    if (k === 0) return sides[block][j];
    if (j === 0) return sides.at(block - 1)![segments - k];
    if (isEven && k === half && j < half) return at(block - 1, half, j);
    const key = isEven && k === half ? "middle" : `${block} ${j} ${k}`;
    return inner.get(key) ?? inner.set(key, { position: [0, 0, 0], normal: [0, 0, 0] }).get(key)!;
  };
  const faces = isEven ? [] : [sides.map((_, block) => at(block, half, half))];
  for (let block = 0; block < sides.length; block++) {
    for (let k = 0; k < half; k++) {
      for (let j = 0; j < half; j++) {
        faces.push([at(block, j, k), at(block, j + 1, k), at(block, j + 1, k + 1), at(block, j, k + 1)]);
      }
      if (isEven) continue;
      faces.push([
        at(block, half, k),
        at(block + 1, k, half),
        at(block + 1, k + 1, half),
        at(block, half, k + 1),
      ]);
    }
  }
  placeInnerPoints([...inner.values()], faces, sides.flat(), 30 + 2 * segments * segments);
  return faces;
}

function placeInnerPoints(
  inner: readonly SurfacePoint[],
  faces: readonly SurfacePoint[][],
  rim: readonly SurfacePoint[],
  rounds: number,
): void {
  const origin = rim[0].position;
  // Seven numbers a point: its place, its normal, and the height of its tangent plane above the origin.
  const values = new Map(rim.map((point) => {
    const place = subtract(point.position, origin);
    return [point, [...place, ...point.normal, dot(place, point.normal)]];
  }));
  const start = blend<number[]>([...values.values()], [...values].map(() => 1 / values.size))!;
  for (const point of inner) values.set(point, [...start]);
  const neighbors = new Map(inner.map((point): [SurfacePoint, number[][]] => [point, []]));
  for (const [from, to] of faces.flatMap(pairsOf)) neighbors.get(from)?.push(values.get(to)!);
  for (let round = 0; round < rounds; round++) {
    for (const [point, around] of neighbors) {
      const own = values.get(point)!;
      for (let part = 0; part < own.length; part++) {
        let sum = 0;
        for (const other of around) sum += other[part];
        own[part] += OVERSHOOT * (sum / around.length - own[part]);
      }
    }
  }
  for (const point of inner) {
    const own = values.get(point)!;
    const place = own.slice(0, 3) as Vec3;
    const normal = own.slice(3, 6) as Vec3;
    const lift = (own[6] - dot(place, normal)) / (1 + length(normal));
    point.normal = normalize(normal);
    point.position = add(origin, add(place, scale(point.normal, lift)));
  }
}
