import type { ReadContext } from "../reading.ts";

export function isZip({ bytes }: ReadContext): boolean {
  // A file's header comes first, or in an empty archive the end record.
  return ["PK\x03\x04", "PK\x05\x06"].includes(String.fromCharCode(...bytes.subarray(0, 4)));
}

export function isGzip({ bytes }: ReadContext): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}
