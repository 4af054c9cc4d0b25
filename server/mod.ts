/**
 * The Meshloom server, for a program that runs one itself or mints tokens for one.
 *
 * @module
 */
import type { ServerOptions } from "./process/settings.ts";
import type { Server } from "./process/start.ts";

export { mintToken, type Role, type TokenOptions } from "./access/tokens.ts";
export type { LogLevel } from "./process/log.ts";
export type { Server, ServerOptions };

/** Starts a server, in Deno. Rejects with one clear line for a bad setting, a taken port or an unusable data folder. */
export async function startServer(options: ServerOptions = {}): Promise<Server> {
  // Node programs import this module for `mintToken`, and Node 20 cannot parse all of the server.
  return await (await import("./process/start.ts")).startServer(options);
}
