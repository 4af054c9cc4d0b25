import { Logger, PlatformIO } from "@gltf-transform/core";

/** The library's reader and writer, silent, and with no way to reach a file or the network. */
export class MemoryIO extends PlatformIO {
  constructor() {
    super();
    this.setLogger(new Logger(Logger.Verbosity.SILENT));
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

/** glTF's colours are linear, and ours are sRGB. */
export function linearOf(channel: number): number {
  return channel <= 0.04045 ? channel / 12.92 : Math.min(1, ((channel + 0.055) / 1.055) ** 2.4);
}

/** Undoes {@linkcode linearOf}. A colour that was a byte comes back as exactly that, despite float32. */
export function srgbOf(linear: number): number {
  const channel = linear <= 0.04045 / 12.92 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
  const byte = Math.round(channel * 255) / 255;
  return Math.abs(byte - channel) < 1e-7 ? byte : channel;
}

export function dataUriOf(bytes: Uint8Array): string {
  // A multiple of three, so that no piece but the last is padded.
  const step = 3 * 4096, pieces = ["data:application/octet-stream;base64,"];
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
