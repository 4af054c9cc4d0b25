/** Puts a server together, and takes it apart. */
import { localUrl, sharedUrl } from "../access/addresses.ts";
import { Gate, secretOf } from "../access/gate.ts";
import { isLoopback } from "../access/origins.ts";
import { Receipts } from "../access/receipts.ts";
import { ALL_ROOMS, DAY_SECONDS, linkFor, newGrant, type TokenOptions } from "../access/tokens.ts";
import { type Backend, openBackend } from "./backend.ts";
import { createApp } from "../http/app.ts";
import { Sockets } from "../http/sockets.ts";
import { createLog, type Log } from "./log.ts";
import { MeshPool } from "../workers/pool.ts";
import { Metrics } from "./metrics.ts";
import { messageOf } from "../http/request_error.ts";
import { Rooms, shuttingDown } from "../rooms/rooms.ts";
import { resolveSettings, type ServerOptions, type Settings } from "./settings.ts";
import { startUpkeep } from "../storage/upkeep.ts";
import { finishesWithin } from "../rooms/serial_queue.ts";

/** How long sockets get to close, and then requests to finish, once everything is saved. */
const CLOSE_TIMEOUT_MS = 2000;
const FIRST_OWNER: TokenOptions = {
  name: "Owner",
  room: ALL_ROOMS,
  role: "owner",
  expiresIn: 365 * DAY_SECONDS,
};

/** A running server. */
export interface Server {
  /** Where it can be reached from this machine, such as `http://127.0.0.1:8787`. */
  readonly url: string;
  /** The port that it listens on. */
  readonly port: number;
  /** On the first start with tokens, a link that makes its holder the owner of all rooms. */
  readonly ownerLink?: string;
  /** Saves what it has accepted, closes every connection and stops. Rejects if any edit stayed unsaved. */
  close(): Promise<void>;
}

function listen({ host, port }: Settings, handler: Deno.ServeHandler): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve({ hostname: host, port, onListen: () => {} }, handler);
  } catch (cause) {
    const reason = cause instanceof Deno.errors.AddrInUse
      ? "the port is taken. Stop what uses it, or choose another with --port"
      : `${messageOf(cause)}. Check --host and --port`;
    throw new Error(`Cannot listen on ${host}:${port}: ${reason}.`, { cause });
  }
}

/** Serves from a backend, which it closes when it stops or fails to start. */
export async function serve(settings: Settings, { storage, fanout }: Backend, log: Log): Promise<Server> {
  const closeBackend = (): Promise<unknown> => Promise.all([storage.close(), fanout?.close()]);
  const secret = await secretOf(storage, settings.secret).catch(async (error) => {
    await closeBackend();
    throw error;
  });
  const metrics = new Metrics();
  const meshes = new MeshPool(settings, metrics);
  const gate = new Gate(secret, settings.auth || !isLoopback(settings.host), storage, fanout, log);
  const receipts = gate.requiresTokens ? new Receipts(secret) : undefined;
  const services = { settings, storage, fanout, receipts, meshes, log, metrics };
  const rooms = new Rooms(services);
  const site = { ...services, gate, rooms };
  const sockets = new Sockets(site);
  let http: Deno.HttpServer<Deno.NetAddr> | undefined;

  let stopUpkeep: (() => Promise<void>) | undefined;

  async function stop(): Promise<void> {
    const upkeepStopped = stopUpkeep?.();
    const unsaved = await rooms.close();
    await finishesWithin(CLOSE_TIMEOUT_MS, sockets.closeAll(shuttingDown()));
    if (http) await finishesWithin(CLOSE_TIMEOUT_MS, http.shutdown());
    meshes.close(shuttingDown());
    await gate.close();
    if (upkeepStopped) await finishesWithin(CLOSE_TIMEOUT_MS, upkeepStopped);
    await closeBackend();
    if (unsaved > 0) {
      throw new Error(
        `${unsaved} edits could not be saved. Clients that hold them send them again when they reconnect.`,
      );
    }
  }

  try {
    const app = createApp(site, sockets);
    http = listen(settings, (request) => app.fetch(request));
    const { port } = http.addr;
    const url = localUrl(settings.host, port);
    const needsOwner = gate.requiresTokens &&
      !(await storage.tokens()).some(({ room, role }) => room === ALL_ROOMS && role === "owner");
    const ownerLink = needsOwner
      ? linkFor(sharedUrl(settings, port), ALL_ROOMS, await gate.issue(newGrant(FIRST_OWNER)))
      : undefined;
    stopUpkeep = startUpkeep(services);
    log("info", "started", { host: settings.host, port, auth: gate.requiresTokens });
    let stopped: Promise<void> | undefined;
    return { url, port, ownerLink, close: () => stopped ??= stop().then(() => log("info", "stopped")) };
  } catch (error) {
    await stop();
    throw error;
  }
}

/**
 * Starts a server. Rejects with one clear line for a bad setting, a taken port or an unusable data folder.
 *
 * ```ts
 * const server = await startServer({ port: 0, data: await Deno.makeTempDir() });
 * console.log(server.url);
 * await server.close();
 * ```
 */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { log: write = (line: string) => console.error(line), ...given } = options;
  const settings = resolveSettings(given);
  const log = createLog(settings.logLevel, write);
  return await serve(settings, await openBackend(settings, { isServer: true, log }), log);
}
