import type { Log } from "../log.ts";
import type { MeshPool } from "../meshes/pool.ts";
import type { Metrics } from "../metrics.ts";
import type { Settings } from "../settings.ts";
import type { Storage } from "../storage/storage.ts";
import type { Fanout } from "./fanout.ts";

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
