/**
 * Keeps anchors up to date at a cost that follows the change, not the number of anchors:
 *
 * 1. Each watcher lists the elements that its result depends on. One that is lost or guessed also gives a box to search.
 * 2. After a change, the watchers of the changed elements, and those whose boxes meet them, are updated.
 * 3. Only then do users' listeners run, so that they never see a stale anchor.
 */
import type { Affected } from "../document/changes.ts";
import type { YjsBinding } from "../document/yjs_binding.ts";
import type { Bounds } from "../mesh/measures.ts";
import { BoxGrid } from "./match/box_grid.ts";
import { MeshIndex } from "./match/mesh_index.ts";
import { type WatchKey, WatchList } from "./watch_list.ts";

/** Something whose state depends on a few elements of the mesh. */
export interface Watcher {
  /** The elements under which the tracker lists it. Only the tracker writes this. */
  watched: readonly WatchKey[];
  /** Whether a watched vertex matters even if it stays where it is, and only the faces and edges at it change. */
  readonly watchesFans: boolean;
  /** Looks at the mesh again. It must not run a user's code. */
  update(): void;
  /** Lets go of whatever outlives the document. */
  close?(): void;
}

/** Where an element might turn up that a guess would take. */
export interface SearchArea {
  box: Bounds;
  /** Once the whole mesh was made at or after this step, it might turn up anywhere. */
  from: number;
}

/** A change of at most this many faces is first tested as one box. */
const MAX_FACES_IN_ONE_BOX = 64;

export const NOTHING: readonly never[] = Object.freeze([]);

/** Tells each watcher of a document about the changes that touch it, and no others. Idle without watchers. */
export class Tracker {
  readonly peer: YjsBinding;
  readonly #all = new Set<Watcher>();
  readonly #watchList = new WatchList<Watcher>();
  readonly #searchers = new BoxGrid<Watcher>();
  readonly #searchingFrom = new WeakMap<Watcher, number>();
  #meshIndex: MeshIndex | undefined;
  #unfollow: (() => void) | undefined;
  /** What is to run once every watcher is up to date, during a change. */
  #afterwards: Set<() => void> | undefined;

  constructor(peer: YjsBinding) {
    this.peer = peer;
  }

  /** How much it holds; all 0 once every watcher has been dropped. */
  get load(): { watchers: number; elements: number; searchers: number } {
    return { watchers: this.#all.size, elements: this.#watchList.size, searchers: this.#searchers.size };
  }

  get meshIndex(): MeshIndex {
    return this.#meshIndex ?? this.#start();
  }

  #start(): MeshIndex {
    this.#unfollow = this.peer.notifier.follow((affected) => this.#follow(affected));
    return this.#meshIndex = new MeshIndex(this.peer);
  }

  /** Adds a watcher, or changes what it depends on: some elements, and perhaps whatever turns up in a box. */
  watch(watcher: Watcher, keys: readonly WatchKey[], searchArea?: SearchArea): void {
    if (!this.#meshIndex) this.#start();
    if (watcher.watched === NOTHING) this.#all.add(watcher);
    this.#list(watcher, keys, searchArea);
  }

  drop(watcher: Watcher): void {
    this.#list(watcher, NOTHING, undefined);
    this.#all.delete(watcher);
    watcher.watched = NOTHING;
  }

  /** Says that the document is being destroyed. */
  close(): void {
    for (const watcher of this.#all) watcher.close?.();
  }

  #list(watcher: Watcher, keys: readonly WatchKey[], searchArea: SearchArea | undefined): void {
    const old = watcher.watched;
    if (searchArea || this.#searchers.size > 0) {
      this.#searchers.set(watcher, searchArea?.box, searchArea && this.meshIndex.typicalEditSize);
      if (searchArea) this.#searchingFrom.set(watcher, searchArea.from);
    }
    if (keys.length === old.length && keys.every((key, i) => key === old[i])) return;
    for (const key of old) this.#watchList.remove(key, watcher);
    for (const key of watcher.watched = keys) this.#watchList.add(key, watcher);
  }

  /** Runs a task once all watchers are up to date, and once however often it is asked for. It must not run a user's code. */
  afterwards(task: () => void): void {
    if (this.#afterwards) this.#afterwards.add(task);
    else task();
  }

  /** Runs a user's code in its turn among the document's events. */
  tell(task: () => void): void {
    this.peer.notifier.enqueue(task);
    if (!this.#afterwards) this.peer.notifier.deliver();
  }

  #follow(affected: Affected): void {
    if (this.#all.size === 0) {
      this.#unfollow?.();
      this.#unfollow = this.#meshIndex = undefined;
      return;
    }
    const renewed = this.meshIndex.begin(affected);
    try {
      this.#hold(() => {
        for (const watcher of affected.everything ? [...this.#all] : this.#touched(affected, renewed)) {
          watcher.update();
        }
      });
    } finally {
      this.meshIndex.finish();
    }
  }

  /** Makes changes to watchers, and only then lets their listeners hear. */
  together(changes: () => void): void {
    if (this.#afterwards) return changes();
    this.#hold(changes);
    this.peer.notifier.deliver();
  }

  #hold(changes: () => void): void {
    const afterwards = this.#afterwards = new Set<() => void>();
    try {
      changes();
      for (const task of afterwards) task();
    } finally {
      this.#afterwards = undefined;
    }
  }

  #touched(affected: Affected, renewed: boolean): Set<Watcher> {
    const { vertices, faces } = this.peer.kernel,
      { meshIndex } = this,
      list = this.#watchList,
      searchers = this.#searchers;
    const touched = new Set<Watcher>(), wake = (watcher: Watcher): void => void touched.add(watcher);
    const wakeIfWatchingFans = (watcher: Watcher): void => void (watcher.watchesFans && touched.add(watcher));
    vertices.startVisit();
    for (const vertex of meshIndex.moved) if (vertices.visit(vertex)) list.forEach(vertices, vertex, wake);
    for (const vertex of affected.vertices) {
      if (vertices.visit(vertex)) {
        list.forEach(vertices, vertex, vertices.isLive(vertex) ? wakeIfWatchingFans : wake);
      }
    }
    for (const face of affected.faces) list.forEach(faces, face, wake);
    if (searchers.size === 0) return touched;

    for (const watcher of renewed ? searchers.items() : NOTHING) {
      if (meshIndex.isAllFrom(this.#searchingFrom.get(watcher)!)) wake(watcher);
    }
    const items = meshIndex.reshaped(),
      around = items.length <= MAX_FACES_IN_ONE_BOX ? meshIndex.boxOf(items) : undefined;
    if (around && searchers.search(around).length === 0) return touched;
    for (const item of items) {
      const box = meshIndex.boxOf([item]);
      if (box) searchers.search(box).forEach(wake);
    }
    return touched;
  }
}
