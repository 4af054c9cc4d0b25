import { threeMf } from "./3mf/3mf.ts";
import { dxf } from "./dxf/dxf.ts";
import type { Codec, Format, FormatInfo } from "./format.ts";
import { FormatError } from "./format_error.ts";
import { formats } from "./format_list.ts";
import { glb, gltf } from "./gltf/gltf.ts";
import { obj } from "./obj/obj.ts";
import { off } from "./off/off.ts";
import { ply } from "./ply/ply.ts";
import { quoted, type ReadContext } from "./reading.ts";
import { stl } from "./stl/stl.ts";
import { svg } from "./svg/svg.ts";

/** Content is tried in this order, so a format with a firm signature comes before one without. */
const CODECS: readonly Codec[] = [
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

export const FORMAT_NAMES: string = formats.map(({ name }) => name).join(", ");

function withCodec(info: FormatInfo | undefined): Format | undefined {
  return info && { ...info, ...CODECS.find(({ name }) => name === info.name)! };
}

/** The format that the content shows, if any. */
export function recognizedFormat(file: ReadContext): Format | undefined {
  const codec = CODECS.find((each) => each.recognizes(file));
  return withCodec(formats.find(({ name }) => name === codec?.name));
}

/** The format that the options state, by name or else by the file's extension. Throws for an unknown name. */
export function statedFormat({ format, name }: { format?: string; name?: string }): Format | undefined {
  if (format === undefined) {
    const lowered = name?.trim().toLowerCase();
    return withCodec(formats.find(({ extensions }) => extensions.some((each) => lowered?.endsWith(each))));
  }
  const found = formats.find((each) => each.name === String(format).toLowerCase().replace(/^\./, ""));
  if (found) return withCodec(found);
  throw new FormatError(`There is no format ${quoted(String(format))}. Use one of: ${FORMAT_NAMES}.`, {
    code: "unknown-format",
  });
}
