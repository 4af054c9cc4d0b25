import { linearOf } from "../../assets/color.ts";
import type { AssetImage, Material, TextureSlot } from "../../assets/model.ts";
import type { Color } from "../../mesh/polygons.ts";
import { checkedMaterial } from "../asset_reading.ts";
import { likelyScale, normalizedColors } from "../color_scale.ts";
import { ImageTable } from "../images.ts";
import { listed, quoted, ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";
import { colorSpelledBy, NO_MATERIAL } from "./color_names.ts";
import { MAP_KEYWORD, OTHER_MAPS, parseMap, SLOT_OF_MAP } from "./texture_maps.ts";

/** Statements that a material has no field for. They are kept in its `extras.mtl`, and written back. */
export const KEPT_STATEMENTS = [
  "Ka",
  "Ks",
  "Tf",
  "Ni",
  "illum",
  "sharpness",
  "Ps",
  "Pc",
  "Pcr",
  "aniso",
  "anisor",
];
const NUMERIC_KEYWORDS = new Set(
  [...KEPT_STATEMENTS, "Ke", "Ns", "d", "Tr", "Pr", "Pm"].map((name) => name.toLowerCase()),
);
const SLOT_OF_KEYWORD = new Map([...SLOT_OF_MAP].map(([keyword, slot]) => [keyword.toLowerCase(), slot]));

/** What a library says of one material besides its colour. */
interface Statements {
  /** By keyword in lower case. */
  numbers: Map<string, number[]>;
  /** The rest of the line, by keyword as written. */
  maps: Map<string, string>;
  /** The library's folder, which its images are named from. */
  folder: string;
}

function isBlank(material: string): boolean {
  return /^(none|\(null\)|)$/i.test(material);
}

function clamped(value: number): number {
  return Math.min(1, Math.max(0, value));
}

/** An OBJ's materials, from the libraries that the caller can supply. */
export class Materials {
  readonly #file: ReadContext;
  readonly #colors = new Map<string, Color | undefined>();
  readonly #statements = new Map<string, Statements>();
  readonly #slots = new Map<string, TextureSlot | undefined>();
  readonly #images: ImageTable;
  readonly #missingLibraries: string[] = [];

  constructor(file: ReadContext) {
    this.#file = file;
    this.#images = new ImageTable(file);
  }

  /** Loads what an `mtllib` line names: one file with spaces in its name, or several files. */
  async load(line: string): Promise<void> {
    for (const name of line.split(/(?<=\.mtl"?)\s+/i).map((part) => part.replace(/^"(.*)"$/, "$1"))) {
      const bytes = await this.#file.options.companion?.(name);
      if (bytes === undefined) this.#missingLibraries.push(name);
      else {this.#read(
          new ReadContext(bytes, { name: quoted(name), codePage: this.#file.options.codePage }),
          name.replace(/[^\\/]*$/, ""),
        );}
    }
  }

  #read(library: ReadContext, folder: string): void {
    const text = new TextScanner(library);
    const colors = new Map<string, Color | undefined>();
    const unknown = new Set<string>();
    for (let material = ""; text.nextLine();) {
      const written = text.word();
      const keyword = written.toLowerCase();
      if (keyword === "newmtl") {
        colors.set(material = text.name(), undefined);
        this.#statements.set(material, { numbers: new Map(), maps: new Map(), folder });
      } else if (MAP_KEYWORD.test(keyword)) this.#statements.get(material)?.maps.set(written, text.name());
      else if (NUMERIC_KEYWORDS.has(keyword)) {
        const numbers: number[] = [];
        while (text.hasWord() && numbers.length < 3) numbers.push(text.attribute());
        if (numbers.length > 0 && numbers.every(Number.isFinite)) {
          this.#statements.get(material)?.numbers.set(keyword, numbers);
        } else this.#file.leaveOutDamaged(`values in ${library.options.name}`, { line: text.line });
      } else if (keyword === "kd") {
        const red = text.attribute();
        const color: Color = text.hasWord() ? [red, text.attribute(), text.attribute()] : [red, red, red];
        if (color.every(Number.isFinite)) colors.set(material, color);
        else this.#file.leaveOutDamaged(`colours in ${library.options.name}`, { line: text.line });
      } else if (unknown.size < 100) unknown.add(written);
    }
    // Libraries are pasted together from several sources, so one material may run to 255 when the rest do not.
    const all = Float64Array.from([...colors.values()].flatMap((color) => color ?? []));
    const together = likelyScale(all, 1) === 1 ? undefined : normalizedColors(this.#file, all, 1);
    let at = 0;
    for (const [material, color] of colors) {
      const channels = color &&
        (together?.subarray(at, at += 3) ?? normalizedColors(this.#file, Float64Array.from(color), 1));
      this.#colors.set(material, channels && [...channels] as Color);
    }
    if (unknown.size > 0) this.#file.leaveOut(`the statements ${listed(unknown)} in ${library.options.name}`);
  }

  /** The materials of these names, each with its index as its key. A name that only spells a colour is none. */
  async read(names: string[]): Promise<{ materials: Material[]; images: AssetImage[] }> {
    const materials: Material[] = [];
    for (const [index, name] of names.entries()) {
      const statements = this.#statements.get(name);
      if (!statements) continue;
      if ((isBlank(name) || colorSpelledBy(name)) && statements.numbers.size + statements.maps.size === 0) {
        continue;
      }
      const fields = { ...this.#valuesOf(name, statements), ...await this.#texturesOf(statements) };
      materials.push(checkedMaterial(this.#file, String(index), fields));
    }
    return { materials, images: this.#images.finish() };
  }

  #valuesOf(name: string, { numbers }: Statements): Partial<Material> {
    const first = (keyword: string): number | undefined => numbers.get(keyword)?.[0];
    const [red, green, blue] = (this.#colors.get(name) ?? [1, 1, 1]).map(linearOf);
    const alpha = clamped(first("d") ?? 1 - (first("tr") ?? 0));
    const glow = numbers.get("ke") ?? [0];
    const kept = KEPT_STATEMENTS.filter((keyword) => numbers.has(keyword.toLowerCase()));
    const mtl = Object.fromEntries(kept.map((keyword) => [keyword, numbers.get(keyword.toLowerCase())!]));
    return {
      name,
      baseColor: [red, green, blue, alpha],
      alphaMode: alpha < 1 ? "BLEND" : "OPAQUE",
      metallic: clamped(first("pm") ?? 0),
      // As Blender maps the specular exponent.
      roughness: clamped(first("pr") ?? 1 - Math.sqrt(clamped((first("ns") ?? 0) / 1000))),
      emissive: [0, 1, 2].map((i) => linearOf(clamped(glow[i] ?? glow[0]))) as Color,
      extras: kept.length > 0 || numbers.has("ns") && !numbers.has("pr") ? { mtl } : undefined,
    };
  }

  async #texturesOf({ maps, numbers, folder }: Statements): Promise<Partial<Material>> {
    const fields: Partial<Material> = {};
    const others = new Map<string, TextureSlot>();
    for (const [keyword, statement] of maps) {
      const { path, use } = parseMap(statement);
      const image = await this.#imageAt(folder, path);
      const slot = SLOT_OF_KEYWORD.get(keyword.toLowerCase());
      if (image && slot) fields[slot] = { ...image, ...use };
      else if (image) others.set(OTHER_MAPS + keyword, { ...image, ...use });
    }
    // A material can only take its opacity from the alpha of its colour's image.
    if (
      fields.baseColorTexture && others.get(`${OTHER_MAPS}map_d`)?.image === fields.baseColorTexture.image
    ) {
      others.delete(`${OTHER_MAPS}map_d`);
      fields.alphaMode = "BLEND";
    }
    if (fields.emissiveTexture && !numbers.has("ke")) fields.emissive = [1, 1, 1];
    return others.size > 0 ? { ...fields, extensionTextures: Object.fromEntries(others) } : fields;
  }

  async #imageAt(folder: string, path: string): Promise<TextureSlot | undefined> {
    if (!this.#slots.has(folder + path)) {
      const image = this.#images.add(path, await this.#file.options.companion?.(folder + path));
      const name = path.slice(-256).replace(/^.*[\\/]|\.\w+$/gs, "");
      this.#slots.set(folder + path, image && { ...image, name });
    }
    return this.#slots.get(folder + path);
  }

  /** The colour of each material in use. Warns of those that have none. */
  colorsOf(materials: string[]): (Color | undefined)[] {
    const colors = materials.map((material) =>
      material === NO_MATERIAL ? undefined : this.#colors.get(material) ?? colorSpelledBy(material)
    );
    const lost = materials.filter((material, i) =>
      colors[i] === undefined && !isBlank(material) && !this.#statements.has(material)
    );
    const missing = this.#missingLibraries.length > 0 &&
      `the material library ${listed(this.#missingLibraries)}`;
    if (lost.length > 0) {
      this.#file.leaveOut(
        `the materials ${listed(lost)}, since ${missing ? `${missing} is missing` : "no library has them"}`,
      );
    } else if (missing && !colors.some(Boolean)) this.#file.leaveOut(`${missing}, which is missing`);
    return colors;
  }
}
