/**
 * Reads a drawing as flat faces:
 *
 * 1. Parse the XML (`xml.ts`), and find the page's size in millimetres (`viewport.ts`).
 * 2. Collect each painted shape as straight lines (`figures.ts`).
 * 3. Merge the fills, and cut along the stroked loops (`material.ts`, `cut_lines.ts`).
 * 4. Make one face, with its holes, of each region that is left.
 */
import { bounds, type Box, loopsOf, type Region } from "../../geometry/outline.ts";
import { move } from "../../geometry/outline_edits.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { type Polygons, polygonsFromLists } from "../../mesh/polygons.ts";
import { counted } from "../../repair/report.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { figuresOf, readingValues } from "./figures.ts";
import { materialOf } from "./material.ts";
import { pageOf } from "./viewport.ts";
import { WorkBudget } from "./workload.ts";
import { parseXml } from "./xml.ts";

/** The size of a pixel in CSS, and in Inkscape since 0.92. */
const CSS_DPI = 96;

/** Flat faces with holes at z = 0, in millimetres, facing +Z and centred on the view box. */
export function readSvg(file: ReadContext): Polygons {
  const { tolerance, dpi } = file.options.svg ?? {};
  for (const [name, value] of [["curve tolerance", tolerance], ["dpi", dpi]] as const) {
    if (value !== undefined && !(Number.isFinite(value) && value > 0)) {
      file.fail(`the ${name} must be a number above 0, not ${quoted(String(value))}.`, {
        code: "unsupported",
      });
    }
  }
  const elements = parseXml(file), root = elements[0];
  if (root.name !== "svg") {
    file.fail(`the file is not SVG: its root element is ${quoted(root.name)}.`, { line: root.line });
  }
  file.progress(0.2);
  const page = readingValues(root, file, () => pageOf(root, dpi ?? CSS_DPI));
  const work = new WorkBudget(file);
  const figures = figuresOf(elements, page.space, file, work);
  file.progress(0.4);
  const regions = materialOf(figures, file, work);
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

function polygonsOf(regions: readonly Region[]): Polygons {
  const positions: Vec3[] = [];
  const faces = regions.map((region) => {
    // Adding 0 turns -0 into 0.
    const [outline, ...holes] = loopsOf(region).map((loop) =>
      loop.map(([x, y]) => positions.push([x + 0, y + 0, 0]) - 1)
    );
    return { outline, holes };
  });
  return polygonsFromLists({ positions, faces });
}
