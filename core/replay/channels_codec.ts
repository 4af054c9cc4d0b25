/** Attribute channels as compact bytes: as arrays for imports and checkpoints, and element by element for undos. */
import { countOf, sameAt, whyNotChannels } from "../mesh/channel_arrays.ts";
import {
  type Attribute,
  type Attributes,
  type AttributeValue,
  type Domain,
  DOMAINS,
  type Interpolation,
  INTERPOLATIONS,
  keyOf,
  MAX_CHANNEL_TEXT,
  MAX_CHANNEL_WIDTH,
  MAX_CHANNELS,
} from "../mesh/channels.ts";
import type { PolygonChannel, Polygons } from "../mesh/polygons.ts";
import { MalformedError } from "./bytes.ts";
import * as codec from "./codec.ts";
import type { Codec, EditReader, EditWriter } from "./codec.ts";

function oneOf<T>(choices: readonly T[]): Codec<T> {
  return {
    write: (writer, choice) => writer.uint(choices.indexOf(choice)),
    read: (reader) => choices[reader.uint(choices.length - 1)],
  };
}

export const channelText: Codec<string> = codec.text(MAX_CHANNEL_TEXT);
export const domainCodec: Codec<Domain> = oneOf(DOMAINS);
export const interpolationCodec: Codec<Interpolation> = oneOf(INTERPOLATIONS);

/** A width and that many numbers, or 0 and a text. */
export const valueCodec: Codec<AttributeValue> = {
  write(writer, value): void {
    writer.uint(typeof value === "string" ? 0 : value.length);
    if (typeof value === "string") writer.text(value);
    else writer.numbers(value);
  },
  read(reader): AttributeValue {
    const width = reader.uint(MAX_CHANNEL_WIDTH);
    return width === 0 ? channelText.read(reader) : Array.from({ length: width }, () => reader.number());
  },
};

/** Spells a value out where it first occurs, and numbers it after that. Make one for each writer or reader. */
function numbered<T>(spelled: Codec<T>, key: (value: T) => string): Codec<T> {
  const numbers = new Map<string, number>();
  const values: T[] = [];
  return {
    write(writer, value): void {
      const text = key(value);
      writer.uint(numbers.has(text) ? numbers.size - numbers.get(text)! : 0);
      if (numbers.has(text)) return;
      numbers.set(text, numbers.size);
      spelled.write(writer, value);
    },
    read(reader): T {
      const back = reader.uint(values.length);
      if (back === 0) values.push(spelled.read(reader));
      return values[values.length - Math.max(back, 1)];
    },
  };
}

/** A codec for the values of elements, which remembers those that it has met. Make one for each writer or reader. */
export function attributesCodec(): Codec<Attributes> {
  const list = codec.checked(
    codec.list(
      codec.record<Attribute>({
        name: numbered(channelText, String),
        interpolation: interpolationCodec,
        value: valueCodec,
      }),
      1,
    ),
    "a list of attributes",
    (all) => all.length <= MAX_CHANNELS && all.every(({ name }, i) => name > (all[i - 1]?.name ?? "")),
  );
  return codec.optional(numbered(list, keyOf));
}

/** Gives, for each index in turn, the earlier one that most likely holds the same, or -1: for a corner, the last at its vertex. */
function predictor({ positions, corners }: Polygons, domain: Domain): (index: number) => number {
  if (domain !== "corner") return (index) => index - 1;
  const last = new Int32Array(positions.length / 3).fill(-1);
  return (index) => {
    const earlier = last[corners[index]];
    last[corners[index]] = index;
    return earlier;
  };
}

/** Writes the channels of polygons. A flag says that a value repeats the one that `predictor` names. */
export function writeChannels(writer: EditWriter, polygons: Polygons): void {
  writer.list(polygons.channels ?? [], (channel) => {
    const { name, domain, interpolation, width, values, texts } = channel;
    writer.text(name);
    domainCodec.write(writer, domain);
    interpolationCodec.write(writer, interpolation);
    writer.uint(texts ? 0 : width);
    if (texts) writer.list(texts, (text) => writer.text(text));
    const predict = predictor(polygons, domain);
    for (let index = 0; index * width < values.length; index++) {
      const earlier = predict(index);
      const repeats = earlier >= 0 && sameAt(channel, index, earlier);
      writer.flag(repeats);
      for (let part = 0; part < width && !repeats; part++) writer.number(values[index * width + part]);
    }
  });
}

/** Reads what {@linkcode writeChannels} wrote into the polygons that it belongs to. */
export function readChannels(reader: EditReader, polygons: Polygons): void {
  const channels = reader.list((): PolygonChannel => {
    const name = channelText.read(reader);
    const domain = domainCodec.read(reader);
    const interpolation = interpolationCodec.read(reader);
    const storedWidth = reader.uint(MAX_CHANNEL_WIDTH);
    const texts = storedWidth === 0 ? reader.list(() => channelText.read(reader)) : undefined;
    const width = Math.max(storedWidth, 1);
    const count = countOf(polygons, domain);
    if (count > reader.bytes.length - reader.offset) throw new MalformedError("it ends too early");
    const values = new Float64Array(count * width);
    const predict = predictor(polygons, domain);
    for (let index = 0; index < count; index++) {
      const earlier = predict(index);
      const repeats = reader.flag();
      if (repeats && earlier < 0) throw new MalformedError("an attribute repeats none");
      for (let part = 0; part < width; part++) {
        values[index * width + part] = repeats ? values[earlier * width + part] : reader.optionalNumber();
      }
    }
    return { name, domain, interpolation, width, values, ...texts && { texts } };
  });
  if (channels.length > 0) polygons.channels = channels;
  if (whyNotChannels(polygons)) throw new MalformedError("a channel holds an impossible value");
}
