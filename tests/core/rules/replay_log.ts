/** Replays a recorded log. It runs in Deno and, bundled, in a browser. */
import * as Y from "yjs";
import { bindingOf } from "../../../core/document/internals.ts";
import { Hasher } from "../../../core/mesh/hash.ts";
import { MeshDocument } from "../../../core/mod.ts";

export interface Result {
  /** The hash of the mesh. */
  mesh: string;
  /** A hash of how each edit fared, and of the pins. The wording of reasons is free to change. */
  outcomes: string;
}

export interface RecordedLog extends Result {
  name: string;
  /** A whole Yjs document as one update, in base 64. */
  update: string;
}

export function documentOfLog({ update }: Pick<RecordedLog, "update">): MeshDocument {
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Uint8Array.from(atob(update), (character) => character.charCodeAt(0)));
  return new MeshDocument(ydoc);
}

export function resultOf(doc: MeshDocument): Result {
  const { timeline, pinBoard } = bindingOf(doc).state, hasher = new Hasher();
  for (let step = timeline.horizon; step < timeline.length; step++) {
    const { status = "applied", code = "" } = timeline.verdict(step) ?? {};
    hasher.text(JSON.stringify([timeline.editAt(step), status, code]));
  }
  for (const id of [...pinBoard.pins.keys()].sort()) {
    const { anchor, author, text, resolved } = pinBoard.pins.get(id)!;
    hasher.text(JSON.stringify([id, anchor, author, text, resolved]));
  }
  return { mesh: doc.mesh.hash(), outcomes: hasher.digest() };
}

/** The names of the logs that give another result than the recorded one. */
export function deviations(logs: readonly RecordedLog[]): string[] {
  return logs.filter((log) => {
    const { mesh, outcomes } = resultOf(documentOfLog(log));
    return mesh !== log.mesh || outcomes !== log.outcomes;
  }).map(({ name }) => name);
}
