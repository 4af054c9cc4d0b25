/** From the materials of a glTF file to ours, which are the same but hold their textures in place. */
import type { GLTF } from "@gltf-transform/core";
import { type AssetImage, type Material, TEXTURE_SLOTS, type TextureSlot } from "../../assets/model.ts";
import { counted } from "../../repair/report.ts";
import { checkedMaterial } from "../asset_reading.ts";
import { FormatError } from "../format_error.ts";
import { ImageTable } from "../images.ts";
import { colorSpelledBy } from "../obj/color_names.ts";
import type { ReadContext } from "../reading.ts";
import type { Buffers } from "./buffers.ts";
import { companionAt, fileNameOf } from "./container.ts";
import { bytesOfDataUri, IMAGE_EXTENSIONS, isOurs, PLAIN_MATERIAL } from "./io.ts";
import { keptExtensionsOf } from "./screening.ts";

type TextureInfo = GLTF.ITextureInfo & { scale?: number; strength?: number };
type Tree = Record<string, unknown>;

function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null;
}

/** Takes the textures out of an extension's JSON. By glTF's convention their names end in "Texture". */
function takeTextures(tree: Tree, path: string, found: Map<string, TextureInfo>): void {
  for (const [name, value] of Object.entries(tree)) {
    if (!isTree(value)) continue;
    if (!(/texture$/i.test(name) && "index" in value)) takeTextures(value, `${path}${name}/`, found);
    else if (delete tree[name]) found.set(path + name, value as unknown as TextureInfo);
  }
}

class MaterialReader {
  readonly #file: ReadContext;
  readonly #json: GLTF.IGLTF;
  readonly #buffers: Buffers;
  readonly #table: ImageTable;
  /** Each image that has been asked for, by its index. */
  readonly #images = new Map<number, TextureSlot | undefined>();

  constructor(file: ReadContext, json: GLTF.IGLTF, buffers: Buffers) {
    this.#file = file;
    this.#json = json;
    this.#buffers = buffers;
    this.#table = new ImageTable(file);
  }

  async read(): Promise<{ materials: Material[]; images: AssetImage[] }> {
    const json = this.#json;
    const materials: Material[] = [];
    for (const [index, material] of Array.isArray(json.materials) ? json.materials.entries() : []) {
      if (!isTree(material)) continue;
      const name = String(material.name ?? "");
      // Our writer makes these of face colours.
      if (isOurs(json) && (name === PLAIN_MATERIAL || colorSpelledBy(name))) continue;
      materials.push(checkedMaterial(this.#file, String(index), { ...await this.#fieldsOf(material), name }));
    }
    const unused = (json.images?.length ?? 0) - this.#images.size;
    if (unused > 0) this.#file.leaveOut(`${counted(unused, "image")} that no material uses`);
    return { materials, images: this.#table.finish() };
  }

  async #fieldsOf(material: GLTF.IMaterial): Promise<Tree> {
    const pbr = material.pbrMetallicRoughness ?? {};
    const fields: Tree = {
      baseColor: pbr.baseColorFactor,
      metallic: pbr.metallicFactor ?? 1,
      roughness: pbr.roughnessFactor,
      emissive: material.emissiveFactor,
      alphaMode: material.alphaMode,
      alphaCutoff: material.alphaCutoff,
      doubleSided: material.doubleSided,
      extras: material.extras,
    };
    const infos = { ...material, ...pbr };
    for (const name of TEXTURE_SLOTS) fields[name] = infos[name] && await this.#slotOf(infos[name]);
    const kept = keptExtensionsOf(material);
    if (kept.length === 0) return fields;
    const extensions = fields.extensions = Object.fromEntries(
      kept.map((name) => [name, material.extensions![name]]),
    );
    const found = new Map<string, TextureInfo>();
    takeTextures(extensions, "", found);
    const slots: [string, TextureSlot][] = [];
    for (const [path, info] of found) {
      const slot = await this.#slotOf(info);
      if (slot) slots.push([path, slot]);
    }
    return slots.length > 0 ? { ...fields, extensionTextures: Object.fromEntries(slots) } : fields;
  }

  async #slotOf(info: TextureInfo): Promise<TextureSlot | undefined> {
    const { textures, samplers, images } = this.#json;
    const texture = textures?.[info.index];
    const source = [texture, ...Object.values(IMAGE_EXTENSIONS).map((name) => texture?.extensions?.[name])]
      .map((holder) => (holder as { source?: number } | undefined)?.source)
      .find((index) => Number.isInteger(index) && isTree(images?.[index!]));
    if (source === undefined) return void this.#file.leaveOutDamaged("textures");
    if (!this.#images.has(source)) this.#images.set(source, await this.#load(images![source], source));
    const image = this.#images.get(source);
    const transform = info.extensions?.KHR_texture_transform as TextureSlot["transform"] & {
      texCoord?: number;
    };
    return image && {
      ...image,
      uvSet: (transform?.texCoord ?? info.texCoord) || undefined,
      sampler: samplers?.[texture!.sampler ?? -1],
      transform,
      strength: info.scale ?? info.strength,
    };
  }

  async #load({ name, uri, bufferView }: GLTF.IImage, index: number): Promise<TextureSlot | undefined> {
    const path = typeof uri === "string" && !uri.startsWith("data:") ? uri : undefined;
    const label = String(name || (fileNameOf(path ?? "").replace(/^.*[\\/]|\.\w+$/gs, ""))).slice(0, 256);
    let bytes = path === undefined ? undefined : await companionAt(this.#file, path);
    try {
      if (path === undefined) bytes = uri ? bytesOfDataUri(uri) : this.#buffers.view(bufferView!, "an image");
    } catch (error) {
      if (error instanceof FormatError && error.code === "too-large") throw error;
    }
    const slot = this.#table.add(path ?? (label || `image ${index}`), bytes);
    return slot && { ...slot, name: label || undefined };
  }
}

/** The file's materials, each with its index as its key, and their images. */
export function readMaterials(
  file: ReadContext,
  json: GLTF.IGLTF,
  buffers: Buffers,
): Promise<{ materials: Material[]; images: AssetImage[] }> {
  return new MaterialReader(file, json, buffers).read();
}
