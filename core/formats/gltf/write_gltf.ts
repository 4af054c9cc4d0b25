/**
 * 1. Make a node for each object, at its origin, and one for each group of the faces that are in no object.
 * 2. Give each node a primitive for each group, material, colour and set of attributes (`write_primitive.ts`).
 * 3. Have the library write that, and add the materials to its JSON (`write_materials.ts`).
 */
import { Document, type Node, type Scene } from "@gltf-transform/core";
import type { Asset, SceneObject } from "../../assets/model.ts";
import { subtract, type Vec3 } from "../../geometry/vector.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { boundsOf } from "../../repair/bounds.ts";
import { faceCountOf } from "../../repair/face_list.ts";
import { AssetView } from "../asset_writing.ts";
import { groupOf, type WriteContext } from "../writing.ts";
import { dataUriOf, GENERATOR, MemoryIO } from "./io.ts";
import { MaterialWriter } from "./write_materials.ts";
import { PrimitiveWriter } from "./write_primitive.ts";

/** float32 is coarse far from the origin, so a distant model is stored about its centre, and its node moves it. */
function centerOf(positions: Float64Array): Vec3 {
  const { min, max, size } = boundsOf(positions);
  const center = min.map((low, axis) => low / 2 + max[axis] / 2) as Vec3;
  return Math.hypot(...center) > 4 * size ? center : [0, 0, 0];
}

function nodesOf(
  document: Document,
  scene: Scene,
  objects: readonly SceneObject[],
  pivotOf: (object: SceneObject) => Vec3,
): Map<string, Node> {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  // The mark tells our reader an object from a group.
  const nodes = new Map(
    objects.map(({ key, name }) => [key, document.createNode(name).setExtras({ object: true })]),
  );
  for (const object of objects) {
    const parent = byKey.get(object.parent!);
    const node = nodes.get(object.key)!.setTranslation(
      subtract(pivotOf(object), parent ? pivotOf(parent) : [0, 0, 0]),
    );
    (parent ? nodes.get(parent.key)! : scene).addChild(node);
  }
  return nodes;
}

function prepare(asset: Asset, file: WriteContext): { document: Document; io: MemoryIO } {
  const triangles = file.asTriangles(asset);
  const document = new Document();
  const view = new AssetView({ ...triangles, assets: asset.assets }, file);
  const materials = new MaterialWriter(document, view, file);
  const io = new MemoryIO((json) => materials.complete(json));
  const faces = new Uint32Array(faceCountOf(triangles)).map((_, face) => face);
  document.getRoot().getAsset().generator = GENERATOR;
  for (const material of view.materials) materials.add(material);
  if (faces.length + document.getRoot().listTextures().length > 0) document.createBuffer();
  if (faces.length + view.objects.length === 0) return { document, io };

  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);
  const center: Vec3 = faces.length > 0 ? centerOf(triangles.positions) : [0, 0, 0];
  const pivotOf = ({ origin }: SceneObject): Vec3 => origin.some(Boolean) ? origin : center;
  const nodes = nodesOf(document, scene, view.objects, pivotOf);
  const primitives = new PrimitiveWriter(document, triangles, view, materials, file);
  for (
    const [owner = "", members] of groupBy(faces, (face) => view.objectOf(face) ?? groupOf(triangles, face))
  ) {
    const isGroup = typeof owner === "string";
    const name = isGroup ? owner : owner.name;
    const mesh = document.createMesh(name);
    for (
      const [group, inGroup] of isGroup
        ? [[name, members] as const]
        : groupBy(members, (face) => groupOf(triangles, face) ?? "")
    ) {
      for (const primitive of primitives.write(inGroup, isGroup ? center : pivotOf(owner))) {
        mesh.addPrimitive(group === name ? primitive : primitive.setExtras({ group }));
      }
    }
    if (isGroup) scene.addChild(document.createNode(name).setMesh(mesh).setTranslation(center));
    else nodes.get(owner.key)!.setMesh(mesh);
  }
  file.checkRounding(primitives.roundingError, triangles.positions);
  return { document, io };
}

export function writeGlb(asset: Asset, file: WriteContext): Promise<Uint8Array> {
  const { document, io } = prepare(asset, file);
  return io.writeBinary(document);
}

/** One JSON file, with its buffer and its images as data URIs. */
export async function writeEmbeddedGltf(asset: Asset, file: WriteContext): Promise<Uint8Array> {
  const { document, io } = prepare(asset, file);
  const { json, resources } = await io.writeJSON(document);
  json.buffers = json.buffers?.filter(({ uri }) => resources[uri!]);
  if (!json.buffers?.length) delete json.buffers;
  for (const buffer of json.buffers ?? []) buffer.uri = dataUriOf(resources[buffer.uri!]);
  for (const image of json.images ?? []) image.uri = dataUriOf(resources[image.uri!], image.mimeType);
  return new TextEncoder().encode(JSON.stringify(json));
}
