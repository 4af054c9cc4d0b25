/** A real server in a temporary folder, and the rooms that a test joined on it. */
import * as Y from "yjs";
import { connect, type ConnectOptions, type Room } from "../../client/mod.ts";
import { type Edit, MeshDocument, type PolygonLists } from "../../core/mod.ts";
import { mintToken, type Role, type ServerOptions, startServer } from "../../server/mod.ts";
import { tempFolder } from "../server/folder.ts";
import { until } from "../server/waiting.ts";

const SECRET = "a secret that only these tests use, and long enough";

export const SQUARE: PolygonLists = {
  positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
  faces: [[0, 1, 2], [0, 2, 3]],
};

/** A triangle that touches nothing else. */
export function triangleAt(z: number): Edit {
  return { op: "addFace", outline: [[0, 0, z], [1, 0, z], [0, 1, z]] };
}

/** Has `carrier` save triangles that are written under the id of an absent author. */
export async function writeAs(absent: number, carrier: Room, count: number) {
  await until(() => carrier.presence.peers().length === 0);
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(carrier.document.ydoc));
  ydoc.clientID = absent;
  const document = new MeshDocument(ydoc);
  for (let i = 0; i < count; i++) document.edit(triangleAt(-1 - i));
  Y.applyUpdate(carrier.document.ydoc, Y.encodeStateAsUpdate(ydoc));
  await carrier.saved();
}

export function tokenFor(role: Role, room = "*", expiresIn?: number) {
  return mintToken(SECRET, { name: role, room, role, expiresIn });
}

export async function startSite(options: ServerOptions = {}) {
  const folder = tempFolder();
  const settings = { data: `${folder.path}/data`, secret: SECRET, log: () => {}, ...options };
  let server = await startServer({ ...settings, port: 0 });
  const { url, port } = server;
  const rooms: Room[] = [];
  return {
    url,
    folder: folder.path,
    data: settings.data,
    async join(options: ConnectOptions = {}, name = "room") {
      const room = await connect(url, name, options);
      rooms.push(room);
      return room;
    },
    async info(name = "room") {
      return (await fetch(`${url}/api/rooms/${name}`)).json();
    },
    stop: () => server.close(),
    async start() {
      server = await startServer({ ...settings, port });
    },
    async [Symbol.asyncDispose]() {
      for (const room of rooms) room.close();
      await server.close();
      folder[Symbol.dispose]();
    },
  };
}
