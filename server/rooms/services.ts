import type { Receipts } from "../access/receipts.ts";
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
  /** Present when the server requires tokens, and so vouches for authors. */
  receipts?: Receipts;
  meshes: MeshPool;
  log: Log;
  metrics: Metrics;
}
