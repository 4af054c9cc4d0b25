import type { Log } from "./log.ts";
import type { Fanout } from "./rooms/fanout.ts";
import type { Settings } from "./settings.ts";
import { openSqlite } from "./storage/sqlite.ts";
import type { Storage } from "./storage/storage.ts";

/** Where a server keeps its rooms, and how it reaches the other servers that keep theirs there. */
export interface Backend {
  storage: Storage;
  fanout?: Fanout;
}

/** Opens what the settings name. A command that runs beside a server passes `isServer: false`. */
export async function openBackend(
  settings: Settings,
  { isServer }: { isServer: boolean; log: Log },
): Promise<Backend> {
  return { storage: await openSqlite(settings.data, { lock: isServer }) };
}
