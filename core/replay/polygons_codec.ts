/** Polygon data as compact bytes, for imports and checkpoints. */
import type { FaceStyle } from "../mesh/attributes.ts";
import { styleOfPolygon } from "../mesh/build.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { type ByteReader, type ByteWriter, MalformedError } from "./bytes.ts";
import { type Codec, type EditReader, type EditWriter, style as styleCodec } from "./codec.ts";

// Which of the optional parts follow.
const MIXED_FACES = 1;
const UVS = 2;
const VERTEX_COLORS = 4;
const STYLES = 8;

export const polygonsCodec: Codec<Polygons> = {
  write(writer: EditWriter, polygons: Polygons): void {
    const { positions, corners, loopStarts, faceStarts, uvs, vertexColors } = polygons;
    const faces = faceStarts.length - 1;
    const size = faces > 0 ? loopStarts[1] : 3;
    const uniform = loopStarts.length === faceStarts.length &&
      loopStarts.every((start, loop) => start === loop * size);
    const styled = polygons.faceColors || polygons.groups || polygons.locked;
    writer.uint(
      (uniform ? 0 : MIXED_FACES) | (uvs ? UVS : 0) | (vertexColors ? VERTEX_COLORS : 0) |
        (styled ? STYLES : 0),
    );
    for (const count of [positions.length / 3, faces, loopStarts.length - 1, corners.length]) {
      writer.uint(count);
    }
    // Enough for any positions and most corners. Memory that is never written costs nothing, unlike growing.
    writer.reserve(positions.length * 9 + corners.length * 3);
    writer.numbers(positions);
    if (!uniform) {
      writeSteps(writer, faceStarts);
      writeSteps(writer, loopStarts);
    }
    writeCorners(writer, corners);
    if (uvs) writeUvs(writer, uvs, corners, positions.length / 3);
    if (vertexColors) writer.numbers(vertexColors);
    if (styled) writeStyles(writer, polygons);
  },

  read(reader: EditReader): Polygons {
    const parts = reader.uint(15);
    const vertices = reader.count();
    const faces = reader.count();
    const loops = reader.count();
    const cornerCount = reader.count();
    if (vertices * 3 + cornerCount > reader.bytes.length - reader.offset) {
      throw new MalformedError("it ends too early");
    }
    const positions = readPositions(reader, vertices);
    const mixed = parts & MIXED_FACES;
    const faceStarts = readSteps(faces, loops, 1, () => mixed ? reader.uint() : 1);
    const loopStarts = readSteps(
      loops,
      cornerCount,
      3,
      () => mixed ? reader.uint() : Math.floor(cornerCount / loops),
    );
    const corners = readCorners(reader, cornerCount, vertices);
    const polygons: Polygons = { positions, corners, loopStarts, faceStarts };
    if (parts & UVS) polygons.uvs = readUvs(reader, corners, vertices);
    if (parts & VERTEX_COLORS) {
      polygons.vertexColors = new Float64Array(vertices * 3);
      for (let i = 0; i < vertices; i++) readValue(reader, polygons.vertexColors, i * 3, 3);
    }
    if (parts & STYLES) readStyles(reader, polygons);
    return polygons;
  },
};

function readPositions(reader: ByteReader, vertices: number): Float64Array {
  const positions = new Float64Array(vertices * 3);
  for (let i = 0; i < positions.length; i++) positions[i] = reader.number();
  return positions;
}

/** Neighbouring corners have neighbouring indices in most files, so their differences are short. */
function writeCorners(writer: ByteWriter, corners: Uint32Array): void {
  for (let i = 0, last = 0; i < corners.length; last = corners[i++]) writer.int(corners[i] - last);
}

function readCorners(reader: ByteReader, count: number, vertices: number): Uint32Array {
  const corners = new Uint32Array(count);
  for (let i = 0, vertex = 0; i < count; i++) {
    corners[i] = vertex += reader.int();
    if (vertex < 0 || vertex >= vertices) throw new MalformedError("a corner names no vertex");
  }
  return corners;
}

function writeSteps(writer: ByteWriter, starts: Uint32Array): void {
  for (let i = 1; i < starts.length; i++) writer.uint(starts[i] - starts[i - 1]);
}

/** Sums `count` steps of at least `least` up to `total`. */
function readSteps(count: number, total: number, least: number, readStep: () => number): Uint32Array {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < count; i++) {
    const step = readStep();
    if (step < least || starts[i] + step > total) {
      throw new MalformedError("a face or a loop has an impossible size");
    }
    starts[i + 1] = starts[i] + step;
  }
  if (starts[count] !== total) throw new MalformedError("its faces, loops and corners do not add up");
  return starts;
}

/** Reads numbers that are all there or all absent. */
function readValue(reader: ByteReader, into: Float64Array, at: number, width: number): void {
  for (let i = 0; i < width; i++) {
    into[at + i] = reader.optionalNumber();
    if (Number.isNaN(into[at + i]) !== Number.isNaN(into[at])) {
      throw new MalformedError("an attribute is partly missing");
    }
  }
}

/** Away from seams, all corners of a vertex share one UV: a flag says that a corner repeats the vertex's last. */
function writeUvs(writer: ByteWriter, uvs: Float64Array, corners: Uint32Array, vertices: number): void {
  const last = new Int32Array(vertices).fill(-1);
  corners.forEach((vertex, i) => {
    const at = last[vertex] * 2;
    const repeats = at >= 0 && Object.is(uvs[at], uvs[i * 2]) && Object.is(uvs[at + 1], uvs[i * 2 + 1]);
    if (at >= 0) writer.flag(repeats);
    if (!repeats) writer.numbers(uvs.subarray(i * 2, i * 2 + 2));
    last[vertex] = i;
  });
}

function readUvs(reader: ByteReader, corners: Uint32Array, vertices: number): Float64Array {
  const uvs = new Float64Array(corners.length * 2);
  const last = new Int32Array(vertices).fill(-1);
  corners.forEach((vertex, i) => {
    if (last[vertex] >= 0 && reader.flag()) uvs.copyWithin(i * 2, last[vertex] * 2, last[vertex] * 2 + 2);
    else readValue(reader, uvs, i * 2, 2);
    last[vertex] = i;
  });
  return uvs;
}

/** Runs of faces with one style. A style is spelled out where it first occurs, and numbered after that. */
function writeStyles(writer: EditWriter, polygons: Polygons): void {
  const { faceColors, groups, locked } = polygons;
  const faces = polygons.faceStarts.length - 1;
  const numbers = new Map<string, number>();
  const alike = (face: number, other: number): boolean =>
    groups?.ofFace[face] === groups?.ofFace[other] && locked?.[face] === locked?.[other] &&
    [0, 1, 2].every((part) => Object.is(faceColors?.[face * 3 + part], faceColors?.[other * 3 + part]));
  for (let face = 0, end = 0; face < faces; face = end) {
    while (end < faces && alike(face, end)) end++;
    const style = styleOfPolygon(polygons, face);
    const key = JSON.stringify(style);
    const known = numbers.get(key);
    writer.uint(end - face - 1);
    writer.uint(known ?? numbers.size);
    if (known !== undefined) continue;
    numbers.set(key, numbers.size);
    styleCodec.write(writer, style);
  }
}

function readStyles(reader: EditReader, polygons: Polygons): void {
  const faces = polygons.faceStarts.length - 1;
  const styles: FaceStyle[] = [];
  const faceColors = polygons.faceColors = new Float64Array(faces * 3).fill(NaN);
  const locked = polygons.locked = new Uint8Array(faces);
  const { names, ofFace } = polygons.groups = { names: [] as string[], ofFace: new Int32Array(faces) };
  for (let face = 0; face < faces;) {
    const end = face + 1 + reader.uint(faces - face - 1);
    const index = reader.uint(styles.length);
    if (index === styles.length) names.push(styles[styles.push(styleCodec.read(reader)) - 1].group ?? "");
    const style = styles[index];
    for (; face < end; face++) {
      if (style.color) faceColors.set(style.color, face * 3);
      ofFace[face] = style.group === undefined ? -1 : index;
      locked[face] = style.locked ? 1 : 0;
    }
  }
}
