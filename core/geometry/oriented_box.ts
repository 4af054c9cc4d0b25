import {
  bounds,
  distanceBetween,
  loopsOf,
  type Outline,
  type ReadonlyVec2,
  type Shape,
  sizeOf,
  turn,
} from "./outline.ts";
import type { Vec2 } from "./vector.ts";

/** A rectangle at any angle. */
export interface OrientedBox {
  /** Its middle. */
  center: Vec2;
  /** The longer side, then the shorter. */
  size: Vec2;
  /** The direction of the longer side, in radians from +x: above -π/2, up to π/2. */
  angle: number;
}

/** The rectangle of least area that holds a shape. Throws a `RangeError` when it has no corners. */
export function orientedBox(shape: Shape): OrientedBox {
  const hull = convexHull(loopsOf(shape)[0]);
  let best: OrientedBox = { center: bounds(shape).min, size: [0, 0], angle: 0 };
  let least = Infinity;
  // Rotating calipers: the best box has a side on the hull, and its other three contacts only ever move on.
  let ahead = 1, across = 1, behind = 1;
  for (let i = 0; i < hull.length; i++) {
    const from = hull[i], to = hull[(i + 1) % hull.length];
    const side = distanceBetween(from, to);
    if (side === 0) continue;
    const ux = (to[0] - from[0]) / side, uy = (to[1] - from[1]) / side;
    const reach = (corner: number, x: number, y: number): number => {
      const point = hull[corner % hull.length];
      return (point[0] - from[0]) * x + (point[1] - from[1]) * y;
    };
    const farthest = (corner: number, x: number, y: number): number => {
      while (reach(corner + 1, x, y) > reach(corner, x, y)) corner++;
      return corner;
    };
    ahead = farthest(Math.max(ahead, i + 1), ux, uy);
    across = farthest(Math.max(across, ahead), -uy, ux);
    behind = farthest(Math.max(behind, across), -ux, -uy);
    const front = reach(ahead, ux, uy), back = reach(behind, ux, uy), height = reach(across, -uy, ux);
    const width = front - back, middle = (front + back) / 2;
    if (width * height >= least) continue;
    least = width * height;
    const [dx, dy] = width >= height ? [ux, uy] : [-uy, ux];
    best = {
      center: [from[0] + ux * middle - uy * height / 2, from[1] + uy * middle + ux * height / 2],
      size: [Math.max(width, height), Math.min(width, height)],
      angle: dx === 0 ? Math.PI / 2 : Math.atan(dy / dx) + 0,
    };
  }
  return best;
}

/** Andrew's monotone chain, counter-clockwise. Corners that only rounding tells apart count as one. */
function convexHull(points: Outline): Outline {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (run: Outline): Outline => {
    const chain: ReadonlyVec2[] = [];
    for (const point of run) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) {
        chain.pop();
      }
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const hull = half(sorted).concat(half(sorted.toReversed()));
  if (hull.length < 3) return hull;
  const noise = 1e-12 * sizeOf(hull);
  return hull.filter((point, i) => distanceBetween(point, hull[(i + 1) % hull.length]) > noise);
}
