/** The folder of the embedded storage: where its database is, and who may use it. */
import { join } from "node:path";
import { messageOf } from "../../http/request_error.ts";

export function databasePath(folder: string): string {
  return join(folder, "meshloom.db");
}

/** Makes the folder and its database file if need be, private because the file holds the secret. */
export function prepareFolder(folder: string): void {
  try {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Closing any handle on the file would drop the locks that SQLite holds on it in this process.
    Deno.openSync(databasePath(folder), { write: true, createNew: true, mode: 0o600 }).close();
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists && Deno.statSync(folder).isDirectory) return;
    throw unwritable(folder, error);
  }
}

/** Takes the folder until the file is closed or the process ends, however it ends. */
export function lockFolder(folder: string): Deno.FsFile {
  let lock: Deno.FsFile;
  try {
    lock = Deno.openSync(join(folder, "meshloom.lock"), { write: true, create: true, mode: 0o600 });
  } catch (error) {
    throw unwritable(folder, error);
  }
  if (lock.tryLockSync(true)) return lock;
  lock.close();
  throw new Error(
    `Another Meshloom server is using ${folder}. Stop it, or choose another folder with --data.`,
  );
}

function unwritable(folder: string, cause: unknown): Error {
  const advice = cause instanceof Deno.errors.NotCapable
    ? "Deno was not given access to it. Add it to --allow-read and --allow-write."
    : `${messageOf(cause).split(":")[0]}. Choose another with --data.`;
  return new Error(`Cannot write to the data folder ${folder}: ${advice}`, { cause });
}

/** Makes the folder of the scheduled backups, private because each holds the secret. */
export function prepareBackupFolder(folder: string): void {
  try {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (cause) {
    const reason = messageOf(cause).split(":")[0];
    throw new Error(
      `Cannot write to the backup folder ${folder}: ${reason}. Choose another with --backups.`,
      { cause },
    );
  }
}
