/** What writers share to find each face's object and material. */
import { linearOf, repeatsMaterial } from "../assets/color.ts";
import {
  type Asset,
  CHANNELS,
  type Material,
  MATERIAL_FIELDS,
  type SceneObject,
  type TextureSlot,
} from "../assets/model.ts";
import { findChannel } from "../assets/normals.ts";
import { asForest, readFields } from "../assets/records.ts";
import type { Color } from "../mesh/polygons.ts";
import { imageTypeOf } from "./images.ts";
import { materialNameOf } from "./obj/color_names.ts";
import { quoted } from "./reading.ts";
import type { WriteContext } from "./writing.ts";

/** An image to write. */
export interface ImageFile {
  bytes: Uint8Array;
  mimeType: string;
  extension: string;
}

function lookUp<T extends { key: string }>(
  asset: Asset,
  name: string,
  records: T[],
): (face: number) => T | undefined {
  const channel = findChannel(asset, name, "face", "text");
  if (!channel) return () => undefined;
  const byKey = new Map(records.map((record) => [record.key, record]));
  const byIndex = channel.texts!.map((key) => byKey.get(key));
  return (face) => byIndex[channel.values[face]];
}

/** The objects, materials and images of an asset, with their defaults filled in. */
export class AssetView {
  readonly objects: SceneObject[];
  readonly materials: Material[];
  readonly objectOf: (face: number) => SceneObject | undefined;
  readonly materialOf: (face: number) => Material | undefined;
  readonly #file: WriteContext;
  readonly #images: Map<string, Uint8Array>;
  readonly #painted = new Map<string, Material>();

  constructor(asset: Asset, file: WriteContext) {
    const { objects = [], materials = [], images = [] } = asset.assets ?? {};
    const defaults = materials.length > 0 ? readFields(MATERIAL_FIELDS) : {};
    this.#file = file;
    this.#images = new Map(images.map(({ key, bytes }) => [key, bytes]));
    this.objects = asForest(
      objects.map(({ key, name = "", parent, origin = [0, 0, 0] }) => ({ key, name, parent, origin })),
    );
    this.materials = materials.map((material) => ({ ...defaults, ...JSON.parse(JSON.stringify(material)) }));
    this.objectOf = lookUp(asset, CHANNELS.object, this.objects);
    this.materialOf = lookUp(asset, CHANNELS.material, this.materials);
    const lacks = (name: string, records: unknown[]): boolean =>
      !asset.assets && records.length === 0 && findChannel(asset, name, "face", "text") !== undefined;
    if (lacks(CHANNELS.object, objects) || lacks(CHANNELS.material, materials)) {
      file.warn("Not written: objects and materials, since the polygons came without their assets.");
    }
  }

  /** Paint takes the place of a material's base colour, so a painted face gets a copy of its material. */
  painted(material: Material, color: Color | undefined): Material {
    if (!color || repeatsMaterial(color, material)) return material;
    const suffix = materialNameOf(color);
    const key = `${material.key} ${suffix}`;
    if (!this.#painted.has(key)) {
      const baseColor = [...color.map(linearOf), material.baseColor[3]] as Material["baseColor"];
      this.#painted.set(key, { ...material, key, name: `${material.name}_${suffix}`, baseColor });
    }
    return this.#painted.get(key)!;
  }

  /** The image of a slot. Warns if there is none. */
  imageOf({ image, name = image }: TextureSlot): ImageFile | undefined {
    const bytes = this.#images.get(image);
    const type = bytes && imageTypeOf(bytes);
    if (type) return { bytes, ...type };
    this.#file.warn(
      `The image ${quoted(name)} is ${bytes ? "of no known type" : "not available"}, and is left out.`,
    );
    return undefined;
  }

  /** For a format whose objects are only names for faces. `written` are those that it has. */
  warnOfFlatObjects(label: string, written: ReadonlySet<SceneObject | undefined>): void {
    const lost = Object.entries({
      "the hierarchy of objects": this.objects.some(({ parent }) => parent !== undefined),
      "the origins of objects": this.objects.some(({ origin }) => origin.some(Boolean)),
      "objects without faces": this.objects.some((object) => !written.has(object)),
    }).filter(([, isLost]) => isLost).map(([what]) => what);
    if (lost.length > 0) this.#file.warn(`Not written to ${label}: ${lost.join(", ")}.`);
  }
}
