import { type Attributes, keyOf } from "./channels.ts";
import { mix } from "../geometry/vector.ts";
import type { Color } from "./polygons.ts";
import { capacityFor, enlarged } from "./growable_array.ts";

/** A few numbers for each slot or half-edge; NaN where there are none. It takes no memory until a value is set. */
export class Channel {
  readonly width: number;
  values: Float64Array = new Float64Array(0);

  constructor(width: number) {
    this.width = width;
  }

  has(index: number): boolean {
    return index * this.width < this.values.length && !Number.isNaN(this.values[index * this.width]);
  }

  /** Makes room for the indices below `count`. */
  reserve(count: number): void {
    if (count * this.width <= this.values.length) return;
    this.values = enlarged(this.values, capacityFor(count) * this.width, NaN);
  }

  get(index: number): number[] | undefined {
    if (!this.has(index)) return undefined;
    const value: number[] = [];
    for (let i = 0; i < this.width; i++) value.push(this.values[index * this.width + i]);
    return value;
  }

  /** Takes a value from `source` at `offset`. No source, or NaN there, clears it. */
  set(index: number, source: ArrayLike<number> | undefined, offset: number = 0): void {
    if (source === undefined || Number.isNaN(source[offset])) return this.clear(index);
    this.reserve(index + 1);
    // Adding zero turns -0 into 0, so that equal meshes have equal bits.
    for (let i = 0; i < this.width; i++) this.values[index * this.width + i] = source[offset + i] + 0;
  }

  clear(index: number): void {
    if (this.has(index)) this.values.fill(NaN, index * this.width, (index + 1) * this.width);
  }

  copy(index: number, from: number): void {
    this.set(index, this.has(from) ? this.values : undefined, from * this.width);
  }

  /** Sets the value at `t` between two others. If only one of them exists, it is taken as it is. */
  blend(index: number, from: number, to: number, t: number): void {
    if (!this.has(from)) return this.copy(index, to);
    if (!this.has(to)) return this.copy(index, from);
    this.reserve(index + 1);
    const { values, width } = this;
    for (let i = 0; i < width; i++) {
      values[index * width + i] = mix(values[from * width + i], values[to * width + i], t) + 0;
    }
  }

  equals(index: number, other: number): boolean {
    if (!this.has(index) || !this.has(other)) return this.has(index) === this.has(other);
    const { values, width } = this;
    for (let i = 0; i < width; i++) if (values[index * width + i] !== values[other * width + i]) return false;
    return true;
  }
}

/** The channel values of the few slots that have any. */
export class SparseValues<Value> extends Map<number, Value> {
  put(slot: number, value: Value | undefined): void {
    if (value !== undefined) this.set(slot, value);
    else if (this.size > 0) this.delete(slot);
  }
}

/** The attributes of a face. */
export interface FaceStyle {
  readonly color?: Readonly<Color>;
  readonly group?: string;
  readonly locked?: boolean;
  /** Its values in the face channels. */
  readonly attributes?: Attributes;
}

/** The style of a face without attributes. */
export const PLAIN = 0;

/** Numbers the distinct styles, so that a face holds one integer. Like slots, the numbers differ between peers. */
export class Styles {
  /** False as long as no face can be locked, which spares edits the search for locks. */
  anyLocked = false;
  /** False as long as no face can have a value in a channel. */
  anyAttributes = false;
  readonly #styles: FaceStyle[] = [];
  readonly #numbers = new Map<string, number>();

  constructor() {
    this.numberOf({});
  }

  get(style: number): FaceStyle {
    return this.#styles[style];
  }

  numberOf({ color, group, locked, attributes }: FaceStyle): number {
    const key = `${color ?? ""} ${locked ? 1 : 0}${keyOf(attributes)} ${
      group === undefined ? "" : `=${group}`
    }`;
    let style = this.#numbers.get(key);
    if (style === undefined) {
      style = this.#styles.push({
        color: color && [color[0], color[1], color[2]],
        group,
        locked: !!locked,
        ...attributes && { attributes },
      }) -
        1;
      this.#numbers.set(key, style);
      if (locked) this.anyLocked = true;
      if (attributes) this.anyAttributes = true;
    }
    return style;
  }
}
