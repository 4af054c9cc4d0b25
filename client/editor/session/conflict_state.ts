import { batch, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import {
  authorOf,
  type Conflict,
  type FaceId,
  type HistoryOptions,
  type Mesh,
  MeshDocument,
  MissingHistoryError,
  type Resolution,
} from "../../../core/mod.ts";
import type { Room } from "../../mod.ts";
import { NOTHING } from "../elements.ts";
import type { ServerApi } from "../server_api.ts";
import { toast, toastProblem } from "../ui/toasts.tsx";
import { MINE_LAYER, THEIRS_LAYER } from "../viewport/marks.ts";
import { rgb } from "../viewport/materials.ts";
import type { Viewport } from "../viewport/viewport.ts";
import type { SelectionState } from "./selection_state.ts";
import type { ShownMesh } from "./shown_mesh.ts";
import type { ViewState } from "./view_state.ts";

interface Dependencies {
  readonly room: Room;
  readonly api: ServerApi;
  readonly viewport: Viewport;
  readonly view: ViewState;
  readonly shown: ShownMesh;
  readonly selection: SelectionState;
  readonly settled: ReadonlySignal<number>;
}

/** The colours of the two versions, in the viewport and in the panel's key. */
export const VERSION_COLORS = { mine: "#12a150", theirs: "#c026d3" } as const;

const DONE: Record<Resolution, string> = {
  theirs: "Kept the mesh as it is.",
  mine: "Brought the work back.",
  both: "Added that version as a separate part. It is selected, so you can move it aside.",
};

/** The room's open conflicts, and the one whose two versions are drawn in place. */
export class ConflictState {
  readonly list: Signal<Conflict[]>;
  /** The id of the conflict that is drawn. */
  readonly open: Signal<string | undefined> = signal();
  /** The authors' names as the server has them, by Yjs client id. */
  readonly names: Signal<ReadonlyMap<number, string>> = signal(new Map());
  readonly #parts: Dependencies;
  readonly #document: MeshDocument;
  /** The Yjs client ids of this browser's earlier visits, whose unsaved edits it has taken over. */
  readonly #earlierClients = new Set<number>();
  /** The server's history for the conflict that last needed it. */
  #fetched: { last: string; history: Uint8Array } | undefined;

  constructor(parts: Dependencies) {
    const { room: { document }, viewport, shown, settled } = parts;
    this.#parts = parts;
    this.#document = document;
    this.list = signal(document.conflicts.list());
    document.on("skipped", ({ id }) => this.#earlierClients.add(authorOf(id)));
    document.on("conflicts", () =>
      batch(() => {
        this.list.value = document.conflicts.list();
        if (!this.list.peek().some(({ id }) => id === this.open.peek())) this.open.value = undefined;
      }));
    viewport.main.materials.layerColors[MINE_LAYER] = rgb(VERSION_COLORS.mine);
    viewport.main.materials.layerColors[THEIRS_LAYER] = rgb(VERSION_COLORS.theirs);
    effect(() => {
      const id = this.open.value;
      if (id !== undefined) settled.value, this.list.value;
      try {
        this.#draw(id === undefined || shown.past.value ? undefined : this.#versionsOf(id));
      } catch {
        // The conflict has just closed, or has grown past the history at hand. Choosing it again says which.
        this.#draw(undefined);
      }
    });
  }

  /** Whether this browser made an edit, be it before a reload. */
  isOwn(edit: string): boolean {
    return authorOf(edit) === this.#document.ydoc.clientID || this.#earlierClients.has(authorOf(edit));
  }

  #versionsOf(id: string): { mine: Mesh; theirs: FaceId[] } {
    const { mine, theirs } = this.#document.conflicts.preview(id, { history: this.#fetched?.history });
    const copy = new MeshDocument(undefined, { undoLimit: 0 });
    if (mine.positions.length > 0) copy.import(mine);
    return { mine: copy.mesh, theirs };
  }

  #draw(versions: { mine: Mesh; theirs: FaceId[] } | undefined): void {
    const { viewport } = this.#parts;
    viewport.setPreview(MINE_LAYER, versions?.mine);
    viewport.showSelection(THEIRS_LAYER, { ...NOTHING, faces: versions?.theirs ?? [] });
  }

  /** Runs a task on what this browser holds or, if compaction has taken that, on the server's history. */
  async #withHistory<T>({ edits, last }: Conflict, task: (options: HistoryOptions) => T): Promise<T> {
    try {
      return task({ history: this.#fetched?.last === last ? this.#fetched.history : undefined });
    } catch (error) {
      if (!(error instanceof MissingHistoryError)) throw error;
    }
    const { api, room } = this.#parts;
    const response = await api.request("GET", `rooms/${room.name}/log?edit=${last}&from=${edits[0]}`);
    this.#fetched = { last, history: new Uint8Array(await response.arrayBuffer()) };
    return task(this.#fetched);
  }

  /** Draws both versions of a conflict, and turns the camera to them. */
  async show(conflict: Conflict): Promise<void> {
    const { view } = this.#parts;
    try {
      const { mine } = await this.#withHistory(conflict, () => this.#versionsOf(conflict.id));
      const bounds = mine.bounds();
      if (bounds) {
        const margin = Math.max(...bounds.max.map((max, axis) => max - bounds.min[axis])) / 2;
        const [x, y, z] = bounds.min.map((value) => value - margin);
        const [toX, toY, toZ] = bounds.max.map((value) => value + margin);
        view.frame({ min: [x, y, z], max: [toX, toY, toZ] });
      } else if (conflict.position) view.showPlace(conflict.position);
    } catch (error) {
      toastProblem(error);
    }
    // Keeping theirs needs no history, so the choices are offered in any case.
    this.open.value = conflict.id;
  }

  async resolve(conflict: Conflict, keep: Resolution): Promise<void> {
    const { conflicts } = this.#document;
    try {
      const { faces } = await this.#withHistory(
        conflict,
        (options) => conflicts.resolve(conflict.id, keep, options),
      );
      if (keep === "both") this.#parts.selection.set({ ...NOTHING, faces });
      toast({ kind: "done", text: DONE[keep] });
    } catch (error) {
      toastProblem(error);
    }
  }

  /** The document as the conflict's author saw it after their last edit in it. */
  authorsVersion(conflict: Conflict): Promise<MeshDocument> {
    return this.#withHistory(conflict, (options) => this.#document.asSeenBy(conflict.last, options));
  }

  /** Asks the server who the authors are, since they may have left. Without it, the names stay unknown. */
  async fetchNames(): Promise<void> {
    const { api, room } = this.#parts;
    if (this.list.peek().every(({ last }) => this.names.peek().has(authorOf(last)))) return;
    const answer = await api.get<{ conflicts: { last: string; name: string }[] }>(
      `rooms/${room.name}/conflicts`,
    )
      .catch(() => undefined);
    if (answer) this.names.value = new Map(answer.conflicts.map(({ last, name }) => [authorOf(last), name]));
  }
}
