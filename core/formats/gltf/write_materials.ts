/** The library drops the extensions that it does not know. So it writes the images, and we the JSON that uses them. */
import type { Document, GLTF, Material as LibraryMaterial } from "@gltf-transform/core";
import { MAX_UV_SETS } from "../../assets/contents.ts";
import { type Material, TEXTURE_SLOTS, type TextureSlot } from "../../assets/model.ts";
import type { AssetView } from "../asset_writing.ts";
import { quoted } from "../reading.ts";
import type { WriteContext } from "../writing.ts";
import { IMAGE_EXTENSIONS } from "./io.ts";

type Tree = Record<string, unknown>;

/** Gives each distinct value an index, in the order of first use. */
class JsonList<T> {
  readonly items: T[] = [];
  readonly #indices = new Map<string, number>();

  indexOf(item: T): number {
    const key = JSON.stringify(item);
    if (!this.#indices.has(key)) this.#indices.set(key, this.items.push(item) - 1);
    return this.#indices.get(key)!;
  }
}

export class MaterialWriter {
  readonly #document: Document;
  readonly #view: AssetView;
  readonly #file: WriteContext;
  /** For each material, the library's stand-in for it, and its JSON. Both lists are in the same order. */
  readonly #materials = new Map<Material, { standIn: LibraryMaterial; json: GLTF.IMaterial }>();
  readonly #images = new Map<string, number>();
  readonly #textures = new JsonList<GLTF.ITexture>();
  readonly #samplers = new JsonList<GLTF.ISampler>();
  readonly #used = new Set<string>();
  readonly #required = new Set<string>();

  constructor(document: Document, view: AssetView, file: WriteContext) {
    this.#document = document;
    this.#view = view;
    this.#file = file;
  }

  /** What a primitive refers to. `statesColor` writes the base colour even if it is the default, white. */
  add(material: Material, statesColor: boolean = false): LibraryMaterial {
    if (!this.#materials.has(material)) {
      this.#materials.set(material, {
        standIn: this.#document.createMaterial(),
        json: this.#jsonOf(material),
      });
    }
    const { standIn, json } = this.#materials.get(material)!;
    if (statesColor || material.baseColor.some((part) => part !== 1)) {
      json.pbrMetallicRoughness!.baseColorFactor = material.baseColor;
    }
    return standIn;
  }

  /** Puts the materials into the JSON that the library has made. */
  complete(json: GLTF.IGLTF): void {
    const lists = {
      materials: [...this.#materials.values()].map((each) => each.json),
      textures: this.#textures.items,
      samplers: this.#samplers.items,
      extensionsUsed: [...this.#used],
      extensionsRequired: [...this.#required],
    };
    Object.assign(json, Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)));
  }

  #jsonOf(material: Material): GLTF.IMaterial {
    const { name, metallic, roughness, emissive, alphaMode, alphaCutoff, doubleSided, extras } = material;
    const [baseColorTexture, metallicRoughnessTexture, normalTexture, occlusionTexture, emissiveTexture] =
      TEXTURE_SLOTS
        .map((slot) => this.#infoOf(slot, material[slot]));
    return {
      name: name || undefined,
      pbrMetallicRoughness: {
        metallicFactor: metallic,
        roughnessFactor: roughness === 1 ? undefined : roughness,
        baseColorTexture,
        metallicRoughnessTexture,
      },
      normalTexture,
      occlusionTexture,
      emissiveTexture,
      emissiveFactor: emissive.some(Boolean) ? emissive : undefined,
      alphaMode: alphaMode === "OPAQUE" ? undefined : alphaMode,
      alphaCutoff: alphaMode === "MASK" ? alphaCutoff : undefined,
      doubleSided: doubleSided || undefined,
      extensions: this.#extensionsOf(material),
      extras: extras as Tree | undefined,
    };
  }

  #extensionsOf(material: Material): Tree | undefined {
    const extensions: Tree = JSON.parse(JSON.stringify(material.extensions ?? {}));
    for (const [path, slot] of Object.entries(material.extensionTextures ?? {})) {
      const steps = path.split("/");
      const name = steps.pop()!;
      const holder = steps.reduce<unknown>(
        (tree, step) =>
          tree instanceof Object && Object.hasOwn(tree, step) ? (tree as Tree)[step] : undefined,
        extensions,
      );
      if (steps.length > 0 && holder instanceof Object) (holder as Tree)[name] = this.#infoOf(name, slot);
      else this.#file.warn(`Not written to glTF: the textures of the kind ${quoted(name)}.`);
    }
    for (const name of Object.keys(extensions)) this.#used.add(name);
    return Object.keys(extensions).length > 0 ? extensions : undefined;
  }

  #infoOf(name: string, slot: TextureSlot | undefined): GLTF.ITextureInfo | undefined {
    if (!slot) return undefined;
    const { uvSet = 0, sampler, transform, strength } = slot;
    if (uvSet >= MAX_UV_SETS) {
      return void this.#file.warn(`Not written: textures on more than ${MAX_UV_SETS} UV sets.`);
    }
    const source = this.#sourceOf(slot);
    if (!source) return undefined;
    if (transform) this.#used.add("KHR_texture_transform");
    return {
      index: this.#textures.indexOf({
        ...source,
        sampler: sampler && this.#samplers.indexOf(sampler as GLTF.ISampler),
      }),
      texCoord: uvSet || undefined,
      [name === "occlusionTexture" ? "strength" : "scale"]: strength,
      extensions: transform && { KHR_texture_transform: transform },
    };
  }

  /** The part of a texture that names its image. */
  #sourceOf(slot: TextureSlot): GLTF.ITexture | undefined {
    const image = this.#view.imageOf(slot);
    if (!image) return undefined;
    const { bytes, mimeType, extension: ending } = image;
    const extension = IMAGE_EXTENSIONS[mimeType];
    if (!extension && !["image/png", "image/jpeg"].includes(mimeType)) {
      const name = quoted(slot.name ?? slot.image);
      return void this.#file.warn(
        `Not written: the image ${name}, since glTF cannot hold ${ending.toUpperCase()}.`,
      );
    }
    if (!this.#images.has(slot.image)) {
      this.#document.createTexture(slot.name).setImage(bytes as Uint8Array<ArrayBuffer>).setMimeType(mimeType)
        .setURI(`${this.#images.size}.${ending}`);
      this.#images.set(slot.image, this.#images.size);
    }
    const source = this.#images.get(slot.image);
    if (!extension) return { source };
    this.#used.add(extension);
    this.#required.add(extension);
    return { extensions: { [extension]: { source } } };
  }
}
