import { type Accessor, type GLTF, Primitive } from "@gltf-transform/core";
import { mat3, vec3 } from "gl-matrix";
import { srgbOf } from "../../assets/color.ts";
import { MAX_UV_SETS } from "../../assets/contents.ts";
import { CHANNELS } from "../../assets/model.ts";
import { normalize, transformPoint, type Vec3 } from "../../geometry/vector.ts";
import type { Color, PolygonChannel, Polygons } from "../../mesh/polygons.ts";
import { ChannelBuilder, channelOfRuns, type FaceRun } from "../channel_builder.ts";
import { materialNameOf } from "../obj/color_names.ts";
import { type Matrix, mirrors } from "../placement.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { forEachStripTriangle } from "../strips.ts";
import { COVERED_COLOR, isOurs } from "./io.ts";
import { activeTargetsOf, elementOf, influencesOf, skinMatrixOf } from "./pose.ts";

const { POINTS, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;
const WHITE: Color = [1, 1, 1];

/** How one copy of a mesh stands in the world. */
export interface Pose {
  matrix: Matrix;
  /** The transform of each joint. They take the place of `matrix`, as glTF prescribes. */
  joints?: Matrix[];
  /** Of the morph targets. */
  weights?: number[];
}

function colorOf(linear: number[], factor: number[] = WHITE): Color {
  return [srgbOf(linear[0] * factor[0]), srgbOf(linear[1] * factor[1]), srgbOf(linear[2] * factor[2])];
}

/** A function that turns normals as a transform turns their faces. It gives `undefined` where no direction is left. */
function normalTransformOf(matrix: Matrix): (normal: number[]) => Vec3 | undefined {
  const turn = mat3.normalFromMat4([] as number[], matrix);
  return (normal) => {
    const turned = turn && normalize(vec3.transformMat3([0, 0, 0], normal, turn) as Vec3);
    return turned?.some(Boolean) && turned.every(Number.isFinite) ? turned : undefined;
  };
}

/** Turns primitives into faces. */
export class PrimitiveReader {
  readonly #file: ReadContext;
  readonly #json: GLTF.IGLTF;
  readonly #accessors: Map<number, Accessor>;
  readonly #builder: PolygonBuilder;
  /** For each accessor of positions, the vertex last made from each element. Primitives may share one. */
  readonly #made = new Map<Accessor, Int32Array>();
  readonly #isAllWhite = new Map<Accessor, boolean>();
  readonly #materialKeys: ReadonlySet<string>;
  readonly #objectRuns: FaceRun[] = [];
  readonly #materialRuns: FaceRun[] = [];
  readonly #normals = new ChannelBuilder(CHANNELS.normal, "corner", 3, "normalized");
  readonly #alphas = new ChannelBuilder(CHANNELS.alpha, "vertex", 1);
  readonly #furtherUvs = Array.from(
    { length: MAX_UV_SETS - 1 },
    (_, i) => new ChannelBuilder(`uv${i + 1}`, "corner", 2),
  );
  #isTransparent = false;

  constructor(
    file: ReadContext,
    json: GLTF.IGLTF,
    accessors: Map<number, Accessor>,
    materialKeys: ReadonlySet<string>,
  ) {
    this.#materialKeys = materialKeys;
    this.#file = file;
    this.#json = json;
    this.#accessors = accessors;
    this.#builder = new PolygonBuilder(file, () => ({}));
  }

  /** The faces from here on are in this object. */
  startObject(key: string | undefined): void {
    this.#objectRuns.push({ key, start: this.#builder.faceCount });
  }

  finish(): [Polygons, PolygonChannel[]] {
    const { vertexCount, cornerCount, faceCount } = this.#builder;
    return [this.#builder.finish(), [
      ...channelOfRuns(CHANNELS.object, this.#objectRuns, faceCount),
      ...channelOfRuns(CHANNELS.material, this.#materialRuns, faceCount),
      ...[this.#normals, ...this.#furtherUvs].flatMap((channel) => channel.finish(cornerCount)),
      ...this.#isTransparent ? this.#alphas.finish(vertexCount) : [],
    ]];
  }

  #indexCountOf({ indices, attributes }: GLTF.IMeshPrimitive): number {
    return this.#accessors.get(indices ?? attributes.POSITION)?.getCount() ?? 0;
  }

  faceCountOf(primitive: GLTF.IMeshPrimitive): number {
    const { mode = TRIANGLES } = primitive;
    const count = this.#indexCountOf(primitive);
    return mode === TRIANGLES ? Math.floor(count / 3) : mode > TRIANGLES ? count - 2 : 0;
  }

  /** A material's base colour, in linear values. */
  #baseColorOf({ material: index }: GLTF.IMeshPrimitive): number[] | undefined {
    if (index === undefined) return undefined;
    const material = this.#json.materials?.[index];
    if (!material) return void this.#file.leaveOutDamaged("materials");
    const factor = material.pbrMetallicRoughness?.baseColorFactor;
    // White is glTF's default and is left out of a file, so only our own name for it shows that it was meant.
    if (factor === undefined) return material.name === materialNameOf(WHITE) ? WHITE : undefined;
    return [0, 1, 2].every((i) => Number.isFinite(factor?.[i]))
      ? factor
      : void this.#file.leaveOutDamaged("colours");
  }

  /** Whether the vertex colours change the base colour, which they multiply. Exporters often write all white. */
  #isTinted({ attributes: { COLOR_0 } }: GLTF.IMeshPrimitive): boolean {
    const colors = this.#accessors.get(COLOR_0);
    if (!colors) return false;
    if (!this.#isAllWhite.has(colors)) {
      let vertex = 0;
      while (elementOf(colors, vertex, 3)?.every((channel, i) => channel === 1 || i === 3)) vertex++;
      this.#isAllWhite.set(colors, vertex === colors.getCount());
    }
    return !this.#isAllWhite.get(colors);
  }

  /** A function that gives a vertex's value of an attribute, morphed, or `undefined` if that is damaged. */
  #attribute(
    primitive: GLTF.IMeshPrimitive,
    { weights }: Pose,
    semantic: string,
    size: number,
  ): (vertex: number) => number[] | undefined {
    const accessor = this.#accessors.get(primitive.attributes[semantic]);
    const targets = activeTargetsOf(primitive, weights).filter(({ attributes }) => semantic in attributes);
    return (vertex) => {
      const value = elementOf(accessor, vertex, size);
      if (!value) return undefined;
      for (const { attributes, weight } of targets) {
        const change = elementOf(this.#accessors.get(attributes[semantic]), vertex, size);
        if (!change) this.#file.leaveOutDamaged("morph targets");
        else for (let i = 0; i < size; i++) value[i] += weight * change[i];
      }
      return value;
    };
  }

  /** A face is either painted or shows the colours of its vertices, so the product goes to one of the two. */
  #coloring(
    primitive: GLTF.IMeshPrimitive,
    pose: Pose,
  ): { ofFace?: Color; ofVertex?: (vertex: number) => Color } {
    const base = this.#baseColorOf(primitive);
    const { attributes } = primitive;
    if ("COLOR_0" in attributes && !this.#accessors.has(attributes.COLOR_0)) {
      this.#file.leaveOutDamaged("colours");
    }
    const showsVertices = this.#accessors.has(attributes.COLOR_0) && (!base || this.#isTinted(primitive));
    const semantic = showsVertices ? "COLOR_0" : COVERED_COLOR;
    const colorAt = this.#attribute(primitive, pose, semantic, 3);
    const ofVertex = (vertex: number): Color =>
      colorOf(colorAt(vertex) ?? [NaN, NaN, NaN], showsVertices ? base : WHITE);
    return {
      ofFace: base && !showsVertices ? colorOf(base) : undefined,
      ofVertex: semantic in attributes ? ofVertex : undefined,
    };
  }

  /** Adds the triangles of a primitive. `total` is the number of faces in the file. */
  add(primitive: GLTF.IMeshPrimitive, name: string, pose: Pose, total: number): void {
    const file: ReadContext = this.#file;
    const builder = this.#builder;
    const { attributes, mode = TRIANGLES } = primitive;
    const positions = this.#accessors.get(attributes.POSITION);
    if (!positions) return file.leaveOut("primitives that have no positions");
    if (![TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(mode)) {
      return file.leaveOut(mode === POINTS ? "points" : "lines");
    }
    const where = name ? `the mesh ${quoted(name)}` : "a mesh";
    const count = this.#indexCountOf(primitive);
    if (mode === TRIANGLES && count % 3 !== 0) {
      file.fail(`${where} has ${count} corners, which make no whole number of triangles.`);
    }
    const positionAt = this.#attribute(primitive, pose, "POSITION", 3);
    const uvAt = "TEXCOORD_0" in attributes ? this.#attribute(primitive, pose, "TEXCOORD_0", 2) : undefined;
    const { ofFace, ofVertex } = this.#coloring(primitive, pose);
    const normalAt = "NORMAL" in attributes ? this.#attribute(primitive, pose, "NORMAL", 3) : undefined;
    const turnNormal = normalTransformOf(pose.matrix);
    const furtherUvs = this.#furtherUvs.flatMap((channel, i) => {
      const semantic = `TEXCOORD_${i + 1}`;
      return semantic in attributes
        ? { channel, valueAt: this.#attribute(primitive, pose, semantic, 2) }
        : [];
    });
    const colors = this.#accessors.get(attributes.COLOR_0);
    const ownGroup = isOurs(this.#json) ? primitive.extras?.group : undefined;
    const group = typeof ownGroup === "string" ? ownGroup : name;
    const material = String(primitive.material);
    this.#materialRuns.push({
      key: this.#materialKeys.has(material) ? material : undefined,
      start: builder.faceCount,
    });
    const influences = influencesOf(primitive).map((pair) => pair.map((index) => this.#accessors.get(index)));
    const joints = influences.length > 0 ? pose.joints : undefined;

    const made = this.#made.get(positions) ?? new Int32Array(positions.getCount()).fill(-1);
    this.#made.set(positions, made);
    const firstVertex = builder.vertexCount;
    const isMirrored = mirrors(pose.matrix);
    /** The vertices that their joints mirror. */
    const mirrored = new Set<number>();
    /** The normals of the vertices that this primitive adds. */
    const normals: (Vec3 | undefined)[] = [];
    const addVertex = (index: number): void => {
      if (!(Number.isInteger(index) && index >= 0 && index < made.length)) {
        file.fail(`${where} uses vertex ${index}, but has ${made.length}, counted from 0.`);
      }
      const position = positionAt(index) ?? file.fail(
        `vertex ${index} of ${where} has (${
          positions.getElement(index, []).join(", ")
        }), where 3 finite numbers should be.`,
      );
      const matrix = joints ? skinMatrixOf(file, joints, influences, index) : pose.matrix;
      if (joints && mirrors(matrix)) mirrored.add(index);
      made[index] = builder.vertexCount;
      builder.addVertex(...transformPoint(matrix, position as Vec3));
      if (ofVertex) builder.colorVertex(ofVertex(index));
      const alpha = elementOf(colors, index, 4)?.[3];
      if (alpha !== undefined) this.#alphas.set(made[index], [Math.min(1, Math.max(0, alpha))]);
      this.#isTransparent ||= alpha! < 1;
      if (!normalAt) return;
      const normal = normalAt(index);
      if (!normal) file.leaveOutDamaged("normals");
      normals.push(normal && (joints ? normalTransformOf(matrix) : turnNormal)(normal));
    };
    const addTriangle = (triangle: number[]): void => {
      const [a, b, c] = triangle;
      for (const index of triangle) if (!(made[index] >= firstVertex)) addVertex(index);
      const isReversed = joints ? triangle.filter((index) => mirrored.has(index)).length >= 2 : isMirrored;
      for (const index of isReversed ? [a, c, b] : triangle) {
        builder.addCorner(made[index]);
        const normal = normalAt && normals[made[index] - firstVertex];
        if (normal) this.#normals.set(builder.cornerCount - 1, normal);
        for (const { channel, valueAt } of furtherUvs) {
          const uv = valueAt(index);
          if (uv) channel.set(builder.cornerCount - 1, [uv[0], 1 - uv[1]]);
          else file.leaveOutDamaged("UVs");
        }
        if (!uvAt) continue;
        const [u, v] = uvAt(index) ?? [NaN, NaN];
        builder.mapCorner(u, 1 - v);
      }
      builder.endFace(group, ofFace);
      if (builder.faceCount % 65_536 === 0) file.progress(builder.faceCount / total);
    };
    const indices = this.#accessors.get(primitive.indices ?? -1)?.getArray() ??
      new Uint32Array(count).map((_, index) => index);
    if (mode === TRIANGLE_STRIP) forEachStripTriangle(indices, addTriangle);
    else if (mode === TRIANGLE_FAN) {
      for (let i = 2; i < count; i++) addTriangle([indices[0], indices[i - 1], indices[i]]);
    } else for (let i = 0; i < count; i += 3) addTriangle([indices[i], indices[i + 1], indices[i + 2]]);
  }
}
