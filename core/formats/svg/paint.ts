/** What an element is painted with. */
import { ColorFilter, parseColor } from "../drawing/colors.ts";
import { listed, type ReadContext } from "../reading.ts";
import type { Style } from "./style_sheet.ts";

/** Stands for a gradient, a pattern, or a colour that cannot be read. */
const OTHER = "other";
/** Tracing and colour profiles leave white a few steps short of 255. */
const LEAST_WHITE = 245;

export function isWhite(color: string): boolean {
  return [1, 3, 5].every((at) => parseInt(color.slice(at, at + 2), 16) >= LEAST_WHITE);
}

export function isTransparent(opacity: string | undefined): boolean {
  return parseFloat(opacity ?? "1") <= 0;
}

export class Palette {
  readonly #file: ReadContext;
  readonly #filter: ColorFilter;
  readonly #unreadable = new Set<string>();
  readonly #resolved = new Map<string, string | undefined>();

  constructor(file: ReadContext) {
    this.#file = file;
    this.#filter = new ColorFilter(file, file.options.svg ?? {});
  }

  /** The colour of a fill or stroke; `undefined` when it is absent, invisible or left out. */
  paintOf(style: Style, kind: "fill" | "stroke"): string | undefined {
    if (isTransparent(style[`${kind}-opacity`])) return undefined;
    let text = style[kind] ?? (kind === "fill" ? "black" : "none");
    if (text.toLowerCase() === "currentcolor") text = style.color ?? "black";
    if (!this.#resolved.has(text)) this.#resolved.set(text, this.#resolve(text));
    const color = this.#resolved.get(text);
    if (color === undefined) return undefined;
    return (kind === "fill" ? this.#filter.keepsFill(color) : this.#filter.keepsLine(color))
      ? color
      : undefined;
  }

  #resolve(text: string): string | undefined {
    if (text.toLowerCase() === "none") return undefined;
    if (/^url\(/i.test(text)) return OTHER;
    // Inkscape and Scribus follow a colour with its value in a print profile.
    const color = parseColor(text.split(/\s(?:icc-color|device-cmyk)\(/)[0]);
    if (color === undefined) {
      this.#unreadable.add(text);
      return OTHER;
    }
    return color.alpha === 0 ? undefined : color.hex;
  }

  /** Warns of colours that could not be read, and of those in the options that the drawing does not have. */
  report(): void {
    if (this.#unreadable.size > 0) {
      this.#file.warn(`Unknown colors were taken as visible paint: ${listed(this.#unreadable)}.`);
    }
    this.#filter.report();
  }
}
