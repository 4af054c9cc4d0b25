import type { Asset } from "../assets/model.ts";
import { spaceIn } from "../assets/space.ts";
import { inspectPolygons } from "../inspect/printability.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { validatePolygons } from "../repair/validate.ts";
import type { Format } from "./format.ts";
import { FormatError } from "./format_error.ts";
import type { WriteOptions } from "./options.ts";
import { quoted } from "./reading.ts";
import { FORMAT_NAMES, statedFormat } from "./registry.ts";
import { assetToWrite, fitted, fittedOptions } from "./write_source.ts";
import { triangulated, WriteContext } from "./writing.ts";

/** The formats that go to 3D printers. */
const PRINTED = ["stl", "3mf"];
const ENCODINGS = ["ascii", "binary", "binary-big-endian"];

/** The format to write, once the options are known to suit it. */
function formatFor(options: WriteOptions): Format {
  const format = statedFormat(options);
  if (format === undefined) {
    const cause = options.name
      ? `The name ${quoted(options.name)} does not tell the format.`
      : "No format was given.";
    throw new FormatError(`${cause} Use one of: ${FORMAT_NAMES}.`, { code: "unknown-format" });
  }
  if (options.encoding !== undefined && !ENCODINGS.includes(options.encoding)) {
    const message = `There is no encoding ${quoted(String(options.encoding))}. Use one of: ${
      ENCODINGS.join(", ")
    }.`;
    throw new FormatError(message, { code: "unsupported" });
  }
  if (
    !["svg", "dxf"].includes(format.name) && (options.section !== undefined || options.kerf !== undefined)
  ) {
    throw new FormatError(`A section or a kerf can be written only as SVG or DXF, not as ${format.label}.`, {
      code: "unsupported",
    });
  }
  return format;
}

/** Polygons need not be a valid mesh to be written, but each face must be a polygon. */
function checkWritable(polygons: Polygons): void {
  validatePolygons(polygons);
  const { faceStarts, loopStarts } = polygons;
  const falls = (starts: Uint32Array, least: number): boolean =>
    starts.some((start, i) => start - starts[i - 1] < least);
  if (falls(faceStarts, 1) || falls(loopStarts, 3)) {
    throw new FormatError(
      "A face has fewer than three corners. Pass the polygons through repairPolygons first.",
    );
  }
}

/** Writers can then take an attribute's presence to mean that something has it. */
function withoutEmptyAttributes(polygons: Asset): Asset {
  const result = { ...polygons };
  for (const attribute of ["uvs", "vertexColors", "faceColors"] as const) {
    if (result[attribute]?.every(Number.isNaN)) delete result[attribute];
  }
  if (result.groups?.ofFace.every((group) => group < 0)) delete result.groups;
  return result;
}

/**
 * Writes a document, its mesh, or plain data as a file, with its objects and materials. Whatever the format cannot hold is named to `onWarning`.
 * Rejects with a {@linkcode FormatError} for an unknown format.
 */
export async function writeMesh(
  source: Asset | { toPolygons(faces?: Iterable<string>): Polygons } | {
    mesh: { toPolygons(faces?: Iterable<string>): Polygons };
  },
  options: WriteOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const format = formatFor(options);
  spaceIn(options);
  const given = await assetToWrite(source, format, options);
  checkWritable(given);
  const file = new WriteContext(format.label, fittedOptions(given, format, options));
  const asset = fitted(given, format, file);
  const polygons = withoutEmptyAttributes(
    options.triangulate ? { ...triangulated(asset, 3)[0], assets: asset.assets } : asset,
  );
  if (polygons.locked?.includes(1)) file.warn("Not written: which faces are locked.");
  const bytes = await format.write(polygons, file);
  if (options.onWarning && PRINTED.includes(format.name)) {
    const { problems, openEdges } = inspectPolygons(polygons);
    // The writer of 3MF has named open edges already, since its format forbids them.
    const unsaid = problems.slice(format.name === "3mf" && openEdges.length > 0 ? 1 : 0);
    for (const problem of unsaid) file.warn(`Not printable: ${problem}`);
  }
  options.onProgress?.(1);
  return bytes as Uint8Array<ArrayBuffer>;
}
