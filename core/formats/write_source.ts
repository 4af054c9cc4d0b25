/** From what a caller gives `writeMesh` to the asset that a format's writer takes. */
import { contentsOf, withoutShading } from "../assets/contents.ts";
import type { Asset, Space } from "../assets/model.ts";
import { withDrawnNormals } from "../assets/normals.ts";
import { convertAsset, MICROMETRES } from "../assets/space.ts";
import { assetOf } from "../assets/transfer.ts";
import { scale } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { assetSupportOf } from "./asset_support.ts";
import type { Format } from "./format.ts";
import type { WriteOptions } from "./options.ts";
import type { WriteContext } from "./writing.ts";

interface MeshLike {
  toPolygons(faces?: Iterable<string>): Polygons;
}

/** What can be written: a document, its mesh, or plain data. */
export type WriteSource = Asset | MeshLike | { mesh: MeshLike };

/** The source as plain data, with the images of a document if the format holds any. */
export async function assetToWrite(
  source: WriteSource,
  format: Format,
  { faces }: WriteOptions,
): Promise<Asset> {
  const mesh = "mesh" in source ? source.mesh : source;
  if (!("toPolygons" in mesh)) {
    if (faces) throw new TypeError("The faces option needs a mesh: polygons have no ids.");
    return mesh;
  }
  return await assetOf(mesh, { faces, images: assetSupportOf(format).holds.includes("images") });
}

/**
 * The space that an asset is in, and the one to write it in. An asset that does not say is in that of the file it
 * came from if the options ask for any, and otherwise in that of the options.
 */
function spacesOf({ assets = {} }: Asset, format: Format, options: Space): { from: Space; to: Space } {
  const { space } = assetSupportOf(format);
  return {
    from: {
      unit: assets.unit ?? (options.unit && (assets.file?.unit ?? options.unit)),
      upAxis: assets.upAxis ?? (options.upAxis && (assets.file?.upAxis ?? options.upAxis)),
    },
    to: { unit: space?.unit ?? options.unit, upAxis: space ? space.upAxis : options.upAxis },
  };
}

/** The options with the plane of a section, which is given in the asset's unit, in that of the file. */
export function fittedOptions(asset: Asset, format: Format, options: WriteOptions): WriteOptions {
  const { from, to } = spacesOf(asset, format, options);
  const { section } = options;
  if (!section || !from.unit || !to.unit || from.unit === to.unit) return options;
  return {
    ...options,
    section: { ...section, point: scale(section.point, MICROMETRES[from.unit] / MICROMETRES[to.unit]) },
  };
}

/** The asset in the format's space, with the normals to draw. Warns of what the format cannot hold. */
export function fitted(asset: Asset, format: Format, file: WriteContext): Asset {
  const { holds } = assetSupportOf(format);
  const lost = [...contentsOf(asset)].filter(([kind]) => !holds.includes(kind)).map(([, words]) => words);
  if (lost.length > 0) file.warn(`Not written to ${format.label}: ${lost.join(", ")}.`);
  const shaded = holds.includes("shading") ? withDrawnNormals(asset) : withoutShading(asset);
  const { from, to } = spacesOf(asset, format, file.options);
  if (!from.unit && !from.upAxis) return shaded;
  return convertAsset({ ...shaded, assets: { ...asset.assets, ...from, file: undefined } }, to);
}
