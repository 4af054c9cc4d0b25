/** What an entity takes from its layer and from the insert that draws it, and which layers are read. */
// @ts-types="./library.d.ts"
import { colors } from "dxf";
import { listed, type ReadContext } from "../reading.ts";
import { type DxfRecord, numberOf, textOf } from "./records.ts";

export interface Appearance {
  layer: string;
  /** As `#rrggbb`. */
  color: string;
  lineType: string;
}

export const DEFAULT_APPEARANCE: Appearance = { layer: "0", color: "#000000", lineType: "CONTINUOUS" };

const BY_BLOCK = 0;
const BY_LAYER = 256;
/** Black on paper, and white on a dark screen. */
const FOREGROUND = 7;
const FROZEN = 1;

export class Layers {
  readonly #table: Map<string, DxfRecord>;
  readonly #file: ReadContext;
  readonly #chosen: Set<string>;
  readonly #excluded: Set<string>;
  /** The names of the layers that have entities, by their upper case. */
  readonly #met = new Map<string, string>();
  readonly #hidden = new Set<string>();

  constructor(table: Map<string, DxfRecord>, file: ReadContext) {
    const keysOf = (names: readonly string[] = []): Set<string> =>
      new Set([names].flat().map((name) => String(name).trim().toUpperCase()));
    this.#table = table;
    this.#file = file;
    this.#chosen = keysOf(file.options.dxf?.layers);
    this.#excluded = keysOf(file.options.dxf?.excludeLayers);
  }

  /** `outer` is that of the insert. Within a block, layer 0 stands for the insert's layer. */
  appearanceOf(record: DxfRecord, outer: Appearance): Appearance {
    const own = textOf(record, 8) || "0";
    const layer = own === "0" ? outer.layer : own;
    const entry = this.#table.get(layer.toUpperCase());
    const color = numberOf(record, 62) === BY_BLOCK
      ? outer.color
      : colorOf(record) ?? (entry && colorOf(entry));
    const named = textOf(record, 6)?.toUpperCase() ?? "BYLAYER";
    const lineType = named === "BYBLOCK"
      ? outer.lineType
      : named === "BYLAYER"
      ? entry && textOf(entry, 6)
      : named;
    return {
      layer,
      color: color ?? DEFAULT_APPEARANCE.color,
      lineType: lineType ?? DEFAULT_APPEARANCE.lineType,
    };
  }

  isChosen(layer: string): boolean {
    return this.#chosen.has(layer.toUpperCase());
  }

  /** An insert is followed unless its layer is frozen or left out, since its block may draw on other layers. */
  isRead(layer: string, isInsert: boolean): boolean {
    const key = layer.toUpperCase();
    const entry = this.#table.get(key);
    this.#met.set(key, layer);
    if (this.#excluded.has(key)) return false;
    if (this.#chosen.size > 0) return isInsert || this.#chosen.has(key);
    const isFrozen = entry !== undefined && ((numberOf(entry, 70) ?? 0) & FROZEN) !== 0;
    const isOff = key === "DEFPOINTS" || (entry !== undefined && (numberOf(entry, 62) ?? 0) < 0);
    if (!isFrozen && (isInsert || !isOff)) return true;
    if (key !== "DEFPOINTS") this.#hidden.add(layer);
    return false;
  }

  report(): void {
    if (this.#hidden.size > 0) this.#file.leaveOut(`the hidden layers ${listed(this.#hidden)}`);
    const absent = [...this.#chosen, ...this.#excluded].filter((key) => !this.#met.has(key));
    if (absent.length === 0) return;
    this.#file.warn(
      `Nothing is on the layers ${listed(absent)}. The drawing has ${listed(this.#met.values())}.`,
    );
  }
}

/** A true colour, or else one from the index, which is negative for a layer that is switched off. */
function colorOf(record: DxfRecord): string | undefined {
  const index = Math.abs(numberOf(record, 62) ?? BY_LAYER);
  const indexed = index === FOREGROUND ? [0, 0, 0] : index < BY_LAYER ? colors[index] : undefined;
  const value = numberOf(record, 420) ?? indexed?.reduce((sum, channel) => 256 * sum + channel);
  return value === undefined ? undefined : `#${(value & 0xffffff).toString(16).padStart(6, "0")}`;
}
