/** Converts between the channels of polygon data, an array for each, and the values that a mesh keeps for each element. */
import {
  type Attribute,
  type Attributes,
  type Domain,
  DOMAINS,
  INTERPOLATIONS,
  MAX_CHANNEL_TEXT,
  MAX_CHANNEL_WIDTH,
  MAX_CHANNELS,
  withAttribute,
} from "./channels.ts";
import type { PolygonChannel, Polygons } from "./polygons.ts";

/** How many values a channel of a domain holds. An edge has one for each corner that it leaves. */
export function countOf({ positions, corners, faceStarts }: Polygons, domain: Domain): number {
  if (domain === "vertex") return positions.length / 3;
  return domain === "face" ? faceStarts.length - 1 : corners.length;
}

/** Whether a channel holds the same, or nothing, at two indices. */
export function sameAt({ values, width }: PolygonChannel, index: number, other: number): boolean {
  for (let part = 0; part < width; part++) {
    if (!Object.is(values[index * width + part], values[other * width + part])) return false;
  }
  return true;
}

function attributeAt(channel: PolygonChannel, index: number): Attribute | undefined {
  const { name, interpolation, width, values, texts } = channel;
  if (Number.isNaN(values[index * width])) return undefined;
  if (texts) return { name, interpolation, value: texts[values[index]] };
  const value = new Array<number>(width);
  for (let part = 0; part < width; part++) value[part] = values[index * width + part] + 0;
  return { name, interpolation, value };
}

/** The values of each element of a domain; empty if no channel lies on it. Most equal values are one object. */
export function attributesOf(polygons: Polygons, domain: Domain): Attributes[] {
  const channels = polygons.channels?.filter((channel) => channel.domain === domain) ?? [];
  if (channels.length === 0) return [];
  const all = new Array<Attributes>(countOf(polygons, domain));
  const lastAtVertex = new Int32Array(domain === "corner" ? polygons.positions.length / 3 : 0).fill(-1);
  for (let index = 0; index < all.length; index++) {
    const earlier = domain === "corner" ? lastAtVertex[polygons.corners[index]] : index - 1;
    if (domain === "corner") lastAtVertex[polygons.corners[index]] = index;
    if (earlier >= 0 && channels.every((channel) => sameAt(channel, index, earlier))) {
      all[index] = all[earlier];
      continue;
    }
    for (const channel of channels) {
      const attribute = attributeAt(channel, index);
      if (attribute) all[index] = withAttribute(all[index], channel.name, attribute);
    }
  }
  return all;
}

/** An array for each channel that the elements have, in order of names. A name that holds two types gives two. */
export function channelsOf(domain: Domain, all: readonly Attributes[]): PolygonChannel[] {
  const byName = new Map<string, (PolygonChannel & { places: Map<string, number> })[]>();
  all.forEach((attributes, index) => {
    for (const { name, interpolation, value } of attributes ?? []) {
      const isText = typeof value === "string";
      const width = isText ? 1 : value.length;
      const named = byName.get(name) ?? byName.set(name, []).get(name)!;
      let channel = named.find((other) =>
        other.interpolation === interpolation && other.width === width && !!other.texts === isText
      );
      if (!channel) {
        const values = new Float64Array(all.length * width).fill(NaN);
        channel = {
          name,
          domain,
          interpolation,
          width,
          values,
          ...isText && { texts: [] },
          places: new Map(),
        };
        named.push(channel);
      }
      if (!isText) channel.values.set(value, index * width);
      else {
        if (!channel.places.has(value)) channel.places.set(value, channel.texts!.push(value) - 1);
        channel.values[index] = channel.places.get(value)!;
      }
    }
  });
  return [...byName.keys()].sort().flatMap((name) =>
    byName.get(name)!.map(({ places: _, ...channel }) => channel)
  );
}

/** Why the channels of polygons cannot be stored, or `undefined` if they can. */
export function whyNotChannels(polygons: Polygons): string | undefined {
  for (const channel of polygons.channels ?? []) {
    const why = flawOf(channel, polygons);
    if (why) return `The channel ${JSON.stringify(channel.name)} ${why}.`;
  }
  return undefined;
}

function flawOf(
  { name, domain, interpolation, width, values, texts }: PolygonChannel,
  polygons: Polygons,
): string | undefined {
  const isShort = (text: unknown): boolean => typeof text === "string" && text.length <= MAX_CHANNEL_TEXT;
  if (!name || !isShort(name)) return `needs a name of 1 to ${MAX_CHANNEL_TEXT} characters`;
  if (!DOMAINS.includes(domain)) return `needs one of the domains ${DOMAINS.join(", ")}`;
  if (!INTERPOLATIONS.includes(interpolation)) {
    return `needs one of the interpolations ${INTERPOLATIONS.join(", ")}`;
  }
  if (!Number.isInteger(width) || width < 1 || width > (texts ? 1 : MAX_CHANNEL_WIDTH)) {
    return `needs a width from 1 to ${MAX_CHANNEL_WIDTH}, and 1 for texts`;
  }
  if (texts && !texts.every(isShort)) return `has a text of more than ${MAX_CHANNEL_TEXT} characters`;
  const length = countOf(polygons, domain) * width;
  if (values?.length !== length) return `has ${values?.length} numbers, but needs ${length}`;
  for (let i = 0; i < length; i++) {
    const absent = Number.isNaN(values[i - i % width]);
    const fits = absent
      ? Number.isNaN(values[i])
      : texts
      ? texts[values[i]] !== undefined
      : Number.isFinite(values[i]);
    if (!fits) return `has the unusable value ${values[i]} for element ${Math.floor(i / width)}`;
  }
  return undefined;
}

/** Whether a domain has channels of more names than one element may hold. */
export function hasTooManyChannels({ channels = [] }: Polygons): boolean {
  return DOMAINS.some((domain) =>
    channels.filter((channel) => channel.domain === domain).length > MAX_CHANNELS
  );
}
