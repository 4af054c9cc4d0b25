/**
 * 1. Place the nodes of the default scene (`scene.ts`).
 * 2. Decompress, check and read the accessors that their meshes use (`draco.ts`, `buffers.ts`).
 * 3. Count the faces, since instances multiply a small file.
 * 4. Add the triangles of each primitive, in its default pose (`primitive.ts`, `pose.ts`).
 * 5. Make an object of each node, and read the materials with their images (`read_materials.ts`).
 */
import type { Accessor, GLTF } from "@gltf-transform/core";
import type { Asset, AssetImage, Material } from "../../assets/model.ts";
import { assetOf, objectsOf } from "../asset_reading.ts";
import { FormatError } from "../format_error.ts";
import { composed, type Matrix } from "../placement.ts";
import { MAX_FACES, quoted, type ReadContext } from "../reading.ts";
import { Buffers } from "./buffers.ts";
import { loadBuffers, openGltf } from "./container.ts";
import type { DracoExtension, DracoReader } from "./draco.ts";
import { isOurs } from "./io.ts";
import { activeTargetsOf, influencesOf, jointMatricesOf } from "./pose.ts";
import { PrimitiveReader } from "./primitive.ts";
import { readMaterials } from "./read_materials.ts";
import { copiesOf, instanceAccessorsOf, type Scene, sceneOf } from "./scene.ts";
import { dropUnreadAttributes, warnOfLosses } from "./screening.ts";

/** Each morph target, and each four joints, cost a vertex about as much again. */
const MAX_POSED_FACES = 16 * MAX_FACES;

function weightsOf(json: GLTF.IGLTF, node: GLTF.INode): number[] | undefined {
  return node.weights ?? json.meshes![node.mesh!].weights;
}

/** Nodes multiply primitives and their morph targets, and each takes work even if it has no face. */
function checkPrimitiveCount(file: ReadContext, json: GLTF.IGLTF, { drawn }: Scene): void {
  const targets =
    json.meshes?.map(({ primitives }) =>
      primitives.reduce((sum, primitive) => sum + (primitive.targets?.length ?? 0), 0)
    ) ?? [];
  file.checkSize({
    faces: drawn.reduce((sum, { content }) => sum + json.meshes![content.mesh!].primitives.length, 0),
  });
  checkPoseSize(file, drawn.reduce((sum, { content }) => sum + targets[content.mesh!], 0));
}

function checkPoseSize(file: ReadContext, posedFaces: number): void {
  if (posedFaces <= MAX_POSED_FACES) return;
  const cause =
    "the file has too many morph targets and joints for its size. Apply the pose before exporting.";
  file.fail(cause, { code: "too-large" });
}

async function readAccessors(
  file: ReadContext,
  json: GLTF.IGLTF,
  buffers: Buffers,
  { drawn }: Scene,
): Promise<Map<number, Accessor>> {
  const essential = new Map<number, string>();
  const optional = new Set<number>();
  let draco: DracoReader | undefined;
  for (const mesh of new Set(drawn.map(({ content }) => content.mesh!))) {
    const user = `mesh ${mesh}`;
    for (const primitive of json.meshes![mesh].primitives) {
      const compression = primitive.extensions?.KHR_draco_mesh_compression as DracoExtension | undefined;
      if (compression) {
        draco ??= await (await import("./draco.ts")).DracoReader.load(file, buffers);
        draco.decode(primitive, compression, user);
      }
      for (const index of [primitive.attributes.POSITION, primitive.indices]) {
        if (index !== undefined) essential.set(index, user);
      }
      for (const index of Object.values(primitive.attributes)) optional.add(index);
    }
  }
  for (const { content: node } of drawn) {
    for (const index of instanceAccessorsOf(node)) {
      if (index !== undefined) essential.set(index, "an instanced node");
    }
    optional.add(json.skins?.[node.skin ?? -1]?.inverseBindMatrices ?? -1);
    for (const primitive of json.meshes![node.mesh!].primitives) {
      for (const { attributes } of activeTargetsOf(primitive, weightsOf(json, node))) {
        for (const semantic of ["POSITION", "NORMAL", "TEXCOORD_0", "COLOR_0"]) {
          optional.add(attributes[semantic] ?? -1);
        }
      }
    }
  }
  optional.delete(-1);
  return buffers.read(essential, optional);
}

function sceneAssetOf(
  file: ReadContext,
  json: GLTF.IGLTF,
  scene: Scene,
  accessors: Map<number, Accessor>,
  { materials, images }: { materials: Material[]; images: AssetImage[] },
): Asset {
  const reader = new PrimitiveReader(file, json, accessors, new Set(materials.map(({ key }) => key)));
  const objects = objectsOf(
    file,
    scene.placed.filter(({ content }) => !isOurs(json) || content.extras?.object),
  );
  let faces = 0;
  let posedFaces = 0;
  for (const { content: node } of scene.drawn) {
    const copies = copiesOf(file, node, accessors).count;
    for (const primitive of json.meshes![node.mesh!].primitives) {
      const count = copies * Math.max(1, reader.faceCountOf(primitive));
      faces += count;
      posedFaces += count *
        (activeTargetsOf(primitive, weightsOf(json, node)).length + influencesOf(primitive).length);
    }
  }
  file.checkSize({ faces });
  checkPoseSize(file, posedFaces);

  const skins = new Map<number, Matrix[] | undefined>();
  for (const placement of scene.drawn) {
    const { name, matrix, content: node } = placement;
    reader.startObject(objects.get(placement)?.key);
    const { skin } = node;
    const { primitives } = json.meshes![node.mesh!];
    if (primitives.length === 0) continue;
    if (skin !== undefined && !skins.has(skin)) {
      skins.set(skin, jointMatricesOf(json.skins?.[skin], scene, accessors));
      if (!skins.get(skin)) file.leaveOutDamaged("skins");
    }
    const copies = copiesOf(file, node, accessors);
    for (let copy = 0; copy < copies.count; copy++) {
      const pose = {
        matrix: composed(matrix, copies.matrixAt(copy)),
        joints: skins.get(skin ?? NaN),
        weights: weightsOf(json, node),
      };
      for (const primitive of primitives) reader.add(primitive, name, pose, faces);
    }
  }
  return assetOf(...reader.finish(), { objects: [...objects.values()], materials, images });
}

export async function readGltf(file: ReadContext): Promise<Asset> {
  const { json, binary } = openGltf(file);
  try {
    warnOfLosses(file, json);
    dropUnreadAttributes(file, json);
    const scene = sceneOf(file, json);
    checkPrimitiveCount(file, json, scene);
    const buffers = await Buffers.open(file, json, await loadBuffers(file, json, binary));
    const accessors = await readAccessors(file, json, buffers, scene);
    return sceneAssetOf(file, json, scene, accessors, await readMaterials(file, json, buffers));
  } catch (error) {
    if (error instanceof FormatError) throw error;
    // JSON of the wrong shape: a missing list, a number where an object belongs.
    return file.fail(`the JSON does not follow the glTF schema: ${quoted((error as Error).message)}.`);
  }
}
