/** Which colours of a drawing count. Colours are compared as `#rrggbb`, however they were spelled. */
// @ts-types="@types/culori"
import { formatHex, parse } from "culori";
import { listed, quoted, type ReadContext } from "../reading.ts";
import type { DrawingReadOptions } from "./options.ts";

export function parseColor(text: string): { hex: string; alpha: number } | undefined {
  try {
    const color = parse(text.trim().toLowerCase());
    return color && { hex: formatHex(color), alpha: color.alpha ?? 1 };
  } catch {
    // The parser throws, where it should decline, for some half-written functions.
    return undefined;
  }
}

/** Applies the options `excludeColors` and `cutColors`. */
export class ColorFilter {
  readonly #file: ReadContext;
  readonly #excluded: Set<string>;
  readonly #cut: Set<string>;
  readonly #met = new Set<string>();
  readonly #metOnLines = new Set<string>();

  constructor(file: ReadContext, { excludeColors, cutColors }: DrawingReadOptions) {
    const parseAll = (texts: readonly string[] | undefined, purpose: string): Set<string> =>
      new Set(
        [texts ?? []].flat().map((text) =>
          parseColor(String(text))?.hex ?? file.fail(
            `there is no color ${
              quoted(String(text))
            } to ${purpose}. Write it as in CSS, such as "#ff0000" or "red".`,
            { code: "unsupported" },
          )
        ),
      );
    this.#file = file;
    this.#excluded = parseAll(excludeColors, "leave out");
    this.#cut = parseAll(cutColors, "cut");
  }

  keepsFill(color: string): boolean {
    this.#met.add(color);
    return !this.#excluded.has(color);
  }

  keepsLine(color: string): boolean {
    this.#metOnLines.add(color);
    return this.keepsFill(color) && (this.#cut.size === 0 || this.#cut.has(color));
  }

  /** Warns of colours in the options that the drawing does not have. */
  report(): void {
    const check = (asked: Set<string>, met: Set<string>, verb: string, owner: string): void => {
      const absent = [...asked].filter((hex) => !met.has(hex));
      const present = met.size > 0 ? ` ${owner} ${listed(met)}.` : "";
      if (absent.length > 0) this.#file.warn(`Nothing was ${verb} for ${listed(absent)}.${present}`);
    };
    check(this.#excluded, this.#met, "left out", "The drawing has");
    check(this.#cut, this.#metOnLines, "cut", "The drawing's lines are");
  }
}
