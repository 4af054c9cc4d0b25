/** Replays a recorded log. It runs in Deno, bundled in a browser, and on the built package in Node. */
import * as Y from "yjs";
import { bindingOf } from "../../../core/document/internals.ts";
import { Hasher } from "../../../core/mesh/hash.ts";
import { MeshDocument } from "../../../core/mod.ts";
import { answerOf } from "./answers.ts";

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
  /** The edit that the log was made for, and how it fared. Unlike `outcomes`, this includes the cause of a skip. */
  subject?: { edit: string; answer: string };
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
    const doc = documentOfLog(log);
    const { mesh, outcomes } = resultOf(doc);
    if (log.subject && answerOf(doc, log.subject.edit) !== log.subject.answer) return true;
    return mesh !== log.mesh || outcomes !== log.outcomes;
  }).map(({ name }) => name);
}
