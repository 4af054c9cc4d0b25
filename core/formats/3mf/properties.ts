import type { Color } from "../../mesh/polygons.ts";
import { MAX_CORNERS, type ReadContext } from "../reading.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import { NO_COLOR } from "./names.ts";
import type { Attributes } from "./xml.ts";

/** What a property gives the corner of a triangle. */
export interface Property {
  color?: Color;
  uv?: [number, number];
}

/** A resource that lists properties, each as `width` numbers. A colour is packed into one. */
interface PropertyGroup {
  kind: "color" | "uv" | "layers" | "unread";
  width: number;
  values: GrowableArray<Float64Array>;
  /** For layers: the id of the group that each number is an index into. */
  layers: number[];
}

const GROUP_KINDS = new Map<string, PropertyGroup["kind"]>([
  ["basematerials", "color"],
  ["m:colorgroup", "color"],
  ["m:texture2dgroup", "uv"],
  ["m:multiproperties", "layers"],
  ["m:compositematerials", "unread"],
]);
const MAX_LAYERS = 8;

/** NaN for an attribute that is missing or blank. */
export function numberOf(text: string | undefined): number {
  const value = Number(text);
  return value === 0 && text!.trim() === "" ? NaN : value;
}

export function numbersOf(text: string, limit: number): number[] {
  return text.trim().split(/\s+/, limit).map(numberOf);
}

/** The materials, colours and texture coordinates of one model part. */
export class Properties {
  readonly #file: ReadContext;
  readonly #groups = new Map<number, PropertyGroup>();
  #group: PropertyGroup | undefined;
  #valueCount = 0;

  constructor(file: ReadContext) {
    this.#file = file;
  }

  /** Takes an element if it is a property group or a property. Returns whether it was a group. */
  read(name: string, attributes: Attributes, line: number): boolean {
    const kind = GROUP_KINDS.get(name);
    if (kind) {
      const layers = numbersOf(attributes.pids ?? "", MAX_LAYERS);
      const width = kind === "uv" ? 2 : kind === "layers" ? layers.length : 1;
      this.#group = { kind, width, layers, values: new GrowableArray(new Float64Array(8)) };
      this.#groups.set(numberOf(attributes.id), this.#group);
      if (kind === "unread") this.#file.leaveOut("mixtures of materials");
    } else if (name === "base") {
      this.#add([attributes.name === NO_COLOR ? NaN : this.#packed(attributes.displaycolor, line)]);
    } else if (name === "m:color") this.#add([this.#packed(attributes.color, line)]);
    else if (name === "m:tex2coord") this.#add([numberOf(attributes.u), numberOf(attributes.v)]);
    else if (name === "m:multi") this.#add(numbersOf(attributes.pindices ?? "", MAX_LAYERS));
    else if (name === "m:texture2d") this.#file.leaveOut("textures");
    return kind !== undefined;
  }

  #add(values: number[]): void {
    const group = this.#group;
    if (!group) return;
    this.#valueCount += group.width;
    if (this.#valueCount > 3 * MAX_CORNERS) this.#file.checkSize({ corners: MAX_CORNERS + 1 });
    for (let i = 0; i < group.width; i++) group.values.push(values[i] ?? 0);
  }

  #packed(text: string | undefined, line: number): number {
    const [, rgb, alpha = "ff"] = /^\s*#([\da-f]{6})([\da-f]{2})?\s*$/i.exec(text ?? "") ?? [];
    if (rgb === undefined) this.#file.leaveOutDamaged("colours", { line });
    if (alpha.toLowerCase() !== "ff") this.#file.leaveOut("transparency");
    return parseInt(rgb ?? "", 16);
  }

  /** Property `index` of the group `id`. Of layers, the topmost colour and UV count. */
  at(id: number, index: number, isLayer: boolean = false): Property {
    const group = this.#groups.get(id);
    if (group?.kind === "unread") return {};
    const isListed = group && Number.isInteger(index) && index >= 0 &&
      index * group.width < group.values.length;
    if (!isListed || isLayer && group.kind === "layers") {
      this.#file.leaveOutDamaged("references to colours or materials");
      return {};
    }
    const valueAt = (i: number): number => group.values.items[index * group.width + i];
    if (group.kind === "uv") return { uv: [valueAt(0), valueAt(1)] };
    if (group.kind === "layers") {
      return Object.assign({}, ...group.layers.map((layer, i) => this.at(layer, valueAt(i), true)));
    }
    const rgb = valueAt(0);
    return Number.isNaN(rgb) ? {} : { color: [(rgb >> 16) / 255, (rgb >> 8 & 255) / 255, (rgb & 255) / 255] };
  }
}
