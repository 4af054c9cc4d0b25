/** Paths and basic shapes as curves, in the element's own user units. */
import { SVGPathData } from "svg-pathdata";
import type { Curve } from "../../geometry/curves.ts";
import type { ReadonlyVec2 } from "../../geometry/outline.ts";
import type { Subpath } from "../drawing/lines.ts";
import { quoted } from "../reading.ts";
import { invalid, parseNumbers, ValueError } from "./values.ts";
import { lengthOf, type Space } from "./viewport.ts";
import type { XmlElement } from "./xml.ts";

export const SHAPE_NAMES: ReadonlySet<string> = new Set([
  "path",
  "rect",
  "circle",
  "ellipse",
  "line",
  "polyline",
  "polygon",
]);

export function subpathsOf(element: XmlElement, space: Space): Subpath[] {
  const at = (name: string): number => lengthOf(element, name, space) ?? 0;
  const sizeOf = (name: string): number | undefined => {
    const size = lengthOf(element, name, space);
    if (size !== undefined && size < 0) throw invalid(name, element.attributes[name]!, "0 or more");
    return size;
  };
  const radii = (): [
    number,
    number,
  ] => [sizeOf("rx") ?? sizeOf("ry") ?? 0, sizeOf("ry") ?? sizeOf("rx") ?? 0];
  switch (element.name) {
    case "path":
      return parsePath(element.attributes.d ?? "");
    case "rect":
      return roundedRectangle(at("x"), at("y"), sizeOf("width") ?? 0, sizeOf("height") ?? 0, radii());
    case "circle":
    case "ellipse": {
      const [rx, ry] = element.name === "circle" ? [sizeOf("r") ?? 0, sizeOf("r") ?? 0] : radii();
      return roundedRectangle(at("cx") - rx, at("cy") - ry, 2 * rx, 2 * ry, [rx, ry]);
    }
    case "line":
      return [{ start: [at("x1"), at("y1")], curves: [{ to: [at("x2"), at("y2")] }], isClosed: false }];
    default:
      return polyline(element.attributes.points ?? "", element.name === "polygon");
  }
}

function roundedRectangle(
  x: number,
  y: number,
  width: number,
  height: number,
  radii: ReadonlyVec2,
): Subpath[] {
  if (width === 0 || height === 0) return [];
  const [rx, ry] = radii.includes(0)
    ? [0, 0]
    : [Math.min(radii[0], width / 2), Math.min(radii[1], height / 2)];
  const left = x + rx, right = x + (width - rx), top = y + ry, bottom = y + (height - ry);
  const corner = (from: ReadonlyVec2, to: ReadonlyVec2): Curve[] => [{ to: from }, { to, radius: [rx, ry] }];
  const curves = [
    ...corner([right, y], [x + width, top]),
    ...corner([x + width, bottom], [right, y + height]),
    ...corner([left, y + height], [x, bottom]),
    ...corner([x, top], [left, y]),
  ];
  return [{ start: [left, y], curves, isClosed: true }];
}

function polyline(text: string, isClosed: boolean): Subpath[] {
  const numbers = parseNumbers("list of points", text);
  if (numbers.length % 2 === 1) throw invalid("list of points", text, "pairs of numbers");
  const curves: Curve[] = [];
  for (let i = 2; i < numbers.length; i += 2) curves.push({ to: [numbers[i], numbers[i + 1]] });
  return curves.length === 0 ? [] : [{ start: [numbers[0], numbers[1]], curves, isClosed }];
}

/** The parser splits `007` in two, for the sake of an arc's flags, and takes only ASCII spaces. */
function tidied(data: string): string {
  const withoutLeadingZeros = (numbers: string): string => numbers.replace(/(?<![\d.])0+(?=\d)/g, "");
  return data.replace(/\s/g, " ").replace(/[mlhvcsqt][^a-df-z]*/gi, withoutLeadingZeros);
}

function commandsOf(data: string): SVGPathData["commands"] {
  try {
    if (/z[\s,]*[-+.\d]/i.test(data)) throw new SyntaxError("Numbers follow Z");
    if (!/^\s*m/i.test(data)) throw new SyntaxError("It must start with M");
    return new SVGPathData(tidied(data)).toAbs().normalizeST().commands;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new ValueError(`its path data is damaged: ${quoted(error.message.replace(/\.$/, ""))}`);
  }
}

function parsePath(data: string): Subpath[] {
  if (/^(none)?$/.test(data.trim())) return [];
  const subpaths: Subpath[] = [];
  let subpath: Subpath = { start: [0, 0], curves: [], isClosed: false };
  for (const command of commandsOf(data)) {
    if (command.type === SVGPathData.CLOSE_PATH) {
      subpath.isClosed = true;
      subpath = { start: subpath.start, curves: [], isClosed: false };
      continue;
    }
    const from = subpath.curves.at(-1)?.to ?? subpath.start;
    const to: ReadonlyVec2 = ["x" in command ? command.x : from[0], "y" in command ? command.y : from[1]];
    if (command.type === SVGPathData.MOVE_TO) {
      subpath = { start: to, curves: [], isClosed: false };
      continue;
    }
    if (subpath.curves.length === 0) subpaths.push(subpath);
    if (command.type === SVGPathData.CURVE_TO) {
      subpath.curves.push({ to, controls: [[command.x1, command.y1], [command.x2, command.y2]] });
    } else if (command.type === SVGPathData.QUAD_TO) {
      subpath.curves.push({ to, controls: [[command.x1, command.y1]] });
    } else if (command.type === SVGPathData.ARC) {
      const { rX, rY, xRot, lArcFlag, sweepFlag } = command;
      // A sweep of 1 turns from +x to +y, which geometry with y up calls counter-clockwise.
      const turn = { rotation: xRot * Math.PI / 180, large: lArcFlag === 1, clockwise: sweepFlag === 0 };
      subpath.curves.push({ to, radius: [rX, rY], ...turn });
    } else subpath.curves.push({ to });
  }
  return subpaths;
}
