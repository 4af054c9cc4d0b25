/** What readers share to give objects and materials with their polygons. */
import type { z } from "zod";
import { areFlat } from "../assets/derived_normals.ts";
import {
  type Asset,
  type AssetRecord,
  CHANNELS,
  type Material,
  MATERIAL_FIELDS,
  type SceneObject,
  type Space,
} from "../assets/model.ts";
import { findChannel } from "../assets/normals.ts";
import { convertAsset } from "../assets/space.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { PolygonChannel, Polygons } from "../mesh/polygons.ts";
import { MAX_GROUP_NAME } from "../replay/v1/limits.ts";
import type { Placement } from "./placement.ts";
import type { ReadContext } from "./reading.ts";

/** A name from a file, no longer than that of a group. */
export function shortName(file: ReadContext, name: string): string {
  if (name.length <= MAX_GROUP_NAME) return name;
  file.warn(`Names of objects and materials were cut to ${MAX_GROUP_NAME} characters.`);
  return name.slice(0, MAX_GROUP_NAME).replace(/[\ud800-\udbff]$/, "");
}

/** An object for each placement, with its parent if that is among them. Parents come first. */
export function objectsOf<T>(
  file: ReadContext,
  placements: readonly Placement<T>[],
): Map<Placement<T>, SceneObject> {
  const objects = new Map<Placement<T>, SceneObject>();
  for (const placement of placements) {
    const parent = placement.parent && objects.get(placement.parent)?.key;
    objects.set(placement, {
      key: String(objects.size),
      name: shortName(file, placement.name),
      ...parent !== undefined && { parent },
      origin: placement.matrix.slice(12, 15).map((part) => Number.isFinite(part) ? part + 0 : 0) as Vec3,
    });
  }
  return objects;
}

/** A material of the fields that are valid. The others have their defaults, with a warning. */
export function checkedMaterial(
  file: ReadContext,
  key: string,
  given: { [Name in keyof Material]?: unknown },
): Material {
  const material: Record<string, unknown> = { key };
  for (const [name, schema] of Object.entries<z.ZodType>(MATERIAL_FIELDS)) {
    const parsed = schema.safeParse(given[name as keyof Material]);
    if (!parsed.success) file.leaveOutDamaged("materials");
    const value = parsed.success ? parsed.data : schema.parse(undefined);
    if (value !== undefined) material[name] = JSON.parse(JSON.stringify(value));
  }
  return { ...material, name: shortName(file, material.name as string) } as Material;
}

/** Polygons with channels and a record, leaving out what is empty. Flat normals say nothing, so they go too. */
export function assetOf(polygons: Polygons, given: PolygonChannel[], record: AssetRecord): Asset {
  const normals = findChannel({ ...polygons, channels: given }, CHANNELS.normal, "corner", 3);
  const channels = normals && areFlat(polygons, normals.values)
    ? given.filter((each) => each !== normals)
    : given;
  const lists = Object.entries(record).filter(([, list]) => list.length > 0);
  return {
    ...polygons,
    ...channels.length > 0 && { channels },
    ...lists.length > 0 && { assets: Object.fromEntries(lists) },
  };
}

/**
 * Gives repaired polygons their record back, and notes the space that their format prescribes. Where the caller names
 * a unit or an up axis, they are converted to it, or else taken to have it.
 */
export function withRecord(
  polygons: Polygons,
  record: AssetRecord | undefined,
  file: Space | undefined,
  wanted: Space,
): Asset {
  if (!record && !polygons.channels && !file && !wanted.unit && !wanted.upAxis) return polygons;
  const asset = convertAsset({ ...polygons, assets: { ...record, file: { ...file } } }, wanted);
  return { ...asset, assets: { ...asset.assets, ...wanted } };
}
