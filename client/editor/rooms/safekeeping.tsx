/** @jsxImportSource preact */
/** What the editor does so that no edit is lost unnoticed between the screen and the server's disk. */
import { computed, effect } from "@preact/signals";
import { ExportDialog } from "../files/export_dialog.tsx";
import type { Room } from "../../mod.ts";
import { openDialog } from "../ui/dialog.tsx";
import { toast } from "../ui/toasts.tsx";
import { type ConnectionState, countUnsaved } from "../session/connection_state.ts";
import { type CopyProblem, discardLocalCopy, isDiscarded, type LocalCopy } from "./local_copy.ts";

const UNDO_HISTORY = "undoHistory";
const UNDO_HISTORY_BYTES = 16 * 1024 * 1024;
const UNDO_HISTORY_DELAY_MS = 500;

export const COPY_PROBLEMS: Record<CopyProblem, string> = {
  full: "This browser's storage is full.",
  cleared: "This browser's copy of the room was cleared.",
  unavailable: "This browser stores nothing for this site.",
};

export function offerDownload({ document, name }: Room): void {
  openDialog.value = <ExportDialog mesh={document.mesh} name={name} />;
}

/** Warns on closing the tab while some edit or image is neither on the server's disk nor in the copy. */
export function warnOnClosing(room: Room, copy: LocalCopy): void {
  addEventListener("beforeunload", (event) => {
    if (!copy.isWhole && !isDiscarded(room.name) && countUnsaved(room) > 0) event.preventDefault();
  });
}

/** Says when the copy is lost, and when edits come to exist only in this tab. */
export function reportCopyProblems(room: Room, copy: LocalCopy, connection: ConnectionState): void {
  let dismissCleared: (() => void) | undefined;
  effect(() => {
    if (copy.losses.value === 0) return;
    const details = ["Nothing on screen is lost. The editor goes on saving, and makes a new copy."];
    queueMicrotask(() => dismissCleared = toast({ kind: "problem", text: COPY_PROBLEMS.cleared, details }));
  });
  const risk = computed(() => {
    const problem = copy.problem.value;
    return problem !== "cleared" && connection.offlineEdits.value > 0 ? problem : undefined;
  });
  effect(() => {
    const problem = risk.value;
    if (!problem) return;
    // Its promise of a new copy no longer holds.
    dismissCleared?.();
    const dismiss = toast({
      kind: "problem",
      text: COPY_PROBLEMS[problem],
      details: [
        "Your latest edits are only in this tab. Keep it open until the server is back, or download the mesh.",
      ],
      action: { label: "Download my copy", run: () => offerDownload(room) },
    });
    return dismiss;
  });
}

/** Loads the undo history of the last visit, and stores it again after each change. */
export function keepUndoHistory(room: Room, copy: LocalCopy, saved: unknown): void {
  const { document } = room;
  try {
    if (saved instanceof Uint8Array) document.loadUndoHistory(saved);
  } catch (error) {
    console.warn("The undo history of the last visit could not be read.", error);
  }
  let timer: ReturnType<typeof setTimeout> | undefined;
  function storeIfDue(): void {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    if (room.document === document) storeUndoHistory(room, copy);
  }
  document.on("change", ({ edits }) => {
    // What takes back an unsaved edit changes when another's edit comes before it.
    if (!edits.some(({ local }) => local) && !hadUnsaved) return;
    hadUnsaved = room.unsaved().length > 0;
    timer ??= setTimeout(storeIfDue, UNDO_HISTORY_DELAY_MS);
  });
  let hadUnsaved = room.unsaved().length > 0;
  addEventListener("beforeunload", storeIfDue);
  addEventListener("visibilitychange", storeIfDue);
}

function storeUndoHistory(room: Room, copy: LocalCopy): void {
  copy.writeValue(UNDO_HISTORY, room.document.saveUndoHistory({ maxBytes: UNDO_HISTORY_BYTES }));
}

export function readUndoHistory(copy: LocalCopy): Promise<unknown> {
  return copy.readValue(UNDO_HISTORY);
}

/** Resolves once the edits that a reset has moved to a fresh document would survive a reload. */
export async function keepMovedEdits(room: Room, copy: LocalCopy): Promise<void> {
  if (await copy.replaceWith(room.document.ydoc)) {
    storeUndoHistory(room, copy);
    // Reads wait for earlier writes.
    await readUndoHistory(copy);
  } else {
    await room.saved();
    await discardLocalCopy(room.name);
  }
}
