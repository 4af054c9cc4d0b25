import type * as Y from "yjs";
import type { MeshDocumentOptions, TextureStore } from "../core/mod.ts";
import { addressOf } from "./address.ts";
import { JoinedRoom } from "./joined_room.ts";
import { socketClass } from "./server_connection.ts";
import type { Room } from "./room.ts";
import { Tokens, type TokenSource } from "./tokens.ts";

/** @ignore `deno doc` takes a type of another package for a private one. */
type YDoc = Y.Doc;

/** Options for {@linkcode connect}. */
export interface ConnectOptions extends Pick<MeshDocumentOptions, "undoLimit" | "preferVersion"> {
  /**
   * The access token, for a server that requires one. A function is called for the first token, and for a fresh one
   * whenever the server refuses the last, as when it expires.
   */
  token?: TokenSource;
  /** My `name` in the room's presence. */
  name?: string;
  /**
   * The Yjs document to use, such as one that `y-indexeddb` keeps. Its unsealed edits count as mine. It must hold
   * this room and nothing else.
   */
  ydoc?: YDoc;
  /** Where to keep the images of materials on this side, in memory by default. The room exchanges them with the server. */
  textures?: TextureStore;
  /** Gives up the wait for the first sync. It has no effect after that. */
  signal?: AbortSignal;
  /** Whether to wait for the first sync, which is the default. Pass `false` to be able to start offline. */
  waitForSync?: boolean;
}

/**
 * Joins a room. It rejects with a {@linkcode ConnectionError} if the first try fails. From then on the room
 * reconnects by itself.
 *
 * ```ts
 * import { connect } from "@meshloom/meshloom/client";
 *
 * const room = await connect("ws://127.0.0.1:8787/sync", "bracket");
 * room.document.edit({ op: "addFace", outline: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] });
 * await room.saved();
 * room.close();
 * ```
 *
 * @param url The sync endpoint, or the server's `http` or `https` address.
 * @param name The room's name. A room comes to exist with its first edit.
 */
export async function connect(url: string | URL, name: string, options: ConnectOptions = {}): Promise<Room> {
  const address = addressOf(url, name);
  const tokens = new Tokens(options.token);
  const socket = await socketClass();
  options.signal?.throwIfAborted();
  const { undoLimit, preferVersion, textures } = options;
  const room = new JoinedRoom(address, tokens, socket, options.ydoc, { undoLimit, preferVersion, textures });
  room.presence.set({ name: options.name });
  if (options.waitForSync === false) return room;
  try {
    await room.joined(options.signal);
    return room;
  } catch (error) {
    room.close();
    room.document.destroy();
    throw error;
  }
}
