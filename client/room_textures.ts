/**
 * The images of a room's materials. They travel by HTTP beside the socket, so a mesh is editable before they arrive.
 *
 * 1. `get` tries the local store and then the server, and keeps what it fetched.
 * 2. `put` keeps an image locally, and uploads it once the room is connected.
 * 3. After each sync, the images that a material names and only the local store has are uploaded. They are left from
 *    an earlier visit, so the room does not count as saved until it has looked for them once.
 */
import {
  MemoryTextureStore,
  type MeshDocument,
  type Texture,
  textureHash,
  texturesOf,
  type TextureStore,
} from "../core/mod.ts";
import type { Address } from "./address.ts";
import { ConnectionError, type ConnectionErrorCode } from "./connection_error.ts";
import type { Tokens } from "./tokens.ts";

const RETRY_DELAY_MS = 2000;
/** The answers that no retry will change. An expired token is not among them, since the room gets a fresh one. */
const REFUSALS: Record<number, ConnectionErrorCode> = {
  400: "invalid-request",
  403: "read-only",
  404: "needs-newer-server",
  410: "room-deleted",
  413: "too-large",
};

export class RoomTextures implements TextureStore {
  readonly #url: string;
  readonly #tokens: Tokens;
  readonly #local: TextureStore;
  readonly #onChange: (refusal?: ConnectionError) => void;
  /** The images that the server does not have yet. */
  readonly #unsaved = new Map<string, Texture>();
  /** Those among them that this visit has put. A refusal of any other was reported to the visit that put it. */
  readonly #own = new Set<string>();
  /** Present while the room is connected. */
  #line: AbortController | undefined;
  /** Whether the local store has yet to be searched for the images of an earlier visit. */
  #mayHaveLeftovers: boolean;
  #isSearching = false;
  #searchTimer: ReturnType<typeof setTimeout> | undefined;
  #isSending = false;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;

  /** `onChange` is called when an image has come to need an upload, has had it, or has been refused. */
  constructor(
    { url, room }: Address,
    tokens: Tokens,
    local: TextureStore | undefined,
    onChange: (refusal?: ConnectionError) => void,
  ) {
    this.#url = `${url.replace(/^ws/, "http").replace(/\/sync$/, "")}/api/rooms/${room}/textures`;
    this.#tokens = tokens;
    this.#local = local ?? new MemoryTextureStore();
    this.#mayHaveLeftovers = local !== undefined;
    this.#onChange = onChange;
  }

  get isSaved(): boolean {
    return this.#unsaved.size === 0 && !this.#isSearching;
  }

  unsaved(): string[] {
    return [...this.#unsaved.keys()];
  }

  async get(hash: string): Promise<Texture | undefined> {
    const kept = this.#unsaved.get(hash) ?? await this.#local.get(hash).catch(() => undefined);
    // Any editor can write a material, so its hash must not be able to steer the request.
    if (kept || !/^[0-9a-f]{64}$/.test(hash)) return kept;
    try {
      const response = await this.#request(`/${hash}`);
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (!response.ok || textureHash(bytes) !== hash) return undefined;
      const texture = { bytes, mimeType: response.headers.get("content-type") ?? "application/octet-stream" };
      await this.#local.put(hash, texture).catch(() => {/* The server still has it. */});
      return texture;
    } catch {
      return undefined;
    }
  }

  /** Does not wait for the upload: the room's `saved` does. */
  async put(hash: string, texture: Texture): Promise<void> {
    this.#unsaved.set(hash, texture);
    this.#own.add(hash);
    this.#onChange();
    void this.#send();
    await this.#local.put(hash, texture).catch(() => {/* It stays in memory until the server has it. */});
  }

  /** Call when the room has synced. */
  connected(document: MeshDocument): void {
    this.#line ??= new AbortController();
    void this.#send();
    this.#search(document, this.#line.signal);
  }

  disconnected(): void {
    this.#line?.abort();
    this.#line = undefined;
    clearTimeout(this.#searchTimer);
    clearTimeout(this.#retryTimer);
  }

  #request(path: string, init: RequestInit = {}): Promise<Response> {
    const token = this.#tokens.current;
    return fetch(this.#url + path, { ...init, headers: token ? { authorization: `Bearer ${token}` } : {} });
  }

  #search(document: MeshDocument, signal: AbortSignal): void {
    const named = new Set(document.assets.materials().flatMap(texturesOf).map(({ image }) => image));
    this.#isSearching = this.#mayHaveLeftovers &&= named.size > 0;
    if (named.size === 0) return;
    this.#findUnsaved(named, signal).then(() => {
      this.#isSearching = this.#mayHaveLeftovers = false;
      this.#onChange();
      void this.#send();
    }, () => {
      if (signal.aborted) return;
      this.#searchTimer = setTimeout(() => {
        this.#search(document, signal);
        this.#onChange();
      }, RETRY_DELAY_MS);
    });
  }

  /** Throws if it is worth trying again. */
  async #findUnsaved(named: Set<string>, signal: AbortSignal): Promise<void> {
    const response = await this.#request("", { signal });
    const answer = await response.text();
    if (REFUSALS[response.status]) return;
    if (!response.ok) throw new Error(`The server did not list its images: status ${response.status}.`);
    const { textures }: { textures: { hash: string }[] } = JSON.parse(answer);
    for (const { hash } of textures) named.delete(hash);
    for (const hash of named) {
      const texture = await this.#local.get(hash).catch(() => undefined);
      if (texture) this.#unsaved.set(hash, texture);
    }
  }

  async #send(): Promise<void> {
    if (this.#isSending) return;
    this.#isSending = true;
    clearTimeout(this.#retryTimer);
    try {
      for (const [hash, { bytes }] of this.#unsaved) {
        if (!this.#line) return;
        const refusal = await this.#upload(hash, bytes, this.#line.signal);
        this.#unsaved.delete(hash);
        this.#onChange(this.#own.delete(hash) ? refusal : undefined);
      }
    } catch {
      if (this.#line) this.#retryTimer = setTimeout(() => this.#send(), RETRY_DELAY_MS);
    } finally {
      this.#isSending = false;
    }
  }

  /** Gives the server's refusal, if it is for good. Throws if it is worth trying again. */
  async #upload(hash: string, bytes: Uint8Array, signal: AbortSignal): Promise<ConnectionError | undefined> {
    const response = await this.#request(`/${hash}`, {
      method: "PUT",
      body: bytes as Uint8Array<ArrayBuffer>,
      signal,
    });
    const answer = await response.json().catch(() => undefined);
    if (response.ok) return undefined;
    const code = REFUSALS[response.status];
    const message = `The server did not take an image: ${
      answer?.error?.message ?? `status ${response.status}.`
    }`;
    if (!code) throw new Error(message);
    return new ConnectionError(code, message);
  }
}
