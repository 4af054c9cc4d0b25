/** Finds a conflict's work in its author's version of the mesh, by watching the journal while that is rebuilt. */
import type { ReplayState, StateMark } from "../../replay/state.ts";
import { formatEditId } from "../../replay/timeline.ts";
import { Replica } from "../replica.ts";
import type { Log } from "./author_view.ts";
import type { Loss } from "./loss_log.ts";

/** How the lost edits changed an element. */
export interface Touch {
  /** Whether a skipped edit changed it. Otherwise the change was made, though it may have been removed since. */
  isSkipped: boolean;
}

export interface FaceTouch extends Touch {
  /** Its style before the first of the edits, if it was there. */
  style?: number;
  /** Its vertices then, a list for each loop. */
  loops: number[][];
}

/** Slots are those of `state`. An element that the edits removed is listed, and is absent there. */
export interface LostWork {
  /** What the author saw just after their last edit in the conflict. */
  state: ReplayState;
  vertices: Map<number, Touch>;
  faces: Map<number, FaceTouch>;
}

/** Throws `MissingHistoryError`. The losses are in the order of their edits. */
export function findLostWork(log: Log, losses: readonly Loss[]): LostWork {
  const kinds = new Map(losses.map(({ edit, kind }) => [formatEditId(edit), kind]));
  const vertices = new Map<number, Touch>();
  const faces = new Map<number, FaceTouch>();

  function noteTouches(mark: StateMark, kind: Loss["kind"] | undefined): void {
    if (!kind && faces.size === 0) return;
    const { kernel } = replica.state;
    const touched = kernel.journal.since(mark);
    // What another edit made out of a lost face is lost with it.
    const [source] = touched.faces.filter(({ slot, wasLive }) => wasLive && !kernel.faces.isLive(slot))
      .flatMap(({ slot }) => faces.get(slot) ?? []);
    if (!kind && !source) return;
    const isSkipped = kind === "skipped";
    for (const { slot, wasLive } of touched.vertices) {
      if (kind || !wasLive) vertices.set(slot, { isSkipped: isSkipped || !!vertices.get(slot)?.isSkipped });
    }
    for (const entry of touched.faces) {
      const known = faces.get(entry.slot);
      if (known) known.isSkipped ||= isSkipped;
      if (known || (!kind && entry.wasLive)) continue;
      const image = entry.wasLive ? kernel.journal.faceImage(entry) : undefined;
      const loops = image?.loops.map((loop) => loop.map(({ vertex }) => vertex)) ?? [];
      faces.set(entry.slot, { isSkipped, style: image?.style, loops });
    }
  }

  const replica: Replica = new Replica({
    editRan: ({ entry }, mark) => noteTouches(mark, kinds.get(formatEditId(entry))),
    willPrune: () => ({
      vertices: [...vertices.keys(), ...[...faces.values()].flatMap(({ loops }) => loops.flat())],
      faces: [...faces.keys()],
    }),
    stateReplaced: () => {},
    diverged: () => {},
  });
  log.replayInto(replica, losses.at(-1)!.edit, losses[0].edit);
  return { state: replica.state, vertices, faces };
}
