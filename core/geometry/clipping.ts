/**
 * Union, difference, intersection and offsetting, through Clipper2. Results depend on its version: an author may
 * store them, but replay must not call these.
 *
 * Every result is a list of regions, the largest outline first. No loop in it visits a point twice, though two
 * loops may touch at a corner. New corners are exact to about a ten-millionth of the input's size.
 */
import { Clipper64, ClipperOffset, ClipType, EndType, FillRule, JoinType, type Path64 } from "clipper2-ts";
import { ClippingGrid } from "./clipping_grid.ts";
import { orientedLoops, type Outline, type Region, type Shape } from "./outline.ts";

/** Options of `union`, `difference` and `intersection`. */
export interface ClipOptions {
  /** Keep the input's corners that lie in the middle of a straight run of the result. Default false. */
  keepCollinear?: boolean;
}

/** Options of `offset`. */
export interface OffsetOptions {
  /** Whether corners stay sharp or become arcs. Default `"miter"`. */
  join?: "miter" | "round";
  /** A mitre longer than this many times the distance is cut off square. Default 4. */
  miterLimit?: number;
  /** How far a round join may stray from the true arc. Default: a five-hundredth of the distance. */
  tolerance?: number;
}

/**
 * The port keeps its direction of travel from one horizontal edge to the next, so a path that doubles back along a
 * horizontal makes it fill the wrong side or never end. Joining each run of them changes no winding number.
 */
function withSingleHorizontals(path: Path64): Path64 {
  return path.filter(({ y }, i) => y !== path.at(i - 1)!.y || y !== path[(i + 1) % path.length].y);
}

function execute(type: ClipType, rule: FillRule, subject: Path64[], clip: Path64[] = []): Path64[] {
  const clipper = new Clipper64();
  clipper.preserveCollinear = false;
  // This step is meant for tiny crossings left by rounding, but where edges nearly coincide it discards whole
  // triangles. The grid resolves those crossings when it traces the result.
  clipper["fixSelfIntersects"] = (): void => {};
  clipper.addSubject(subject.map(withSingleHorizontals));
  clipper.addClip(clip.map(withSingleHorizontals));
  const solution: Path64[] = [];
  if (!clipper.execute(type, rule, solution)) throw new RangeError("The outlines could not be clipped.");
  return solution;
}

function combine(type: ClipType, a: readonly Shape[], b: readonly Shape[], options: ClipOptions): Region[] {
  const subject = a.flatMap(orientedLoops), clip = b.flatMap(orientedLoops);
  const grid = new ClippingGrid(subject.concat(clip));
  const paths = execute(type, FillRule.NonZero, grid.toPaths(subject), grid.toPaths(clip));
  return grid.toRegions(paths, options.keepCollinear);
}

/** What any of the shapes covers. */
export function union(shapes: readonly Shape[], options: ClipOptions = {}): Region[] {
  return combine(ClipType.Union, shapes, [], options);
}

/** What `shapes` cover and `cuts` do not. */
export function difference(
  shapes: readonly Shape[],
  cuts: readonly Shape[],
  options: ClipOptions = {},
): Region[] {
  return combine(ClipType.Difference, shapes, cuts, options);
}

/** What both lists of shapes cover. */
export function intersection(a: readonly Shape[], b: readonly Shape[], options: ClipOptions = {}): Region[] {
  return combine(ClipType.Intersection, a, b, options);
}

/** What loops enclose under a fill rule of SVG. They may cross themselves and each other. */
export function fill(loops: readonly Outline[], rule: "nonzero" | "evenodd"): Region[] {
  const grid = new ClippingGrid(loops);
  const fillRule = rule === "evenodd" ? FillRule.EvenOdd : FillRule.NonZero;
  return grid.toRegions(execute(ClipType.Union, fillRule, grid.toPaths(loops)));
}

/**
 * Grows shapes by `distance`, or shrinks them when it is negative; holes do the opposite. Shapes that come to
 * overlap are merged, and parts or holes too narrow for the distance vanish.
 */
export function offset(shapes: readonly Shape[], distance: number, options: OffsetOptions = {}): Region[] {
  const { join = "miter", miterLimit = 4, tolerance } = options;
  if (!Number.isFinite(distance)) {
    throw new RangeError(`Cannot offset by ${distance}: give a finite distance.`);
  }
  if (!(miterLimit >= 1 && miterLimit < Infinity) || !(tolerance === undefined || tolerance > 0)) {
    throw new RangeError("An offset needs a finite mitre limit of 1 or more, and a tolerance above 0.");
  }
  const loops = union(shapes).flatMap(orientedLoops);
  const grid = new ClippingGrid(loops, Math.abs(distance));
  const steps = distance * grid.scale;
  // Clipper2 takes the arc cosine of 1 - tolerance / distance, and reads a tolerance near 0 as its default.
  const arcSteps = Math.min(
    Math.max(1, (tolerance ?? Math.abs(distance) / 500) * grid.scale),
    Math.abs(steps),
  );
  const offsetter = new ClipperOffset(miterLimit, arcSteps, false);
  offsetter.addPaths(
    grid.toPaths(loops),
    join === "round" ? JoinType.Round : JoinType.Miter,
    EndType.Polygon,
  );
  const solution: Path64[] = [];
  offsetter.execute(steps, solution);
  return grid.toRegions(solution);
}
