/** Notes on the surface. The document stores each with an anchor's JSON, and every peer resolves that alike. */
import { Emitter } from "../../document/emitter.ts";
import type { StoredPin } from "../../replay/pin_board.ts";
import type { AnchorView, PointPlace } from "../anchor.ts";
import { LiveAnchor } from "../live_anchor.ts";
import { type AnchorRecord, anchorRecord } from "../stored_target.ts";
import { recordOf } from "../placing.ts";
import type { Tracker } from "../tracker.ts";

/** A note on the surface, as it is at one time. Other peers wrote its strings: show them as text. */
export interface Pin {
  /** Names it on every peer. */
  readonly id: string;
  /** The name given by whoever placed it. Anyone may have changed the text since: `doc.threads` tells who wrote that. */
  readonly author: string;
  /** The note. */
  readonly text: string;
  /** Whether it is dealt with. */
  readonly resolved: boolean;
  /** Where it is now. It is one object for the life of the pin, and invalid while the pin is lost. */
  readonly anchor: AnchorView;
}

/** A pin to add. */
export interface NewPin {
  /** A point anchor, or what makes one. */
  at: PointPlace | AnchorView;
  /** The note, of at most 10,000 characters. */
  text: string;
  /** The name to show, of at most 200 characters. */
  author?: string;
}

/** What to change in a pin. Concurrent changes of different fields all stand. */
export interface PinChanges {
  /** Its new place. */
  at?: PointPlace | AnchorView;
  /** Its new note. */
  text?: string;
  /** Whether it is dealt with. */
  resolved?: boolean;
}

/** The pins of a document. Adding, changing and removing one are edits: they can be undone, and throw `EditError`. */
export interface Pins {
  /** Every pin, in the order of their ids. */
  list(): Pin[];
  /** The pin with this id, if there is one. */
  get(id: string): Pin | undefined;
  /** Adds a pin. */
  add(pin: NewPin): Pin;
  /** Changes the given fields. */
  update(id: string, changes: PinChanges): void;
  /** Removes a pin. */
  remove(id: string): void;
  /** Hears the ids of pins that were added, changed, removed, moved, lost or found. Returns a function that stops it. */
  on(name: "change", listener: (change: { ids: string[] }) => void): () => void;
}

/** Stands for an anchor that cannot be read: a face and vertices that no edit makes, and no guessing. */
const NOWHERE: AnchorRecord = {
  version: 1,
  kind: "facePoint",
  exact: true,
  marks: [{
    type: "point",
    since: 0,
    face: "f0.zik0zj.zik0zj",
    triangle: Array.from({ length: 3 }, () => ({ id: "v0.zik0zj.zik0zj", at: [0, 0, 0] })),
    weights: [1, 0, 0],
    rotation: [0, 0, 0, 1],
    corners: 3,
  }],
};

function isPoint({ kind }: Pick<AnchorRecord, "kind">): boolean {
  return kind === "edgePoint" || kind === "facePoint";
}

function readAnchor(json: string): AnchorRecord {
  try {
    const record = anchorRecord.parse(JSON.parse(json));
    return isPoint(record) ? record : NOWHERE;
  } catch {
    return NOWHERE;
  }
}

/** By author, then in the order made. */
function compareIds(a: string, b: string): number {
  const left = a.split("."), right = b.split(".");
  return left.reduce((order, part, i) => order || parseInt(part, 36) - parseInt(right[i] ?? "0", 36), 0);
}

export class LivePins implements Pins {
  readonly #tracker: Tracker;
  readonly #pins = new Map<string, { stored: StoredPin; pin: Pin; anchor: LiveAnchor }>();
  readonly #events = new Emitter<{ change: { ids: string[] } }>();
  #changed = new Set<string>();
  /** The pins that a guess has carried since this peer's current edit began. */
  #guessed: Set<string> | undefined;
  /** Catching up reads every pin, so a run of edits that store places does it once, at the end. */
  #isStoring = false;
  #read: { board: object; version: number } | undefined;

  constructor(tracker: Tracker) {
    this.#tracker = tracker;
    this.#sync();
    tracker.peer.notifier.on("pins", () => this.#isStoring || this.#sync());
  }

  /** Catches up with the stored pins. A listener may come before the event that says so. */
  #sync(): void {
    const board = this.#tracker.peer.state.pinBoard, pins = this.#pins;
    if (this.#read?.board === board && this.#read.version === board.version) return;
    this.#read = { board, version: board.version };
    this.#tracker.together(() => {
      for (const [id, { anchor }] of pins) {
        if (board.pins.has(id)) continue;
        anchor.destroy();
        pins.delete(id);
        this.#note(id);
      }
      for (const [id, stored] of board.pins) if (pins.get(id)?.stored !== stored) this.#take(id, stored);
    });
  }

  #take(id: string, stored: StoredPin): void {
    const old = this.#pins.get(id), { author, text, resolved } = stored;
    const anchor = old?.anchor ?? new LiveAnchor(this.#tracker, readAnchor(stored.anchor), true);
    const same = old?.pin.author === author && old.pin.text === text && old.pin.resolved === resolved;
    this.#pins.set(id, {
      stored,
      anchor,
      pin: same ? old.pin : Object.freeze({ id, author, text, resolved, anchor }),
    });
    anchor.onChange ??= (): void => {
      if (anchor.isUnsettled) this.#guessed?.add(id);
      this.#note(id);
    };
    if (old && old.stored.anchor !== stored.anchor) anchor.retarget(readAnchor(stored.anchor));
    if (!same) this.#note(id);
  }

  #note(id: string): void {
    if (this.#events.has("change") && this.#changed.add(id).size === 1) this.#tracker.tell(this.#deliver);
  }

  readonly #deliver = (): void => {
    this.#sync();
    const ids = [...this.#changed].sort(compareIds);
    this.#changed = new Set();
    if (ids.length > 0) this.#events.raise("change", { ids });
    this.#events.deliver();
  };

  on(name: "change", listener: (change: { ids: string[] }) => void): () => void {
    return this.#events.on(name, listener);
  }

  list(): Pin[] {
    this.#sync();
    return [...this.#pins.values()].map(({ pin }) => pin).sort((a, b) => compareIds(a.id, b.id));
  }

  get(id: string): Pin | undefined {
    this.#sync();
    return this.#pins.get(id)?.pin;
  }

  #recordOf(at: PointPlace | AnchorView): object {
    const record = at instanceof LiveAnchor
      ? at.freshRecord()
      : recordOf(this.#tracker.meshIndex, at, undefined);
    if (!record) throw new RangeError("Cannot place the pin: its anchor has no target.");
    if (isPoint(record)) return JSON.parse(JSON.stringify(record));
    throw new TypeError(
      `Cannot place the pin: it needs a point, and this anchor is of the kind "${record.kind}".`,
    );
  }

  add({ at, text, author = "" }: NewPin): Pin {
    const anchor = this.#recordOf(at),
      id = `${this.#tracker.peer.edit({ op: "addPin", anchor, author, text }).id}.0`;
    // A listener may have removed it already.
    return this.get(id) ?? { id, author, text, resolved: false, anchor: this.#deadAnchor() };
  }

  #deadAnchor(): LiveAnchor {
    const anchor = new LiveAnchor(this.#tracker, NOWHERE, true);
    anchor.destroy();
    return anchor;
  }

  update(id: string, { at, text, resolved }: PinChanges): void {
    this.#tracker.peer.edit({ op: "updatePin", pin: id, anchor: at && this.#recordOf(at), text, resolved });
  }

  remove(id: string): void {
    this.#tracker.peer.edit({ op: "removePin", pin: id });
  }

  /** Stores where anchors are as the places of their pins. One edit each, so that a removed pin holds up no other. */
  #store(anchors: Iterable<readonly [string, LiveAnchor]>): void {
    this.#isStoring = true;
    try {
      for (const [id, anchor] of anchors) {
        if (!anchor.valid || !this.#tracker.peer.state.pinBoard.pins.has(id)) continue;
        this.#tracker.peer.edit({
          op: "updatePin",
          pin: id,
          anchor: this.#recordOf(anchor),
          samePlace: true,
        });
      }
    } finally {
      this.#isStoring = false;
      this.#sync();
    }
  }

  /** Stores the present place of every pin whose elements have changed. */
  refresh(): void {
    this.#sync();
    const drifted = [...this.#pins].filter(([, { anchor }]) => anchor.hasDrifted);
    this.#tracker.peer.history.gesture(() => this.#store(drifted.map(([id, { anchor }]) => [id, anchor])));
  }

  /** Runs an edit, and stores the places to which it carries pins by a guess: a guess would not outlast the next move. */
  settle<T>(edit: () => T): T {
    this.#sync();
    const outer = this.#guessed, guessed = this.#guessed = new Set<string>();
    return this.#tracker.peer.history.gesture(() => {
      try {
        const result = edit();
        const carried = [...guessed].map((id) => [id, this.#pins.get(id)?.anchor] as const);
        this.#store(carried.filter((entry): entry is [string, LiveAnchor] => entry[1]?.isUnsettled === true));
        return result;
      } finally {
        this.#guessed = outer;
      }
    });
  }

  /** The same for an edit that replaces the mesh, where pins are also looked for as they were just before. */
  carryOver<T>(edit: () => T): T {
    this.#sync();
    const scouts = [...this.#pins].map(([id, { anchor }]) => [id, anchor.clone()] as const);
    try {
      return this.#tracker.peer.history.gesture(() => {
        const result = edit();
        this.#store(scouts);
        return result;
      });
    } finally {
      for (const [, scout] of scouts) scout.destroy();
    }
  }
}
