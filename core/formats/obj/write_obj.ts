import type { Polygons } from "../../mesh/polygons.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { materialNameOf, NO_MATERIAL, writeMtl } from "./mtl.ts";
import { colorAt, groupOf, LineWriter, tripleAt, type WriteContext } from "../writing.ts";

/** Writes each distinct UV once, and returns for each corner its number from 1, or 0. */
function writeUvs(uvs: Float64Array, out: LineWriter): Uint32Array {
  const numbers = new Map<string, number>();
  return new Uint32Array(uvs.length / 2).map((_, corner) => {
    if (Number.isNaN(uvs[2 * corner])) return 0;
    const line = `vt ${uvs[2 * corner]} ${uvs[2 * corner + 1]}`;
    if (!numbers.has(line)) {
      numbers.set(line, numbers.size + 1);
      out.line(line);
    }
    return numbers.get(line)!;
  });
}

export function writeObj(source: Polygons, file: WriteContext): Uint8Array {
  const polygons = file.withoutHoles(source);
  const { positions, corners, loopStarts, uvs, vertexColors, faceColors } = polygons;
  const vertices = positions.length / 3, faces = faceCountOf(polygons);
  const { name = "model", onCompanion } = file.options;
  const library = faceColors && onCompanion &&
    `${name.replace(/^.*[\\/]|\.[^.\\/]*$/gs, "").replace(/[\s\p{Cc}#]/gu, "_")}.mtl`;

  // Blender shows no vertex colours at all unless every vertex has one.
  if (vertexColors?.some(Number.isNaN)) file.warn("Vertices with no colour were written as white.");

  const out = new LineWriter();
  out.line("# Meshloom");
  if (library) out.line(`mtllib ${library}`);
  for (let vertex = 0; vertex < vertices; vertex++) {
    const color = vertexColors && (colorAt(vertexColors, vertex) ?? [1, 1, 1]);
    out.line(`v ${tripleAt(positions, vertex)}${color ? ` ${color.join(" ")}` : ""}`);
    file.progress(vertex, vertices + faces);
  }
  const uvNumbers = uvs && writeUvs(uvs, out);
  const materials = new Set<string>();
  let group: string | undefined, material = NO_MATERIAL;
  for (let face = 0; face < faces; face++) {
    if (groupOf(polygons, face) !== group) {
      group = groupOf(polygons, face);
      out.line(group === undefined ? "g" : `g ${file.lineSafe(group)}`);
    }
    const color = colorAt(faceColors, face), wanted = color ? materialNameOf(color) : NO_MATERIAL;
    if (wanted !== material) {
      materials.add(material = wanted);
      out.line(`usemtl ${material}`);
    }
    const hasUvs = file.hasUvs(polygons, face);
    let line = "f";
    for (let corner = loopStarts[face]; corner < loopStarts[face + 1]; corner++) {
      line += hasUvs ? ` ${corners[corner] + 1}/${uvNumbers![corner]}` : ` ${corners[corner] + 1}`;
    }
    out.line(line);
    file.progress(vertices + face, vertices + faces);
  }
  if (library) onCompanion(library, writeMtl(materials));
  return out.finish();
}
