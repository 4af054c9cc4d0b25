/** Decides what of a drawing is material: fills are merged, white erases, and stroked loops are cut. */
import { difference, fill, union } from "../../geometry/clipping.ts";
import { distanceBetween, type Region, turn } from "../../geometry/outline.ts";
import { counted } from "../../repair/report.ts";
import type { Reading } from "../reading.ts";
import { closeLines, cutOut } from "./cut_lines.ts";
import type { Figure, Line } from "./figures.ts";
import { WHITE } from "./paint.ts";
import type { Workload } from "./workload.ts";

/** What one figure fills. */
interface Coat {
  regions: Region[];
  color: string;
}

export function materialOf(figures: readonly Figure[], file: Reading, work: Workload): Region[] {
  const keepWhite = file.options.svg?.keepWhite ?? false;
  // Illustrator gives every new shape a white fill and a stroke, and people cut with that.
  const isFilled = ({ fill, isStroked }: Figure): boolean =>
    fill !== undefined && (fill !== WHITE || keepWhite || !isStroked);
  const fillable = (figure: Figure, line: Line): boolean => isFilled(figure) && enclosesArea(line);
  const strokes = figures.flatMap((figure) =>
    figure.lines.filter((line) => figure.isStroked && !fillable(figure, line))
  );
  const { loops, openCount } = closeLines(strokes);
  if (openCount > 0) {
    file.warn(
      `Not kept: ${
        counted(openCount, "open path")
      }. Close a path, or convert its stroke to a path, to cut it.`,
    );
  }
  const fills = figures.filter(isFilled).map((figure) => ({
    figure,
    loops: figure.lines.map(({ points }) => points),
  }));
  work.checkTangle(loops.concat(fills.flatMap((each) => each.loops)));
  const coats = fills
    .map(({ figure, loops }): Coat => ({ regions: fill(loops, figure.rule), color: figure.fill! }))
    .filter(({ regions }) => regions.length > 0);

  // A drawing that is all white, as icons for a dark page are, has nothing else to be its material.
  const erases = !keepWhite && (loops.length > 0 || coats.some(({ color }) => color !== WHITE));
  const isEraser = ({ color }: Coat): boolean => erases && color === WHITE;
  const filled = paintOver(coats, isEraser);
  const paints = coats.filter((coat) => !isEraser(coat));
  if (paints.length < coats.length) {
    const shapes = counted(coats.length - paints.length, "white shape");
    file.warn(
      `Took ${shapes} as bare paper, which erases what lies beneath. Keep white to take it as material.`,
    );
  }
  const pieces = paints.reduce((sum, { regions }) => sum + regions.length, 0);
  if (filled.length > 0 && filled.length < pieces) {
    file.warn(
      `Merged ${counted(pieces, "filled shape")} that overlap or touch into ${
        counted(filled.length, "face")
      }.`,
    );
  }
  if (new Set(paints.map(({ color }) => color)).size > 1) file.leaveOut("the colors of the shapes");

  const { regions, engravings } = cutOut(filled, loops);
  if (engravings > 0) {
    file.leaveOut(`${counted(engravings, "filled shape")} inside cut lines, taken as engraving`);
  }
  return regions;
}

/** A straight line has the default black fill too, but is drawn for its stroke. */
function enclosesArea({ points }: Line): boolean {
  const far = points.reduce((a, b) => distanceBetween(points[0], b) > distanceBetween(points[0], a) ? b : a);
  const noise = 1e-9 * distanceBetween(points[0], far) ** 2;
  return points.some((point) => Math.abs(turn(points[0], far, point)) > noise);
}

/** Halves the stack, so that thousands of alternating coats cost no more than a few passes over them all. */
function paintOver(coats: readonly Coat[], isEraser: (coat: Coat) => boolean): Region[] {
  if (coats.every(isEraser)) return [];
  if (coats.length === 1) return coats[0].regions;
  if (!coats.some(isEraser)) return union(coats.flatMap(({ regions }) => regions));
  const lower = coats.slice(0, coats.length >> 1), upper = coats.slice(coats.length >> 1);
  const erased = upper.filter(isEraser).flatMap(({ regions }) => regions);
  return union([...difference(paintOver(lower, isEraser), erased), ...paintOver(upper, isEraser)]);
}
