/** How operations lay out what they store. */
import type { Vec2, Vec3 } from "../geometry/vector.ts";
import type { FaceStyle } from "../mesh/attributes.ts";
import { type ElementId, MAX_ID_PART } from "../mesh/ids.ts";
import type { Color } from "../mesh/polygons.ts";
import { ByteReader, ByteWriter, MalformedError } from "./bytes.ts";
import type { EditKey } from "./timeline.ts";
import { MAX_GROUP_NAME } from "./v1/limits.ts";

/**
 * Writes ids briefly. One from the same edit as the id before is the difference of their local indices. Any other is its
 * local index, its author's place among the authors so far (the edit's own comes first), and its sequence number, which for
 * the edit's own author counts back from the edit's.
 */
export class EditWriter extends ByteWriter {
  readonly #own: EditKey;
  readonly #authors: Map<number, number>;
  #last: ElementId | undefined;

  constructor(own: EditKey) {
    super();
    this.#own = own;
    this.#authors = new Map([[own.author, 0]]);
  }

  id(id: ElementId): void {
    const last = this.#last;
    this.#last = id;
    if (last && last.author === id.author && last.sequence === id.sequence) {
      const step = id.localIndex - last.localIndex;
      return this.uint(step < 0 ? -4 * step - 2 : 4 * step);
    }
    this.uint(id.localIndex * 2 + 1);
    const known = this.#authors.get(id.author);
    this.uint(known ?? this.#authors.size);
    if (known === undefined) {
      this.#authors.set(id.author, this.#authors.size);
      this.uint(id.author);
    }
    if (known === 0) this.int(this.#own.sequence - id.sequence);
    else this.uint(id.sequence);
  }
}

export class EditReader extends ByteReader {
  readonly #ownSequence: number;
  readonly #authors: number[];
  #last: ElementId | undefined;

  constructor(own: EditKey, bytes: Uint8Array, offset: number) {
    super(bytes, offset);
    this.#ownSequence = own.sequence;
    this.#authors = [own.author];
  }

  id(): ElementId {
    const head = this.uint();
    const last = this.#last;
    let id: ElementId;
    if (head & 1) {
      const index = this.uint(this.#authors.length);
      if (index === this.#authors.length) this.#authors.push(this.uint(0xffff_ffff));
      const sequence = index === 0 ? this.#ownSequence - this.int() : this.uint();
      id = { author: this.#authors[index], sequence, localIndex: (head - 1) / 2 };
    } else {
      if (!last) throw new MalformedError("an id continues from none");
      id = {
        author: last.author,
        sequence: last.sequence,
        localIndex: last.localIndex + (head & 2 ? -(head + 2) / 4 : head / 4),
      };
    }
    if (id.localIndex < 0 || id.localIndex > MAX_ID_PART || id.sequence < 0 || id.sequence > MAX_ID_PART) {
      throw new MalformedError("an id is out of range");
    }
    return this.#last = id;
  }
}

/** Writes a value and reads it back exactly. `read` throws `MalformedError` for whatever `write` would not write. */
export interface Codec<T> {
  write(writer: EditWriter, value: T): void;
  read(reader: EditReader): T;
}

export const id: Codec<ElementId> = {
  write: (writer, value) => writer.id(value),
  read: (reader) => reader.id(),
};
export const flag: Codec<boolean> = {
  write: (writer, value) => writer.flag(value),
  read: (reader) => reader.flag(),
};
export const number: Codec<number> = {
  write: (writer, value) => writer.number(value),
  read: (reader) => reader.number(),
};
export const digest: Codec<string> = {
  write: (writer, value) => writer.digest(value),
  read: (reader) => reader.digest(),
};

/** A whole number from 0 to `most`. */
export function uint(most: number): Codec<number> {
  return { write: (writer, value) => writer.uint(value), read: (reader) => reader.uint(most) };
}

/** A codec that takes only the values that `allowed` does. */
export function checked<T>(codec: Codec<T>, what: string, allowed: (value: T) => boolean): Codec<T> {
  return {
    write: codec.write,
    read(reader: EditReader): T {
      const value = codec.read(reader);
      if (!allowed(value)) throw new MalformedError(`${what} is out of range`);
      return value;
    },
  };
}

export function text(most: number): Codec<string> {
  const unbounded: Codec<string> = {
    write: (writer, value) => writer.text(value),
    read: (reader) => reader.text(),
  };
  return checked(unbounded, "the length of a text", (value) => value.length <= most);
}

export function optional<T>(codec: Codec<T>): Codec<T | undefined> {
  return {
    write(writer: EditWriter, value: T | undefined): void {
      writer.flag(value !== undefined);
      if (value !== undefined) codec.write(writer, value);
    },
    read: (reader) => reader.flag() ? codec.read(reader) : undefined,
  };
}

export function list<T>(codec: Codec<T>, least: number = 0): Codec<readonly T[]> {
  const unbounded: Codec<readonly T[]> = {
    write: (writer, values) => writer.list(values, (value) => codec.write(writer, value)),
    read: (reader) => reader.list(() => codec.read(reader)),
  };
  return checked(unbounded, "the length of a list", (values) => values.length >= least);
}

/** Exactly `length` values. */
export function tuple<T extends readonly unknown[]>(codec: Codec<T[number]>, length: T["length"]): Codec<T> {
  return {
    write: (writer, values) => values.forEach((value) => codec.write(writer, value)),
    read(reader: EditReader): T {
      const values: unknown[] = [];
      while (values.length < length) values.push(codec.read(reader));
      return values as unknown as T;
    },
  };
}

/** A codec for each field of an object. */
export type Fields<T> = { [Name in keyof Required<T>]: Codec<T[Name]> };

/** The fields of an object, in the order given here. */
export function record<T>(fields: Fields<T>): Codec<T> {
  const names = Object.keys(fields) as (keyof T)[];
  const codecs = names.map((name): Codec<T[keyof T]> => fields[name]);
  return {
    write(writer: EditWriter, value: T): void {
      for (let i = 0; i < names.length; i++) codecs[i].write(writer, value[names[i]]);
    },
    read(reader: EditReader): T {
      const value = {} as T;
      for (let i = 0; i < names.length; i++) value[names[i]] = codecs[i].read(reader);
      return value;
    },
  };
}

/** An object as `base` writes it, and then more fields of it. */
export function extended<Base, More>(
  base: Codec<Base>,
  fields: { [Name in keyof More]: Codec<More[Name]> },
): Codec<Base & More> {
  const more = record<More>(fields as Fields<More>);
  return {
    write(writer: EditWriter, value: Base & More): void {
      base.write(writer, value);
      more.write(writer, value);
    },
    read: (reader) => ({ ...base.read(reader), ...more.read(reader) }),
  };
}

export const ids: Codec<readonly ElementId[]> = list(id);
export const vec2: Codec<Vec2> = tuple<Vec2>(number, 2);
export const vec3: Codec<Vec3> = tuple<Vec3>(number, 3);
export const color: Codec<Color> = vec3;
/** A number from 0 to 1. */
export const fraction: Codec<number> = checked(number, "a fraction", (value) => value >= 0 && value <= 1);
export const style: Codec<FaceStyle> = record<Omit<FaceStyle, "attributes">>({
  color: optional<Readonly<Color>>(color),
  group: optional(text(MAX_GROUP_NAME)),
  locked: { write: (writer, value) => writer.flag(value ?? false), read: flag.read },
});
