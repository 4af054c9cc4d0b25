/** Reads from storage the entries that it takes to rebuild what an edit's author saw. No mesh is kept for that. */
import { decodeEntry, type EditEntry, packHistory, parseEditId } from "../../core/protocol.ts";
import { unpackCounts, unpackEntries } from "../rooms/commit.ts";
import type { CheckpointMark } from "../storage/storage.ts";
import { isSealer } from "../sync/shape.ts";
import type { Site } from "./request.ts";
import { RequestError } from "./request_error.ts";

const HISTORY_PAGE = 1000;

/** A saved edit, and the seal that saved it. */
interface SavedEdit {
  entry: EditEntry;
  seal: number;
}

/** The edits that a seal saved, in their order. */
export async function editsOfSeal({ storage }: Site, room: string, seal: number): Promise<EditEntry[]> {
  const [commit] = await storage.read(room, seal - 1, seal);
  return (commit ? unpackEntries(commit.entries) : [])
    .filter(({ writer }) => !isSealer(writer))
    .map(({ bytes }) => decodeEntry(bytes) as EditEntry);
}

/** History counts each author's edits by seal, so counting back from their last one leads to the seal. */
async function findEdit(site: Site, room: string, id: string): Promise<SavedEdit> {
  const { author, sequence } = parseEditId(id);
  const saved = await site.rooms.useCurrent(
    room,
    ({ ledger }) => Promise.resolve({ count: ledger.savedCount(author), seal: ledger.head.seal }),
  );
  if (sequence >= saved.count) throw new RequestError("state-not-found", `The room has no saved edit ${id}.`);
  let { count } = saved;
  for (let before = saved.seal + 1; before > 0;) {
    const items = await site.storage.history(room, { author, before, limit: HISTORY_PAGE });
    const item = items.find(({ edits }) => (count -= edits) <= sequence);
    before = items.at(-1)?.seal ?? 0;
    if (!item) continue;
    const edits = await editsOfSeal(site, room, item.seal);
    const entry = edits.find((edit) => edit.author === author && edit.sequence === sequence);
    if (entry) return { entry, seal: item.seal };
    break;
  }
  throw new RequestError("state-not-found", `The room's history no longer reaches back to edit ${id}.`);
}

function coveredEdits({ counts }: CheckpointMark): number {
  return [...unpackCounts(counts)].reduce((sum, [writer, count]) => sum + (isSealer(writer) ? 0 : count), 0);
}

/** The seal of the newest checkpoint, stored by seal `through`, that covers at most so many edits; 0 if none does. */
async function checkpointBefore(
  { storage }: Site,
  room: string,
  through: number,
  edits: number,
): Promise<number> {
  while (through > 0) {
    const marks = await storage.checkpoints(room, through);
    const found = marks.find((mark) => coveredEdits(mark) <= edits);
    if (found || marks.length < 2) return found?.seal ?? 0;
    through = Math.min(marks[1].seal, through - 1);
  }
  return 0;
}

/** The `history` from which the library rebuilds what the author of `edit` saw, running the edits from `from` on. */
export async function storedLog(
  site: Site,
  room: string,
  edit: string,
  from: string = edit,
): Promise<Uint8Array<ArrayBuffer>> {
  const { entry: { author, sequence, base, seen }, seal } = await findEdit(site, room, edit);
  const firstBase = from === edit ? base : (await findEdit(site, room, from)).entry.base;
  const start = await checkpointBefore(site, room, seal, Math.min(base, firstBase));
  const seenCounts = new Map(
    [...seen, { author, count: sequence + 1 }].map(({ author, count }) => [author, count]),
  );
  const entries: Uint8Array[] = [];
  // The checkpoint of a pruned room can lie in the commit of its own seal.
  for (let after = Math.max(start - 1, 0); after < seal;) {
    const commits = await site.storage.read(room, after, seal);
    for (const commit of commits) {
      for (const { writer, index, bytes } of unpackEntries(commit.entries)) {
        const entry = isSealer(writer) ? decodeEntry(bytes) : undefined;
        const isNeeded = entry?.kind === "checkpoint"
          ? entry.seal === start
          : commit.edits <= base || index < (seenCounts.get(writer) ?? 0);
        if (isNeeded) entries.push(bytes);
      }
    }
    after = commits.at(-1)?.seal ?? seal;
  }
  return packHistory(entries);
}
