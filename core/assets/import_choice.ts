/**
 * How much of an asset an import keeps. Anything beyond positions, UVs, colours and groups needs rules version 2,
 * which shuts out peers of an older release, so a file that can do without it does.
 */
import { EditError } from "../operations/edit_error.ts";
import { contentsOf, withoutShading } from "./contents.ts";
import { areAveraged } from "./derived_normals.ts";
import { type Asset, type AssetRecord, CHANNELS, type Space, texturesOf } from "./model.ts";
import { findChannel } from "./normals.ts";
import { convertAsset } from "./space.ts";

/** The document that an asset is imported into. */
export interface ImportTarget {
  space: Space;
  /** Whether it has a mesh, even one that is to be replaced. */
  hasMesh: boolean;
  preferredVersion: number | "document";
  /** The highest rules version among its edits. */
  version: number;
}

/** One way to import an asset. */
interface ImportChoice {
  asset: Asset;
  warnings: string[];
}

/** Nearly every MTL has a shininess, which its author seldom chose. */
function isOnlyColor(material: NonNullable<AssetRecord["materials"]>[number]): boolean {
  const { alphaMode = "OPAQUE", metallic, roughness = 1, emissive, doubleSided, extensions, extras } =
    material;
  return texturesOf(material).length === 0 && alphaMode === "OPAQUE" && !metallic &&
    !emissive?.some(Boolean) &&
    !doubleSided && !extensions && (roughness === 1 || Object.hasOwn(Object(extras), "mtl"));
}

/** Whether a file has no more than one object without a name, materials that are colours, and normals that follow from its faces. */
function isPlainFile(asset: Asset, mayHaveName: boolean): boolean {
  const { file, unit, upAxis, objects = [], materials = [] } = asset.assets ?? {};
  if (!file || unit || upAxis || !materials.every(isOnlyColor)) return false;
  if ([...contentsOf(asset).keys()].some((kind) => !["objects", "materials", "shading"].includes(kind))) {
    return false;
  }
  if (objects.length > 1 || objects[0]?.name && !mayHaveName) return false;
  const normals = findChannel(asset, CHANNELS.normal, "corner", 3);
  return !findChannel(asset, CHANNELS.sharp, "edge", 1) && (!normals || areAveraged(asset, normals.values));
}

function asPolygons(asset: Asset, space: Space, why: string): ImportChoice {
  const { assets: _, channels: __, ...polygons } = convertAsset(asset, space);
  const contents = contentsOf(asset);
  // The name of a file's only object lives on as a group.
  if (asset.assets?.file && asset.assets.objects?.length === 1) contents.delete("objects");
  if (contents.has("materials") && polygons.faceColors) {
    contents.set("materials", `all but the colour of ${contents.get("materials")}`);
  }
  const lost = [...contents.values()];
  if (asset.assets?.unit && !space.unit) lost.push("the unit");
  if (asset.assets?.upAxis && !space.upAxis) lost.push("the up axis");
  return { asset: polygons, warnings: lost.length > 0 ? [`Not kept: ${lost.join(", ")}${why}`] : [] };
}

/** The ways to import an asset, the best first. Each further one is for when the one before is too large for an edit. */
function* importChoices(asset: Asset, target: ImportTarget, keepAssets?: boolean): Generator<ImportChoice> {
  const { space, hasMesh, preferredVersion, version } = target;
  if (!asset.assets && !asset.channels?.length) return yield { asset, warnings: [] };
  if (keepAssets === false) return yield asPolygons(asset, space, ".");
  if (keepAssets === undefined) {
    const prefersVersion1 = (preferredVersion === "document" ? version : preferredVersion) <= 1;
    if (prefersVersion1 && (hasMesh || preferredVersion === 1) || isPlainFile(asset, prefersVersion1)) {
      const why =
        ", so that older releases can read the edit. Import with the option to keep assets to have it all.";
      return yield asPolygons(asset, space, why);
    }
  }
  yield { asset, warnings: [] };
  if (keepAssets || !asset.assets?.file) return;
  const why = ", since the model would be too large for one edit.";
  if (contentsOf(asset).has("shading")) {
    yield { asset: withoutShading(asset), warnings: [`Not kept: normals and smoothing${why}`] };
  }
  yield asPolygons(asset, space, why);
}

/** Has `store` import as much of an asset as suits the document, and adds a warning of the rest to its result. */
export function importWhatFits<T extends { warnings: string[] }>(
  given: Asset,
  target: ImportTarget,
  keepAssets: boolean | undefined,
  store: (asset: Asset) => T,
): T {
  let refusal: EditError | undefined;
  for (const { asset, warnings } of importChoices(given, target, keepAssets)) {
    try {
      const result = store(asset);
      result.warnings.push(...warnings);
      return result;
    } catch (error) {
      if (!(error instanceof EditError && error.code === "too-large")) throw error;
      refusal = error;
    }
  }
  throw refusal;
}
