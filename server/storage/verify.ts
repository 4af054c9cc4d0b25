/** Reads everything in a storage, rebuilds each mesh, and names what is damaged. It changes nothing. */
import { decodeEntry, hashOfSeal } from "../../core/protocol.ts";
import { messageOf, RequestError } from "../http/request_error.ts";
import { unpackEntries } from "../rooms/commit.ts";
import { Ledger } from "../rooms/ledger.ts";
import type { MeshPool } from "../workers/pool.ts";
import { partsOf } from "./room_parts.ts";
import { DamageError } from "./rows.ts";
import type { Commit, RoomRecord, Storage, StoredRoom } from "./storage.ts";

/** More faults of one room than this are only counted. */
const MAX_NAMED = 5;

export function labelOf({ name, deletion }: StoredRoom): string {
  return deletion ? `${deletion.name} (in the trash)` : name;
}

/** A room's damage in a few words, such as "seal 3 fails its checksum". */
export function faultOf(error: unknown): string {
  return messageOf(error).replace(DamageError.OPENING, "").replace(/\.$/, "");
}

export function summaryOf(faults: ReadonlySet<string>): string {
  const more = faults.size > MAX_NAMED ? [`and ${faults.size - MAX_NAMED} more`] : [];
  return [...[...faults].slice(0, MAX_NAMED), ...more].join("; ");
}

/** Whether a commit's fields agree with the seal among its entries, or it is a snapshot. */
export function isWellFormed({ seal, hash, parent, edits, entries, checkpoint }: Commit): boolean {
  try {
    const { bytes } = unpackEntries(entries).at(-1)!;
    const last = decodeEntry(bytes);
    if (checkpoint?.seal === seal) return last.kind === "checkpoint";
    return last.kind === "seal" && hashOfSeal(bytes) === hash && last.number === seal &&
      last.parent === parent &&
      last.sealed === edits && (checkpoint?.seal ?? 0) < seal;
  } catch {
    return false;
  }
}

/** Replays a room at the record's seal. Gives its mesh's hash, and the size that `roomBytes` limits. */
export async function rebuild(
  storage: Storage,
  meshes: MeshPool,
  { name, seal }: Pick<RoomRecord, "name" | "seal">,
): Promise<{ hash: string; bytes: number }> {
  let bytes = (await storage.blobs(name)).reduce((sum, { size }) => sum + size, 0);
  const load = async (): Promise<Ledger> => {
    const ledger = await Ledger.load(storage, name, seal);
    bytes += ledger.bytes;
    return ledger;
  };
  const { hash } = await meshes.runOnce(load, ({ thread, key }) => thread.call("summary", [key]));
  return { hash, bytes };
}

async function faultsOf(storage: Storage, meshes: MeshPool, room: StoredRoom): Promise<Set<string>> {
  const faults = new Set<string>();
  for await (const part of partsOf(storage, room, (error) => faults.add(faultOf(error)))) {
    if (part.kind !== "commits") continue;
    for (const commit of part.commits) {
      if (!isWellFormed(commit)) faults.add(`seal ${commit.seal} is malformed`);
    }
  }
  if (faults.size > 0 || room.seal === 0) return faults;
  await rebuild(storage, meshes, room).catch((error) =>
    faults.add(`its mesh cannot be rebuilt (${faultOf(error)})`)
  );
  return faults;
}

/** Gives a line for each damaged room, and for other damage. */
export async function verifyStorage(
  storage: Storage,
  meshes: MeshPool,
): Promise<{ rooms: number; damage: string[] }> {
  const damage: string[] = [];
  const rooms = await storage.allRooms();
  for (const listed of rooms) {
    const faults = await faultsOf(storage, meshes, listed).catch(async (error) => {
      if (!(error instanceof RequestError && error.code === "unavailable")) throw error;
      // A server has deleted or pruned it meanwhile.
      const room = await storage.room(listed.name);
      return room ? await faultsOf(storage, meshes, room) : new Set<string>();
    });
    if (faults.size > 0) damage.push(`room ${labelOf(listed)}: ${summaryOf(faults)}`);
  }
  return {
    rooms: rooms.filter(({ seal }) => seal > 0).length,
    damage: [...damage, ...await storage.siteDamage()],
  };
}
