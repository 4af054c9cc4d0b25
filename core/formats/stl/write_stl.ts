import { areaVector } from "../../geometry/plane.ts";
import { normalize } from "../../geometry/vector.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import { faceCountOf, pointsOf } from "../../repair/face_list.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { FormatError } from "../format_error.ts";
import { HEADER_BYTES, OWN_HEADER, TRIANGLE_BYTES } from "./read_stl.ts";
import { colorAt, groupOf, LineWriter, type WriteContext } from "../writing.ts";

export function writeStl(source: Polygons, file: WriteContext): Uint8Array {
  if (file.options.encoding === "binary-big-endian") {
    throw new FormatError('STL has no big-endian form. Use "binary" or "ascii".', { code: "unsupported" });
  }
  const triangles = file.asTriangles(source);
  return file.options.encoding === "ascii" ? writeAscii(triangles, file) : writeBinary(triangles, file);
}

/** The normal, then the three corners. */
function facetOf(triangles: Polygons, face: number): number[][] {
  const points = pointsOf(triangles, [3 * face, 3 * face + 1, 3 * face + 2]);
  return [normalize(areaVector(points)), ...points];
}

/** One solid for each group. */
function writeAscii(triangles: Polygons, file: WriteContext): Uint8Array {
  file.leaveOut(triangles, ["uvs", "vertexColors", "faceColors"], "ASCII STL");
  const faces = new Uint32Array(faceCountOf(triangles)).map((_, face) => face);
  const solids = groupBy(faces, (face) => groupOf(triangles, face));
  if (solids.size === 0) solids.set(undefined, []);
  const out = new LineWriter();
  let done = 0;
  for (const [group, members] of solids) {
    const name = group === undefined ? "" : file.lineSafe(group);
    out.line(`solid ${name}`);
    for (const face of members) {
      const [normal, a, b, c] = facetOf(triangles, face).map((numbers) => numbers.join(" "));
      out.line(
        `facet normal ${normal}\n outer loop\n  vertex ${a}\n  vertex ${b}\n  vertex ${c}\n endloop\nendfacet`,
      );
      file.progress(done++, faces.length);
    }
    out.line(`endsolid ${name}`);
  }
  return out.finish();
}

/** Face colours go in the attribute word, as Magics has them. */
function writeBinary(triangles: Polygons, file: WriteContext): Uint8Array {
  file.leaveOut(triangles, ["uvs", "vertexColors", "groups"], "binary STL");
  file.checkFloat32(triangles.positions);
  const { faceColors } = triangles, count = faceCountOf(triangles);
  const bytes = new Uint8Array(HEADER_BYTES + TRIANGLE_BYTES * count), view = new DataView(bytes.buffer);
  const header = faceColors ? `${OWN_HEADER} COLOR=\xcc\xcc\xcc\xff` : OWN_HEADER;
  bytes.set(Array.from(header.padEnd(80), (character) => character.charCodeAt(0)));
  view.setUint32(80, count, true);
  if (faceColors?.some((channel) => Math.abs(Math.round(channel * 31) / 31 - channel) > 1e-9)) {
    file.warn("Face colours were rounded to the five bits a channel that binary STL holds.");
  }
  for (let face = 0, offset = HEADER_BYTES; face < count; face++, offset += 2) {
    for (const vector of facetOf(triangles, face)) {
      for (let axis = 0; axis < 3; axis++, offset += 4) view.setFloat32(offset, vector[axis], true);
    }
    if (faceColors) {
      const levels = colorAt(faceColors, face)?.map((channel) => Math.round(channel * 31));
      view.setUint16(offset, levels ? levels[0] | levels[1] << 5 | levels[2] << 10 : 0x8000, true);
    }
    file.progress(face, count);
  }
  return bytes;
}
