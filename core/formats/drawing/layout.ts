/** Lays parts out on a sheet. */
import { bounds, type Region } from "../../geometry/outline.ts";
import { move } from "../../geometry/outline_edits.ts";

/** Between parts, in millimetres; half of it surrounds the sheet. */
export const GAP = 2;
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
