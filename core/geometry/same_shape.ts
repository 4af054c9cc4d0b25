import { centroid, distanceBetween, loopsOf, type ReadonlyVec2, type Shape, sizeOf } from "./outline.ts";
import { applyMatrix, compose, IDENTITY, type Matrix2, rotation, translation } from "./outline_edits.ts";
import { distanceToSegment, edgesOf, indexBoxes, pointOnSegment } from "./segment.ts";

/** Options of `sameShape`. */
export interface SameShapeOptions {
  /** How far apart the two boundaries may lie. Default: a millionth of the first shape's size. */
  tolerance?: number;
  /** Whether a mirror image counts as the same, as it does for a part that can be turned over. Default false. */
  mirror?: boolean;
}

/**
 * The turn and move that lay `a` on `b`, or `undefined` when the two differ in shape. Where a loop starts, which way
 * it runs, the order of holes and extra corners along an edge make no difference.
 */
export function sameShape(a: Shape, b: Shape, options: SameShapeOptions = {}): Matrix2 | undefined {
  const { tolerance = 1e-6 * sizeOf(a), mirror = false } = options;
  if (loopsOf(a).length !== loopsOf(b).length) return undefined;
  const from = centroid(a), to = centroid(b);
  const first = boundaryOf(a, tolerance), second = boundaryOf(b, tolerance);
  // The corner farthest from the centre must land on a corner of `b` that is as far from its own.
  const tip = loopsOf(a)[0].reduce((p, q) => distanceBetween(q, from) > distanceBetween(p, from) ? q : p);
  const radius = distanceBetween(tip, from);
  const landings = loopsOf(b)[0].filter((corner) =>
    Math.abs(distanceBetween(corner, to) - radius) <= tolerance
  );

  const flips: Matrix2[] = mirror ? [IDENTITY, [1, 0, 0, -1, 0, 0]] : [IDENTITY];
  for (const flip of flips) {
    const centered = compose(flip, translation(-from[0], -from[1]));
    const [x, y] = applyMatrix(centered, tip);
    for (const landing of landings) {
      const angle = Math.atan2(landing[1] - to[1], landing[0] - to[0]) - Math.atan2(y, x);
      const forth = compose(translation(to[0], to[1]), compose(rotation(angle), centered));
      const back = invertRigid(forth);
      if (
        first.samples.every((point) => second.touches(applyMatrix(forth, point))) &&
        second.samples.every((point) => first.touches(applyMatrix(back, point)))
      ) return forth;
    }
  }
  return undefined;
}

interface Boundary {
  samples: ReadonlyVec2[];
  touches(point: ReadonlyVec2): boolean;
}

/** Holes are sampled first: on a disc every turn fits the outline, and only they tell the turns apart. */
function boundaryOf(shape: Shape, tolerance: number): Boundary {
  const edges = loopsOf(shape).reverse().flatMap(edgesOf);
  const search = indexBoxes(edges);
  return {
    samples: edges.flatMap((edge) => [edge[0], pointOnSegment(edge, 0.5)]),
    touches: (point) =>
      search([point, point], tolerance).some((i) => distanceToSegment(edges[i], point) <= tolerance),
  };
}

function invertRigid([a, b, c, d, x, y]: Matrix2): Matrix2 {
  return compose([a, c, b, d, 0, 0], translation(-x, -y));
}
