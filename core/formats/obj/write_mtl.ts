import { faceColorOf } from "../../assets/color.ts";
import type { Material, TextureSlot } from "../../assets/model.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { AssetView } from "../asset_writing.ts";
import { LineWriter, type WriteContext } from "../writing.ts";
import { colorSpelledBy, materialNameOf, NO_MATERIAL } from "./color_names.ts";
import { KEPT_STATEMENTS } from "./mtl.ts";
import { MAP_KEYWORD, mapOptionsOf, OTHER_MAPS, SLOT_OF_MAP } from "./texture_maps.ts";

/** Without the noise of a conversion and back. */
function rounded(...numbers: number[]): string {
  return numbers.map((number) => Number(number.toPrecision(12))).join(" ");
}

/** A name that is not yet taken, in any case, as some file systems need. */
function freeName(wanted: string, taken: Map<string, number>): string {
  let name = wanted;
  while (taken.has(name.toLowerCase())) {
    const count = taken.get(wanted.toLowerCase())! + 1;
    taken.set(wanted.toLowerCase(), count);
    name = `${wanted}_${count}`;
  }
  taken.set(name.toLowerCase(), 1);
  return name;
}

/** Names the materials of an OBJ as its faces use them, and then writes them and their images as companions. */
export class MtlWriter {
  readonly #view: AssetView;
  readonly #file: WriteContext;
  /** The model's file name without its extension. Every companion starts with it, so that none replaces another model's. */
  readonly #stem: string;
  readonly #names = new Map<Material, string>();
  readonly #colors = new Set<string>();
  readonly #takenNames = new Map([[NO_MATERIAL, 1]]);
  readonly #imageNames = new Map<string, string>();
  readonly #takenFiles = new Map<string, number>();
  readonly #lost = new Set<string>();

  constructor(view: AssetView, file: WriteContext) {
    this.#view = view;
    this.#file = file;
    this.#stem = (file.options.name ?? "model").replace(/^.*[\\/]|\.[^.\\/]*$/gs, "").replace(
      /[\s\p{Cc}#]/gu,
      "_",
    );
    if (file.options.onCompanion) { for (const material of view.materials) this.#nameOf(material); }
    else if (view.materials.length > 0) {
      file.warn(
        "Not written: materials and textures, apart from their colours, since an OBJ needs further files for them.",
      );
    }
  }

  get fileName(): string {
    return `${this.#stem}.mtl`;
  }

  /** The name for `usemtl`. Where there can be no library, it spells the colour. */
  use(material: Material | undefined, color: Color | undefined): string {
    if (material && this.#file.options.onCompanion) return this.#nameOf(this.#view.painted(material, color));
    const shown = color ?? (material && faceColorOf(material));
    const name = shown ? materialNameOf(shown) : NO_MATERIAL;
    if (shown || this.#colors.size + this.#names.size > 0) this.#colors.add(name);
    return name;
  }

  #nameOf(material: Material): string {
    if (!this.#names.has(material)) {
      const wanted = this.#file.lineSafe(material.name || "Material", "Material");
      this.#names.set(material, freeName(wanted, this.#takenNames));
      if (material.name && this.#names.get(material) !== wanted) {
        this.#file.warn("Materials of the same name were numbered.");
      }
    }
    return this.#names.get(material)!;
  }

  write(): void {
    const out = new LineWriter();
    for (const name of this.#colors) {
      out.line(`newmtl ${name}\nKd ${(colorSpelledBy(name) ?? [0.8, 0.8, 0.8]).join(" ")}\n`);
    }
    for (const [material, name] of this.#names) {
      out.line([`newmtl ${name}`, ...this.#valuesOf(material), ...this.#mapsOf(material), ""].join("\n"));
    }
    if (this.#lost.size > 0) {
      this.#file.warn(`Not written, since MTL cannot hold them: ${[...this.#lost].join(", ")}.`);
    }
    this.#file.options.onCompanion!(this.fileName, out.finish());
  }

  #valuesOf(material: Material): string[] {
    const { baseColor, metallic, roughness, emissive, alphaMode, doubleSided, extensions, extras } = material;
    const lines = [`Kd ${rounded(...faceColorOf(material))}`];
    // Ns is for the programs that know nothing of Pr.
    if (roughness !== 1) lines.push(`Ns ${rounded(1000 * (1 - roughness) ** 2)}`, `Pr ${rounded(roughness)}`);
    if (metallic !== 0) lines.push(`Pm ${metallic}`);
    if (emissive.some(Boolean)) lines.push(`Ke ${rounded(...faceColorOf({ baseColor: [...emissive, 1] }))}`);
    if (alphaMode !== "OPAQUE") lines.push(`d ${baseColor[3]}`);
    const { mtl, ...otherExtras } = Object(extras) as { mtl?: Record<string, unknown> };
    for (const keyword of KEPT_STATEMENTS) {
      const values = mtl?.[keyword];
      if (Array.isArray(values) && values.every(Number.isFinite)) {
        lines.push(`${keyword} ${values.join(" ")}`);
      }
    }
    if (alphaMode === "MASK") this.#lost.add("alpha cut-offs");
    if (doubleSided) this.#lost.add("double-sidedness");
    if (extensions || Object.keys(otherExtras).length > 0) {
      this.#lost.add("the extensions and extras of materials");
    }
    return lines;
  }

  #mapsOf(material: Material): string[] {
    const maps = new Map<string, TextureSlot | undefined>();
    for (const [keyword, slot] of SLOT_OF_MAP) {
      if (keyword.startsWith("map_")) maps.set(keyword, material[slot]);
    }
    if (material.alphaMode !== "OPAQUE" && material.baseColorTexture?.mimeType !== "image/jpeg") {
      maps.set("map_d", material.baseColorTexture);
    }
    for (const [path, slot] of Object.entries(material.extensionTextures ?? {})) {
      const keyword = path.slice(OTHER_MAPS.length);
      if (path.startsWith(OTHER_MAPS) && MAP_KEYWORD.test(keyword)) maps.set(keyword, slot);
      else this.#lost.add("the textures of extensions");
    }
    if (material.metallicRoughnessTexture) this.#lost.add("metal-roughness textures");
    if (material.occlusionTexture) this.#lost.add("occlusion textures");
    return [...maps].flatMap(([keyword, slot]) => {
      const name = slot && this.#imageNameOf(slot);
      return name ? `${keyword} ${mapOptionsOf(slot, (what) => this.#lost.add(what))}${name}` : [];
    });
  }

  #imageNameOf(slot: TextureSlot): string | undefined {
    const image = this.#imageNames.has(slot.image) ? undefined : this.#view.imageOf(slot);
    if (image) {
      const own = (slot.name || "texture").slice(0, 60).replace(/[^\p{L}\p{N}_-]/gu, "_");
      const wanted = own.startsWith(`${this.#stem}_`) ? own : `${this.#stem}_${own}`;
      this.#imageNames.set(slot.image, `${freeName(wanted, this.#takenFiles)}.${image.extension}`);
      this.#file.options.onCompanion!(this.#imageNames.get(slot.image)!, image.bytes);
    }
    return this.#imageNames.get(slot.image);
  }
}
