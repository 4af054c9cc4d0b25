import type { Vec3 } from "../geometry/vector.ts";
import { type Asset, CHANNELS, type LengthUnit, type Space } from "./model.ts";

/** Each unit in micrometres, in which all are whole numbers. */
export const MICROMETRES: Readonly<Record<LengthUnit, number>> = {
  um: 1,
  mm: 1e3,
  cm: 1e4,
  m: 1e6,
  in: 25_400,
  ft: 304_800,
};

/** The unit and up axis among some options. Throws a `RangeError` for one that does not exist. */
export function spaceIn({ unit, upAxis }: Space): Space {
  if (unit !== undefined && !Object.hasOwn(MICROMETRES, unit)) {
    throw new RangeError(
      `There is no unit ${JSON.stringify(unit)}. Use one of: ${Object.keys(MICROMETRES).join(", ")}.`,
    );
  }
  if (upAxis !== undefined && upAxis !== "y" && upAxis !== "z") {
    throw new RangeError(`The up axis is "y" or "z", not ${JSON.stringify(upAxis)}.`);
  }
  return { ...unit && { unit }, ...upAxis && { upAxis } };
}

/** An asset in another unit and with another up axis. Each is converted only if both the asset and `to` name it. */
export function convertAsset(asset: Asset, to: Space): Asset {
  const own = asset.assets ?? {};
  const from = {
    ...own,
    unit: own.unit ?? (to.unit && own.file?.unit),
    upAxis: own.upAxis ?? (to.upAxis && own.file?.upAxis),
  };
  const unit = from.unit && (to.unit ?? from.unit);
  const upAxis = from.upAxis && (to.upAxis ?? from.upAxis);
  if (unit === from.unit && upAxis === from.upAxis) return asset;
  const [times, over] = unit !== from.unit ? [MICROMETRES[from.unit!], MICROMETRES[unit!]] : [1, 1];
  const turned = (values: Float64Array): Float64Array => {
    const result = values.slice();
    const sign = upAxis === "z" ? 1 : -1;
    for (let at = 0; at < values.length && upAxis !== from.upAxis; at += 3) {
      result[at + 1] = 0 - sign * values[at + 2];
      result[at + 2] = 0 + sign * values[at + 1];
    }
    return result;
  };
  const placed = (values: Float64Array): Float64Array => turned(values).map((part) => part * times / over);
  const channels = asset.channels?.map((channel) => {
    if (channel.domain !== "corner" || channel.width !== 3) return channel;
    if (channel.name === CHANNELS.normal) return { ...channel, values: turned(channel.values) };
    return channel.name === CHANNELS.restPosition ? { ...channel, values: placed(channel.values) } : channel;
  });
  const objects = from.objects?.map((object) =>
    object.origin ? { ...object, origin: [...placed(Float64Array.from(object.origin))] as Vec3 } : object
  );
  return {
    ...asset,
    positions: placed(Float64Array.from(asset.positions)),
    ...channels && { channels },
    assets: { ...from, unit, upAxis, ...objects && { objects } },
  };
}
