/**
 * Drops a room's history before a seal, for good.
 *
 * 1. Replay that seal, and each named version before it. Make a snapshot of each, and stage it.
 * 2. Load each snapshot again, and compare its mesh with the replayed one.
 * 3. Have the room store a checkpoint, unless it has one from that seal or later. Peers then need nothing that goes.
 * 4. In one transaction, replace the commits up to the seal with the snapshots. Then give the space back.
 */
import { RequestError } from "../http/request_error.ts";
import { packCounts, packEntries } from "../rooms/commit.ts";
import { Ledger } from "../rooms/ledger.ts";
import type { Rooms } from "../rooms/rooms.ts";
import type { Services } from "../rooms/services.ts";
import { newSealerId } from "../sync/shape.ts";
import { isDamage, type RoomPart, withStaged } from "./room_parts.ts";
import type { Commit, RoomRecord, Storage } from "./storage.ts";
import { rebuild } from "./verify.ts";

/** What a commit's own row and its history take beyond its entries, roughly. */
const ROW_BYTES = 200;
/** Pruning is refused if it would make the room larger by more than this. */
const MAX_GROWTH_BYTES = 1024 * 1024;

function changedMeanwhile(): RequestError {
  return new RequestError(
    "busy",
    "The room changed while it was being pruned, and nothing was dropped. Try again.",
  );
}

async function snapshotOf(
  { storage, meshes }: Services,
  room: string,
  seal: number,
): Promise<[Commit, hash: string]> {
  const [commit] = await storage.read(room, seal - 1, seal);
  if (!commit) throw changedMeanwhile();
  return await meshes.runOnce(() => Ledger.load(storage, room, seal), async ({ thread, key, counts }) => {
    const writer = newSealerId();
    const entries = packEntries(
      (await thread.call("checkpoint", [key])).map((bytes, index) => ({ writer, index, bytes })),
    );
    const { hash } = await thread.call("summary", [key]);
    return [{ ...commit, entries, checkpoint: { seal, counts: packCounts(counts) } }, hash];
  });
}

/** Whether the commits from `first` to `last` hold this many bytes. Damaged ones are always worth dropping. */
async function holdsAtLeast(
  storage: Storage,
  room: string,
  first: number,
  last: number,
  bytes: number,
): Promise<boolean> {
  try {
    for (let after = first - 1; after < last && bytes > 0;) {
      const commits = await storage.read(room, after, last);
      if (commits.length === 0) throw changedMeanwhile();
      for (const { entries } of commits) bytes -= entries.length + ROW_BYTES;
      after += commits.length;
    }
    return bytes <= 0;
  } catch (error) {
    if (isDamage(error)) return true;
    throw error;
  }
}

export async function pruneRoom(
  site: Services & { rooms: Rooms },
  record: RoomRecord,
  seal: number,
): Promise<void> {
  const { storage, meshes, rooms } = site;
  const { name, prunedBefore = 1 } = record;
  const named = (await storage.versions(name)).map((version) => version.seal).filter((named) => named < seal);
  const meshHashes = new Map<number, string>();
  let addedBytes = 0;
  let last!: Commit;

  async function* snapshots(): AsyncGenerator<RoomPart> {
    yield { kind: "room", room: { ...record, prunedBefore: seal } };
    for (const kept of new Set([...named, seal])) {
      const [snapshot, hash] = await snapshotOf(site, name, kept);
      meshHashes.set(kept, hash);
      if (kept >= prunedBefore) addedBytes += snapshot.entries.length;
      yield { kind: "commits", commits: [last = snapshot], history: [] };
    }
  }

  await withStaged(storage, snapshots(), undefined, async (key, staged) => {
    for (const [kept, hash] of meshHashes) {
      if ((await rebuild(storage, meshes, { ...staged, seal: kept })).hash === hash) continue;
      throw new Error(`The snapshot of seal ${kept} has another mesh than that seal.`);
    }
    await rooms.useCurrent(name, async (room) => {
      if (room.damage) throw room.damage;
      const isCovered = (): boolean => (room.ledger.checkpoint?.seal ?? 0) >= seal;
      if (!isCovered()) addedBytes += last.entries.length;
      if (!await holdsAtLeast(storage, name, prunedBefore, seal, addedBytes - MAX_GROWTH_BYTES)) {
        throw new RequestError(
          "invalid-request",
          "Nothing was pruned: the copies of the mesh that must stay would take more space than this history does.",
        );
      }
      if (!isCovered()) await room.compact();
      if (!isCovered() || !await storage.prune(name, seal, last.hash, key)) throw changedMeanwhile();
    });
  });
}
