import { type Signal, signal } from "@preact/signals";
import type { Signature } from "../../../core/mod.ts";
import { nameOf } from "../rooms/profile_dialog.tsx";
import type { Identity, ServerApi } from "../server_api.ts";

/** The names that the server has for the Yjs client ids of a room. An id's name never changes. */
export class AuthorNames {
  readonly #names: Signal<Record<number, string>> = signal({});
  /** The ids that the server has answered for, with a name or without. */
  readonly #asked = new Set<number>();

  constructor(
    readonly api: ServerApi,
    readonly identity: Identity,
    readonly room: { name: string; document: { ydoc: { clientID: number } } },
  ) {}

  /** The name to show over signed words. With tokens, it is never the one that the writer claims. */
  of({ writer, claimedName }: Signature): string {
    if (this.#isThisPage(writer)) return nameOf(this.identity);
    return this.#names.value[writer] ||
      (this.identity.auth ? "Name not confirmed" : claimedName || "Unnamed");
  }

  /** Whether this user wrote them, be it on an earlier visit. */
  isOwn(signature: Signature | undefined): boolean {
    return signature !== undefined && this.of(signature) === nameOf(this.identity);
  }

  #isThisPage(writer: number): boolean {
    return writer === this.room.document.ydoc.clientID;
  }

  /** Fetches the names that are missing. Those that fail are asked for again by the next call. */
  async fetch(writers: number[]): Promise<void> {
    const missing = [...new Set(writers)].filter((id) => !this.#asked.has(id) && !this.#isThisPage(id));
    if (missing.length === 0) return;
    for (const id of missing) this.#asked.add(id);
    try {
      const path = `rooms/${this.room.name}/authors`;
      const { authors } = await this.api.get<{ authors: Record<number, string> }>(path);
      this.#names.value = { ...this.#names.peek(), ...authors };
      // Without tokens, the server has no name for a comment that came by HTTP.
      for (const id of this.identity.auth ? missing.filter((id) => !(id in authors)) : []) {
        const { name } = await this.api.get<{ name: string }>(`${path}/${id}`);
        this.#names.value = { ...this.#names.peek(), [id]: name };
      }
    } catch {
      for (const id of missing) if (!(id in this.#names.peek())) this.#asked.delete(id);
    }
  }
}
