/** Polygons as the input of an operation. */
import { z } from "zod";
import { type PolygonLists, type Polygons, polygonsFromLists } from "../../mesh/polygons.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { RepairError } from "../../repair/report.ts";
import { validatePolygons } from "../../repair/validate.ts";
import * as inputs from "../inputs.ts";

const loop = z.array(z.number());
const indices = z.instanceof(Uint32Array);
const values = z.instanceof(Float64Array);

export const polygonsSchema: z.ZodType<Polygons | PolygonLists> = z.union([
  z.object({
    positions: z.array(inputs.point),
    faces: z.array(z.union([loop, z.object({ outline: loop, holes: z.array(loop).optional() })])),
  }),
  z.object({
    positions: values,
    corners: indices,
    loopStarts: indices,
    faceStarts: indices,
    uvs: values.optional(),
    vertexColors: values.optional(),
    faceColors: values.optional(),
    groups: z.object({ names: z.array(z.string()), ofFace: z.instanceof(Int32Array) }).optional(),
  }),
], "must be the polygons from readMesh, or { positions, faces }");

/** The polygons in flat arrays, and the corners of each face's loops. Refuses arrays that describe no faces. */
export function readPolygons(given: Polygons | PolygonLists): { polygons: Polygons; faces: number[][][] } {
  try {
    const polygons = "corners" in given ? given : polygonsFromLists(given);
    validatePolygons(polygons);
    const rangesOf = (starts: Uint32Array): number[][] =>
      Array.from(
        starts.subarray(1),
        (end, i) => Array.from({ length: end - starts[i] }, (_, k) => starts[i] + k),
      );
    const loops = rangesOf(polygons.loopStarts);
    const faces = rangesOf(polygons.faceStarts).map((face) => face.map((at) => loops[at]));
    if (
      faces.length === 0 || faces.some((face) => face.length === 0) || loops.some(({ length }) => length < 3)
    ) {
      throw new RangeError("It needs at least one face, and three or more corners in every loop.");
    }
    return { polygons, faces };
  } catch (error) {
    if (!(error instanceof RepairError || error instanceof RangeError)) throw error;
    throw new Refusal(
      "invalid-input",
      error.message[0].toLowerCase() + error.message.slice(1).replace(/\.$/, ""),
    );
  }
}

/** One item of a flat array of attributes, unless it has none there. */
export function valueAt<Value extends number[]>(
  values: Float64Array | undefined,
  index: number,
  width: number,
): Value | undefined {
  const value = values && [...values.subarray(index * width, (index + 1) * width)];
  return value?.every(Number.isFinite) ? value as Value : undefined;
}
