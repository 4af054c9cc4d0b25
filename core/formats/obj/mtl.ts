import type { Color } from "../../mesh/polygons.ts";
import { likelyScale, normalizedColors } from "../color_scale.ts";
import { listed, quoted, ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";
import { fitsByte, LineWriter } from "../writing.ts";

/** The material of faces with no colour, once another has been used. */
export const NO_MATERIAL = "none";

/** A material name that spells out its colour, so that the colour survives without the `.mtl`. */
export function materialNameOf(color: Color): string {
  if (!color.every(fitsByte)) return `rgb_${color.join("_")}`;
  return `rgb_${color.map((channel) => Math.round(channel * 255).toString(16).padStart(2, "0")).join("")}`;
}

function colorSpelledBy(material: string): Color | undefined {
  const hex = /^rgb_([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})$/i.exec(material);
  const channels = hex?.slice(1).map((pair) => parseInt(pair, 16) / 255) ??
    /^rgb_([^_]+)_([^_]+)_([^_]+)$/i.exec(material)?.slice(1).map(Number);
  return channels?.every((channel) => channel >= 0 && channel <= 1) ? channels as Color : undefined;
}

export function writeMtl(materials: Iterable<string>): Uint8Array {
  const out = new LineWriter();
  for (const material of materials) {
    out.line(`newmtl ${material}\nKd ${(colorSpelledBy(material) ?? [0.8, 0.8, 0.8]).join(" ")}\n`);
  }
  return out.finish();
}

/** The diffuse colours of an OBJ's materials, from the libraries that the caller can supply. */
export class Materials {
  readonly #file: ReadContext;
  readonly #colors = new Map<string, Color | undefined>();
  readonly #missingLibraries: string[] = [];

  constructor(file: ReadContext) {
    this.#file = file;
  }

  /** Loads what an `mtllib` line names: one file with spaces in its name, or several files. */
  async load(line: string): Promise<void> {
    for (const name of line.split(/(?<=\.mtl"?)\s+/i).map((part) => part.replace(/^"(.*)"$/, "$1"))) {
      const bytes = await this.#file.options.companion?.(name);
      if (bytes === undefined) this.#missingLibraries.push(name);
      else this.#read(new ReadContext(bytes, { name: quoted(name), codePage: this.#file.options.codePage }));
    }
  }

  #read(library: ReadContext): void {
    const text = new TextScanner(library);
    const colors = new Map<string, Color | undefined>(), textures = new Set<string>();
    let hasFinish = false;
    for (let material = ""; text.nextLine();) {
      const keyword = text.word().toLowerCase();
      if (keyword === "newmtl") colors.set(material = text.name(), undefined);
      else if (/^(map_|bump$|disp$|decal$|refl$|norm$)/.test(keyword)) textures.add(text.name());
      else if (keyword === "kd") {
        const red = text.attribute();
        const color: Color = text.hasWord() ? [red, text.attribute(), text.attribute()] : [red, red, red];
        if (color.every(Number.isFinite)) colors.set(material, color);
        else this.#file.leaveOutDamaged(`colours in ${library.options.name}`, { line: text.line });
      } else hasFinish = true;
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
    if (hasFinish) this.#file.leaveOut("the properties of materials other than their colour");
    if (textures.size > 0) this.#file.leaveOut(`the textures ${listed(textures)}`);
  }

  /** The colour of each material in use. Warns of those that have none. */
  colorsOf(materials: string[]): (Color | undefined)[] {
    const isBlank = (material: string): boolean => /^(none|\(null\)|)$/i.test(material);
    const colors = materials.map((material) =>
      material === NO_MATERIAL ? undefined : this.#colors.get(material) ?? colorSpelledBy(material)
    );
    const lost = materials.filter((material, i) => colors[i] === undefined && !isBlank(material));
    const missing = this.#missingLibraries.length > 0 &&
      `the material library ${listed(this.#missingLibraries)}`;
    if (lost.length > 0) {
      this.#file.leaveOut(
        `the materials ${listed(lost)}, since ${
          missing ? `${missing} is missing` : "no library gives them a colour"
        }`,
      );
    } else if (missing && !colors.some(Boolean)) this.#file.leaveOut(`${missing}, which is missing`);
    return colors;
  }
}
