import { type Document, type GLTF, type JSONDocument, Logger, PlatformIO } from "@gltf-transform/core";

/** The library's reader and writer, silent, and with no way to reach a file or the network. */
export class MemoryIO extends PlatformIO {
  readonly #complete: ((json: GLTF.IGLTF) => void) | undefined;

  /** `complete` may change the JSON of a file before it is written. */
  constructor(complete?: (json: GLTF.IGLTF) => void) {
    super();
    this.#complete = complete;
    this.setLogger(new Logger(Logger.Verbosity.SILENT));
  }

  override async writeJSON(
    document: Document,
    options?: Parameters<PlatformIO["writeJSON"]>[1],
  ): Promise<JSONDocument> {
    const written = await super.writeJSON(document, options);
    this.#complete?.(written.json);
    return written;
  }

  protected readURI(uri: string): Promise<never> {
    return Promise.reject(new Error(`${uri} lies outside the file`));
  }

  protected resolve(_base: string, path: string): string {
    return path;
  }

  protected dirname(): string {
    return "";
  }
}

/**
 * Paint covers a face's vertex colours, but glTF would multiply the two. So they are written as this attribute of
 * our own, which viewers pass over.
 */
export const COVERED_COLOR = "_COVERED_COLOR";

export const GENERATOR = "Meshloom";
/** The material that we write for faces with neither a material nor a colour. */
export const PLAIN_MATERIAL = "plain";

/** Whether we wrote a file. Its nodes may then stand for groups, and its materials for face colours. */
export function isOurs(json: GLTF.IGLTF): boolean {
  return json.asset.generator === GENERATOR;
}

/** The extension that a texture needs for each type of image besides PNG and JPEG. */
export const IMAGE_EXTENSIONS: Readonly<Record<string, string>> = {
  "image/webp": "EXT_texture_webp",
  "image/avif": "EXT_texture_avif",
  "image/ktx2": "KHR_texture_basisu",
};

export function dataUriOf(bytes: Uint8Array, mimeType: string = "application/octet-stream"): string {
  // A multiple of three, so that no piece but the last is padded.
  const step = 3 * 4096, pieces = [`data:${mimeType};base64,`];
  for (let at = 0; at < bytes.length; at += step) {
    pieces.push(btoa(String.fromCharCode(...bytes.subarray(at, at + step))));
  }
  return pieces.join("");
}

/** Throws unless the URI holds base64. */
export function bytesOfDataUri(uri: string): Uint8Array {
  const text = atob(uri.slice(uri.indexOf(",") + 1)), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
