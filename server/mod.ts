/**
 * The Meshloom server, for a program that runs one itself or mints tokens for one.
 *
 * @module
 */
export { mintToken, type Role, type TokenOptions } from "./access/tokens.ts";
export type { LogLevel } from "./process/log.ts";
export type { ServerOptions } from "./process/settings.ts";
export { type Server, startServer } from "./process/start.ts";
