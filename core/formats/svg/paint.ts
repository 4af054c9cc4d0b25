/** What an element is painted with. Colours are compared as `#rrggbb`, however they were spelled. */
// @ts-types="@types/culori"
import { formatHex, parse } from "culori";
import { listed, quoted, type ReadContext } from "../reading.ts";
import type { Style } from "./style_sheet.ts";

export const WHITE = "#ffffff";
/** Stands for a gradient, a pattern, or a colour that cannot be read. */
const OTHER = "other";

function colorOf(text: string): { hex: string; alpha: number } | undefined {
  try {
    const color = parse(text.trim().toLowerCase());
    return color && { hex: formatHex(color), alpha: color.alpha ?? 1 };
  } catch {
    // The parser throws, where it should decline, for some half-written functions.
    return undefined;
  }
}

export function isTransparent(opacity: string | undefined): boolean {
  return parseFloat(opacity ?? "1") <= 0;
}

export class Palette {
  readonly #file: ReadContext;
  readonly #excluded = new Set<string>();
  readonly #met = new Set<string>();
  readonly #unreadable = new Set<string>();
  readonly #resolved = new Map<string, string | undefined>();

  constructor(file: ReadContext) {
    this.#file = file;
    for (const text of [file.options.svg?.excludeColors ?? []].flat()) {
      const cause = `there is no color ${
        quoted(String(text))
      } to leave out. Write it as in CSS, such as "#ff0000" or "red".`;
      this.#excluded.add(colorOf(String(text))?.hex ?? file.fail(cause, { code: "unsupported" }));
    }
  }

  /** The colour of a fill or stroke; `undefined` when it is absent, invisible or left out. */
  paintOf(style: Style, kind: "fill" | "stroke"): string | undefined {
    if (isTransparent(style[`${kind}-opacity`])) return undefined;
    let text = style[kind] ?? (kind === "fill" ? "black" : "none");
    if (text.toLowerCase() === "currentcolor") text = style.color ?? "black";
    if (!this.#resolved.has(text)) this.#resolved.set(text, this.#resolve(text));
    return this.#resolved.get(text);
  }

  #resolve(text: string): string | undefined {
    if (text.toLowerCase() === "none") return undefined;
    if (/^url\(/i.test(text)) return OTHER;
    // Inkscape and Scribus follow a colour with its value in a print profile.
    const color = colorOf(text.split(/\s(?:icc-color|device-cmyk)\(/)[0]);
    if (color === undefined) {
      this.#unreadable.add(text);
      return OTHER;
    }
    if (color.alpha === 0) return undefined;
    this.#met.add(color.hex);
    return this.#excluded.has(color.hex) ? undefined : color.hex;
  }

  /** Warns of colours that could not be read, and of those to leave out that the drawing does not have. */
  report(): void {
    if (this.#unreadable.size > 0) {
      this.#file.warn(`Unknown colors were taken as visible paint: ${listed(this.#unreadable)}.`);
    }
    const absent = [...this.#excluded].filter((hex) => !this.#met.has(hex));
    if (absent.length === 0) return;
    const present = this.#met.size > 0 ? ` The drawing has ${listed(this.#met)}.` : "";
    this.#file.warn(`Nothing was left out for ${listed(absent)}.${present}`);
  }
}
