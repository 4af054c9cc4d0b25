import { type Accessor, type Document, type GLTF, type Mesh, Primitive } from "@gltf-transform/core";
import { mat4 } from "gl-matrix";
import { transformPoint, type Vec3 } from "../../geometry/vector.ts";
import type { Color, Polygons } from "../../mesh/polygons.ts";
import { FormatError } from "../format_error.ts";
import { loadBuffers, openGltf } from "./container.ts";
import { MemoryIO, srgbOf } from "./io.ts";
import { checkRanges, geometryOf } from "./screening.ts";
import { materialNameOf } from "../obj/mtl.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { forEachStripTriangle } from "../strips.ts";

const { POINTS, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;

/** A mesh at one of its places in the scene. */
interface Instance {
  mesh: Mesh;
  name: string;
  matrix: number[];
}

function instancesOf(file: ReadContext, document: Document, json: GLTF.IGLTF): Instance[] {
  const root = document.getRoot(), identity = mat4.identity([] as number[]) as number[];
  // The library takes a node's matrix apart, which loses a shear and fails on a scale of zero.
  const matrices = new Map(
    root.listNodes().map((node, index) => [node, json.nodes![index].matrix ?? node.getMatrix()]),
  );
  const instances: Instance[] = [];
  const pending = root.listScenes()[0].listChildren().reverse().map((node) => ({ node, above: identity }));
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { node, above } = next, mesh = node.getMesh();
    const matrix = mat4.multiply([] as number[], above, matrices.get(node)!) as number[];
    if (mesh) instances.push({ mesh, name: String(node.getName() || mesh.getName()), matrix });
    for (const child of node.listChildren().reverse()) pending.push({ node: child, above: matrix });
  }
  if (instances.length === 0) {
    return root.listMeshes().map((mesh) => ({ mesh, name: String(mesh.getName()), matrix: identity }));
  }
  if (new Set(instances.map(({ mesh }) => mesh)).size < root.listMeshes().length) {
    file.leaveOut("meshes that are not in the scene");
  }
  return instances;
}

function indexCountOf(primitive: Primitive): number {
  return (primitive.getIndices() ?? primitive.getAttribute("POSITION"))?.getCount() ?? 0;
}

/** Instances multiply a small file, so faces are counted before any is made. */
function countFaces(instances: Instance[]): number {
  const counts = new Map<Mesh, number>();
  const countOf = (primitive: Primitive): number =>
    Math.max(
      1,
      Math.floor(
        primitive.getMode() === TRIANGLES
          ? indexCountOf(primitive) / 3
          : primitive.getMode() > TRIANGLES
          ? indexCountOf(primitive) - 2
          : 0,
      ),
    );
  return instances.reduce((sum, { mesh }) => {
    if (!counts.has(mesh)) {
      counts.set(
        mesh,
        mesh.listPrimitives().reduce((faces, each) => faces + countOf(each), 0),
      );
    }
    return sum + counts.get(mesh)!;
  }, 0);
}

function colorOf(linear: number[]): Color {
  return [srgbOf(linear[0]), srgbOf(linear[1]), srgbOf(linear[2])];
}

class GltfReader {
  readonly #file: ReadContext;
  readonly #json: GLTF.IGLTF;
  readonly #document: Document;
  readonly #builder: PolygonBuilder;
  readonly #colors: Map<unknown, Color | undefined>;
  /** For each accessor of positions, the vertex last made from each element. Primitives may share one. */
  readonly #made = new Map<Accessor, Int32Array>();

  constructor(file: ReadContext, json: GLTF.IGLTF, document: Document) {
    this.#file = file;
    this.#json = json;
    this.#document = document;
    this.#builder = new PolygonBuilder(file, () => ({}));
    this.#colors = new Map(
      document.getRoot().listMaterials().map((material, index) => {
        const factor = json.materials![index].pbrMetallicRoughness?.baseColorFactor;
        // White is glTF's default and is left out of a file, so only our own name for it shows that it was meant.
        const isWhite = material.getName() === materialNameOf([1, 1, 1]);
        return [material, factor ? colorOf(factor) : isWhite ? [1, 1, 1] : undefined];
      }),
    );
  }

  read(): Polygons {
    const instances = instancesOf(this.#file, this.#document, this.#json), total = countFaces(instances);
    this.#file.checkSize({ faces: total });
    for (const instance of instances) {
      for (const primitive of instance.mesh.listPrimitives()) this.#add(primitive, instance, total);
    }
    return this.#builder.finish();
  }

  #add(primitive: Primitive, { name, matrix }: Instance, total: number): void {
    const file: ReadContext = this.#file, builder = this.#builder, mode = primitive.getMode();
    const positions = primitive.getAttribute("POSITION"), count = indexCountOf(primitive);
    if (positions === null) return file.leaveOut("primitives that have no positions");
    if (![TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(mode)) {
      return file.leaveOut(mode === POINTS ? "points" : "lines");
    }
    const where = name ? `the mesh ${quoted(name)}` : "a mesh", vertices = positions.getCount();
    if (mode === TRIANGLES && count % 3 !== 0) {
      file.fail(`${where} has ${count} corners, which make no whole number of triangles.`);
    }
    const uvs = primitive.getAttribute("TEXCOORD_0"), colors = primitive.getAttribute("COLOR_0");
    const element: number[] = [];
    const read = (accessor: Accessor, index: number, size: number): number[] => {
      if (!(Number.isInteger(index) && index >= 0 && index < accessor.getCount())) {
        file.fail(`${where} uses vertex ${index}, but has ${accessor.getCount()}, counted from 0.`);
      }
      element.length = 0;
      accessor.getElement(index, element);
      if (element.length >= size && element.every(Number.isFinite)) return element;
      file.fail(
        `vertex ${index} of ${where} has (${element.join(", ")}), where ${size} finite numbers should be.`,
      );
    };

    const made = this.#made.get(positions) ?? new Int32Array(vertices).fill(-1), first = builder.vertexCount;
    this.#made.set(positions, made);
    const faceColor = this.#colors.get(primitive.getMaterial());
    const mirrored = mat4.determinant(matrix) < 0;
    const addTriangle = ([a, b, c]: number[]): void => {
      for (const index of mirrored ? [a, c, b] : [a, b, c]) {
        if (!(made[index] >= first)) {
          builder.addVertex(...transformPoint(matrix, read(positions, index, 3) as Vec3));
          made[index] = builder.vertexCount - 1;
          if (colors) builder.colorVertex(colorOf(read(colors, index, 3)));
        }
        builder.addCorner(made[index]);
        if (uvs) builder.mapCorner(read(uvs, index, 2)[0], 1 - element[1]);
      }
      builder.endFace(name, faceColor);
      if (builder.faceCount % 65_536 === 0) file.progress(builder.faceCount / total);
    };
    const indices = primitive.getIndices()?.getArray() ?? new Uint32Array(count).map((_, index) => index);
    if (mode === TRIANGLE_STRIP) forEachStripTriangle(indices, addTriangle);
    else if (mode === TRIANGLE_FAN) {
      for (let i = 2; i < count; i++) addTriangle([indices[0], indices[i - 1], indices[i]]);
    } else for (let i = 0; i < count; i += 3) addTriangle([indices[i], indices[i + 1], indices[i + 2]]);
  }
}

export async function readGltf(file: ReadContext): Promise<Polygons> {
  const { json: whole, binary } = openGltf(file);
  try {
    const json = geometryOf(file, whole);
    const resources = await loadBuffers(file, json, binary);
    checkRanges(file, { json, resources });
    return new GltfReader(file, json, await new MemoryIO().readJSON({ json, resources })).read();
  } catch (error) {
    if (error instanceof FormatError) throw error;
    // JSON of the wrong shape: a missing list, a number where an object belongs.
    return file.fail(`the JSON does not follow the glTF schema: ${quoted((error as Error).message)}.`);
  }
}
