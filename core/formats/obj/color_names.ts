import type { Color } from "../../mesh/polygons.ts";
import { fitsByte } from "../writing.ts";

/** The material of faces with no colour, once another has been used. */
export const NO_MATERIAL = "none";

/** A material name that spells out its colour, so that the colour survives without the `.mtl`. */
export function materialNameOf(color: Color): string {
  if (!color.every(fitsByte)) return `rgb_${color.join("_")}`;
  return `rgb_${color.map((channel) => Math.round(channel * 255).toString(16).padStart(2, "0")).join("")}`;
}

export function colorSpelledBy(material: string): Color | undefined {
  const hex = /^rgb_([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})$/i.exec(material);
  const channels = hex?.slice(1).map((pair) => parseInt(pair, 16) / 255) ??
    /^rgb_([^_]+)_([^_]+)_([^_]+)$/i.exec(material)?.slice(1).map(Number);
  return channels?.every((channel) => channel >= 0 && channel <= 1) ? channels as Color : undefined;
}
