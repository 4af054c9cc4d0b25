/**
 * Reads a drawing as flat faces:
 *
 * 1. Split the file into records (`records.ts`), and find its unit.
 * 2. Collect its curves as straight lines, with blocks expanded (`drawn_lines.ts`).
 * 3. Cut along them (`../drawing/cutting.ts`), and make one face of each part.
 */
import { bounds } from "../../geometry/outline.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import {
  applyCuts,
  checkDrawingOptions,
  cutsOf,
  type DrawingContext,
  polygonsOf,
} from "../drawing/cutting.ts";
import { WorkBudget } from "../drawing/workload.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";
import { linesOf } from "./drawn_lines.ts";
import { parseDxf } from "./records.ts";

/** In millimetres, by the name that the option takes. */
const NAMED_UNITS = new Map(Object.entries({ mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 }));
/** In millimetres, by the value of `$INSUNITS`. 0 is no unit; those that are left out are astronomical. */
const CODED_UNITS = [
  0,
  25.4,
  304.8,
  1_609_344,
  1,
  10,
  1000,
  1e6,
  25.4e-6,
  0.0254,
  914.4,
  1e-7,
  1e-6,
  1e-3,
  100,
  1e4,
  1e5,
];

/** Flat faces with holes at z = 0, in millimetres, facing +Z, where the drawing has them. */
export function readDxf(file: ReadContext): Polygons {
  const options = file.options.dxf ?? {};
  checkDrawingOptions(file, options);
  if (options.unit !== undefined && !NAMED_UNITS.has(options.unit)) {
    const cause = `there is no unit ${quoted(String(options.unit))}. Use one of ${
      listed(NAMED_UNITS.keys())
    }.`;
    file.fail(cause, { code: "unsupported" });
  }
  const document = parseDxf(file);
  file.progress(0.2);
  const known = NAMED_UNITS.get(options.unit ?? "") ?? CODED_UNITS[document.unitCode ?? 0];
  const unit = known || 1;
  const work = new WorkBudget(file, "blocks and splines");
  const drawing: DrawingContext = { file, options, work, locate: ([x, y]) => [x / unit, y / unit] };
  const lines = linesOf(document, unit, drawing);
  file.progress(0.4);
  const cuts = cutsOf(lines, drawing);
  work.checkClippingCost(cuts.loops);
  const regions = applyCuts([], cuts, drawing);
  if (regions.length === 0) {
    file.fail(["the drawing has no closed, visible shapes.", ...file.warnings].join(" "), { code: "empty" });
  }

  const layers = new Set(lines.map(({ layer }) => layer));
  if (layers.size > 1 && !options.layers?.length) {
    file.warn(
      `Lines on ${layers.size} layers were all taken as cuts: ${listed(layers)}. Choose layers to cut fewer.`,
    );
  }
  if (!known) {
    const { min, max } = bounds(regions.flatMap(({ outline }) => outline));
    const size = [0, 1].map((axis) => Number((max[axis] - min[axis]).toPrecision(4))).join(" x ");
    file.warn(
      `The drawing states no unit. In millimeters, its shapes span ${size}. Set the unit if that is wrong.`,
    );
  }
  return polygonsOf(regions);
}
