/** Writes small DXF files from groups such as `0 CIRCLE 40 5`: a code and a value in turn. */
import type { DxfReadOptions } from "../../../../core/formats/public.ts";
import { readDrawing } from "../svg/drawings.ts";

export function dxfOf(entities: string, { blocks = "", layers = "", unit = 4 } = {}): string {
  const sections = { HEADER: `9 $INSUNITS 70 ${unit}`, TABLES: layers, BLOCKS: blocks, ENTITIES: entities };
  const groups = Object.entries(sections).map(([name, body]) => `0 SECTION 2 ${name} ${body} 0 ENDSEC `);
  return `${groups.join("")}0 EOF\n`.replace(/\s+/g, "\n");
}

export const square = (x: number, y: number, side: number, more = "") =>
  ` 0 LWPOLYLINE ${more} 90 4 70 1 10 ${x} 20 ${y} 10 ${x + side} 20 ${y} 10 ${x + side} 20 ${
    y + side
  } 10 ${x} 20 ${y + side} `;

export const block = (name: string, entities: string, header = "") =>
  ` 0 BLOCK 2 ${name} ${header} ${entities} 0 ENDBLK `;

export const readDxf = (source: string | Uint8Array, dxf?: DxfReadOptions) =>
  readDrawing(source, { format: "dxf", dxf });

const corners = (code: number, ...points: number[][]) =>
  points.map(([x, y]) => `${code} ${x} ${code + 10} ${y}`).join(" ");
const knots = (code: number, ...values: number[]) => values.map((value) => `${code} ${value}`).join(" ");
const HALF = Math.SQRT1_2;

/** Each kind of curve, with its area and its box. */
export const SHAPES: Record<string, [string, number, number[]]> = {
  "lines": ["0 LINE 11 4 0 LINE 10 0 20 3 11 4 21 0 0 LINE 21 3", 6, [0, 0, 4, 3]],
  "a circle": ["0 CIRCLE 10 1 20 2 40 5", 25 * Math.PI, [-4, -3, 6, 7]],
  "an arc through 0 degrees": ["0 ARC 40 5 50 270 51 90 0 LINE 20 5 21 -5", 12.5 * Math.PI, [0, -5, 5, 5]],
  "a mirrored arc": ["0 ARC 10 2 40 5 230 -1 50 270 51 90 0 LINE 10 -2 20 5 11 -2 21 -5", 12.5 * Math.PI, [
    -7,
    -5,
    -2,
    5,
  ]],
  "an ellipse": ["0 ELLIPSE 10 1 11 0 21 8 40 0.25 41 0 42 6.283185", 16 * Math.PI, [-1, -8, 3, 8]],
  "half a mirrored ellipse": [
    `0 ELLIPSE 10 1 11 8 230 -1 40 0.25 41 0 42 ${Math.PI} 0 LINE 10 -7 11 9`,
    8 * Math.PI,
    [-7, -2, 9, 0],
  ],
  "bulges": ["0 LWPOLYLINE 70 1 10 0 20 0 10 10 20 0 42 1 10 10 20 4 10 0 20 4 42 -1", 40, [0, 0, 12, 4]],
  "a bulge of three quarters": [
    `0 LWPOLYLINE 70 1 10 0 20 0 10 0 20 5 42 ${Math.tan(3 * Math.PI / 8)} 10 5 20 0`,
    18.75 * Math.PI,
    [-5, -5, 5, 5],
  ],
  "an old polyline": [
    "0 POLYLINE 66 1 70 1 0 VERTEX 10 0 42 1 0 VERTEX 10 99 70 16 0 VERTEX 10 10 0 SEQEND",
    12.5 * Math.PI,
    [0, -5, 10, 0],
  ],
  "a parabola as a spline": [
    `0 SPLINE 71 2 ${knots(40, 0, 0, 0, 1, 1, 1)} ${corners(10, [0, 0], [3, 6], [6, 0])} 0 LINE 11 6`,
    12,
    [0, 0, 6, 3],
  ],
  "half a circle as a rational spline": [
    `0 SPLINE 71 2 ${knots(40, 0, 0, 0, 1, 1, 2, 2, 2)} ${knots(41, 1, HALF, 1, HALF, 1)}
     ${corners(10, [5, 0], [5, 5], [0, 5], [-5, 5], [-5, 0])} 0 LINE 10 -5 11 5`,
    12.5 * Math.PI,
    [-5, 0, 5, 5],
  ],
  "a periodic spline": [
    `0 SPLINE 70 3 71 2 ${knots(40, 0, 1, 2, 3, 4, 5, 6, 7, 8)} ${
      corners(10, [0, 0], [6, 0], [6, 6], [0, 6], [0, 0], [6, 0])
    }`,
    30,
    [0, 0, 6, 6],
  ],
  "a spline through points of a circle": [
    `0 SPLINE 70 1 71 3 ${
      corners(
        11,
        ...Array.from(
          { length: 24 },
          (_, i) => [5 * Math.cos(i * Math.PI / 12), 5 * Math.sin(i * Math.PI / 12)],
        ),
      )
    }`,
    25 * Math.PI,
    [-5, -5, 5, 5],
  ],
};
