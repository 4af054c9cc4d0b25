/** Finds the model in a ZIP or gzip file, and the files that it names. Nothing is written anywhere. */
import { isPackage } from "../3mf/package.ts";
import { FormatError } from "../format_error.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";
import { FORMAT_NAMES, statedFormat } from "../registry.ts";
import { gunzip } from "./gzip.ts";
import { isGzip, isZip } from "./signatures.ts";
import { ZipArchive } from "./zip.ts";

/** As in a 3MF in a ZIP in a ZIP, which was compressed again for a download. */
const MAX_NESTING = 3;
/** Of several forms of one model, the first of these is read, as it holds the most. */
const PREFERRED = ["glb", "gltf", "3mf", "obj", "ply", "off", "stl"];
/** What macOS and other systems add to a folder. */
const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;

function formatNameOf(path: string): string | undefined {
  return statedFormat({ name: path.replace(/\.gz$/i, "") })?.name;
}

function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1).toLowerCase();
}

/** The files that may be the model: meshes, or else drawings, which often illustrate one, or else archives. */
function candidatesIn(file: ReadContext, archive: ZipArchive): string[] {
  const visible = archive.paths.filter((path) => !HIDDEN.test(path));
  const wanted = statedFormat({ format: file.options.format })?.name;
  const kinds: ((path: string) => unknown)[] = [
    (path) => wanted && formatNameOf(path) === wanted,
    (path) => PREFERRED.includes(formatNameOf(path) ?? ""),
    formatNameOf,
    (path) => /\.(zip|gz|svgz)$/i.test(path) || visible.length === 1 && !baseNameOf(path).includes("."),
  ];
  return kinds.map((isOfKind) => visible.filter(isOfKind)).find((paths) => paths.length > 0) ?? [];
}

function modelIn(file: ReadContext, archive: ZipArchive): string {
  const { entry } = file.options;
  const candidates = candidatesIn(file, archive);
  const chosen = entry &&
    (archive.find(entry) ?? candidates.find((path) => baseNameOf(path) === entry.toLowerCase()));
  if (chosen) return chosen;
  if (candidates.length === 0) {
    const holds = archive.paths.length > 0 ? `It has ${listed(archive.paths)}` : "It is empty";
    file.fail(`the ZIP archive holds no file of ${FORMAT_NAMES}. ${holds}.`, { code: "unknown-format" });
  }
  const isWrapper = candidates.length === 1 && formatNameOf(candidates[0]) === undefined;
  if (entry && !isWrapper) {
    file.fail(`the archive has no ${quoted(entry)}. It has ${listed(candidates)}.`, {
      code: "unsupported",
      entries: candidates,
    });
  }
  const stems = new Set(candidates.map((path) => baseNameOf(path).replace(/\.\w+(\.gz)?$/, "")));
  if (stems.size > 1 || new Set(candidates.map(formatNameOf)).size < candidates.length) {
    const cause = `the archive holds several models: ${listed(candidates)}. Name one as the entry to read.`;
    file.fail(cause, { code: "unsupported", entries: candidates });
  }
  const rankOf = (path: string): number => PREFERRED.indexOf(formatNameOf(path) ?? "");
  const [model, ...others] = candidates.sort((a, b) => rankOf(a) - rankOf(b));
  if (others.length > 0) file.warn(`Read ${quoted(model)} from the archive, and not ${listed(others)}.`);
  return model;
}

function unzip(file: ReadContext, archive: ZipArchive): ReadContext {
  const model = modelIn(file, archive);
  const companion = (name: string): Uint8Array | undefined => {
    // Models often name their files by a path on their author's disk.
    const path = archive.find(`${model}/../${name}`) ??
      archive.paths.find((each) => baseNameOf(each) === baseNameOf(name.replaceAll("\\", "/")));
    try {
      return path === undefined ? undefined : archive.read(path);
    } catch (error) {
      if (!(error instanceof FormatError) || error.code === "too-large") throw error;
      file.warn(error.message);
    }
  };
  const name = [file.options.name, model.slice(-120).replace(/[\p{Cc}\p{Cf}]/gu, "?")].filter(Boolean).join(
    "/",
  );
  return file.inner(archive.read(model), { name, companion });
}

/** The file within any ZIP and gzip layers. A 3MF package stays whole. */
export async function unpack(file: ReadContext): Promise<ReadContext> {
  for (let depth = 0; isZip(file) || isGzip(file); depth++) {
    const archive = isZip(file) ? await ZipArchive.open(file) : undefined;
    if (archive && isPackage(archive)) break;
    if (depth === MAX_NESTING) {
      file.fail(`archives nest over ${MAX_NESTING} deep. Unpack the model first.`, { code: "too-large" });
    }
    file = archive
      ? unzip(file, archive)
      : file.inner(gunzip(file), { name: file.options.name?.replace(/\.gz$/i, "") });
  }
  return file;
}
