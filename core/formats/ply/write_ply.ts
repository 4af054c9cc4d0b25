import type { Polygons } from "../../mesh/polygons.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { fitsByte, LineWriter, uvsByVertex, type WriteContext } from "../writing.ts";

type Type = "uchar" | "int" | "float" | "double";

const SIZES: Record<Type, number> = { uchar: 1, int: 4, float: 4, double: 8 };

/** A property with its values: one for each row, or a list where `lengthType` is set. */
interface Column {
  name: string;
  type: Type;
  lengthType?: Type;
  valueAt(index: number): number;
  /** For a list: row `r` has the values from `width * starts[r]` up to `width * starts[r + 1]`. */
  width?: number;
}

interface Element {
  name: string;
  count: number;
  columns: Column[];
}

/** The smallest type that loses nothing. */
function floatTypeOf(values: Float64Array): Type {
  return values.every((value) => Object.is(Math.fround(value), value)) ? "float" : "double";
}

function columnsOf(values: Float64Array, names: string[], type: Type = floatTypeOf(values)): Column[] {
  return names.map((name, i) => ({ name, type, valueAt: (row) => values[names.length * row + i] }));
}

/** Bytes where they lose nothing, since every program reads those. Rows without a colour are white, and flagged. */
function colorColumnsOf(colors: Float64Array | undefined): Column[] {
  if (colors === undefined) return [];
  const filled = colors.map((channel) => Number.isNaN(channel) ? 1 : channel),
    names = ["red", "green", "blue"];
  const columns = filled.every(fitsByte)
    ? columnsOf(filled.map((channel) => Math.round(channel * 255)), names, "uchar")
    : columnsOf(filled, names, "float");
  if (!colors.some(Number.isNaN)) return columns;
  return [...columns, {
    name: "has_color",
    type: "uchar",
    valueAt: (row) => Number(!Number.isNaN(colors[3 * row])),
  }];
}

function elementsOf(polygons: Polygons, file: WriteContext): Element[] {
  const { positions, corners, loopStarts, uvs, groups } = polygons;
  const faces = faceCountOf(polygons), vertexUvs = uvsByVertex(polygons);
  let largest = 0;
  for (let face = 0; face < faces; face++) {
    largest = Math.max(largest, loopStarts[face + 1] - loopStarts[face]);
  }
  const list = (name: string, type: Type, width: number, valueAt: Column["valueAt"]): Column => (
    { name, type, width, valueAt, lengthType: width * largest < 256 ? "uchar" : "int" }
  );

  const faceColumns = [list("vertex_indices", "int", 1, (corner) => corners[corner])];
  if (uvs && !vertexUvs) {
    faceColumns.push(list("texcoord", floatTypeOf(uvs), 2, (i) => Number.isNaN(uvs[i]) ? 0 : uvs[i]));
    if (uvs.some(Number.isNaN)) {
      faceColumns.push({
        name: "has_uv",
        type: "uchar",
        valueAt: (face) => Number(file.hasUvs(polygons, face)),
      });
    }
  }
  faceColumns.push(...colorColumnsOf(polygons.faceColors));
  if (groups) faceColumns.push({ name: "group", type: "int", valueAt: (face) => groups.ofFace[face] });
  const vertexColumns = [
    ...columnsOf(positions, ["x", "y", "z"]),
    ...vertexUvs ? columnsOf(vertexUvs, ["s", "t"]) : [],
    ...colorColumnsOf(polygons.vertexColors),
  ];
  return [
    { name: "vertex", count: positions.length / 3, columns: vertexColumns },
    { name: "face", count: faces, columns: faceColumns },
  ];
}

function writeHeader(out: LineWriter, encoding: string, elements: Element[], groupNames: string[]): void {
  out.line(`ply\nformat ${encoding} 1.0\ncomment Meshloom`);
  groupNames.forEach((name, index) => {
    // Other readers look for "end_header" anywhere, so no name may spell it.
    out.line(
      `comment group ${index} ${encodeURIComponent(name.toWellFormed()).replace(/_(?=header)/g, "%5F")}`,
    );
  });
  for (const { name, count, columns } of elements) {
    out.line(`element ${name} ${count}`);
    for (const { name, type, lengthType } of columns) {
      out.line(`property ${lengthType ? `list ${lengthType} ` : ""}${type} ${name}`);
    }
  }
  out.line("end_header");
}

export function writePly(source: Polygons, file: WriteContext): Uint8Array {
  const polygons = file.withoutHoles(source), starts = polygons.loopStarts;
  const elements = elementsOf(polygons, file);
  const total = elements[0].count + elements[1].count;
  const emit = (put: (type: Type, value: number) => void, endRow?: () => void): void => {
    let done = 0;
    for (const { count, columns } of elements) {
      for (let row = 0; row < count; row++) {
        for (const { type, lengthType, width = 1, valueAt } of columns) {
          if (lengthType === undefined) put(type, valueAt(row));
          else {
            put(lengthType, width * (starts[row + 1] - starts[row]));
            for (let i = width * starts[row]; i < width * starts[row + 1]; i++) put(type, valueAt(i));
          }
        }
        endRow?.();
        file.progress(done++, total);
      }
    }
  };

  const { encoding = "binary" } = file.options, little = encoding === "binary";
  const out = new LineWriter();
  const declared = encoding === "ascii" ? "ascii" : `binary_${little ? "little" : "big"}_endian`;
  writeHeader(out, declared, elements, polygons.groups?.names ?? []);
  if (encoding === "ascii") {
    const row: number[] = [];
    emit((_, value) => row.push(value), () => out.line(row.splice(0).join(" ")));
    return out.finish();
  }

  const header = out.finish();
  let size = header.length;
  for (const { count, columns } of elements) {
    for (const { type, lengthType, width = 1 } of columns) {
      size += lengthType
        ? count * SIZES[lengthType] + width * starts[count] * SIZES[type]
        : count * SIZES[type];
    }
  }
  const bytes = new Uint8Array(size), view = new DataView(bytes.buffer);
  bytes.set(header);
  let offset = header.length;
  emit((type, value) => {
    if (type === "uchar") view.setUint8(offset, value);
    else if (type === "int") view.setInt32(offset, value, little);
    else if (type === "float") view.setFloat32(offset, value, little);
    else view.setFloat64(offset, value, little);
    offset += SIZES[type];
  });
  return bytes;
}
