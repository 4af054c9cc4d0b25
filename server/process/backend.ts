import type { Log } from "./log.ts";
import type { Fanout } from "../fanout/fanout.ts";
import type { Settings } from "./settings.ts";
import { openSqlite } from "../storage/sqlite/sqlite.ts";
import type { Storage } from "../storage/storage.ts";

/** Where a server keeps its rooms, and how it reaches the other servers that keep theirs there. */
export interface Backend {
  storage: Storage;
  fanout?: Fanout;
}

/**
 * Opens what the settings name. A command that runs beside a server passes `isServer: false`. The clients of
 * PostgreSQL and Redis are imported on demand, so that a server without them never runs their code.
 */
export async function openBackend(
  { data, postgres, redis }: Settings,
  { isServer, log }: { isServer: boolean; log: Log },
): Promise<Backend> {
  if (postgres === undefined) return { storage: await openSqlite(data, { lock: isServer }) };
  const { openPostgres } = await import("../storage/postgres/postgres.ts");
  const storage = await openPostgres(postgres, log, { create: isServer });
  if (redis === undefined || !isServer) return { storage };
  try {
    const { openRedis } = await import("../fanout/redis.ts");
    return { storage, fanout: await openRedis(redis, await storage.siteId(), log) };
  } catch (error) {
    await storage.close();
    throw error;
  }
}
