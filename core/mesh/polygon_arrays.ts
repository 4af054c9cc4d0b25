import { type PolygonLists, type Polygons, polygonsFromLists } from "./polygons.ts";

/** Numbers in one flat array, which may be typed, or as a row for each element. */
export type NumberRows = ArrayLike<number> | readonly ArrayLike<number>[];

/** Like {@linkcode PolygonLists}, with typed arrays allowed everywhere, and with attributes. */
export interface PolygonArrays extends Pick<Polygons, "channels" | "groups" | "locked"> {
  /** Three numbers a vertex. */
  positions: NumberRows;
  /** Each face as in {@linkcode PolygonLists}, or one flat array with three vertex indices a triangle. */
  faces: ArrayLike<number> | readonly (ArrayLike<number> | PolygonLists["faces"][number])[];
  /** Two numbers a corner, or else two a vertex. */
  uvs?: NumberRows;
  /** Three numbers a vertex. */
  vertexColors?: NumberRows;
  /** Three numbers a face. */
  faceColors?: NumberRows;
}

function isFlat(values: ArrayLike<unknown>): values is ArrayLike<number> {
  return typeof values[0] !== "object";
}

function flatten(name: string, rows: NumberRows, width: number): Float64Array {
  if (isFlat(rows)) return Float64Array.from(rows);
  const values = new Float64Array(rows.length * width);
  rows.forEach((row, i) => {
    if (row?.length !== width) throw new RangeError(`Item ${i} of ${name} needs ${width} numbers.`);
    values.set(row, i * width);
  });
  return values;
}

function triples(name: string, values: ArrayLike<number>): [number, number, number][] {
  if (values.length % 3 !== 0) {
    throw new RangeError(`${name} has ${values.length} numbers, but needs a multiple of three.`);
  }
  return Array.from(
    { length: values.length / 3 },
    (_, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]],
  );
}

/** Flattens the arrays. Throws a `RangeError` for an index that names no vertex, and for a row of the wrong length. */
export function polygonsFromArrays(
  { positions, faces, uvs, vertexColors, faceColors, ...rest }: PolygonArrays,
): Polygons {
  const polygons = polygonsFromLists({
    positions: isFlat(positions) ? triples("positions", positions) : positions,
    faces: isFlat(faces) ? triples("faces", faces) : faces,
  } as PolygonLists);
  if (vertexColors) polygons.vertexColors = flatten("vertexColors", vertexColors, 3);
  if (faceColors) polygons.faceColors = flatten("faceColors", faceColors, 3);
  if (uvs) {
    const { corners } = polygons;
    const given = flatten("uvs", uvs, 2);
    const byVertex = given.length !== corners.length * 2 &&
      given.length === polygons.positions.length / 3 * 2;
    polygons.uvs = byVertex
      ? new Float64Array(corners.length * 2).map((_, i) => given[corners[i >> 1] * 2 + i % 2])
      : given;
  }
  return { ...rest, ...polygons };
}
