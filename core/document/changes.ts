import type { ReplayState } from "../replay/state.ts";
import type { EditId } from "../replay/timeline.ts";
import { sameAttributes, sameLoopAttributes } from "../mesh/channels.ts";
import type { ElementTable } from "../mesh/element_table.ts";
import { Journal, type JournalEntry, type JournalMark } from "../mesh/journal.ts";
import type { FaceImage } from "../mesh/store.ts";
import { canonicalLoops, faceImage, vertexLoops } from "../mesh/traversal.ts";

/** The ids of the vertices, or of the faces, that differ from before. */
export interface ElementChanges {
  /** Those that are new in the mesh. */
  added: string[];
  /** Those that have left it. */
  removed: string[];
  /** Vertices with another position, colour or attribute; faces with other corners or attributes. */
  changed: string[];
}

/** An edit that has taken effect. */
export interface EditSummary {
  /** Its id. */
  id: EditId;
  /** The Yjs client id of its author. */
  author: number;
  /** Its `op`, or `"batch"`, `"import"` or `"undo"`. */
  op: string;
  /** Whether it was made through this document. */
  local: boolean;
}

/** The net difference between two states of the mesh, however many edits ran or were rolled back in between. */
export interface MeshChange {
  /** The mesh was loaded afresh from a checkpoint: read all of it again. The lists of elements are then empty. */
  reset: boolean;
  /** What happened to vertices. */
  vertices: ElementChanges;
  /** What happened to faces. A face is not listed merely because one of its vertices moved. */
  faces: ElementChanges;
  /** The edits that applied for the first time. */
  edits: EditSummary[];
}

/** The slots whose element, edges or lineage may have changed. A slot may be listed twice, and is valid until the next change. */
export interface Affected {
  /** Every slot is new or may have been reused, because a checkpoint was loaded or lineage was pruned. */
  everything: boolean;
  /** Includes the corners of every affected face, before and after. */
  vertices: number[];
  faces: number[];
}

const START: JournalMark = { words: 0, floats: 0 };

/** Records which elements of a state change, in a journal of its own that rollbacks do not shorten. */
export class ChangeWatch {
  readonly #state: ReplayState;
  readonly #journal: Journal;
  readonly #lineageSubjects = { vertices: [] as number[], faces: [] as number[] };

  constructor(state: ReplayState) {
    this.#state = state;
    this.#journal = new Journal(state.kernel);
    this.resume();
  }

  pause(): void {
    this.#state.kernel.watcher = this.#state.lineage.watcher = undefined;
  }

  resume(): void {
    this.#state.kernel.watcher = this.#journal;
    this.#state.lineage.watcher = this.#lineageSubjects;
  }

  get isEmpty(): boolean {
    return this.#journal.isEmpty &&
      this.#lineageSubjects.vertices.length + this.#lineageSubjects.faces.length === 0;
  }

  /** Starts again from the present state. */
  clear(): void {
    this.#journal.clear();
    this.#lineageSubjects.vertices.length = this.#lineageSubjects.faces.length = 0;
  }

  affected(): Affected {
    const { kernel } = this.#state, touched = this.#journal.since(START);
    const vertices = this.#lineageSubjects.vertices.slice(), faces = this.#lineageSubjects.faces.slice();
    for (const { slot } of touched.vertices) vertices.push(slot);
    for (const entry of touched.faces) {
      faces.push(entry.slot);
      if (entry.wasLive) this.#journal.cornersInto(entry, vertices);
      if (!kernel.faces.isLive(entry.slot)) continue;
      for (const loop of vertexLoops(kernel, entry.slot)) for (const vertex of loop) vertices.push(vertex);
    }
    return { everything: false, vertices, faces };
  }

  net(): Pick<MeshChange, "vertices" | "faces"> {
    const { kernel } = this.#state, journal = this.#journal, touched = journal.since(START);
    return {
      vertices: classifyChanges(kernel.vertices, touched.vertices, (entry) => {
        const { position, color, attributes } = journal.vertexImage(entry);
        return sameNumbers(position, kernel.position(entry.slot)) &&
          sameNumbers(color, kernel.vertexColor(entry.slot)) &&
          sameAttributes(attributes, kernel.vertexAttributes.get(entry.slot));
      }),
      faces: classifyChanges(kernel.faces, touched.faces, (entry) => {
        const { loops, style, attributes } = journal.faceImage(entry);
        return sameFace(
          { loops: canonicalLoops(kernel, loops), style, attributes },
          faceImage(kernel, entry.slot),
        );
      }),
    };
  }
}

export function noChanges(): ElementChanges {
  return { added: [], removed: [], changed: [] };
}

function classifyChanges(
  table: ElementTable,
  entries: readonly JournalEntry[],
  same: (entry: JournalEntry) => boolean,
): ElementChanges {
  const changes = noChanges();
  for (const entry of entries) {
    const live = table.isLive(entry.slot);
    if (live !== entry.wasLive) (live ? changes.added : changes.removed).push(table.name(entry.slot));
    else if (live && !same(entry)) changes.changed.push(table.name(entry.slot));
  }
  return changes;
}

function sameNumbers(left: readonly number[] | undefined, right: readonly number[] | undefined): boolean {
  return left && right ? left.every((value, i) => value === right[i]) : left === right;
}

function sameFace(left: FaceImage, right: FaceImage): boolean {
  return left.style === right.style && sameLoopAttributes(left.attributes, right.attributes) &&
    left.loops.length === right.loops.length &&
    left.loops.every((loop, i) => {
      const other = right.loops[i];
      return loop.length === other.length &&
        loop.every(({ vertex, uv }, k) => vertex === other[k].vertex && sameNumbers(uv, other[k].uv));
    });
}
