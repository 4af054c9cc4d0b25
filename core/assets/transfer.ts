/** Assets on their way into a document, and out of it. */
import type { Resource } from "../document/resources.ts";
import type { FaceId } from "../mesh/ids.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { EditError } from "../operations/edit_error.ts";
import type { StoredSetResource } from "../replay/v2/resources.ts";
import { recordFor } from "./contents.ts";
import { type AssetHolder, holders } from "./holders.ts";
import {
  type Asset,
  type AssetImage,
  CHANNELS,
  MATERIAL_FIELDS,
  OBJECT_FIELDS,
  type Space,
  SPACE_FIELDS,
  texturesOf,
} from "./model.ts";
import { findChannel, withDrawnNormals, withRestPositions } from "./normals.ts";
import {
  checkedFields,
  freshKey,
  MATERIAL_PREFIX,
  OBJECT_PREFIX,
  readMaterials,
  readObjects,
  readSpace,
  SPACE_KEY,
} from "./records.ts";
import { convertAsset } from "./space.ts";
import { type Texture, textureHash, type TextureStore } from "./textures.ts";

/** An asset as one edit stores it, and the images to keep once that has succeeded. */
export interface PreparedImport {
  polygons: Polygons;
  resources: StoredSetResource[];
  textures: Map<string, Texture>;
}

function stored(key: string, fields: Resource): StoredSetResource {
  const entries = Object.entries(fields);
  return {
    key,
    fields: entries.map(([name, value]) => ({
      name,
      json: value === null ? undefined : JSON.stringify(value),
    })),
  };
}

/**
 * Converts an asset to the document's unit and up axis, and gives its objects and materials fresh keys, in their order.
 * A document with no mesh to keep takes on the asset's unit and up axis where it has none. Throws {@linkcode EditError}.
 */
export function prepareImport(
  { mesh, resources }: AssetHolder,
  given: Asset,
  replace: boolean,
): PreparedImport {
  const space = readSpace(resources);
  const offered = checkedFields(
    SPACE_FIELDS,
    { unit: given.assets?.unit, upAxis: given.assets?.upAxis },
    "the space",
  );
  const { assets, ...converted } = convertAsset(given, space);
  const polygons = withRestPositions(converted);
  const prepared: PreparedImport = { polygons, resources: [], textures: new Map() };
  const used = (name: string): string[] =>
    assets ? [] : findChannel(polygons, name, "face", "text")?.texts ?? [];
  const store = (key: string, fields: Resource): void => {
    if (Object.keys(fields).length > 0) prepared.resources.push(stored(key, fields));
  };
  // Polygons without a record that come from this document go on referring to its objects and materials.
  for (
    const [prefix, name] of replace
      ? [[OBJECT_PREFIX, CHANNELS.object], [MATERIAL_PREFIX, CHANNELS.material]]
      : []
  ) {
    for (const key of used(name).length > 0 ? [] : resources.keys(prefix)) {
      store(key, Object.fromEntries(Object.keys(resources.get(key)!).map((field) => [field, null])));
    }
  }
  if (!assets) return prepared;
  if (replace || mesh.vertexCount === 0) {
    store(SPACE_KEY, Object.fromEntries(Object.entries(offered).filter(([name]) => !(name in space))));
  }

  const { objects = [], materials = [], images = [] } = assets;
  const objectKeys = freshKeys(objects, "objects");
  const materialKeys = freshKeys(materials, "materials");
  const hashes = new Map(images.map(({ key, bytes, mimeType }) => {
    if (!(bytes instanceof Uint8Array)) throw invalid(`the image ${JSON.stringify(key)} has no bytes`);
    const hash = textureHash(bytes);
    prepared.textures.set(hash, { bytes, mimeType });
    return [key, hash];
  }));
  for (const object of objects) {
    const fields = { ...object, name: object.name ?? "", parent: objectKeys.get(object.parent!) };
    store(
      OBJECT_PREFIX + objectKeys.get(object.key),
      checkedFields(OBJECT_FIELDS, fields, `the object ${JSON.stringify(fields.name)}`),
    );
  }
  for (const material of materials) {
    // Going through JSON copies a slot that is used twice, so that each use is renamed once.
    const fields = { ...JSON.parse(JSON.stringify(material)), name: material.name ?? "" };
    for (const slot of texturesOf(fields)) slot.image = hashes.get(slot.image) ?? slot.image;
    store(
      MATERIAL_PREFIX + materialKeys.get(material.key),
      checkedFields(MATERIAL_FIELDS, fields, `the material ${JSON.stringify(fields.name)}`),
    );
  }
  const renamed = new Map<string, Map<string, string>>([[CHANNELS.object, objectKeys], [
    CHANNELS.material,
    materialKeys,
  ]]);
  const channels = polygons.channels?.map((channel) => {
    const keys = channel.domain === "face" ? renamed.get(channel.name) : undefined;
    return keys && channel.texts
      ? { ...channel, texts: channel.texts.map((key) => keys.get(key) ?? key) }
      : channel;
  });
  return { ...prepared, polygons: { ...polygons, channels } };
}

function invalid(why: string): EditError {
  return new EditError("invalid-input", `Cannot import the mesh: ${why}.`);
}

function freshKeys(items: readonly { key: string }[], what: string): Map<string, string> {
  const start = freshKey();
  const digits = String(items.length).length;
  const keys = new Map(items.map(({ key }, i) => [key, `${start}-${String(i).padStart(digits, "0")}`]));
  if (keys.size < items.length) throw invalid(`two of its ${what} have the same key`);
  return keys;
}

/** What to export, and in which unit and up axis if the document has its own. */
export interface AssetExportOptions extends Space {
  /** Only these faces, with the objects and materials that they need. */
  faces?: readonly FaceId[];
}

/**
 * The document as an asset without `images`. If it has any shading, the `normal` channel holds the normals to draw for
 * every corner, and there are no rest positions.
 */
export function toAsset(holder: AssetHolder, { faces, ...to }: AssetExportOptions = {}): Asset {
  return convertAsset(withDrawnNormals(storedAsset(holder, faces)), to);
}

/** The document, or some of its faces, with the channels as they are stored. */
export function storedAsset({ mesh, resources }: AssetHolder, faces?: readonly FaceId[]): Asset {
  const polygons = mesh.toPolygons(faces);
  const record = {
    objects: readObjects(resources),
    materials: readMaterials(resources),
    ...readSpace(resources),
  };
  return { ...polygons, assets: faces ? recordFor(polygons, record) : record };
}

/** An asset with its images, and a warning for each that the store does not have. */
export async function withImages(
  asset: Asset,
  store: TextureStore,
): Promise<{ asset: Asset; warnings: string[] }> {
  const slots = new Map(asset.assets?.materials?.flatMap(texturesOf).map((slot) => [slot.image, slot]));
  const found = await Promise.all([...slots.keys()].map((hash) => store.get(hash)));
  const images: AssetImage[] = [];
  const warnings: string[] = [];
  [...slots].forEach(([key, { name, mimeType }], i) => {
    if (found[i]) images.push({ key, mimeType, bytes: found[i].bytes });
    else warnings.push(`The image ${JSON.stringify(name ?? key)} is not available, and is left out.`);
  });
  return { asset: { ...asset, assets: { ...asset.assets, images } }, warnings };
}

/**
 * A document's mesh as plain data that `writeMesh` writes as it would the mesh itself, such as in a worker. It fetches the
 * images unless `images` is `false`. The writer warns of one that is missing.
 */
export async function assetOf(
  mesh: { toPolygons(faces?: Iterable<FaceId>): Polygons },
  { faces, images = true }: { faces?: Iterable<FaceId>; images?: boolean } = {},
): Promise<Asset> {
  const holder = holders.get(mesh);
  if (!holder) return mesh.toPolygons(faces);
  const asset = storedAsset(holder, faces && [...faces]);
  return images ? (await withImages(asset, holder.textures)).asset : asset;
}
