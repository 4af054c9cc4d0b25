import type { GLTF } from "@gltf-transform/core";
import { counted } from "../../repair/report.ts";
import { bytesOfDataUri } from "./io.ts";
import { quoted, type ReadContext } from "../reading.ts";

const JSON_CHUNK = 0x4e4f534a, BINARY_CHUNK = 0x004e4942;

function chunksOf(file: ReadContext): Map<number, Uint8Array> {
  const { bytes } = file, view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const truncated = (cause: string): never =>
    file.fail(`${cause} It seems to be truncated.`, { offset: bytes.length });
  if (bytes.length < 20) truncated("the file ends within its header.");
  const version = view.getUint32(4, true), length = view.getUint32(8, true);
  if (version !== 2) {
    file.fail(`this is glTF ${version}, and only glTF 2 is supported. Export it again.`, {
      offset: 4,
      code: "unsupported",
    });
  }
  if (length > bytes.length) {
    truncated(`the header claims ${counted(length, "byte")}, but the file ends here.`);
  }
  const chunks = new Map<number, Uint8Array>();
  for (let offset = 12; offset + 8 <= length;) {
    const size = view.getUint32(offset, true), type = view.getUint32(offset + 4, true);
    if (offset + 8 + size > bytes.length) {
      file.fail(`a chunk of ${counted(size, "byte")} runs past the end of the file.`, { offset });
    }
    if (!chunks.has(type)) chunks.set(type, bytes.subarray(offset + 8, offset + 8 + size));
    offset += 8 + size;
  }
  if (!chunks.has(JSON_CHUNK)) file.fail("the file has no JSON chunk.", { offset: 12 });
  return chunks;
}

function parseJson(file: ReadContext, bytes: Uint8Array, isChunk: boolean): GLTF.IGLTF {
  // Some programs pad the chunk with zeros instead of spaces.
  const text = file.decodeName(bytes.subarray(0, bytes.findLastIndex((byte) => byte > 32) + 1));
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    const before = text.slice(0, position === undefined ? undefined : Number(position));
    const atEnd = position === undefined ? /end of/i.test(String(error)) : before.length === text.length;
    const known = atEnd || position !== undefined;
    const place = isChunk
      ? { offset: 20 + (known ? before.length : 0) }
      : known
      ? { line: before.split(/\r\n?|\n/).length }
      : {};
    const cause = atEnd
      ? "ends too early. It seems to be truncated"
      : `is not valid: ${quoted((error as Error).message)}`;
    return file.fail(`the JSON ${cause}.`, place);
  }
}

export function fileNameOf(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    // A bare percent sign is part of the name.
    return uri;
  }
}

/** The file that a relative URI names, if the caller has it. */
export async function companionAt(file: ReadContext, uri: string): Promise<Uint8Array | undefined> {
  return /^[a-z][a-z\d+.-]+:/i.test(uri) ? undefined : await file.options.companion?.(fileNameOf(uri));
}

async function bytesAt(file: ReadContext, uri: string, index: number): Promise<Uint8Array> {
  if (uri.startsWith("data:")) {
    try {
      return bytesOfDataUri(uri);
    } catch {
      file.fail(`buffer ${index} is not valid base64.`);
    }
  }
  return await companionAt(file, uri) ?? file.fail(
    `the geometry is in a separate file, ${
      quoted(fileNameOf(uri))
    }, which is missing. Export the model as GLB, or as glTF with embedded data.`,
    { code: "unsupported" },
  );
}

/** The JSON of a GLB or glTF file, and its binary chunk if it has one. */
export function openGltf(file: ReadContext): { json: GLTF.IGLTF; binary?: Uint8Array } {
  const chunks = file.head.startsWith("glTF") ? chunksOf(file) : undefined;
  const json = parseJson(file, chunks?.get(JSON_CHUNK) ?? file.text, chunks !== undefined);
  const version = json?.asset?.version;
  if (version === undefined) file.fail('this is not a glTF file: its JSON has no "asset" with a version.');
  if (!String(version).startsWith("2")) {
    file.fail(`this is glTF ${quoted(String(version))}, and only glTF 2 is supported. Export it again.`, {
      code: "unsupported",
    });
  }
  return { json, binary: chunks?.get(BINARY_CHUNK) };
}

/** The bytes of every buffer. */
export async function loadBuffers(
  file: ReadContext,
  json: GLTF.IGLTF,
  binary?: Uint8Array,
): Promise<Uint8Array[]> {
  const loaded = new Map<string | undefined, Uint8Array>([[undefined, binary ?? new Uint8Array()]]);
  const buffers: Uint8Array[] = [];
  for (const [index, { uri, extensions = {} }] of (json.buffers ?? []).entries()) {
    // A fallback holds the same data for programs without meshopt, and is usually missing.
    const isFallback = Object.values(extensions).some((each) => (each as { fallback?: boolean })?.fallback);
    if (!isFallback && !loaded.has(uri)) loaded.set(uri, await bytesAt(file, uri!, index));
    buffers.push(isFallback ? new Uint8Array() : loaded.get(uri)!);
  }
  return buffers;
}
