/** What authors saw, and what they lost, in the logs that the first release recorded. */
import assert from "node:assert/strict";
import { visitEntries } from "../../../core/document/pages.ts";
import { type MeshDocument, MissingHistoryError } from "../../../core/mod.ts";
import { decodeEntry } from "../../../core/replay/entry.ts";
import { formatEditId } from "../../../core/replay/timeline.ts";
import { readLogs } from "../rules/fixtures.ts";
import { documentOfLog } from "../rules/replay_log.ts";

/** The last edit of each author, and whether the document has been compacted. */
function contentsOf({ ydoc }: MeshDocument) {
  const last = new Map<number, string>();
  let isCompacted = false;
  for (const client of ydoc.store.clients.keys()) {
    visitEntries(ydoc, client, 0, (_, bytes) => {
      const entry = decodeEntry(bytes);
      if (entry.kind === "edit") last.set(entry.author, formatEditId(entry));
      isCompacted ||= entry.kind === "checkpoint";
    });
  }
  return { edits: [...last.values()], isCompacted };
}

Deno.test("released logs give each author's version, and their lost work comes back", () => {
  let resolved = 0;
  for (const log of readLogs("version_1.json.gz").filter((_, i) => i % 6 === 0)) {
    const doc = documentOfLog(log);
    const { edits, isCompacted } = contentsOf(doc);
    const conflicts = doc.conflicts.list();
    try {
      for (const edit of [...edits, ...conflicts.map(({ last }) => last)]) {
        const screen = doc.asSeenBy(edit);
        // Only an edit that applied on its author's screen was ever stored.
        assert.notEqual(screen.outcome(edit).status, "skipped", log.name);
        assert.deepEqual(screen.mesh.check(), [], log.name);
      }
      for (const { id } of conflicts) {
        doc.conflicts.resolve(id, "mine");
        assert.deepEqual([doc.conflicts.get(id), doc.mesh.check()], [undefined, []], log.name);
        doc.undo();
        assert.equal(doc.mesh.hash(), log.mesh, log.name);
        resolved++;
      }
    } catch (error) {
      if (!(isCompacted && error instanceof MissingHistoryError)) throw new Error(log.name, { cause: error });
    }
  }
  assert(resolved >= 10, `Only ${resolved} conflicts were tried.`);
});
