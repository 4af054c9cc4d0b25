/**
 * Reads a drawing as flat faces:
 *
 * 1. Parse the XML (`xml.ts`), and find the page's size in millimetres (`viewport.ts`).
 * 2. Collect each painted shape as straight lines (`figures.ts`).
 * 3. Merge the fills (`material.ts`), and cut along the strokes (`../drawing/cutting.ts`).
 * 4. Make one face, with its holes, of each region that is left.
 */
import { bounds, type Box, type ReadonlyVec2 } from "../../geometry/outline.ts";
import { move } from "../../geometry/outline_edits.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { counted } from "../../repair/report.ts";
import { checkDrawingOptions, polygonsOf } from "../drawing/cutting.ts";
import { WorkBudget } from "../drawing/workload.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { figuresOf, readingValues } from "./figures.ts";
import { DEFAULT_FONTS, fontsOf, withGeometry } from "./lengths.ts";
import { materialOf } from "./material.ts";
import { StyleSheet } from "./style_sheet.ts";
import { pageOf } from "./viewport.ts";
import { parseXml } from "./xml.ts";

/** The size of a pixel in CSS, and in Inkscape since 0.92. */
const CSS_DPI = 96;

/** Flat faces with holes at z = 0, in millimetres, facing +Z and centred on the view box. */
export function readSvg(file: ReadContext): Polygons {
  const options = file.options.svg ?? {};
  const { dpi } = options;
  checkDrawingOptions(file, options);
  const elements = parseXml(file), root = elements[0];
  if (root.name !== "svg") {
    file.fail(`the file is not SVG: its root element is ${quoted(root.name)}.`, { line: root.line });
  }
  file.progress(0.2);
  const work = new WorkBudget(file, "clones and style rules");
  const sheet = new StyleSheet(elements, file, work);
  const { em } = fontsOf(sheet.styleOf(root, {}), DEFAULT_FONTS, dpi ?? CSS_DPI);
  const fonts = { em, rem: em };
  const page = readingValues(
    root,
    file,
    () => pageOf(withGeometry(root, {}, fonts, file), dpi ?? CSS_DPI, fonts),
  );
  const figures = figuresOf(elements, sheet, page.space, file, work);
  file.progress(0.4);
  // Drawing programs measure from the top left corner of the page, downward.
  const locate = (
    [x, y]: ReadonlyVec2,
  ): ReadonlyVec2 => [x - (page.box?.min[0] ?? 0), (page.box?.max[1] ?? 0) - y];
  const regions = materialOf(figures, { file, options, work, locate });
  if (regions.length === 0) {
    file.fail(["the drawing has no closed, visible shapes.", ...file.warnings].join(" "), { code: "empty" });
  }

  const { min, max } = bounds(regions.flatMap(({ outline }) => outline));
  if (!page.isPhysical && dpi === undefined) {
    const size = [0, 1].map((axis) => Number((max[axis] - min[axis]).toPrecision(4))).join(" x ");
    const advice = file.head.includes("Adobe Illustrator")
      ? "Set the dpi to 72 for Illustrator's pixels."
      : "Set the dpi if that is wrong.";
    file.warn(
      `The drawing has no physical size. At 96 pixels to the inch, its shapes span ${size} mm. ${advice}`,
    );
  }
  if (page.box === undefined) {
    return polygonsOf(
      regions.map((region) => move(region, [-(min[0] + max[0]) / 2, -(min[1] + max[1]) / 2])),
    );
  }
  const offPage = regions.filter((region) => areApart(bounds(region), page.box!)).length;
  if (offPage > 0) file.warn(`Kept ${counted(offPage, "face")} from beyond the edge of the page.`);
  return polygonsOf(regions);
}

function areApart(a: Box, b: Box): boolean {
  return [0, 1].some((axis) => a.min[axis] >= b.max[axis] || b.min[axis] >= a.max[axis]);
}
