/** The server's commands that work on its storage. Each gives false if it found damage. */
import { existsSync } from "node:fs";
import { counted } from "../../core/protocol.ts";
import { openBackend } from "../process/backend.ts";
import type { CommandLine } from "../process/command_line.ts";
import { createLog } from "../process/log.ts";
import { Metrics } from "../process/metrics.ts";
import { postgresUrl } from "../process/service_url.ts";
import type { Settings } from "../process/settings.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import { shuttingDown } from "../rooms/rooms.ts";
import { MeshPool } from "../workers/pool.ts";
import { moveStorage } from "./move.ts";
import { restoreRoom } from "./restore_room.ts";
import { backUp, restore } from "./sqlite/backup.ts";
import { withDatabase } from "./sqlite/copy.ts";
import { databasePath } from "./sqlite/data_folder.ts";
import { withCopyOf } from "./sqlite/open_copy.ts";
import { NEWEST_SCHEMA, schemaVersion } from "./sqlite/schema.ts";
import { openSqlite } from "./sqlite/sqlite.ts";
import type { Storage } from "./storage.ts";
import { verifyStorage } from "./verify.ts";

/**
 * Throws unless the folder has a database. A mistyped folder would get a new secret, whose tokens no server takes.
 */
function requireDatabase(folder: string): void {
  if (existsSync(databasePath(folder))) return;
  throw new Error(
    `There is no database in ${folder}. Start the server once, or name its folder with --data.`,
  );
}

/** The data folder, for a command that would otherwise seem to have worked on PostgreSQL. */
function folderOf({ data, postgres }: Settings): string {
  if (postgres) {
    throw new Error("This command is for a data folder. For PostgreSQL, use pg_dump and pg_restore.");
  }
  return data;
}

/** Opens the storage beside a server that may be running. */
export async function withStorage<T>(settings: Settings, work: (storage: Storage) => Promise<T>): Promise<T> {
  if (!settings.postgres) requireDatabase(settings.data);
  const log = createLog(settings.logLevel, console.error);
  const { storage } = await openBackend(settings, { isServer: false, log });
  try {
    return await work(storage);
  } finally {
    await storage.close();
  }
}

function reportDamage(damage: string[]): boolean {
  for (const line of damage) console.log(`Damaged: ${line}.`);
  return damage.length === 0;
}

/** Opens a backup: a file, or the URL of a PostgreSQL database into which a dump was restored. */
function withBackup<T>(
  settings: Settings,
  source: string,
  only: string | undefined,
  work: (storage: Storage, damage: string[]) => Promise<T>,
): Promise<T> {
  if (!source.includes("://")) return withCopyOf(source, only, work);
  const url = postgresUrl.safeParse(source);
  if (!url.success) throw new Error(`Cannot read the backup's URL. ${url.error.issues[0].message}.`);
  return withStorage({ ...settings, postgres: url.data }, (storage) => work(storage, []));
}

export function takeBackup(settings: Settings, { words: [, file] }: CommandLine): boolean {
  const { rooms, damage } = backUp(folderOf(settings), file);
  console.log(
    `Backed up ${counted(rooms, "room")} to ${file}${damage.length > 0 ? ", but for what is damaged" : ""}.`,
  );
  return reportDamage(damage);
}

export async function restoreBackup(
  settings: Settings,
  { words: [, file], flags }: CommandLine,
): Promise<boolean> {
  const { room, to, replace, salvage } = flags;
  if (room === undefined) {
    if (to !== undefined || replace) throw new Error("--to and --replace go with --room. See --help.");
    const data = folderOf(settings);
    const { rooms, replaced, damage } = restore(data, file, salvage);
    console.log(`Restored ${counted(rooms, "room")} into ${data}.`);
    if (replaced) console.log(`The database that was there is kept as ${replaced}.`);
    return reportDamage(damage);
  }
  if (salvage) throw new Error("--salvage is for a whole backup, and does not go with --room.");
  checkRoomName(to ?? room, settings.roomNameLength);
  const { seal, updated } = await withBackup(settings, file, room, (backup, [damage]) => {
    if (damage) throw new Error(`Nothing was restored. In the backup, ${damage}. Try an older backup.`);
    return withStorage(settings, (storage) => restoreRoom(backup, storage, room, { to, replace }));
  });
  console.log(`Restored ${to ?? room} at seal ${seal}, last edited ${new Date(updated).toISOString()}.`);
  return true;
}

export async function verify(settings: Settings, { words: [, backup] }: CommandLine): Promise<boolean> {
  const meshes = new MeshPool(settings, new Metrics());
  async function check(storage: Storage, known: string[] = []): Promise<boolean> {
    const found = await verifyStorage(storage, meshes);
    const damage = [...known, ...found.damage];
    console.log(
      `Checked ${counted(found.rooms, "room")}${damage.length === 0 ? ", and found no damage" : ""}.`,
    );
    return reportDamage(damage);
  }
  try {
    if (backup !== undefined) return await withBackup(settings, backup, undefined, check);
    if (settings.postgres) return await withStorage(settings, check);
    requireDatabase(settings.data);
    const path = databasePath(settings.data);
    // An older folder is not migrated by being looked at.
    const isCurrent = withDatabase(path, schemaVersion, false) === NEWEST_SCHEMA;
    return await (isCurrent ? withStorage(settings, check) : withCopyOf(path, undefined, check));
  } finally {
    meshes.close(shuttingDown());
  }
}

export async function moveToPostgres(settings: Settings): Promise<void> {
  const { data, postgres, logLevel } = settings;
  if (!postgres) throw new Error("Say where to move the data folder, with --postgres.");
  requireDatabase(data);
  const { openPostgres } = await import("./postgres/postgres.ts");
  await using opened = new AsyncDisposableStack();
  const close = (storage: Storage): Promise<void> => storage.close();
  const from = opened.adopt(await openSqlite(data), close);
  const to = opened.adopt(await openPostgres(postgres, createLog(logLevel, console.error)), close);
  const { rooms, tokens, keptSecret } = await moveStorage(
    from,
    to,
    settings,
    ({ name, seals, hash }) => console.log(`${name}: ${counted(seals, "seal")}, hash ${hash} on both sides`),
  );
  console.log(
    `Moved ${counted(rooms, "room")} and ${counted(tokens, "token")}. ${data} still holds them too.`,
  );
  if (keptSecret || settings.secret) return;
  console.error(
    "PostgreSQL had a secret already, so the folder's tokens are not valid there. Make new ones, or set " +
      "MESHLOOM_SECRET on every server to what the secret command prints for the folder.",
  );
}
