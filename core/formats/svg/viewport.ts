/** Coordinate systems: the page in millimetres, view boxes, and the lengths that refer to them. */
import type { Box, Outline } from "../../geometry/outline.ts";
import { applyMatrix, compose, IDENTITY, type Matrix2, translation } from "../../geometry/outline_edits.ts";
import type { Vec2 } from "../../geometry/vector.ts";
import type { FontSizes } from "./lengths.ts";
import {
  invalid,
  isPhysical,
  type Measure,
  MM_PER_INCH,
  parseMeasure,
  parseNumbers,
  toUserUnits,
} from "./values.ts";
import type { XmlElement } from "./xml.ts";

/** The coordinates in which an element is drawn. */
export interface Space {
  /** From user units to millimetres, with y up. */
  matrix: Matrix2;
  /** What percentages refer to, in user units; NaN where the drawing does not say. */
  size: Vec2;
  dpi: number;
  fonts: FontSizes;
}

export interface Page {
  /** That of the root's children, with the middle of the view box at the origin. */
  space: Space;
  /** In millimetres; `undefined` when the drawing has neither a view box nor a size. */
  box: Box | undefined;
  /** Whether the file says how large it is, or has only pixels. */
  isPhysical: boolean;
}

function measureOf(element: XmlElement, name: string): Measure | undefined {
  const text = element.attributes[name]?.trim();
  return !text || text === "auto" ? undefined : parseMeasure(name, text);
}

/** An attribute that holds a length, in user units. Its name tells which way a percentage is taken. */
export function lengthOf(element: XmlElement, name: string, { size, dpi }: Space): number | undefined {
  const measure = measureOf(element, name);
  const whole = /x|width/.test(name)
    ? size[0]
    : /y|height/.test(name)
    ? size[1]
    : Math.hypot(...size) / Math.SQRT2;
  return measure && toUserUnits(measure, dpi, whole);
}

function viewBoxOf({ attributes }: XmlElement): number[] | undefined {
  if (!attributes.viewBox?.trim()) return undefined;
  const box = parseNumbers("viewBox", attributes.viewBox);
  if (box.length === 4 && box[2] > 0 && box[3] > 0) return box;
  throw invalid("viewBox", attributes.viewBox, "four numbers: x, y, and a width and height above 0");
}

/** Lays a view box into a viewport at the origin, as `preserveAspectRatio` says. */
function fit(element: XmlElement, [x, y, width, height]: number[], port: Vec2): Matrix2 {
  const mode = element.attributes.preserveAspectRatio ?? "";
  let sx = port[0] / width, sy = port[1] / height;
  if (!mode.includes("none")) sx = sy = mode.includes("slice") ? Math.max(sx, sy) : Math.min(sx, sy);
  const share = (axis: string): number =>
    mode.includes(`${axis}Min`) ? 0 : mode.includes(`${axis}Max`) ? 1 : 0.5;
  const left = share("x") * (port[0] - width * sx), top = share("Y") * (port[1] - height * sy);
  return [sx, 0, 0, sy, left - x * sx, top - y * sy];
}

/**
 * The space inside a nested `svg` or a `symbol`, and its edge in millimetres where that is known. The `use` that
 * draws it may set its size.
 */
export function viewportOf(
  element: XmlElement,
  outer: Space,
  use?: XmlElement,
): { space: Space; edge?: Outline } {
  const viewBox = viewBoxOf(element);
  const side = (name: string, axis: number): number =>
    (use && lengthOf(use, name, outer)) ?? lengthOf(element, name, outer) ??
      (viewBox && Number.isNaN(outer.size[axis]) ? viewBox[2 + axis] : outer.size[axis]);
  const port: Vec2 = [side("width", 0), side("height", 1)];
  const corner = translation(lengthOf(element, "x", outer) ?? 0, lengthOf(element, "y", outer) ?? 0);
  const placed = compose(outer.matrix, corner);
  const matrix = compose(placed, viewBox ? fit(element, viewBox, port) : IDENTITY);
  const corners: Outline = [[0, 0], [port[0], 0], port, [0, port[1]]];
  return {
    space: { ...outer, matrix, size: viewBox ? [viewBox[2], viewBox[3]] : port },
    edge: port.some(Number.isNaN) ? undefined : corners.map((point) => applyMatrix(placed, point)),
  };
}

/** Reads the root element's size and view box. */
export function pageOf(root: XmlElement, dpi: number, fonts: FontSizes): Page {
  const measures = ["width", "height"].map((name) => {
    const measure = measureOf(root, name);
    if (measure && !(measure.value > 0)) throw invalid(name, root.attributes[name]!, "above 0");
    return measure?.unit === "%" ? undefined : measure;
  });
  // Straight to millimetres, so that a drawing in them keeps a scale of exactly 1.
  const [width, height] = measures.map((measure) =>
    measure && toUserUnits(measure, MM_PER_INCH, 0) * (isPhysical(measure) ? 1 : MM_PER_INCH / dpi)
  );
  const viewBox = viewBoxOf(root);
  let sx = MM_PER_INCH / dpi, sy = sx;
  if (viewBox && width && height) [sx, , , sy] = fit(root, viewBox, [width, height]);
  else if (viewBox) sx = sy = width ? width / viewBox[2] : height ? height / viewBox[3] : sx;

  const [x, y, ...size] = viewBox ?? [0, 0, (width ?? NaN) / sx, (height ?? NaN) / sy];
  const isSized = !size.some(Number.isNaN);
  const scale: Matrix2 = [sx, 0, 0, -sy, 0, 0];
  const matrix = isSized ? compose(scale, translation(-x - size[0] / 2, -y - size[1] / 2)) : scale;
  const max = applyMatrix(scale, [size[0] / 2, -size[1] / 2]);
  return {
    space: { matrix, size: [size[0], size[1]], dpi, fonts },
    box: isSized ? { min: [-max[0], -max[1]], max } : undefined,
    isPhysical: measures.some((measure) => measure && isPhysical(measure)),
  };
}
