/** Lays parts out on a sheet, and writes it as SVG in which one user unit is one millimetre. */
import { bounds, loopsOf, type Outline, type Region } from "../../geometry/outline.ts";
import { move } from "../../geometry/outline_edits.ts";
import { LineWriter } from "../writing.ts";

/** Between parts, in millimetres; half of it surrounds the sheet. */
const GAP = 2;
/** A row ends at about the width of a laser cutter's bed, unless that would make the sheet far taller than wide. */
const ROW_WIDTH = 600;

/** Places each part, which may be several regions, to the right of the last, in rows from the top. */
export function layOut(parts: readonly (readonly Region[])[]): Region[] {
  const boxes = parts.map((regions) => bounds(regions.flatMap(({ outline }) => outline)));
  const needed = boxes.reduce(
    (sum, { min, max }) => sum + (max[0] - min[0] + GAP) * (max[1] - min[1] + GAP),
    0,
  );
  const rowWidth = Math.max(ROW_WIDTH - GAP, 1.5 * Math.sqrt(needed));
  let left = 0, top = 0, rowHeight = 0;
  return parts.flatMap((regions, i) => {
    const { min, max } = boxes[i];
    if (left > 0 && left + max[0] - min[0] > rowWidth) [left, top, rowHeight] = [0, top - rowHeight - GAP, 0];
    const placed = regions.map((region) => move(region, [left - min[0], top - max[1]]));
    left += max[0] - min[0] + GAP;
    rowHeight = Math.max(rowHeight, max[1] - min[1]);
    return placed;
  });
}

/** One unfilled path a region, its holes first so that a cutter makes them while the part is still held. */
export function writeSheet(regions: readonly Region[], openLines: readonly Outline[] = []): Uint8Array {
  const { min, max } = bounds([...regions.map(({ outline }) => outline), ...openLines].flat());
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
