/** Shows a selection to the other peers through awareness, and theirs in terms of this peer's mesh. */
import { Emitter } from "../../document/emitter.ts";
import { LiveSelection, type SelectionView } from "./selection.ts";
import { decodeSelection, encodeSelection } from "./selection_codec.ts";
import { NOTHING, type Tracker, type Watcher } from "../tracker.ts";
import type { WatchKey } from "../watch_list.ts";

/** The client ids whose presence has changed. */
export interface AwarenessChange {
  /** Those that have come. */
  added: number[];
  /** Those whose fields differ. */
  updated: number[];
  /** Those that have left. */
  removed: number[];
}

/** What sharing needs of the `Awareness` of y-protocols, which every Yjs provider has. */
export interface AwarenessLike {
  /** This peer's id. */
  readonly clientID: number;
  /** The fields of every peer. */
  getStates(): Map<number, Record<string, unknown>>;
  /** Sets one field of this peer. */
  setLocalStateField(field: string, value: unknown): void;
  /** Adds a listener. */
  on(name: "change", listener: (change: AwarenessChange) => void): unknown;
  /** Removes a listener. */
  off(name: "change", listener: (change: AwarenessChange) => void): unknown;
}

/** How a selection is shared. */
export interface ShareOptions {
  /** The field of presence that holds it: `"selection"` by default. */
  field?: string;
  /** The most bytes that it takes there, at least 64. 32,768 by default: presence is sent whole whenever a field changes. */
  limit?: number;
}

/** Another peer's selection. It is one object for as long as that peer has any. */
export interface PeerSelection extends SelectionView {
  /** Whether that peer has selected more than fits into its presence. */
  readonly partial: boolean;
}

/** The selections of the other peers. */
export interface SharedSelections {
  /** By Yjs client id, those who have selected something. */
  readonly peers: ReadonlyMap<number, PeerSelection>;
  /** Hears when a peer's selection changes, comes or goes. Returns a function that stops it. */
  on(name: "change", listener: (change: { peer: number }) => void): () => void;
  /** Takes this peer's selection out of its presence, and stops following the others. */
  destroy(): void;
}

class RemoteSelection extends LiveSelection implements PeerSelection {
  partial = false;
  text = "";
}

export class Sharing implements SharedSelections, Watcher {
  readonly peers: Map<number, RemoteSelection> = new Map();
  watched: readonly WatchKey[] = NOTHING;
  readonly watchesFans = false;
  readonly #tracker: Tracker;
  readonly #selection: LiveSelection;
  readonly #awareness: AwarenessLike;
  readonly #field: string;
  readonly #limit: number;
  readonly #events = new Emitter<{ change: { peer: number } }>();

  constructor(tracker: Tracker, selection: unknown, awareness: AwarenessLike, options: ShareOptions) {
    const { field = "selection", limit = 32_768 } = options;
    if (!(selection instanceof LiveSelection) || selection.tracker !== tracker) {
      throw new TypeError("Cannot share the selection: make it with `selection()` of the same document.");
    }
    if (!(limit >= 64)) {
      throw new RangeError("Cannot share the selection: the limit must be at least 64 bytes.");
    }
    this.#tracker = tracker;
    this.#selection = selection;
    this.#awareness = awareness;
    this.#field = field;
    this.#limit = limit;
    selection.observers.add(this);
    tracker.watch(this, NOTHING);
    awareness.on("change", this.#heard);
    this.#heard({ added: [...awareness.getStates().keys()], updated: [], removed: [] });
    this.changed(true);
  }

  on(name: "change", listener: (change: { peer: number }) => void): () => void {
    return this.#events.on(name, listener);
  }

  /** Other peers follow a large selection by lineage just as this one does, so it is not sent again after an edit. */
  changed(isNews: boolean): void {
    const selection = this.#selection;
    if (!isNews || !selection.observers.has(this)) return;
    this.#awareness.setLocalStateField(
      this.#field,
      selection.size > 0 ? encodeSelection(selection, this.#limit) : null,
    );
  }

  /** Lineage has been pruned, so a newcomer could not follow the ids that were sent. */
  update(): void {
    this.#tracker.tell(() => this.changed(true));
  }

  readonly #heard = ({ added, updated, removed }: AwarenessChange): void => {
    for (const peer of [...added, ...updated, ...removed]) {
      if (peer !== this.#awareness.clientID) this.#read(peer);
    }
  };

  #read(peer: number): void {
    const { elements: text, partial } = Object(this.#awareness.getStates().get(peer)?.[this.#field]);
    const old = this.peers.get(peer);
    if (old && old.text === text && old.partial === (partial === true)) return;
    const keys = typeof text === "string" ? decodeSelection(text) : undefined;
    if (!keys && !old) return;
    this.#tracker.together(() => {
      const shown = old ?? this.#show(peer);
      if (keys) {
        Object.assign(shown, { text, partial: partial === true }).setKeys(keys);
      } else {
        this.peers.delete(peer);
        shown.destroy();
        this.#tracker.tell(() => this.#announce(peer));
      }
    });
  }

  #show(peer: number): RemoteSelection {
    const shown = new RemoteSelection(this.#tracker, true);
    shown.observers.add({ changed: () => this.#announce(peer), destroy: () => shown.observers.clear() });
    this.peers.set(peer, shown);
    return shown;
  }

  #announce(peer: number): void {
    this.#events.raise("change", { peer });
    this.#events.deliver();
  }

  close(): void {
    this.destroy();
  }

  destroy(): void {
    if (!this.#selection.observers.delete(this)) return;
    this.#events.clear();
    this.#tracker.drop(this);
    this.#awareness.off("change", this.#heard);
    this.#awareness.setLocalStateField(this.#field, null);
    for (const shown of this.peers.values()) shown.destroy();
    this.peers.clear();
  }
}
