// An application's program. The test copies it out of the checkout, checks its types and runs it.
import * as Y from "yjs";
import { EditError, MeshDocument, readMesh, writeMesh } from "@meshloom/meshloom";
import { connect, ConnectionError, type SaveState } from "@meshloom/meshloom/client";
import { mintToken } from "@meshloom/meshloom/server";

declare const process: { argv: string[] };
const [url, name, secret] = process.argv.slice(2);

const token = await mintToken(secret, { name: "Host", room: name, role: "editor" });
const room = await connect(url, name, { token, ydoc: new Y.Doc() });
const drawing = '<svg xmlns="http://www.w3.org/2000/svg"><rect width="9" height="9" fill="teal"/></svg>';
room.document.import((await readMesh(new TextEncoder().encode(drawing))).polygons);
await room.saved();
const saveState: SaveState = room.saveState;
room.close();

const refusal = await connect(url, name).catch((error: unknown) => error);
// @ts-expect-error There is no such operation, and types that were lost in packing would not say so.
const illegal = room.document.whyNot({ op: "fold" });
const { polygons } = await readMesh(await writeMesh(room.document.mesh, { format: "glb" }));

console.log(JSON.stringify({
  saveState,
  hash: room.document.mesh.hash(),
  refusal: refusal instanceof ConnectionError && refusal.code,
  illegal: illegal instanceof EditError,
  triangles: polygons.faceStarts.length - 1,
  sharesYjs: new MeshDocument().ydoc instanceof Y.Doc,
}));
