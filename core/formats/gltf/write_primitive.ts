import type { Document, Primitive } from "@gltf-transform/core";
import { linearOf } from "../../assets/color.ts";
import { MAX_UV_SETS } from "../../assets/contents.ts";
import { CHANNELS, type Material, MATERIAL_FIELDS, texturesOf } from "../../assets/model.ts";
import { cornerNormals, findChannel } from "../../assets/normals.ts";
import { readFields } from "../../assets/records.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import type { Color, Polygons } from "../../mesh/polygons.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import type { AssetView } from "../asset_writing.ts";
import { materialNameOf } from "../obj/color_names.ts";
import { colorAt, type WriteContext } from "../writing.ts";
import { COVERED_COLOR, PLAIN_MATERIAL } from "./io.ts";
import { tangentsOf, tangentUvSetOf } from "./tangents.ts";
import type { MaterialWriter } from "./write_materials.ts";

/** Each material is a draw call, so more face colours than this are written on the corners instead. */
const MAX_MATERIALS = 1024;
const WHITE: Color = [1, 1, 1];

interface Attribute {
  semantic: string;
  width: 2 | 3 | 4;
  valueAt(corner: number, part: number): number;
}

/** Turns triangles into primitives. */
export class PrimitiveWriter {
  /** The most that float32 has moved a vertex. */
  roundingError = 0;
  readonly #document: Document;
  readonly #triangles: Polygons;
  readonly #view: AssetView;
  readonly #materials: MaterialWriter;
  readonly #file: WriteContext;
  readonly #uvSets: (Float64Array | undefined)[];
  readonly #normals: Float64Array | undefined;
  readonly #vertexAlphas: Float64Array | undefined;
  readonly #faceAlphas: Float64Array | undefined;
  /** For faces without a material. glTF's default is a metal, which looks black without an environment. */
  readonly #plainMaterials = new Map<string, Material>();
  /** The face colours that become materials, and those that go on corners. */
  #materialColors: Float64Array | undefined;
  #cornerColors: Float64Array | undefined;
  #flatNormals: Float64Array | undefined;
  #done = 0;

  constructor(
    document: Document,
    triangles: Polygons,
    view: AssetView,
    materials: MaterialWriter,
    file: WriteContext,
  ) {
    this.#document = document;
    this.#triangles = triangles;
    this.#view = view;
    this.#materials = materials;
    this.#file = file;
    this.#uvSets = Array.from(
      { length: MAX_UV_SETS },
      (_, set) => set === 0 ? triangles.uvs : findChannel(triangles, `uv${set}`, "corner", 2)?.values,
    );
    this.#normals = findChannel(triangles, CHANNELS.normal, "corner", 3)?.values;
    this.#vertexAlphas = findChannel(triangles, CHANNELS.alpha, "vertex", 1)?.values;
    this.#faceAlphas = findChannel(triangles, CHANNELS.alpha, "face", 1)?.values;
    this.#placeFaceColors();
  }

  /** A primitive for each material, colour and set of attributes among the faces, with positions from `pivot`. */
  write(faces: readonly number[], pivot: Vec3): Primitive[] {
    return [...groupBy(faces, (face) => this.#kindOf(face)).values()].map((alike) =>
      this.#primitiveOf(alike, pivot)
    );
  }

  #placeFaceColors(): void {
    const { faceColors, vertexColors } = this.#triangles;
    if (!faceColors) return;
    const distinct = new Set<string | undefined>();
    for (let face = 0; face < faceCountOf(this.#triangles) && distinct.size <= MAX_MATERIALS; face++) {
      distinct.add(colorAt(faceColors, face)?.join());
    }
    if (distinct.size <= MAX_MATERIALS) this.#materialColors = faceColors;
    else if (!vertexColors) this.#cornerColors = faceColors;
    else {
      this.#file.warn(
        "Not written: face colours, since they are too many to be materials and vertices have colours too.",
      );
    }
  }

  #colorOfCorner(corner: number): Color | undefined {
    const { vertexColors, corners } = this.#triangles;
    return colorAt(this.#cornerColors, Math.floor(corner / 3)) ?? colorAt(vertexColors, corners[corner]);
  }

  #alphaOfCorner(corner: number): number {
    const ofFace = this.#faceAlphas?.[Math.floor(corner / 3)] ?? NaN;
    const alpha = Number.isNaN(ofFace) ? this.#vertexAlphas?.[this.#triangles.corners[corner]] ?? 1 : ofFace;
    return alpha < 1 ? Math.max(0, alpha) : 1;
  }

  #hasColors(face: number): boolean {
    return [0, 1, 2].some((i) => this.#colorOfCorner(3 * face + i));
  }

  /** How many UV sets a face has, counting those that are missing before its last. */
  #uvSetCountOf(face: number): number {
    for (let set = MAX_UV_SETS - 1; set > 0; set--) {
      if (this.#uvSets[set] && !Number.isNaN(this.#uvSets[set]![6 * face])) return set + 1;
    }
    return Number(this.#file.hasUvs(this.#triangles, face));
  }

  #kindOf(face: number): string {
    const color = colorAt(this.#materialColors, face);
    return `${this.#uvSetCountOf(face)} ${this.#hasColors(face)} ${color} ${
      this.#view.materialOf(face)?.key
    }`;
  }

  #plainMaterial(color: Color | undefined, isTransparent: boolean): Material {
    const name = color ? materialNameOf(color) : PLAIN_MATERIAL;
    const key = `${name} ${isTransparent}`;
    if (!this.#plainMaterials.has(key)) {
      const baseColor = [...(color ?? WHITE).map(linearOf), 1] as Material["baseColor"];
      const alphaMode = isTransparent ? "BLEND" : "OPAQUE";
      this.#plainMaterials.set(key, { ...readFields(MATERIAL_FIELDS), key, name, baseColor, alphaMode });
    }
    return this.#plainMaterials.get(key)!;
  }

  /** Our vertex colours are what shows, while glTF multiplies them by the base colour. So they are divided by it. */
  #coloringOf(faces: number[]): { material: Material; attributes: Attribute[] } {
    const someCorner = (test: (corner: number) => unknown): boolean =>
      faces.some((face) => test(3 * face) || test(3 * face + 1) || test(3 * face + 2));
    const paint = colorAt(this.#materialColors, faces[0]);
    const hasColors = this.#hasColors(faces[0]);
    const hasAlpha = Boolean(this.#vertexAlphas ?? this.#faceAlphas) &&
      someCorner((corner) => this.#alphaOfCorner(corner) < 1);
    const linearAt = (corner: number, part: number): number =>
      linearOf(this.#colorOfCorner(corner)?.[part] ?? 1);
    if (hasColors && someCorner((corner) => !this.#colorOfCorner(corner))) {
      this.#file.warn("Vertices with no colour were written as white.");
    }
    const showsColors = hasColors && !paint;
    const own = this.#view.materialOf(faces[0]);
    const outshines = own && showsColors &&
      someCorner((corner) => [0, 1, 2].some((part) => linearAt(corner, part) > own.baseColor[part] + 1e-6));
    const material = own
      ? this.#view.painted(own, outshines ? WHITE : paint)
      : this.#plainMaterial(paint, hasAlpha);
    const attributes: Attribute[] = [];
    if (hasColors && paint) attributes.push({ semantic: COVERED_COLOR, width: 3, valueAt: linearAt });
    if (showsColors || hasAlpha) {
      const valueAt = (corner: number, part: number): number => {
        if (part === 3) return this.#alphaOfCorner(corner);
        const base = material.baseColor[part];
        return showsColors && base > 0 ? Math.min(1, linearAt(corner, part) / base) : 1;
      };
      attributes.push({ semantic: "COLOR_0", width: hasAlpha ? 4 : 3, valueAt });
    }
    return { material, attributes };
  }

  /** The UV sets that the faces have or that their material needs, and their normals. */
  #cornerAttributesOf(face: number, material: Material): Attribute[] {
    const needed = texturesOf(material).map(({ uvSet = 0 }) => uvSet < MAX_UV_SETS ? uvSet + 1 : 0);
    const attributes = this.#uvSets.slice(0, Math.max(this.#uvSetCountOf(face), ...needed)).map((
      uvs,
      set,
    ): Attribute => ({
      semantic: `TEXCOORD_${set}`,
      width: 2,
      valueAt: (corner, part) => part === 0 ? uvs?.[2 * corner] || 0 : 1 - (uvs?.[2 * corner + 1] || 0),
    }));
    const needsNormals = tangentUvSetOf(material) !== undefined;
    const normals = this.#normals ??
      (needsNormals ? this.#flatNormals ??= cornerNormals(this.#triangles) : undefined);
    if (!normals) return attributes;
    // A face without area has no normal, but glTF needs one of unit length.
    const valueAt = (corner: number, part: number): number =>
      normals[3 * corner] || normals[3 * corner + 1] || normals[3 * corner + 2]
        ? normals[3 * corner + part]
        : part % 2;
    return [...attributes, { semantic: "NORMAL", width: 3, valueAt }];
  }

  /** glTF has its attributes on vertices, so a vertex is written once for each UV and normal that it has. */
  #primitiveOf(faces: number[], pivot: Vec3): Primitive {
    const { corners, positions } = this.#triangles;
    const { material, attributes: colors } = this.#coloringOf(faces);
    const others = this.#cornerAttributesOf(faces[0], material);
    const varying = this.#cornerColors || this.#faceAlphas ? [...others, ...colors] : others;
    const indices = new Uint32Array(3 * faces.length);
    const sourceList = new GrowableArray(new Uint32Array(256));
    const written = new Map<number | string, number>();
    faces.forEach((face, i) => {
      for (let k = 0, corner = 3 * face; k < 3; k++, corner++) {
        let key: number | string = corners[corner];
        for (const { width, valueAt } of varying) {
          for (let part = 0; part < width; part++) key = `${key} ${Math.fround(valueAt(corner, part))}`;
        }
        if (!written.has(key)) {
          written.set(key, sourceList.length);
          sourceList.push(corner);
        }
        indices[3 * i + k] = written.get(key)!;
      }
      this.#file.progress(this.#done++, corners.length / 3);
    });

    const positionAt = (corner: number, axis: number): number => {
      const value = positions[3 * corners[corner] + axis] - pivot[axis];
      this.roundingError = Math.max(this.roundingError, Math.abs(Math.fround(value) - value));
      return value;
    };
    const document = this.#document;
    const [buffer] = document.getRoot().listBuffers();
    const sources = sourceList.toArray();
    const isPainted = colorAt(this.#materialColors, faces[0]) !== undefined;
    const primitive = document.createPrimitive().setMaterial(this.#materials.add(material, isPainted));
    const position: Attribute = { semantic: "POSITION", width: 3, valueAt: positionAt };
    for (const { semantic, width, valueAt } of [position, ...others, ...colors]) {
      const values = new Float32Array(width * sources.length).map((_, i) =>
        valueAt(sources[Math.floor(i / width)], i % width)
      );
      primitive.setAttribute(
        semantic,
        document.createAccessor("", buffer).setType(`VEC${width}`).setArray(values),
      );
    }
    const uvSet = tangentUvSetOf(material);
    if (uvSet !== undefined) {
      const [points, normals, uvs] = ["POSITION", "NORMAL", `TEXCOORD_${uvSet}`].map((semantic) =>
        primitive.getAttribute(semantic)?.getArray() as Float32Array
      );
      const tangents = tangentsOf(indices, points, normals, uvs);
      primitive.setAttribute(
        "TANGENT",
        document.createAccessor("", buffer).setType("VEC4").setArray(tangents),
      );
    }
    const narrowed = sources.length < 65_535 ? Uint16Array.from(indices) : indices;
    return primitive.setIndices(document.createAccessor("", buffer).setArray(narrowed));
  }
}
