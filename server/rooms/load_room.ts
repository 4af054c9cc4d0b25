import { isDamage } from "../storage/room_parts.ts";
import { DamageError } from "../storage/rows.ts";
import type { RoomRecord, Storage } from "../storage/storage.ts";
import { faultOf } from "../storage/verify.ts";
import { RequestError } from "../http/request_error.ts";
import { Ledger } from "./ledger.ts";

export interface LoadedRoom {
  ledger: Ledger;
  /** Undefined for a room that has no edit yet. */
  serial: number | undefined;
  /** The size of its blobs. */
  blobBytes: number;
  /** Present if the ledger is the room's last whole state, and not its last. */
  damage?: RequestError;
}

/** The last state before `seal` that pruning has kept, or 0. */
async function keptBefore(
  storage: Storage,
  { name, prunedBefore = 1 }: RoomRecord,
  seal: number,
): Promise<number> {
  if (seal > prunedBefore) return seal - 1;
  const versions = await storage.versions(name).catch((error) =>
    isDamage(error) ? [] : Promise.reject(error)
  );
  return versions.find((version) => version.seal < seal)?.seal ?? 0;
}

/** Reads a room's last state. At a damaged commit it starts again, for the state before that one. */
export async function loadRoom(storage: Storage, name: string): Promise<LoadedRoom> {
  const [record, blobs] = await Promise.all([
    storage.room(name),
    storage.blobs(name).catch((error) => isDamage(error) ? [] : Promise.reject(error)),
  ]);
  const blobBytes = blobs.reduce((sum, { size }) => sum + size, 0);
  let fault: string | undefined;
  let ledger: Ledger | undefined;
  for (let through = record?.seal ?? 0; record && through > 0 && !ledger;) {
    try {
      ledger = await Ledger.load(storage, name, through);
    } catch (error) {
      if (!isDamage(error)) throw error;
      fault ??= faultOf(error);
      const damaged = error instanceof DamageError && error.seal || Math.ceil(through / 2);
      through = await keptBefore(storage, record, Math.min(damaged, through));
    }
  }
  ledger ??= new Ledger();
  if (record && ledger.head.hash !== record.hash) {
    const now = await storage.room(name);
    // Another server may have deleted, replaced or pruned the room meanwhile.
    const isSame = now?.serial === record.serial && now.prunedBefore === record.prunedBefore;
    if (!isSame) return await loadRoom(storage, name);
    const message = `The room is damaged and read-only at seal ${ledger.head.seal}: ${
      fault ?? "its record is wrong"
    }.`;
    return { ledger, serial: record.serial, blobBytes, damage: new RequestError("room-damaged", message) };
  }
  return { ledger, serial: record?.serial, blobBytes };
}
