import { type Asset, CHANNELS, type SceneObject } from "../../assets/model.ts";
import { findChannel } from "../../assets/normals.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { AssetView } from "../asset_writing.ts";
import { colorAt, groupOf, LineWriter, tripleAt, type WriteContext } from "../writing.ts";
import { NO_MATERIAL } from "./color_names.ts";
import { MtlWriter } from "./write_mtl.ts";

/** Writes each distinct line once, and returns for each corner the number of its line from 1, or 0. */
function writeDistinct(
  corners: number,
  out: LineWriter,
  lineOf: (corner: number) => string | undefined,
): Uint32Array {
  const numbers = new Map<string, number>();
  return new Uint32Array(corners).map((_, corner) => {
    const line = lineOf(corner);
    if (line === undefined) return 0;
    if (!numbers.has(line)) {
      numbers.set(line, numbers.size + 1);
      out.line(line);
    }
    return numbers.get(line)!;
  });
}

/** The faces of each object. No statement ends an object, so those that are in none come first. */
function facesByObject(view: AssetView, count: number): Map<SceneObject | undefined, Iterable<number>> {
  const faces = new Uint32Array(count).map((_, face) => face);
  if (view.objects.length === 0) return new Map([[undefined, faces]]);
  const found = groupBy(faces, view.objectOf);
  return new Map(
    [undefined, ...view.objects].filter((each) => found.has(each)).map((each) => [each, found.get(each)!]),
  );
}

export function writeObj(source: Asset, file: WriteContext): Uint8Array {
  const polygons = file.withoutHoles(source);
  const { positions, corners, loopStarts, uvs, vertexColors, faceColors } = polygons;
  const vertices = positions.length / 3;
  const faces = faceCountOf(polygons);
  const view = new AssetView({ ...polygons, assets: source.assets }, file);
  const materials = new MtlWriter(view, file);
  const hasLibrary = file.options.onCompanion && (faceColors || view.materials.length > 0);

  // Blender shows no vertex colours at all unless every vertex has one.
  if (vertexColors?.some(Number.isNaN)) file.warn("Vertices with no colour were written as white.");

  const out = new LineWriter();
  out.line("# Meshloom");
  if (hasLibrary) out.line(`mtllib ${materials.fileName}`);
  for (let vertex = 0; vertex < vertices; vertex++) {
    const color = vertexColors && (colorAt(vertexColors, vertex) ?? [1, 1, 1]);
    out.line(`v ${tripleAt(positions, vertex)}${color ? ` ${color.join(" ")}` : ""}`);
    file.progress(vertex, vertices + faces);
  }
  const uvNumbers = uvs &&
    writeDistinct(
      corners.length,
      out,
      (corner) => Number.isNaN(uvs[2 * corner]) ? undefined : `vt ${uvs[2 * corner]} ${uvs[2 * corner + 1]}`,
    );
  const normals = findChannel(polygons, CHANNELS.normal, "corner", 3)?.values.map((part) =>
    Math.round(part * 1e6) / 1e6
  );
  const normalNumbers = normals &&
    writeDistinct(corners.length, out, (corner) => `vn ${tripleAt(normals, corner)}`);
  const objects = facesByObject(view, faces);
  view.warnOfFlatObjects("OBJ", new Set(objects.keys()));
  let material = NO_MATERIAL;
  let done = vertices;
  for (const [object, members] of objects) {
    if (object) out.line(`o ${file.lineSafe(object.name || "Object", "Object")}`);
    // Some programs pass over the normals of faces that are not smooth.
    if (normals) out.line("s 1");
    // Without a `g`, a face is read into the group of its object's name.
    let group = object?.name;
    let statesMaterial = object !== undefined && material !== NO_MATERIAL;
    for (const face of members) {
      if (groupOf(polygons, face) !== group) {
        group = groupOf(polygons, face);
        out.line(group === undefined ? "g" : `g ${file.lineSafe(group)}`);
      }
      const wanted = materials.use(view.materialOf(face), colorAt(faceColors, face));
      if (wanted !== material || statesMaterial) out.line(`usemtl ${material = wanted}`);
      statesMaterial = false;
      const hasUvs = file.hasUvs(polygons, face);
      let line = "f";
      for (let corner = loopStarts[face]; corner < loopStarts[face + 1]; corner++) {
        line += ` ${corners[corner] + 1}`;
        if (hasUvs) line += `/${uvNumbers![corner]}`;
        if (normalNumbers) line += `${hasUvs ? "/" : "//"}${normalNumbers[corner]}`;
      }
      out.line(line);
      file.progress(done++, vertices + faces);
    }
  }
  if (hasLibrary) materials.write();
  return out.finish();
}
