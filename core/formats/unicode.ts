/** Bytes a character, and whether the high byte comes first, told by the byte-order mark or by where zeros fall. */
function wideEncodingOf(bytes: Uint8Array): { width: number; bigEndian: boolean } | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return { width: 4, bigEndian: false };
  if (startsWith(0, 0, 0xfe, 0xff)) return { width: 4, bigEndian: true };
  if (startsWith(0xff, 0xfe)) return { width: 2, bigEndian: false };
  if (startsWith(0xfe, 0xff)) return { width: 2, bigEndian: true };
  const sample = bytes.subarray(0, 256);
  for (const high of [0, 1]) {
    let ascii = 0;
    for (let i = 0; i + 1 < sample.length; i += 2) {
      if (sample[i + high] === 0 && sample[i + 1 - high] !== 0) ascii++;
    }
    if (sample.length >= 8 && ascii > sample.length * 0.35) return { width: 2, bigEndian: high === 0 };
  }
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, bigEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: string[] = [];
  for (let at = 4; at + 4 <= bytes.length;) {
    const points: number[] = [];
    for (; at + 4 <= bytes.length && points.length < 4096; at += 4) {
      points.push(Math.min(view.getUint32(at, !bigEndian), 0x10ffff));
    }
    pieces.push(String.fromCodePoint(...points));
  }
  return pieces.join("");
}

/** Text with one byte for each ASCII character and no byte-order mark. UTF-16 and UTF-32 become UTF-8. */
export function narrowText(bytes: Uint8Array): Uint8Array {
  const wide = wideEncodingOf(bytes);
  if (wide !== undefined) {
    const text = wide.width === 4
      ? decodeUtf32(bytes, wide.bigEndian)
      : new TextDecoder(wide.bigEndian ? "utf-16be" : "utf-16le").decode(bytes);
    bytes = new TextEncoder().encode(text);
  }
  while (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  return bytes;
}
