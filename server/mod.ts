/**
 * The Meshloom server, for a program that runs one itself or mints tokens for one.
 *
 * @module
 */
export { mintToken, type Role, type TokenOptions } from "./access/tokens.ts";
export type { LogLevel } from "./log.ts";
export type { ServerOptions } from "./settings.ts";
export { type Server, startServer } from "./start.ts";
