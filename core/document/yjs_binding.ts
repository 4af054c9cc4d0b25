import * as Y from "yjs";
import { restoreState } from "../diff/restore.ts";
import { decodeSnapshot } from "../diff/snapshot.ts";
import type { ElementTable } from "../mesh/element_table.ts";
import { type FaceId, formatId, type IdPrefix, type VertexId } from "../mesh/ids.ts";
import type { JournalEntry } from "../mesh/journal.ts";
import type { Kernel } from "../mesh/kernel.ts";
import type { MeshSource } from "../mesh/mesh.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { toPolygons } from "../mesh/to_polygons.ts";
import { parseRequests, type Request, requestFor } from "../operations/compose.ts";
import { EditError } from "../operations/edit_error.ts";
import { MalformedError } from "../replay/bytes.ts";
import { placeOf } from "../replay/replay.ts";
import type { ReplayState } from "../replay/state.ts";
import { type EditId, formatEditId, parseEditId } from "../replay/timeline.ts";
import { traceFace, traceVertex } from "../replay/trace.ts";
import { importOperation } from "../replay/v1/import.ts";
import { importAsset } from "../replay/v2/channels.ts";
import type { StoredSetResource } from "../replay/v2/resources.ts";
import { dropCompactedIds } from "./compacted_ids.ts";
import { importRepaired } from "./importing.ts";
import { freeIfJammed, guardListeners } from "./listener_guard.ts";
import { Notifier } from "./notifier.ts";
import { outcomeOf } from "./outcomes.ts";
import { appendEntry, entryAt, PAGES, visitEntries } from "./pages.ts";
import type { Authored, Replica } from "./replica.ts";
import { type Direction, requestsOf, type Step, UndoHistory } from "./undo_history.ts";
import { Undoable } from "./undoable.ts";

/** What an edit made, as its author saw it. These ids stay usable on every peer, however the edit is merged. */
export interface EditResult {
  /** The edit's id, for `outcome`. */
  readonly id: EditId;
  /** The new vertices, in the order made. For a collapse, the survivor. */
  readonly vertices: VertexId[];
  /** The new faces, in the order made, after those that an extrusion, a thickening or a cut-out worked on. */
  readonly faces: FaceId[];
}

/** What an import made, in the order of its polygons. */
export interface ImportResult extends EditResult {
  /** What had to be repaired for the polygons to form a valid mesh. */
  readonly warnings: string[];
  /** If it had images: settles when the texture store has them all, or has refused one. */
  readonly texturesStored?: Promise<void>;
}

/** One replica bound to one Yjs document: reads what arrives there, and appends this peer's edits. */
export class YjsBinding implements MeshSource {
  readonly ydoc: Y.Doc;
  readonly notifier: Notifier = new Notifier();
  readonly replica: Replica = this.notifier.replica;
  readonly history: UndoHistory;
  /** How far each Yjs client has been read. */
  readonly #clocks = new Map<number, number>();
  /** Whether each blocked step of the history could be taken back now. It is emptied when the state changes. */
  readonly #freeSteps = new Map<Step, boolean>();
  #destroyed = false;

  constructor(ydoc: Y.Doc, undoLimit: number) {
    this.ydoc = ydoc;
    this.history = new UndoHistory(undoLimit);
    if (undoLimit > 0) {
      const isSealed = (id: EditId): boolean => outcomeOf(this.replica, parseEditId(id)).sealed;
      this.notifier.on("skipped", ({ id }) => this.history.skipped(id));
      this.notifier.on("sealed", () => this.history.forgetUndone(isSealed));
    }
    ydoc.getMap(PAGES);
    const catchUp = (): void => {
      for (const client of ydoc.store.clients.keys()) this.#read(client);
      this.#settle();
    };
    catchUp();
    guardListeners(ydoc);
    freeIfJammed(ydoc, () => this.#destroyed || catchUp());
    ydoc.on("afterTransaction", this.#afterTransaction);
    dropCompactedIds(ydoc);
  }

  get state(): ReplayState {
    return this.replica.state;
  }

  get kernel(): Kernel {
    return this.replica.state.kernel;
  }

  liveVertex(id: VertexId): number {
    return traceVertex(this.state, this.kernel.vertices.findName(id));
  }

  liveFace(id: FaceId): number {
    return traceFace(this.state, this.kernel.faces.findName(id));
  }

  readonly #afterTransaction = ({ beforeState, afterState }: Y.Transaction): void => {
    // Both maps list every client that ever wrote, in the same order. Iterating them together is far cheaper than a
    // look-up for each client.
    const clients = beforeState.keys(), clocks = beforeState.values();
    let hasNewEntries = false;
    afterState.forEach((clock, client) => {
      const sameClient = clients.next().value === client, sameClock = clocks.next().value === clock;
      if (!sameClient || !sameClock) hasNewEntries = this.#read(client) || hasNewEntries;
    });
    if (hasNewEntries) this.#settle();
  };

  readonly #ingest = (client: number, bytes: Uint8Array): void => this.replica.ingest(client, bytes);

  /** Passes a Yjs client's new entries to the replica, and returns whether it had written anything new. */
  #read(client: number): boolean {
    const from = this.#clocks.get(client) ?? 0, to = Y.getState(this.ydoc.store, client);
    if (to <= from) return false;
    visitEntries(this.ydoc, client, from, this.#ingest);
    this.#clocks.set(client, to);
    return true;
  }

  #settle(): void {
    this.#freeSteps.clear();
    this.replica.settle();
    this.notifier.publish();
  }

  #prepareToEdit(): void {
    if (this.#destroyed) throw new EditError("read-only", "Cannot edit: the document has been destroyed.");
    // Within one Yjs transaction, another document on the same Y.Doc may have used our next sequence number.
    const { ydoc } = this;
    if (this.#read(ydoc.clientID)) this.#settle();
    // Yjs changes an id that it sees someone else use, but it does not see those that compaction has taken out.
    while (!ydoc.store.clients.has(ydoc.clientID) && this.replica.log.sealedCount(ydoc.clientID) > 0) {
      ydoc.clientID = new Y.Doc().clientID;
    }
  }

  /** Runs and stores an edit. `describe` reads its result before any listener can edit further. */
  #commit<T>(
    requests: readonly Request[],
    direction: Direction,
    describe: (authored: Authored) => T,
    takenBack?: Step,
  ): T {
    this.#prepareToEdit();
    const { ydoc, notifier, history } = this, authored = this.replica.author(ydoc.clientID, requests);
    const { edit, op, logged: { entry }, mark } = authored, result = describe(authored);
    this.#freeSteps.clear();
    const undoable = history.limit > 0 ? new Undoable(entry) : undefined;
    if (undoable) history.push(undoable, direction, takenBack);
    notifier.claim({ author: entry.author, sequence: entry.sequence, op, place: placeOf(edit), undoable });
    notifier.editRan({ ...authored.logged, hasRun: false }, mark, op);
    try {
      ydoc.transact(() => {
        appendEntry(ydoc, entry.sequence, entry.bytes);
        this.#clocks.set(entry.author, Y.getState(ydoc.store, entry.author));
      }, this);
    } finally {
      // Yjs passes on what an observer of a shared type throws.
      notifier.publish();
    }
    return result;
  }

  readonly #describe = ({ edit, logged, mark }: Authored): EditResult => {
    const { kernel } = this, touched = kernel.journal.since(mark);
    const made = (table: ElementTable, entries: readonly JournalEntry[]): number[] =>
      entries.filter(({ slot, wasLive }) => !wasLive && table.isLive(slot)).map(({ slot }) => slot);
    const reported = edit.reported.filter((vertex) => kernel.vertices.isLive(vertex));
    const reportedFaces = edit.reportedFaces.filter((face) => kernel.faces.isLive(face));
    return {
      id: formatEditId(logged.entry),
      vertices: kernel.vertices.names([
        ...new Set([...made(kernel.vertices, touched.vertices), ...reported]),
      ]),
      faces: kernel.faces.names([...new Set([...reportedFaces, ...made(kernel.faces, touched.faces)])]),
    };
  };

  edit(input: unknown): EditResult {
    return this.#commit(parseRequests(input), "edit", this.#describe);
  }

  whyNot(input: unknown): EditError | undefined {
    return this.#rehearse(() => parseRequests(input));
  }

  #rehearse(requests: () => readonly Request[]): EditError | undefined {
    try {
      this.#prepareToEdit();
      this.notifier.unwatched(() => this.replica.rehearse(this.ydoc.clientID, requests()));
      return undefined;
    } catch (error) {
      if (error instanceof EditError) return error;
      throw error;
    }
  }

  /** Imports checked polygons and sets resources, as one edit. It is of version 1 if that can hold it. */
  import(given: Polygons, replace: boolean, resources: readonly StoredSetResource[] = []): ImportResult {
    return importRepaired(given, (polygons, warnings) => {
      const counts = { v: polygons.positions.length / 3, f: polygons.faceStarts.length - 1 };
      return this.#commit(
        [
          polygons.channels?.length || resources.length > 0
            ? requestFor(importAsset, { polygons, replace, resources })
            : requestFor(importOperation, { polygons, replace }),
        ],
        "edit",
        ({ logged }) => {
          // A large import's ids would outweigh its mesh, so the strings are made only on request.
          const { author, sequence } = logged.entry, lists: { v?: string[]; f?: string[] } = {};
          const ids = (prefix: IdPrefix): string[] =>
            lists[prefix] ??= Array.from(
              { length: counts[prefix] },
              (_, localIndex) => formatId(prefix, { author, sequence, localIndex }),
            );
          return {
            id: formatEditId(logged.entry),
            get vertices(): VertexId[] {
              return ids("v");
            },
            get faces(): FaceId[] {
              return ids("f");
            },
            warnings,
          };
        },
      );
    });
  }

  /** Runs and stores requests that were worked out elsewhere, as one edit. */
  commit(requests: readonly Request[]): EditResult {
    return this.#commit(requests, "edit", this.#describe);
  }

  restore(snapshot: Uint8Array): EditResult {
    const past = decodeSnapshot(snapshot);
    this.#prepareToEdit();
    try {
      return this.commit(restoreState(this.state, past));
    } catch (error) {
      if (!(error instanceof EditError && error.code === "too-large")) throw error;
      // Ids take most of the room, and an import stores none.
      const { vertices, faces } = past.kernel;
      return this.import(toPolygons(past.kernel, vertices.live(), faces.live()), true);
    }
  }

  /** Undoes or redoes one step. */
  step(direction: "undo" | "redo"): EditResult | undefined {
    this.#prepareToEdit();
    this.replica.checkWritable();
    const { history } = this;
    const step = history.next(direction, this.#isFree);
    if (!step) return undefined;
    const requests = requestsOf(step);
    if (requests.length === 0) {
      history.remove(direction, step);
      throw new EditError(
        "nothing-to-undo",
        "Cannot take the edit back: it was skipped, someone else had made it first, or it is too old.",
      );
    }
    let isTaken = false;
    try {
      return this.#commit(requests, direction, (authored) => {
        isTaken = true;
        return this.#describe(authored);
      }, step);
    } finally {
      if (!isTaken) history.block(direction, step);
    }
  }

  canStep(direction: "undo" | "redo"): boolean {
    return this.history.can(direction, this.#isFree);
  }

  readonly #isFree = (step: Step): boolean => {
    if (!this.#freeSteps.has(step)) {
      const requests = requestsOf(step);
      this.#freeSteps.set(step, requests.length > 0 && !this.#rehearse(() => requests));
    }
    return this.#freeSteps.get(step)!;
  };

  loadHistory(bytes: Uint8Array): void {
    try {
      const loaded = this.history.load(bytes, ({ author, sequence }) => entryAt(this.ydoc, author, sequence));
      for (const undoable of loaded) this.follow(undoable);
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      throw new EditError("invalid-input", `Cannot load the undo history: ${error.message}.`);
    }
  }

  /** Keeps up to date what takes back an edit of an earlier client id, for as long as the edit may be rebased. */
  follow(undoable: Undoable): void {
    const { key } = undoable;
    if (key.sequence >= this.replica.log.sealedCount(key.author)) {
      this.notifier.claim({ ...key, op: "edit", undoable });
    }
  }

  destroy(): void {
    this.#destroyed = true;
    this.ydoc.off("afterTransaction", this.#afterTransaction);
    this.notifier.destroy();
  }
}
