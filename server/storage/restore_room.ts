/** Puts one room into a storage that is in use, from an archive or from a backup. */
import { RequestError } from "../http/request_error.ts";
import { partsOf, withStaged } from "./room_parts.ts";
import type { Deletion, Storage, StoredRoom } from "./storage.ts";

export type TrashedRoom = StoredRoom & { deletion: Deletion };

export function roomExists(name: string, advice: string = ""): RequestError {
  return new RequestError("room-exists", `There is a room "${name}" already.${advice && ` ${advice}`}`);
}

/** Gives a staged room a name. The room that has it goes to the trash, or back from there if the placing fails. */
export async function replaceRoom(storage: Storage, key: string, name: string, by: string): Promise<void> {
  const replaced = await storage.trashRoom({ name, time: Date.now(), by });
  try {
    if (await storage.placeRoom(key, name) !== "placed") throw roomExists(name);
  } catch (error) {
    if (replaced) await storage.placeRoom(replaced, name);
    throw error;
  }
}

/** The rooms in the trash, last deleted first. */
export async function trashOf(storage: Storage): Promise<TrashedRoom[]> {
  const trashed = (await storage.allRooms()).flatMap((room) =>
    room.deletion ? [{ ...room, deletion: room.deletion }] : []
  );
  return trashed.sort((left, right) => right.deletion.time - left.deletion.time);
}

/**
 * Copies a room of a backup, or else the last one of that name in its trash. Under its own name it stays the same
 * incarnation, so its links go on working. Gives the room as the backup has it.
 */
export async function restoreRoom(
  backup: Storage,
  storage: Storage,
  name: string,
  { to = name, replace = false }: { to?: string; replace?: boolean },
): Promise<StoredRoom> {
  const room = await backup.room(name) ??
    (await trashOf(backup)).find(({ deletion }) => deletion.name === name);
  if (!room) throw new Error(`The backup has no room "${name}".`);
  if (!replace && await storage.room(to)) {
    throw roomExists(to, "Choose another name with --to, or send that room to the trash with --replace.");
  }
  const incarnation = to === name ? undefined : await storage.incarnation(to) ?? crypto.randomUUID();
  await withStaged(storage, partsOf(backup, room), incarnation, async (key) => {
    if (replace) await replaceRoom(storage, key, to, "");
    else if (await storage.placeRoom(key, to) !== "placed") throw roomExists(to);
  });
  return room;
}
