/** Many short visits to a room, each under its own Yjs client id. */
import { setTimeout as delay } from "node:timers/promises";
import * as Y from "yjs";
import { ByteWriter } from "../../core/replay/bytes.ts";
import { writeEditHeader } from "../../core/replay/entry.ts";
import { readEdit, readUpdate } from "../../server/sync/guard.ts";
import { encodeUpdate, type EntryRange } from "../../server/sync/shape.ts";
import type { Caller } from "./caller.ts";
import { addVertex } from "./modelling.ts";
import { offlineCopy } from "./peers.ts";
import { until } from "./waiting.ts";

const model = offlineCopy();
addVertex(model.document);
const { bytes, bodyOffset } = readEdit(readUpdate(model.updates[0]).entries[0]);

/** The one edit of a visitor who adds a vertex. It needs no download of the room. */
function visit(author: number): EntryRange {
  const edit = new ByteWriter();
  writeEditHeader(edit, 1, { author, sequence: 0, base: 0, seen: [] });
  edit.raw(bytes.subarray(bodyOffset));
  return { writer: author, from: 0, deleted: 0, entries: [edit.finish()] };
}

/** Has each author add a vertex to a room that exists, and waits until that is saved. */
export async function visitRoom(server: Caller, room: string, authors: number[]) {
  using socket = server.socket(room);
  // The server's own step 1, sent back, saves downloading the room.
  await socket.send(await until(() => socket.messages[0]));
  await socket.sendUpdate(encodeUpdate(authors.map(visit), new Map()));
  await eventually(async () =>
    (await server.json(`GET /api/rooms/${room}/history?author=${authors.at(-1)}`)).history.length > 0
  );
}

/** As `until`, for a condition that is dear to test. */
export function eventually<T>(condition: () => Promise<T>) {
  return until(async () => await condition() || void await delay(100));
}

/** The Yjs document of a newcomer, exactly as the server sends it. */
export async function download(server: Caller, room: string): Promise<Y.Doc> {
  using socket = server.socket(room);
  await socket.sync();
  const ydoc = new Y.Doc();
  for (const update of socket.updates) Y.applyUpdate(ydoc, update);
  return ydoc;
}

export function range(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => first + i);
}
