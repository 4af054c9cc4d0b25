import type { Log } from "../process/log.ts";
import type { MeshPool } from "../workers/pool.ts";
import type { Metrics } from "../process/metrics.ts";
import type { Settings } from "../process/settings.ts";
import type { Storage } from "../storage/storage.ts";
import type { Fanout } from "../fanout/fanout.ts";

/** What all rooms of one server share. */
export interface Services {
  settings: Settings;
  storage: Storage;
  /** Present when other servers share the storage. */
  fanout: Fanout | undefined;
  meshes: MeshPool;
  log: Log;
  metrics: Metrics;
}
