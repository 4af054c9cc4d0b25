import type { Color, Polygons } from "../../mesh/polygons.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import { counted } from "../../repair/report.ts";
import type { Codec } from "../format.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { MISSING_LAST_LINE, type ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";
import { colorAt, LineWriter, tripleAt, uvsByVertex, type WriteContext } from "../writing.ts";

/** The prefixes say what a vertex has: UVs, a colour, a normal, a fourth coordinate, a stated dimension. */
const KEYWORD = /^(?:ST|C|N|4){0,5}OFF(?![a-z])/i;

interface Header {
  hasUvs: boolean;
  hasNormals: boolean;
  vertices: number;
  faces: number;
}

function readHeader(text: TextScanner): Header {
  text.nextLine();
  const start = text.at;
  const keyword = KEYWORD.exec(text.word())?.[0] ?? "";
  const prefixes = keyword.replace(/nOFF$/, "").toUpperCase();
  // The counts may follow at once, even with no space: "OFF8 6 0".
  text.at = start + keyword.length;
  if (text.takes("binary")) {
    text.fail("binary OFF is not supported. Save the file as text.", { code: "unsupported" });
  }
  const count = (what: string): number => {
    if (!text.hasWord()) text.nextLine();
    const value = text.integer(what);
    if (value < 0) text.fail(`${what} is ${value}, which is negative.`);
    return value;
  };
  if (prefixes.includes("4") || keyword.endsWith("nOFF") && count("the dimension") !== 3) {
    text.fail("the vertices are not three-dimensional.", { code: "unsupported" });
  }
  const vertices = count("the number of vertices"), faces = count("the number of faces");
  text.file.checkSize({ vertices, faces }, { line: text.line });
  return { hasUvs: prefixes.includes("ST"), hasNormals: prefixes.includes("N"), vertices, faces };
}

function restOfLine(text: TextScanner): number[] {
  const numbers: number[] = [];
  while (text.hasWord() && numbers.length < 16) numbers.push(text.attribute());
  return numbers;
}

function colorOf(numbers: number[], text: TextScanner): Color | undefined {
  if (numbers.length === 0) return undefined;
  if (numbers.length === 1) return void text.file.leaveOut("colours given as an index into a colour map");
  if (numbers.length > 4) text.file.leaveOutDamaged("or extra values after a colour", { line: text.line });
  if (numbers.length === 4 && numbers[3] !== 1 && numbers[3] !== 255) text.file.leaveOut("transparency");
  return [numbers[0], numbers[1], numbers[2] ?? NaN];
}

function readOff(file: ReadContext): Polygons {
  const text: TextScanner = new TextScanner(file);
  const { hasUvs, hasNormals, vertices, faces } = readHeader(text);
  const builder = new PolygonBuilder(file, () => ({ line: text.line }));
  const nextLine = (done: number, total: number, one: string, many?: string): void => {
    if (text.nextLine()) return;
    text.fail(
      `the header claims ${
        counted(total, one, many)
      }, but the file ends after ${done}. It seems to be truncated.`,
    );
  };
  if (hasNormals) file.leaveOutNormals();
  file.hasSeams = hasNormals || hasUvs;

  const uvList = new GrowableArray(new Float64Array(256));
  // If the header counts too many vertices, faces are read as vertices, and their lines have another length.
  const lineLengths = new Set<number>();
  for (let vertex = 0; vertex < vertices; vertex++) {
    nextLine(vertex, vertices, "vertex", "vertices");
    builder.addVertex(text.number("a coordinate"), text.number("a coordinate"), text.number("a coordinate"));
    const rest = restOfLine(text).slice(hasNormals ? 3 : 0);
    lineLengths.add(rest.length);
    if (hasUvs) {
      const uv = rest.length < 2 ? [NaN, NaN] : rest.splice(-2);
      if (uv.some(Number.isNaN)) file.leaveOutDamaged("UVs", { line: text.line });
      for (const value of uv) uvList.push(value);
    }
    const color = colorOf(rest, text);
    if (color) builder.colorVertex(color);
  }

  const uvs = uvList.toArray();
  let short = 0;
  for (let face = 0; face < faces; face++) {
    if (face === 0 || face < faces - 1 || lineLengths.size > 1) nextLine(face, faces, "face");
    else if (!text.nextLine()) {
      file.warn(MISSING_LAST_LINE);
      break;
    }
    const size = text.integer("the number of corners");
    if (size < 0) text.fail(`the face has ${size} corners.`);
    for (let corner = 0; corner < size; corner++) {
      const vertex = text.integer("a vertex index");
      if (vertex < 0 || vertex >= vertices) {
        text.fail(`the face uses vertex ${vertex}, but the file has ${vertices}, counted from 0.`);
      }
      if (size < 3) continue;
      builder.addCorner(vertex);
      if (hasUvs) builder.mapCorner(uvs[2 * vertex], uvs[2 * vertex + 1]);
    }
    if (size < 3) short++;
    else builder.endFace(undefined, colorOf(restOfLine(text), text));
  }
  if (short > 0) file.leaveOut(counted(short, "line or point", "lines or points"));
  if (text.nextLine()) file.leaveOut(`what follows the faces that the header counts, from line ${text.line}`);
  text.settleCommas();
  return builder.finish({ vertex: "by-notation", face: "by-notation" });
}

/** Always with a decimal point, since OFF takes whole numbers to run up to 255. */
function colorText(color: Color): string {
  return ` ${color.map((channel) => Number.isInteger(channel) ? channel.toFixed(1) : channel).join(" ")} 1.0`;
}

function writeOff(source: Polygons, file: WriteContext): Uint8Array {
  const polygons = file.withoutHoles(source);
  const { positions, corners, loopStarts, vertexColors, faceColors } = polygons;
  const vertices = positions.length / 3, faces = faceCountOf(polygons), uvs = uvsByVertex(polygons);
  file.leaveOut(polygons, ["groups"]);
  if (polygons.uvs && !uvs) {
    file.warn("Not written: UVs, since they have seams or gaps and OFF holds one for each vertex.");
  }
  if (vertexColors?.some(Number.isNaN)) file.warn("Vertices with no colour were written as white.");

  const out = new LineWriter();
  out.line(`${uvs ? "ST" : ""}${vertexColors ? "C" : ""}OFF\n${vertices} ${faces} 0`);
  for (let vertex = 0; vertex < vertices; vertex++) {
    const color = vertexColors ? colorText(colorAt(vertexColors, vertex) ?? [1, 1, 1]) : "";
    out.line(tripleAt(positions, vertex) + color + (uvs ? ` ${uvs[2 * vertex]} ${uvs[2 * vertex + 1]}` : ""));
    file.progress(vertex, vertices + faces);
  }
  for (let face = 0; face < faces; face++) {
    const outline = corners.subarray(loopStarts[face], loopStarts[face + 1]),
      color = colorAt(faceColors, face);
    out.line(`${outline.length} ${outline.join(" ")}${color ? colorText(color) : ""}`);
    file.progress(vertices + face, vertices + faces);
  }
  return out.finish();
}

export const off: Codec = {
  name: "off",
  recognizes: (file) => KEYWORD.test(file.firstWords),
  read: readOff,
  write: writeOff,
};
