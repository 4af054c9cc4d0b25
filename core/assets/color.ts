/** Materials have linear colours, as in glTF. Faces and vertices have sRGB. */
import type { Color } from "../mesh/polygons.ts";
import type { Material } from "./model.ts";

export function linearOf(channel: number): number {
  return channel <= 0.04045 ? channel / 12.92 : Math.min(1, ((channel + 0.055) / 1.055) ** 2.4);
}

/** Undoes {@linkcode linearOf}. A colour that was a byte comes back as exactly that, despite float32. */
export function srgbOf(linear: number): number {
  const channel = linear <= 0.04045 / 12.92 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
  const byte = Math.round(channel * 255) / 255;
  return Math.abs(byte - channel) < 1e-7 ? byte : channel;
}

/** A material's base colour, as a face would have it. */
export function faceColorOf({ baseColor }: Pick<Material, "baseColor">): Color {
  return [srgbOf(baseColor[0]), srgbOf(baseColor[1]), srgbOf(baseColor[2])];
}

/** Whether a face's colour only repeats its material's, as after an import. Any other colour is paint. */
export function repeatsMaterial(color: Color, material: Pick<Material, "baseColor">): boolean {
  return faceColorOf(material).every((channel, i) => Math.abs(channel - color[i]) < 1e-6);
}
