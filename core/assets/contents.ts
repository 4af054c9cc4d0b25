/** What an asset holds beside positions, UVs, colours and groups. */
import type { Polygons } from "../mesh/polygons.ts";
import { counted } from "../repair/report.ts";
import { type Asset, type AssetRecord, CHANNELS, texturesOf } from "./model.ts";
import { findChannel } from "./normals.ts";

export type Content = "objects" | "materials" | "images" | "shading" | "uvSets" | "alpha" | "channels";

const OF_CHANNEL = new Map<string, [Content, string]>([
  [`face ${CHANNELS.object}`, ["objects", "objects"]],
  [`face ${CHANNELS.material}`, ["materials", "materials"]],
  [`corner ${CHANNELS.normal}`, ["shading", "normals and smoothing"]],
  [`corner ${CHANNELS.restPosition}`, ["shading", "normals and smoothing"]],
  [`face ${CHANNELS.smoothAngle}`, ["shading", "normals and smoothing"]],
  [`edge ${CHANNELS.sharp}`, ["shading", "normals and smoothing"]],
  [`vertex ${CHANNELS.alpha}`, ["alpha", "the transparency of colours"]],
  [`face ${CHANNELS.alpha}`, ["alpha", "the transparency of colours"]],
]);

/** The built-in UVs and the channels `uv1` to `uv7`. */
export const MAX_UV_SETS = 8;

/** Each kind of content that an asset has, with words for a warning. */
export function contentsOf({ channels = [], assets = {} }: Asset): Map<Content, string> {
  const contents = new Map<Content, string>();
  const others: string[] = [];
  for (const kind of ["objects", "materials", "images"] as const) {
    if (assets[kind]?.length) contents.set(kind, counted(assets[kind].length, kind.slice(0, -1)));
  }
  for (const { name, domain, width } of channels) {
    const isUvSet = domain === "corner" && width === 2 && /^uv[1-7]$/.test(name);
    const [kind, words] = OF_CHANNEL.get(`${domain} ${name}`) ??
      (isUvSet ? ["uvSets", "further UV sets"] as const : []);
    if (!kind) others.push(JSON.stringify(name));
    else if (!contents.has(kind)) contents.set(kind, words!);
  }
  if (others.length > 0) {
    contents.set("channels", `the channel${others.length > 1 ? "s" : ""} ${others.join(", ")}`);
  }
  return contents;
}

/** The part of a record that some polygons need: their objects with the ancestors of those, their materials and images. */
export function recordFor(polygons: Polygons, record: AssetRecord): AssetRecord {
  const [objectKeys, materialKeys] = [CHANNELS.object, CHANNELS.material].map((name) => {
    const channel = findChannel(polygons, name, "face", "text");
    return new Set([...new Set(channel?.values)].map((index) => channel!.texts![index]));
  });
  const parents = new Map(record.objects?.map(({ key, parent }) => [key, parent]));
  for (const key of objectKeys) objectKeys.add(parents.get(key) ?? key);
  const materials = record.materials?.filter(({ key }) => materialKeys.has(key));
  const imageKeys = new Set(materials?.flatMap(texturesOf).map(({ image }) => image));
  return {
    ...record,
    objects: record.objects?.filter(({ key }) => objectKeys.has(key)),
    materials,
    ...record.images && { images: record.images.filter(({ key }) => imageKeys.has(key)) },
  };
}

/** The asset without its normals and smoothing. */
export function withoutShading({ channels = [], ...asset }: Asset): Asset {
  const kept = channels.filter(({ name, domain }) => OF_CHANNEL.get(`${domain} ${name}`)?.[0] !== "shading");
  return kept.length > 0 ? { ...asset, channels: kept } : asset;
}
