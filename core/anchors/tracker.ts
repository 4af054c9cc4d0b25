import type { Affected } from "../document/changes.ts";
import type { Peer } from "../document/peer.ts";
import type { Bounds } from "../mesh/measures.ts";
import { BoxGrid } from "./box_grid.ts";
import { Scene } from "./scene.ts";

/** Something whose state depends on a few elements of the mesh. */
export interface Watcher {
  /** The ids under which the tracker lists it. Only the tracker writes this. */
  watched: readonly string[];
  /** Looks at the mesh again. It must not run a user's code. */
  update(): void;
}

export const NOTHING: readonly never[] = Object.freeze([]);

/** Tells each watcher of a document about the changes that touch it, and no others. Idle without watchers. */
export class Tracker {
  readonly peer: Peer;
  readonly #all = new Set<Watcher>();
  readonly #byId = new Map<string, Watcher | Set<Watcher>>();
  readonly #seekers = new BoxGrid<Watcher>();
  #scene: Scene | undefined;
  #unfollow: (() => void) | undefined;
  /** What is to run once every watcher is up to date, during a change. */
  #afterwards: Set<() => void> | undefined;

  constructor(peer: Peer) {
    this.peer = peer;
  }

  /** How much it holds; all 0 once every watcher has been dropped. */
  get load(): { watchers: number; ids: number; seekers: number } {
    return { watchers: this.#all.size, ids: this.#byId.size, seekers: this.#seekers.size };
  }

  get scene(): Scene {
    this.#unfollow ??= this.peer.notices.follow((affected) => this.#follow(affected));
    return this.#scene ??= new Scene(this.peer);
  }

  /** Adds a watcher, or changes what it depends on: some ids, and perhaps whatever turns up in a box. */
  watch(watcher: Watcher, ids: readonly string[], sought?: Bounds): void {
    this.#unfollow ??= this.peer.notices.follow((affected) => this.#follow(affected));
    this.#all.add(watcher);
    this.#list(watcher, ids, sought);
  }

  drop(watcher: Watcher): void {
    this.#list(watcher, NOTHING, undefined);
    this.#all.delete(watcher);
  }

  #list(watcher: Watcher, ids: readonly string[], sought: Bounds | undefined): void {
    const byId = this.#byId, old = watcher.watched;
    if (sought || this.#seekers.size > 0) this.#seekers.set(watcher, sought);
    let same = 0;
    while (same < ids.length && ids[same] === old[same]) same++;
    if (same === ids.length && same === old.length) return;
    for (const id of old) {
      const listed = byId.get(id);
      if (listed === watcher || (listed instanceof Set && listed.delete(watcher) && listed.size === 0)) {
        byId.delete(id);
      }
    }
    for (const id of watcher.watched = ids) {
      const listed = byId.get(id);
      if (listed instanceof Set) listed.add(watcher);
      else if (listed !== watcher) byId.set(id, listed ? new Set([listed, watcher]) : watcher);
    }
  }

  /** Runs a task once all watchers are up to date, and once however often it is asked for. It must not run a user's code. */
  afterwards(task: () => void): void {
    if (this.#afterwards) this.#afterwards.add(task);
    else task();
  }

  /** Runs a user's code in its turn among the document's events. */
  tell(task: () => void): void {
    this.peer.notices.enqueue(task);
    if (!this.#afterwards) this.peer.notices.deliver();
  }

  #follow(affected: Affected): void {
    if (this.#all.size === 0) {
      this.#unfollow?.();
      this.#unfollow = this.#scene = undefined;
      return;
    }
    const renewed = this.#scene?.begin(affected) ?? false;
    try {
      this.#hold(() => {
        for (const watcher of affected.everything ? [...this.#all] : this.#touched(affected, renewed)) {
          watcher.update();
        }
      });
    } finally {
      this.#scene?.finish();
    }
  }

  /** Makes changes to watchers, and only then lets their listeners hear. */
  together(changes: () => void): void {
    if (this.#afterwards) return changes();
    this.#hold(changes);
    this.peer.notices.deliver();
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
    const { vertices, faces } = this.peer.kernel, seekers = this.#seekers, touched = new Set<Watcher>();
    for (const [table, slots] of [[vertices, affected.vertices], [faces, affected.faces]] as const) {
      table.startVisit();
      for (const slot of slots) {
        const listed = table.visit(slot) ? this.#byId.get(table.name(slot)) : undefined;
        if (listed instanceof Set) listed.forEach((watcher) => touched.add(watcher));
        else if (listed) touched.add(listed);
      }
    }
    if (seekers.size === 0) return touched;
    if (renewed) return new Set([...touched, ...seekers.items()]);
    for (const item of this.scene.reshaped()) {
      const box = this.scene.boxOf(item);
      if (box) seekers.search(box).forEach((watcher) => touched.add(watcher));
    }
    return touched;
  }
}
