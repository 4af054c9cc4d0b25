import { Gunzip, Inflate } from "fflate";

/** Deflate expands at most 1,032 times, so one step overshoots a limit by 4 MiB at most. */
const STEP_BYTES = 4096;
/** fflate copies its unused input at each step, so junk would take quadratic time. A stored block needs 17 steps. */
const MAX_IDLE_STEPS = 64;

/** Inflates into `size` bytes. Stops at once, and gives `undefined`, if the data is damaged or has another size. */
export function inflated(data: Uint8Array, size: number, wrapper: "gzip" | "none"): Uint8Array | undefined {
  const result = new Uint8Array(size);
  let length = 0;
  const keep = (piece: Uint8Array): void => {
    result.set(piece, length);
    length += piece.length;
  };
  try {
    pushInSteps(wrapper === "gzip" ? new Gunzip(keep) : new Inflate(keep), data);
  } catch {
    return undefined;
  }
  return length === size ? result : undefined;
}

/** Feeds a decompressor so slowly that its listener can stop it, by throwing, before it has made much. */
export function pushInSteps(stream: Gunzip | Inflate, data: Uint8Array): void {
  let idleSteps = 0;
  const { ondata } = stream;
  stream.ondata = (piece, isLast) => {
    if (piece.length > 0) idleSteps = 0;
    ondata(piece, isLast);
  };
  for (let at = 0; at < data.length; at += STEP_BYTES) {
    if (++idleSteps > MAX_IDLE_STEPS) throw new RangeError("The data holds nothing.");
    stream.push(data.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= data.length);
  }
}

const CRC_TABLE = new Int32Array(256).map((_, remainder) => {
  for (let bit = 0; bit < 8; bit++) remainder = remainder >>> 1 ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The checksum of ZIP and gzip, which fflate does not verify. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ crc >>> 8;
  return ~crc >>> 0;
}
