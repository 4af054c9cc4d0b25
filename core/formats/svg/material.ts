/** Decides what of a drawing is material: fills are merged, white erases, and stroked loops are cut. */
import { difference, union } from "../../geometry/clipping.ts";
import { distanceBetween, type Region, turn } from "../../geometry/outline.ts";
import { counted } from "../../repair/report.ts";
import { applyCuts, cutsOf, type DrawingContext } from "../drawing/cutting.ts";
import type { CutLine, Line } from "../drawing/lines.ts";
import { type Figure, regionsOf } from "./figures.ts";
import { isWhite } from "./paint.ts";

/** What one figure fills. */
interface FillLayer {
  regions: Region[];
  color: string;
}

export function materialOf(figures: readonly Figure[], drawing: DrawingContext): Region[] {
  const { file, work } = drawing;
  const keepWhite = file.options.svg?.keepWhite ?? false;
  // Illustrator gives every new shape a white fill and a stroke, and people cut with that.
  const isFilled = ({ fill, stroke }: Figure): boolean =>
    fill !== undefined && (!isWhite(fill) || keepWhite || !stroke);
  const fillable = (figure: Figure, line: Line): boolean => isFilled(figure) && enclosesArea(line);
  const strokes = figures.flatMap((figure) => {
    const { lines, stroke, clips } = figure;
    if (stroke === undefined) return [];
    const drawn = lines.filter((line) => !fillable(figure, line)).map((line): CutLine => ({
      ...line,
      ...stroke,
    }));
    return clips.reduce((shown, clip) => shown.flatMap((line) => clip.clipLine(line)), drawn);
  });
  const cuts = cutsOf(strokes, drawing);
  const fills = figures.filter(isFilled);
  work.checkClippingCost(cuts.loops.concat(fills.flatMap(({ lines }) => lines.map(({ points }) => points))));
  const layers = fills
    .map((figure): FillLayer => ({ regions: regionsOf(figure), color: figure.fill! }))
    .filter(({ regions }) => regions.length > 0);

  // A drawing that is all white, as icons for a dark page are, has nothing else to be its material.
  const erases = !keepWhite && (cuts.loops.length > 0 || layers.some(({ color }) => !isWhite(color)));
  const isEraser = ({ color }: FillLayer): boolean => erases && isWhite(color);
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
  return applyCuts(filled, cuts, drawing);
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
