/**
 * Connects a mesh document to a Meshloom server, from Deno, Node or a browser.
 *
 * @module
 */
export { connect, type ConnectOptions } from "./connect.ts";
export { ConnectionError, type ConnectionErrorCode, type RefusedEdit } from "./connection_error.ts";
export type { Peer, Presence, PresenceFields } from "./presence.ts";
export type { Reset, Room, RoomEvents, RoomStatus, SaveState, UploadProgress } from "./room.ts";
export type { TokenSource } from "./tokens.ts";
