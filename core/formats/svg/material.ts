/** Decides what of a drawing is material: fills are merged, white erases, and stroked loops are cut. */
import { difference, fill, union } from "../../geometry/clipping.ts";
import { distanceBetween, type Region, turn } from "../../geometry/outline.ts";
import { counted } from "../../repair/report.ts";
import type { ReadContext } from "../reading.ts";
import { closeLines, cutOut } from "./cut_lines.ts";
import type { Figure, Line } from "./figures.ts";
import { WHITE } from "./paint.ts";
import type { WorkBudget } from "./workload.ts";

/** What one figure fills. */
interface FillLayer {
  regions: Region[];
  color: string;
}

export function materialOf(figures: readonly Figure[], file: ReadContext, work: WorkBudget): Region[] {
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
  work.checkClippingCost(loops.concat(fills.flatMap((each) => each.loops)));
  const layers = fills
    .map(({ figure, loops }): FillLayer => ({ regions: fill(loops, figure.rule), color: figure.fill! }))
    .filter(({ regions }) => regions.length > 0);

  // A drawing that is all white, as icons for a dark page are, has nothing else to be its material.
  const erases = !keepWhite && (loops.length > 0 || layers.some(({ color }) => color !== WHITE));
  const isEraser = ({ color }: FillLayer): boolean => erases && color === WHITE;
  const filled = paintOver(layers, isEraser);
  const paints = layers.filter((layer) => !isEraser(layer));
  if (paints.length < layers.length) {
    const shapes = counted(layers.length - paints.length, "white shape");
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

/** Paints the layers in order. Divide and conquer keeps thousands of alternating fills and erasers to a few passes. */
function paintOver(layers: readonly FillLayer[], isEraser: (layer: FillLayer) => boolean): Region[] {
  if (layers.every(isEraser)) return [];
  if (layers.length === 1) return layers[0].regions;
  if (!layers.some(isEraser)) return union(layers.flatMap(({ regions }) => regions));
  const lower = layers.slice(0, layers.length >> 1), upper = layers.slice(layers.length >> 1);
  const erased = upper.filter(isEraser).flatMap(({ regions }) => regions);
  return union([...difference(paintOver(lower, isEraser), erased), ...paintOver(upper, isEraser)]);
}
