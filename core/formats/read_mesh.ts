import type { Asset } from "../assets/model.ts";
import { recordFor } from "../assets/contents.ts";
import { spaceIn } from "../assets/space.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { faceCountOf } from "../repair/face_list.ts";
import { RepairError, repairPolygons, type RepairResult } from "../repair/repair.ts";
import { isGzip, isZip } from "./archive/signatures.ts";
import { withRecord } from "./asset_reading.ts";
import { assetSupportOf } from "./asset_support.ts";
import type { Format } from "./format.ts";
import { FormatError } from "./format_error.ts";
import type { ReadOptions } from "./options.ts";
import { quoted, ReadContext } from "./reading.ts";
import { FORMAT_NAMES, recognizedFormat, statedFormat } from "./registry.ts";

/** What {@linkcode readMesh} gives. The warnings also name whatever the file had that is not kept. */
export interface ReadResult extends RepairResult {
  /** Polygons that satisfy every invariant of a mesh, with the objects, materials and images of the file. */
  polygons: Asset;
  /** With `splitComponents`: each set of faces joined by edges. */
  components?: Asset[];
  /** The name of the format that the file turned out to have. */
  format: string;
}

/** Files that people mistake for one we read: how each starts, what it is, and what to do. */
const FOREIGN_FILES: [RegExp, string][] = [
  // deno-lint-ignore no-control-regex
  [/^[^]{257}ustar[ \x00]/, "a tar archive. Unpack it, or pack the model as ZIP"],
  [/^(PXR-USDC|#usda )/, "USD. Export the model as GLB or OBJ"],
  [/^(Kaydara FBX|; FBX)/, "FBX. Export the model as GLB or OBJ"],
  [/^BLENDER[-_\d]/, "a Blender scene. Export the model as GLB or OBJ"],
  [/^\s*ISO-10303-21/, "STEP, which holds no mesh. Export the model as STL or OBJ"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the model. Run `git lfs pull`"],
  [/^\s*<(!doctype html|html)/i, "a web page, not the model. Download the raw file"],
];

function formatOf(file: ReadContext): Format {
  const stated = statedFormat(file.options);
  if (file.bytes.length === 0) file.fail("the file is empty.", { code: "empty" });
  const foreign = FOREIGN_FILES.find(([start]) => start.test(file.head));
  if (foreign) file.fail(`the file is ${foreign[1]}.`, { code: "unknown-format" });
  const found = recognizedFormat(file);
  if (found) {
    if (stated && stated.read !== found.read) {
      file.warn(`The file was read as ${found.label}, which it is, and not as ${stated.label}.`);
    }
    return found;
  }
  if (!stated && file.firstWords === "") {
    file.fail("the file has only blank lines and comments.", { code: "empty" });
  }
  return stated ?? file.fail(
    `the file is in no known format, or is damaged. If it is one of ${FORMAT_NAMES}, say which.`,
    { code: "unknown-format" },
  );
}

function checkCodePage(codePage: string | undefined): void {
  try {
    if (codePage !== undefined) new TextDecoder(codePage);
  } catch {
    const advice = 'Use a name such as "windows-1251" or "shift_jis".';
    throw new FormatError(`There is no code page ${quoted(String(codePage))}. ${advice}`, {
      code: "unsupported",
    });
  }
}

/**
 * Reads a file, or the model in a ZIP or gzip file, and repairs it, so that the polygons can be imported as they are. Rejects with a
 * {@linkcode FormatError} that names the cause and its place.
 *
 * ```ts
 * const bytes = new TextEncoder().encode("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
 * const { polygons, warnings } = await readMesh(bytes, { name: "triangle.obj" });
 * ```
 */
export async function readMesh(
  bytes: Uint8Array | ArrayBuffer,
  options: ReadOptions = {},
): Promise<ReadResult> {
  if (!(bytes instanceof ArrayBuffer) && !ArrayBuffer.isView(bytes)) {
    throw new TypeError("readMesh takes the file's bytes, as a Uint8Array or an ArrayBuffer.");
  }
  checkCodePage(options.codePage);
  const space = spaceIn(options);
  const given = new ReadContext(bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes, options);
  const file = isZip(given) || isGzip(given)
    ? await (await import("./archive/unpack.ts")).unpack(given)
    : given;
  const format = formatOf(file);
  file.format = format.name;
  const { assets, ...polygons }: Asset = await format.read(file);
  if (polygons.positions.length === 0) {
    file.fail(["the file has no vertices and no faces.", ...file.warnings].join(" "), { code: "empty" });
  }
  file.progress(1);
  try {
    const repaired = repairPolygons(polygons, {
      ...options,
      weld: options.weld ?? (format.isSoup || undefined),
      closeSeams: options.closeSeams ?? (file.hasSeams && options.weld !== false),
    });
    if (faceCountOf(repaired.polygons) === 0) {
      file.warn(
        faceCountOf(polygons) === 0
          ? "The file has no faces, only points."
          : "The file has no faces with an area.",
      );
    }
    options.onProgress?.(1);
    const prescribed = assetSupportOf(format).space;
    const partOf = (part: Polygons): Asset =>
      withRecord(part, assets && recordFor(part, assets), prescribed, space);
    return {
      ...repaired,
      polygons: withRecord(repaired.polygons, assets, prescribed, space),
      ...repaired.components && { components: repaired.components.map(partOf) },
      warnings: [...file.warnings, ...repaired.warnings],
      format: format.name,
    };
  } catch (error) {
    if (!(error instanceof RepairError)) throw error;
    return file.fail(error.message[0].toLowerCase() + error.message.slice(1), { code: error.code });
  }
}
