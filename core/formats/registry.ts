import { threeMf } from "./3mf/3mf.ts";
import { dxf } from "./dxf/dxf.ts";
import type { Format, FormatInfo } from "./format.ts";
import { FormatError } from "./format_error.ts";
import { glb, gltf } from "./gltf/gltf.ts";
import { obj } from "./obj/obj.ts";
import { off } from "./off/off.ts";
import { ply } from "./ply/ply.ts";
import { quoted } from "./reading.ts";
import { stl } from "./stl/stl.ts";
import { svg } from "./svg/svg.ts";

/** Content is tried in this order, so a format with a firm signature comes before one without. */
export const registry: readonly Format[] = [
  glb,
  threeMf,
  stl,
  ply,
  off,
  svg,
  dxf,
  gltf,
  obj,
];

/** Every format that can be read and written. */
export const formats: readonly FormatInfo[] = registry
  .map(({ name, label, extensions, mediaType }) => ({ name, label, extensions, mediaType }))
  .sort((a, b) => a.name < b.name ? -1 : 1);

export const FORMAT_NAMES: string = formats.map(({ name }) => name).join(", ");

/** The format that the options state, by name or else by the file's extension. Throws for an unknown name. */
export function statedFormat({ format, name }: { format?: string; name?: string }): Format | undefined {
  if (format === undefined) {
    const lowered = name?.trim().toLowerCase();
    return registry.find(({ extensions }) => extensions.some((extension) => lowered?.endsWith(extension)));
  }
  const found = registry.find((each) => each.name === String(format).toLowerCase().replace(/^\./, ""));
  if (found) return found;
  throw new FormatError(`There is no format ${quoted(String(format))}. Use one of: ${FORMAT_NAMES}.`, {
    code: "unknown-format",
  });
}
