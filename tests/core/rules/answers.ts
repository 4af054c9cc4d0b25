import type { MeshDocument } from "../../../core/mod.ts";

/** How an edit fared, with the edit that it lost to. It uses only public names, so that any release can answer. */
export function answerOf(doc: MeshDocument, edit: string): string {
  const { status, code, cause } = doc.outcome(edit);
  return [status, code, cause].filter(Boolean).join(" ");
}
