import { Gunzip } from "fflate";
import { FormatError } from "../format_error.ts";
import type { ReadContext } from "../reading.ts";
import { crc32, inflated, pushInSteps } from "./inflate.ts";
import { checkExpansion } from "./limit.ts";

const TRAILER_BYTES = 8;

/** The content of a gzip file. It is measured first, so one that is too large takes no memory. */
export function gunzip(file: ReadContext): Uint8Array {
  const { bytes } = file;
  const damaged = (): never =>
    file.fail("the gzip data is truncated or damaged. Compress or download the file again.", {
      offset: bytes.length,
    });
  let size = 0;
  // Files that were joined with `cat` are members of one stream, each with its own trailer.
  const members: { end: number; size: number }[] = [];
  const stream = new Gunzip((piece) => checkExpansion(file, size += piece.length));
  stream.onmember = (end) => members.push({ end, size });
  try {
    pushInSteps(stream, bytes);
  } catch (error) {
    if (error instanceof FormatError) throw error;
    damaged();
  }
  members.push({ end: bytes.length, size });
  file.expanded.bytes += size;

  const content = inflated(bytes, size, "gzip") ?? damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  members.forEach(({ end, size }, i) => {
    const member = content.subarray(members[i - 1]?.size ?? 0, size);
    if (end < TRAILER_BYTES || view.getUint32(end - TRAILER_BYTES, true) !== crc32(member)) damaged();
  });
  return content;
}
