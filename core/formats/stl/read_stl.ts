import type { Color, Polygons } from "../../mesh/polygons.ts";
import { counted } from "../../repair/report.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";

export const HEADER_BYTES = 84;
export const TRIANGLE_BYTES = 50;
/** Starts the header of our own files, in which a triangle without a colour of its own has none. */
export const OWN_HEADER = "Meshloom";

function claimedTriangles({ bytes }: ReadContext): number {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(80, true);
}

/** Binary STL has no signature, so its size is checked against its triangle count. Text read as a count claims gigabytes. */
export function hasSizeOfBinaryStl(file: ReadContext): boolean {
  return file.bytes.length >= HEADER_BYTES &&
    file.bytes.length === HEADER_BYTES + TRIANGLE_BYTES * claimedTriangles(file);
}

export function readStl(file: ReadContext): Polygons {
  const hasFacets = /outer\s+loop/i.test(file.head.slice(0, 1024));
  return hasSizeOfBinaryStl(file) || file.isBinary && !hasFacets ? readBinary(file) : readAscii(file);
}

function countTriangles(file: ReadContext): number {
  const { length } = file.bytes;
  if (length < HEADER_BYTES) {
    file.fail("the file ends within its header. It seems to be truncated.", { offset: length });
  }
  const claimed = claimedTriangles(file), held = Math.floor((length - HEADER_BYTES) / TRIANGLE_BYTES);
  if (claimed > held) {
    const cause = `the header claims ${counted(claimed, "triangle")}, but the file ends after ${
      counted(held, "triangle")
    }.`;
    file.fail(`${cause} It seems to be truncated or damaged.`, { offset: length });
  }
  // A program that writes to a stream cannot go back to fill in the count.
  const count = claimed === 0 ? held : claimed;
  if (count !== claimed) {
    file.warn(`The header claims no triangles, but ${counted(held, "triangle")} follow it.`);
  }
  const rest = length - HEADER_BYTES - count * TRIANGLE_BYTES;
  if (rest > 0) file.leaveOut(`${counted(rest, "byte")} after the last triangle that the header counts`);
  file.checkSize({ faces: count }, { offset: 80 });
  return count;
}

/** Magics, marked by "COLOR=" in the header, and VisCAM both pack five bits a channel, in opposite ways. */
function colorReaderOf({ bytes }: ReadContext): (attribute: number) => Color | undefined {
  const header = String.fromCharCode(...bytes.subarray(0, 80));
  const channel = (attribute: number, shift: number): number => (attribute >> shift & 31) / 31;
  const mark = header.indexOf("COLOR=");
  if (mark < 0 || mark > 70) {
    return (bits) => bits & 0x8000 ? [channel(bits, 10), channel(bits, 5), channel(bits, 0)] : undefined;
  }
  const overall = header.startsWith(OWN_HEADER)
    ? undefined
    : Array.from(bytes.subarray(mark + 6, mark + 9), (byte) => byte / 255) as Color;
  return (bits) => bits & 0x8000 ? overall : [channel(bits, 0), channel(bits, 5), channel(bits, 10)];
}

function readBinary(file: ReadContext): Polygons {
  const count = countTriangles(file), colorOf = colorReaderOf(file);
  const view = new DataView(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  let offset = 0;
  const builder = new PolygonBuilder(file, () => ({ offset }));
  for (let triangle = 0; triangle < count; triangle++) {
    const start = HEADER_BYTES + triangle * TRIANGLE_BYTES;
    for (offset = start + 12; offset < start + 48; offset += 12) {
      builder.addCorner(builder.vertexCount);
      builder.addVertex(
        view.getFloat32(offset, true),
        view.getFloat32(offset + 4, true),
        view.getFloat32(offset + 8, true),
      );
    }
    builder.endFace(undefined, colorOf(view.getUint16(offset, true)));
    if (triangle % 65_536 === 0) file.progress(triangle / count);
  }
  return builder.finish();
}

/** Goes by words, not lines, since some programs put a whole facet on one line. */
function readAscii(file: ReadContext): Polygons {
  const text = new TextScanner(file);
  const builder = new PolygonBuilder(file, () => ({ line: text.line }));
  const hasMore = (): boolean => text.hasWord() || text.nextLine();
  let solid: string | undefined, cornersBefore = 0;
  const isWithinFacet = (): boolean => builder.cornerCount > cornersBefore;
  const endFacet = (): void => {
    if (!isWithinFacet()) return;
    if (builder.cornerCount - cornersBefore < 3) text.fail("the facet has fewer than three vertices.");
    builder.endFace(solid);
    cornersBefore = builder.cornerCount;
  };

  for (let more = text.nextLine(); more; more = hasMore()) {
    if (text.takes("vertex")) {
      builder.addCorner(builder.vertexCount);
      builder.addVertex(
        text.number("a coordinate"),
        text.number("a coordinate"),
        text.number("a coordinate"),
      );
    } else if (text.takes("facet")) {
      if (isWithinFacet()) text.fail('a facet starts before the last one has its "endloop".');
    } else if (text.takes("normal")) {
      // Normals are often zero or NaN, and the order of the vertices says the same.
      for (let i = 0; text.hasWord() && !text.takes("outer") && !text.takes("outerloop"); i++) {
        if (i >= 3 && /[a-z]/i.test(String.fromCharCode(text.bytes[text.at]))) break;
        text.skipWord();
      }
    } else if (text.takes("outer") || text.takes("loop")) continue;
    else if (text.takes("endloop") || text.takes("endfacet")) endFacet();
    else {
      let word = text.word().toLowerCase();
      if (word === "end") word += text.word().toLowerCase();
      if (word === "endloop" || word === "endfacet") endFacet();
      else if (word === "solid" && !isWithinFacet()) solid = text.name();
      else if (word === "endsolid" && !isWithinFacet()) {
        text.name();
        solid = undefined;
      } else if (word === "color") {
        text.name();
        file.leaveOut("the colours of an ASCII STL file");
      } else if (isWithinFacet() && Number.isFinite(Number(word))) {
        file.leaveOutDamaged("or extra values after a vertex's position", { line: text.line });
      } else if (word !== "outerloop") {
        const advice = text.at >= text.bytes.length ? " The file seems to be truncated." : "";
        text.fail(
          `expected a keyword of STL, such as "facet" or "vertex", but found ${quoted(word)}.${advice}`,
        );
      }
    }
  }
  if (isWithinFacet()) text.fail("the file ends within a facet. It seems to be truncated.");
  if (solid !== undefined) {
    if (builder.faceCount === 0) text.fail("the file ends before its first facet. It seems to be truncated.");
    file.warn('The file ends without "endsolid". If it was cut short, faces are missing.');
  }
  text.settleCommas();
  return builder.finish();
}
