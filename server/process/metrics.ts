import { Counter, Gauge, Histogram, Registry } from "prom-client";

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];

/** What a scrape reads from the running server. */
export interface Levels {
  rooms: number;
  connections: number;
  unsavedEdits: number;
}

/** One server's Prometheus metrics. No label names a room or a user, so their number is fixed. */
export class Metrics {
  readonly #registry = new Registry();

  readonly editsSaved: Counter = this.#counter("edits_saved_total", "Edits that this server sealed.");
  readonly saveFailures: Counter = this.#counter("save_failures_total", "Writes to storage that failed.");
  readonly sealConflicts: Counter = this.#counter("seal_conflicts_total", "Seals lost to another server.");
  readonly checkpoints: Counter = this.#counter("checkpoints_total", "Checkpoints stored.");
  readonly checkpointBuilds: Counter = this.#counter(
    "checkpoint_builds_total",
    "Checkpoints built, stored or not.",
  );
  readonly damage: Counter = this.#counter("damage_total", "Damaged rooms and backups met.");
  readonly backupFailures: Counter = this.#counter("backup_failures_total", "Scheduled backups that failed.");
  readonly lastBackup: Gauge = this.#gauge(
    "meshloom_last_backup_seconds",
    "Time of the newest scheduled backup.",
  );
  readonly refusals: Counter = this.#counter("refusals_total", "Requests and sockets refused.", ["code"]);
  readonly requests: Counter = this.#counter("http_requests_total", "Requests.", ["route", "status"]);
  readonly saveSeconds: Histogram = this.#histogram("save_seconds", "Oldest edit's wait for each seal.");
  readonly jobSeconds: Histogram = this.#histogram("job_seconds", "Time of each job of a mesh worker.");

  readonly #rooms = this.#gauge("meshloom_open_rooms", "Rooms in memory.");
  readonly #connections = this.#gauge("meshloom_connections", "Open sockets.");
  readonly #unsaved = this.#gauge("meshloom_unsaved_edits", "Edits accepted and not yet sealed.");
  readonly #memory = this.#gauge("process_resident_memory_bytes", "Resident memory.");

  get contentType(): string {
    return this.#registry.contentType;
  }

  scrape({ rooms, connections, unsavedEdits }: Levels): Promise<string> {
    this.#rooms.set(rooms);
    this.#connections.set(connections);
    this.#unsaved.set(unsavedEdits);
    this.#memory.set(Deno.memoryUsage().rss);
    return this.#registry.metrics();
  }

  #counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `meshloom_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string): Histogram {
    return new Histogram({ name: `meshloom_${name}`, help, buckets: SECONDS, registers: [this.#registry] });
  }

  #gauge(name: string, help: string): Gauge {
    return new Gauge({ name, help, registers: [this.#registry] });
  }
}
