import { Document, type GLTF, type Material, type Primitive } from "@gltf-transform/core";
import type { Vec3 } from "../../geometry/vector.ts";
import type { Color, Polygons } from "../../mesh/polygons.ts";
import { boundsOf } from "../../repair/bounds.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import { COVERED_COLOR, dataUriOf, linearOf, MemoryIO } from "./io.ts";
import { materialNameOf } from "../obj/mtl.ts";
import { colorAt, groupOf, type WriteContext } from "../writing.ts";

/** Each material is a draw call, so more face colours than this are written on the corners instead. */
const MAX_MATERIALS = 1024;

/** float32 is coarse far from the origin, so a distant model is stored about its centre, and its node moves it. */
function originOf(positions: Float64Array): Vec3 {
  const { min, max, size } = boundsOf(positions);
  const center = min.map((low, axis) => low / 2 + max[axis] / 2) as Vec3;
  return Math.hypot(...center) > 4 * size ? center : [0, 0, 0];
}

/** A node for each group, and within it a primitive for each colour and set of attributes. */
class GltfWriter {
  readonly document = new Document();
  readonly #file: WriteContext;
  readonly #triangles: Polygons;
  readonly #origin: Vec3;
  readonly #positions: Float64Array;
  readonly #materials = new Map<string, Material>();
  /** The face colours that become materials, and those that go on corners. */
  #materialColors: Float64Array | undefined;
  #cornerColors: Float64Array | undefined;
  #done = 0;

  constructor(polygons: Polygons, file: WriteContext) {
    const triangles = this.#triangles = file.asTriangles(polygons);
    this.#file = file;
    this.#origin = originOf(triangles.positions);
    this.#positions = triangles.positions.map((value, i) => value - this.#origin[i % 3]);
    file.checkFloat32(this.#positions);
    const faces = new Uint32Array(faceCountOf(triangles)).map((_, face) => face);
    this.#placeFaceColors(faces);

    const { document } = this;
    document.getRoot().getAsset().generator = "Meshloom";
    if (faces.length === 0) return;
    const scene = document.createScene();
    document.getRoot().setDefaultScene(scene);
    document.createBuffer();
    for (const [group = "", members] of groupBy(faces, (face) => groupOf(triangles, face))) {
      const mesh = document.createMesh(group);
      for (const alike of groupBy(members, (face) => this.#kindOf(face)).values()) {
        mesh.addPrimitive(this.#primitiveOf(alike));
      }
      scene.addChild(document.createNode(group).setMesh(mesh).setTranslation(this.#origin));
    }
  }

  #placeFaceColors(faces: Uint32Array): void {
    const { faceColors, vertexColors } = this.#triangles, distinct = new Set<string | undefined>();
    if (!faceColors) return;
    const tooMany = faces.some((face) =>
      distinct.add(colorAt(faceColors, face)?.join()).size > MAX_MATERIALS
    );
    if (!tooMany) this.#materialColors = faceColors;
    else if (!vertexColors) this.#cornerColors = faceColors;
    else {this.#file.warn(
        "Not written: face colours, since they are too many to be materials and vertices have colours too.",
      );}
  }

  #colorOfCorner(corner: number): Color | undefined {
    const { vertexColors, corners } = this.#triangles;
    return colorAt(this.#cornerColors, Math.floor(corner / 3)) ?? colorAt(vertexColors, corners[corner]);
  }

  #hasColors(face: number): boolean {
    return [0, 1, 2].some((i) => this.#colorOfCorner(3 * face + i));
  }

  #kindOf(face: number): string {
    return `${this.#file.hasUvs(this.#triangles, face)} ${this.#hasColors(face)} ${
      colorAt(this.#materialColors, face)
    }`;
  }

  #materialOf(color: Color | undefined): Material {
    const name = color ? materialNameOf(color) : "plain";
    if (!this.#materials.has(name)) {
      // The default material is a metal, which looks black without an environment.
      const material = this.document.createMaterial(name).setMetallicFactor(0);
      if (color) material.setBaseColorFactor([linearOf(color[0]), linearOf(color[1]), linearOf(color[2]), 1]);
      this.#materials.set(name, material);
    }
    return this.#materials.get(name)!;
  }

  /** glTF has its attributes on vertices, so a vertex is written once for each UV that it has. */
  #primitiveOf(faces: number[]): Primitive {
    const { corners } = this.#triangles, file = this.#file;
    const uvs = file.hasUvs(this.#triangles, faces[0]) ? this.#triangles.uvs : undefined;
    const indices = new Uint32Array(3 * faces.length), sourceList = new GrowableArray(new Uint32Array(256));
    const written = new Map<number | string, number>();
    faces.forEach((face, i) => {
      for (let k = 0, corner = 3 * face; k < 3; k++, corner++) {
        const vertex = corners[corner];
        const key = this.#cornerColors
          ? corner
          : uvs
          ? `${vertex} ${uvs[2 * corner]} ${uvs[2 * corner + 1]}`
          : vertex;
        if (!written.has(key)) {
          written.set(key, sourceList.length);
          sourceList.push(corner);
        }
        indices[3 * i + k] = written.get(key)!;
      }
      file.progress(this.#done++, corners.length / 3);
    });

    const sources = sourceList.toArray();
    const primitive = this.document.createPrimitive().setMaterial(
      this.#materialOf(colorAt(this.#materialColors, faces[0])),
    );
    const buffer = this.document.getRoot().listBuffers()[0];
    const setAttribute = (
      name: string,
      width: 2 | 3,
      valueAt: (corner: number, k: number) => number,
    ): void => {
      const values = new Float32Array(width * sources.length).map((_, i) =>
        valueAt(sources[Math.floor(i / width)], i % width)
      );
      const type: GLTF.AccessorType = `VEC${width}`;
      primitive.setAttribute(name, this.document.createAccessor("", buffer).setType(type).setArray(values));
    };
    setAttribute("POSITION", 3, (corner, axis) => this.#positions[3 * corners[corner] + axis]);
    if (uvs) {
      setAttribute("TEXCOORD_0", 2, (corner, k) => k === 0 ? uvs[2 * corner] : 1 - uvs[2 * corner + 1]);
    }
    if (this.#hasColors(faces[0])) {
      if (sources.some((corner) => !this.#colorOfCorner(corner))) {
        file.warn("Vertices with no colour were written as white.");
      }
      const semantic = colorAt(this.#materialColors, faces[0]) ? COVERED_COLOR : "COLOR_0";
      setAttribute(semantic, 3, (corner, k) => linearOf(this.#colorOfCorner(corner)?.[k] ?? 1));
    }
    const narrowed = sources.length < 65_535 ? Uint16Array.from(indices) : indices;
    return primitive.setIndices(this.document.createAccessor("", buffer).setArray(narrowed));
  }
}

export function writeGlb(polygons: Polygons, file: WriteContext): Promise<Uint8Array> {
  return new MemoryIO().writeBinary(new GltfWriter(polygons, file).document);
}

/** One JSON file, with its buffer as a data URI. */
export async function writeEmbeddedGltf(polygons: Polygons, file: WriteContext): Promise<Uint8Array> {
  const { json, resources } = await new MemoryIO().writeJSON(new GltfWriter(polygons, file).document);
  for (const buffer of json.buffers ?? []) buffer.uri = dataUriOf(resources[buffer.uri!]);
  return new TextEncoder().encode(JSON.stringify(json));
}
