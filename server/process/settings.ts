/** The settings, with the default, the check and the help of each. Flags and variables derive from these. */
import { z } from "zod";
import { postgresUrl, redisUrl } from "./service_url.ts";
import { LOG_LEVELS, type LogLevel } from "./log.ts";

const KIB = 1024;
const MIB = 1024 * KIB;
/** Deno's WebSocket refuses a frame of 64 MiB. */
const MAX_FRAME_BYTES = 63 * MIB;
/** The longest delay that a timer takes. */
const MAX_TIMER_DELAY_MS: number = 2 ** 31 - 1;

/** How a server runs. `docs/guide/hosting.md` gives the defaults. */
export interface ServerOptions {
  /** The address to listen on. Any but a loopback address turns `auth` on. */
  host?: string;
  /** The port to listen on; 0 takes a free one. */
  port?: number;
  /** The folder that holds the database. */
  data?: string;
  /** The URL of a PostgreSQL database that keeps everything, instead of the data folder. */
  postgres?: string;
  /** The URL of a Redis that carries live edits and presence between the servers of one PostgreSQL database. */
  redis?: string;
  /** A folder for scheduled backups. Without it, none are taken. */
  backups?: string;
  /** The time between two scheduled backups. */
  backupMs?: number;
  /** How many scheduled backups are kept. */
  backupKeep?: number;
  /** How many days a deleted room stays in the trash. */
  trashDays?: number;
  /** Require tokens on a loopback address too. */
  auth?: boolean;
  /** Signs tokens, instead of the secret that the first start makes. At least 32 characters. */
  secret?: string;
  /** Other websites that may use this server from a browser, such as `https://app.example.com`. */
  origins?: string[];
  /** Where users reach the server, for its links and pages. It may have a path, such as `https://example.com/mesh`. */
  publicUrl?: string;
  /** The least severity that is logged. */
  logLevel?: LogLevel;
  /** Receives each line of the log, a JSON object. By default they go to standard error. */
  log?: (line: string) => void;
  /** The largest WebSocket message. */
  messageBytes?: number;
  /** The largest request body. */
  uploadBytes?: number;
  /** The most that a room's last checkpoint and the edits since may hold. */
  roomBytes?: number;
  /** The largest presence of one peer. */
  presenceBytes?: number;
  /** The lasting rate of edits of one token in one room. */
  editsPerSecond?: number;
  /** How many edits may come at once, as from a peer that was offline. */
  editBurst?: number;
  /** The most sockets. */
  connections?: number;
  /** The most sockets in one room. */
  roomConnections?: number;
  /** The longest room name. */
  roomNameLength?: number;
  /** How much may wait for one reader before it is sent no more; also the size of the parts of a sync. */
  bufferBytes?: number;
  /** How long a reader may leave a full buffer unread. */
  slowReaderMs?: number;
  /** How long a socket may leave a ping unanswered. */
  deadSocketMs?: number;
  /** How long an edit may wait for what it builds on. */
  holdMs?: number;
  /** How long a request waits for its edit to be saved. */
  saveMs?: number;
  /** How long one import, export or other work on a mesh may take. */
  jobMs?: number;
  /** The most threads that work on meshes. */
  workers?: number;
  /** How long an unused room stays in memory. */
  idleMs?: number;
  /** The least time between two seals while several peers edit a room. */
  sealMs?: number;
  /** The least time between two relays of edits in a room, for every 100 sockets in it. */
  relayMs?: number;
  /** Compact a room after this many edits. */
  compactEdits?: number;
  /** Compact a room after this many bytes of edits, or its last checkpoint's size if that is more. */
  compactBytes?: number;
  /** How many edits' lineage compaction keeps. */
  lineageEdits?: number;
}

type WithoutDefault = "backups" | "postgres" | "redis" | "secret" | "publicUrl";

/** The options that are also flags, with their defaults filled in. */
export type Settings =
  & Required<Omit<ServerOptions, WithoutDefault | "log">>
  & Pick<ServerOptions, WithoutDefault>;

function whole(
  fallback: number,
  help: string,
  least: number = 1,
  most: number = MAX_TIMER_DELAY_MS,
): z.ZodType<number> {
  return z.int().min(least).max(most).default(fallback).describe(help);
}

const hostName = z.string().refine(
  (host) => /^[\w.-]+$/.test(host) || z.ipv6().safeParse(host).success,
  "Expected a name or an address alone, such as 0.0.0.0 or ::1, with no scheme, port or brackets",
);
const webAddress = z.url({ protocol: /^https?$/, error: "Expected a URL such as https://mesh.example.com" })
  .transform((address) => new URL(address));
const siteUrl = webAddress
  .refine(
    ({ pathname }) => /^(\/[\w.~-]+)*\/?$/.test(pathname),
    "Expected a path of letters, digits, dots, dashes and underscores, such as /mesh",
  )
  .refine(
    ({ pathname }) => !/^\/(api|assets|r|sync|healthz|readyz|metrics)(\/|$)/.test(pathname),
    "The path starts like one of the server's own routes. Choose another, such as /mesh",
  )
  .transform((url) => url.origin + url.pathname.replace(/\/$/, ""));
const origin = webAddress
  .refine(({ pathname }) => pathname === "/", "Expected a site's own address, with no path")
  .transform((url) => url.origin);

export const SETTINGS: { [Name in keyof Required<Settings>]: z.ZodType<Settings[Name]> } = {
  host: hostName.default("127.0.0.1").describe(
    "address to listen on; off loopback, tokens are required",
  ),
  port: whole(8787, "port to listen on; 0 takes a free one", 0, 65535),
  data: z.string().min(1).default("./data").describe("folder that holds the database"),
  postgres: postgresUrl.optional().describe("URL of a PostgreSQL database, instead of the data folder"),
  redis: redisUrl.optional().describe("URL of a Redis, for several servers on one PostgreSQL database"),
  backups: z.string().min(1).optional().describe("folder for scheduled backups"),
  backupMs: whole(24 * 60 * 60_000, "time between scheduled backups", 100),
  backupKeep: whole(7, "scheduled backups that are kept"),
  trashDays: whole(30, "days that a deleted room stays in the trash", 0, 36_500),
  auth: z.boolean().default(false).describe("require tokens on loopback too"),
  secret: z.string().min(32).optional().describe("signs tokens, instead of the stored secret"),
  origins: z.array(origin).default([]).describe("other websites that may use the server, with commas"),
  publicUrl: siteUrl.optional().describe("where users reach the server, with any path"),
  logLevel: z.enum(LOG_LEVELS).default("info").describe(LOG_LEVELS.join(", ")),
  messageBytes: whole(MAX_FRAME_BYTES, "largest WebSocket message", KIB, MAX_FRAME_BYTES),
  uploadBytes: whole(512 * MIB, "largest request body", KIB),
  roomBytes: whole(256 * MIB, "largest room: last checkpoint and edits since", KIB),
  presenceBytes: whole(256 * KIB, "largest presence of one peer"),
  editsPerSecond: whole(5000, "lasting rate of edits of one token in one room"),
  editBurst: whole(100_000, "edits that may come at once"),
  connections: whole(10_000, "most sockets"),
  roomConnections: whole(1000, "most sockets in one room"),
  roomNameLength: whole(64, "longest room name", 1, 255),
  bufferBytes: whole(8 * MIB, "what may wait for one reader", KIB, 32 * MIB),
  slowReaderMs: whole(60_000, "how long a full buffer may stay unread"),
  deadSocketMs: whole(60_000, "how long a ping may go unanswered", 1000),
  holdMs: whole(20_000, "how long an edit may wait for what it builds on"),
  saveMs: whole(30_000, "how long a request waits for its edit to be saved"),
  jobMs: whole(600_000, "longest import, export or other work on a mesh"),
  workers: whole(3, "most threads that work on meshes", 1, 256),
  idleMs: whole(30_000, "how long an unused room stays in memory"),
  sealMs: whole(50, "least time between seals while several peers edit", 0),
  relayMs: whole(20, "least time between relays, for every 100 sockets in a room", 0),
  compactEdits: whole(50_000, "compact a room after this many edits"),
  compactBytes: whole(64 * MIB, "compact a room after this many bytes of edits"),
  lineageEdits: whole(100_000, "edits whose lineage compaction keeps", 0),
};

export function flagOf(setting: string): string {
  return setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Fills in the defaults. Throws one line that names the first bad setting, and never its value. */
export function resolveSettings(given: Partial<Settings>): Settings {
  const result = z.strictObject(SETTINGS).refine(({ postgres, redis }) => postgres || !redis, {
    path: ["redis"],
    error: "It links servers that share a PostgreSQL database, so give --postgres too",
  }).safeParse(given);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Error(`Bad setting${path.length > 0 ? ` --${flagOf(String(path[0]))}` : ""}. ${message}.`);
}
