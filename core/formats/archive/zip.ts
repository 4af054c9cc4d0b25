import { type FileEntry, Uint8ArrayReader, ZipReader } from "@zip.js/zip.js/lib/zip-core-custom.js";
import { counted } from "../../repair/report.ts";
import { FormatError } from "../format_error.ts";
import { quoted, type ReadContext } from "../reading.ts";
import { crc32, inflated } from "./inflate.ts";
import { checkExpansion } from "./limit.ts";

const MAX_ENTRIES = 10_000;
const STORED = 0;
const DEFLATED = 8;
const LOCAL_HEADER_BYTES = 30;

/** A path from the archive's root, with forward slashes and with `.` and `..` resolved. */
function normalized(path: string): string {
  const parts: string[] = [];
  for (const part of path.normalize().split(/[\\/]/)) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** The files of a ZIP archive, unpacked in memory when asked for. Their names are only ever keys of a map. */
export class ZipArchive {
  readonly #file: ReadContext;
  /** By path in lower case, since neither 3MF nor the Windows programs that write models mind the case. */
  readonly #entries = new Map<string, FileEntry>();

  private constructor(file: ReadContext) {
    this.#file = file;
  }

  static async open(file: ReadContext): Promise<ZipArchive> {
    const archive = new ZipArchive(file);
    const reader = new ZipReader(new Uint8ArrayReader(file.bytes), {
      filenameEncoding: file.options.codePage,
      // The library would refuse names such as "../a", which can do no harm here.
      filenameValidation: "tolerant",
    });
    let count = 0;
    try {
      for await (const entry of reader.getEntriesGenerator()) {
        if (++count > MAX_ENTRIES) {
          const cause = `the archive has over ${counted(MAX_ENTRIES, "file")}. Take the model out of it.`;
          file.fail(cause, { code: "too-large" });
        }
        if (!entry.directory) archive.#entries.set(normalized(entry.filename).toLowerCase(), entry);
      }
    } catch (error) {
      if (error instanceof FormatError) throw error;
      const cause = `the ZIP archive seems to be truncated or damaged: ${quoted((error as Error).message)}.`;
      file.fail(cause, { offset: file.bytes.length });
    }
    return archive;
  }

  get paths(): string[] {
    return [...this.#entries.values()].map(({ filename }) => normalized(filename));
  }

  /** The path of the file that `name` means, written as it is or as a URI, if there is one. */
  find(name: string): string | undefined {
    const lookUp = (path: string): FileEntry | undefined => this.#entries.get(normalized(path).toLowerCase());
    try {
      const entry = lookUp(name) ?? lookUp(decodeURIComponent(name)) ??
        lookUp(name.replace(/[^/]+/g, encodeURIComponent));
      return entry && normalized(entry.filename);
    } catch {
      return undefined;
    }
  }

  /** The content of one of `paths`. The library lists the files, but fflate inflates them, as it can be stopped. */
  read(path: string): Uint8Array {
    const file: ReadContext = this.#file;
    const entry = this.#entries.get(path.toLowerCase())!;
    const { offset, compressionMethod, compressedSize, uncompressedSize } = entry;
    if (entry.encrypted || compressionMethod !== STORED && compressionMethod !== DEFLATED) {
      const how = entry.encrypted ? "has a password" : "is not compressed with Deflate";
      file.fail(`${quoted(path)} ${how}. Unpack the archive first.`, { code: "unsupported" });
    }
    // Entries may overlap, so the work of reading counts too.
    const cost = Math.max(uncompressedSize, compressedSize);
    checkExpansion(file, cost);
    file.expanded.bytes += cost;

    const lengthAt = (at: number): number => file.bytes[offset + at] | file.bytes[offset + at + 1] << 8;
    const start = offset + LOCAL_HEADER_BYTES + lengthAt(26) + lengthAt(28);
    const data = file.bytes.subarray(start, start + compressedSize);
    const content = compressionMethod === STORED ? data : inflated(data, uncompressedSize, "none");
    if (content && crc32(content) === entry.crc32) return content;
    file.fail(`${quoted(path)} is damaged within the archive. Pack or download it again.`, { offset });
  }
}
