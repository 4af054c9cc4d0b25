/** Writes cut lines as SVG in which one user unit is one millimetre. */
import { bounds, loopsOf, type Outline } from "../../geometry/outline.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { cuttingPlanOf } from "../drawing/cutting_plan.ts";
import { GAP } from "../drawing/layout.ts";
import { LineWriter, type WriteContext } from "../writing.ts";

/** One unfilled path a region, its holes first so that a cutter makes them while the part is still held. */
export function writeSvg(polygons: Polygons, file: WriteContext): Uint8Array {
  const { regions, openLines } = cuttingPlanOf(polygons, file);
  const points = [...regions.map(({ outline }) => outline), ...openLines].flat();
  // The middle of a page is read as the origin, so parts keep their place on a page that is centred on it.
  const mirrored = file.options.inPlace ? points.map(([x, y]) => [-x, -y] as const) : [];
  const { min, max } = bounds(points.concat(mirrored));
  const size = Math.max(max[0] - min[0], max[1] - min[1]);
  const decimals = Math.min(Math.max(6, 7 - Math.floor(Math.log10(size))), 12);
  const spell = (value: number): string => String(Number(value.toFixed(decimals)));
  const dataOf = (points: Outline): string =>
    points.map(([x, y], i) =>
      `${i === 0 ? "M" : "L"}${spell(x - min[0] + GAP / 2)} ${spell(max[1] - y + GAP / 2)}`
    ).join("");
  const [width, height] = [0, 1].map((axis) => spell(max[axis] - min[axis] + GAP));

  const out = new LineWriter();
  out.line('<?xml version="1.0" encoding="UTF-8"?>');
  out.line(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}">`,
  );
  const writePath = (data: string, color: string): void =>
    out.line(`  <path fill="none" fill-rule="evenodd" stroke="${color}" stroke-width="0.1" d="${data}"/>`);
  for (const region of regions) {
    writePath(loopsOf(region).reverse().map((loop) => `${dataOf(loop)}Z`).join(""), "#ff0000");
  }
  for (const line of openLines) writePath(dataOf(line), "#0000ff");
  out.line("</svg>");
  return out.finish();
}
