/**
 * Writes cut lines as DXF R12 in millimetres. Every edge is a `LINE`, the one entity that all programs read:
 * OpenSCAD skips `POLYLINE`, and `LWPOLYLINE` needs a later version with all its tables and handles.
 */
import { openEdgesOf } from "../../geometry/loop_index.ts";
import { loopsOf } from "../../geometry/outline.ts";
import { edgesOf, type Segment } from "../../geometry/segment.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { cuttingPlanOf } from "../drawing/cutting_plan.ts";
import { LineWriter, type WriteContext } from "../writing.ts";

/** With AutoCAD's indices of red and blue. */
const LAYER_COLORS = { CUT: 1, OPEN: 5 };
const MILLIMETERS = 4;

type Group = [code: number, value: string | number];

export function writeDxf(polygons: Polygons, file: WriteContext): Uint8Array {
  const { regions, openLines } = cuttingPlanOf(polygons, file);
  const out = new LineWriter();
  const write = (...groups: Group[]): void => {
    for (const [code, value] of groups) out.line(`${String(code).padStart(3)}\n${value}`);
  };
  const spell = (value: number): string => value.toFixed(9).replace(/(?<=\.\d+?)0+$/, "");
  const writeLine = ([from, to]: Segment, layer: keyof typeof LAYER_COLORS): void => {
    write([0, "LINE"], [8, layer], [10, spell(from[0])], [20, spell(from[1])]);
    write([11, spell(to[0])], [21, spell(to[1])]);
  };

  write([0, "SECTION"], [2, "HEADER"], [9, "$ACADVER"], [1, "AC1009"]);
  write([9, "$INSUNITS"], [70, MILLIMETERS], [0, "ENDSEC"]);
  write([0, "SECTION"], [2, "TABLES"], [0, "TABLE"], [2, "LTYPE"], [70, 1]);
  write([0, "LTYPE"], [2, "CONTINUOUS"], [70, 0], [3, "Solid line"], [72, 65], [73, 0], [40, 0], [
    0,
    "ENDTAB",
  ]);
  write([0, "TABLE"], [2, "LAYER"], [70, 2]);
  for (const [name, color] of Object.entries(LAYER_COLORS)) {
    write([0, "LAYER"], [2, name], [70, 0], [62, color], [6, "CONTINUOUS"]);
  }
  write([0, "ENDTAB"], [0, "ENDSEC"], [0, "SECTION"], [2, "ENTITIES"]);
  // Holes come first, so that a cutter makes them while the part is still held.
  for (const region of regions) {
    for (const edge of loopsOf(region).reverse().flatMap(edgesOf)) writeLine(edge, "CUT");
  }
  for (const edge of openLines.flatMap(openEdgesOf)) writeLine(edge, "OPEN");
  write([0, "ENDSEC"], [0, "EOF"]);
  return out.finish();
}
