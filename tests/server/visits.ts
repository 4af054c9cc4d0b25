/** Many short visits to a room, each under its own Yjs client id. */
import * as Y from "yjs";
import { appendEntry } from "../../core/document/pages.ts";
import { ByteWriter } from "../../core/replay/bytes.ts";
import { writeEditHeader } from "../../core/replay/entry.ts";
import { readEdit, readUpdate } from "../../server/sync/guard.ts";
import type { Caller } from "./caller.ts";
import { addVertex } from "./modelling.ts";
import { offlineCopy } from "./peers.ts";
import { until } from "./waiting.ts";

const model = offlineCopy();
addVertex(model.document);
const { bytes, bodyOffset } = readEdit(readUpdate(model.updates[0]).entries[0]);

/** The one update of a visitor who adds a vertex. It needs no download of the room. */
function visit(author: number): Uint8Array {
  const edit = new ByteWriter();
  writeEditHeader(edit, 1, { author, sequence: 0, base: 0, seen: [] });
  edit.raw(bytes.subarray(bodyOffset));
  const ydoc = Object.assign(new Y.Doc(), { clientID: author });
  ydoc.transact(() => appendEntry(ydoc, 0, edit.finish()));
  return Y.encodeStateAsUpdate(ydoc);
}

/** Has each author add a vertex to a room that exists, and waits until that is saved. */
export async function visitRoom(server: Caller, room: string, authors: number[]) {
  const saved = async () =>
    (await server.json("GET /api/rooms")).rooms.find(({ name }: { name: string }) => name === room).edits;
  const before = await saved();
  using socket = server.socket(room);
  await socket.sync();
  for (const author of authors) await socket.sendUpdate(visit(author));
  await until(async () => await saved() >= before + authors.length);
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
