/** What can be wrong with the shape of one face. */
import { type ReadonlyVec2, turn } from "../../geometry/outline.ts";
import { windingNumber } from "../../geometry/outline_queries.ts";
import { extentOf, frameOf, toPlane } from "../../geometry/plane.ts";
import {
  add,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";

export type Flaw = "folded" | "crossed" | "hole outside" | "no area" | "warped" | "doubled";

/** A face is warped if a corner lies this far from its mean plane, as a share of the face's width. */
const MAX_WARP = 0.019;
/** Areas below this share of a face's squared width are rounding. */
const NO_AREA = 2e-9;
/** A face with more corners than this is not searched for crossings, which takes their square. */
const MAX_SEARCHED_CORNERS = 256;

/** How many times the allowed warp a face has, rounded down. */
export function warpOf(loops: readonly Vec3[][]): number {
  const [outline] = loops;
  const normal = normalize(vectorArea([outline]));
  const middle = scale(outline.reduce(add), 1 / outline.length);
  const height = loops.flat().reduce(
    (most, corner) => Math.max(most, Math.abs(dot(subtract(corner, middle), normal))),
    0,
  );
  return Math.floor(height / (MAX_WARP * widthOf(loops)));
}

function widthOf(loops: readonly Vec3[][]): number {
  const [outline] = loops;
  return loops.flat().length <= MAX_SEARCHED_CORNERS
    ? Math.max(...outline.map((from) => Math.max(...outline.map((to) => distance(from, to)))))
    : extentOf(outline);
}

export function flawOf(loops: readonly Vec3[][]): Flaw | undefined {
  const [outline, ...holes] = loops;
  const corners = loops.flat();
  const isSmall = corners.length <= MAX_SEARCHED_CORNERS;
  const width = widthOf(loops);
  const slack = NO_AREA * width * width;
  const area = vectorArea([outline]);
  if (!(width < Infinity && length(outline[0]) < Infinity)) return undefined;
  if (corners.length === 3) return length(area) > slack ? undefined : "no area";

  // The halves of a crossed quad can cancel out, and its normal is then that of either half.
  const halves = pairsOf(outline).map(([from, to]) =>
    cross(subtract(from, outline[0]), subtract(to, outline[0]))
  );
  const normal = normalize(
    length(area) > slack ? area : halves.reduce((best, half) => length(half) > length(best) ? half : best),
  );
  if (dot(normal, normal) === 0) return "no area";
  const plane = frameOf({ point: outline[0], normal });
  const [rim, ...rims] = loops.map((loop) => loop.map((corner) => toPlane(plane, corner)));
  if (isSmall && anyCross([rim], slack / 4)) return "crossed";
  if (!(length(area) > slack)) return "no area";
  if (rims.some(([corner]) => windingNumber(rim, corner) === 0)) return "hole outside";
  if (isSmall && holes.length > 0 && anyCross([rim, ...rims], slack / 4)) return "hole outside";
  return warpOf(loops) >= 1 ? "warped" : undefined;
}

/** Whether two edges of some loops cross. Touching is no crossing. */
function anyCross(loops: readonly ReadonlyVec2[][], slack: number): boolean {
  const edges = loops.flatMap(pairsOf);
  const parts = ([from, to]: ReadonlyVec2[], [one, other]: ReadonlyVec2[]): boolean => {
    const sides = [turn(from, to, one), turn(from, to, other)];
    return Math.min(...sides) < -slack && Math.max(...sides) > slack;
  };
  return edges.some((edge, i) => edges.some((other, k) => k < i && parts(edge, other) && parts(other, edge)));
}
