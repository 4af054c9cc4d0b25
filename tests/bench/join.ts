/**
 * Joining a room of 100,000 faces, beside the same vertices and faces in two `Y.Map`s on the stock relay. Ours is
 * timed until the mesh is editable, theirs only until the maps are there.
 */
import assert from "node:assert/strict";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { connect } from "../../client/mod.ts";
import type { Polygons } from "../../core/mod.ts";
import { until } from "../server/waiting.ts";
import { medians, printRows, ratioRow, type Row } from "./harness.ts";
import { fillRoom, GIVEN_SIZE, type Size, startMeshloom, startPeerIfPresent } from "./server_processes.ts";
import { model } from "./workload.ts";

/** With the shortest keys that such a layout could have. */
function asMaps({ positions, corners, loopStarts }: Polygons): Y.Doc {
  const ydoc = new Y.Doc(), vertices = ydoc.getMap("vertices"), faces = ydoc.getMap("faces");
  ydoc.transact(() => {
    for (let i = 0; i < positions.length / 3; i++) {
      vertices.set(i.toString(36), [...positions.subarray(3 * i, 3 * i + 3)]);
    }
    for (let i = 0; i + 1 < loopStarts.length; i++) {
      faces.set(i.toString(36), [...corners.subarray(loopStarts[i], loopStarts[i + 1])]);
    }
  });
  return ydoc;
}

async function syncOnce(url: string, ydoc: Y.Doc, isDone: () => Promise<unknown> = () => Promise.resolve()) {
  const provider = new WebsocketProvider(url, "room", ydoc, { disableBc: true });
  await new Promise((resolve) => provider.once("sync", resolve));
  await isDone();
  provider.destroy();
  provider.awareness.destroy();
  return ydoc.getMap("faces").size;
}

/** Times a join, and counts what its sockets receive. */
async function watched(join: () => Promise<number>) {
  const Plain = WebSocket;
  let bytes = 0;
  globalThis.WebSocket = class extends Plain {
    constructor(url: string | URL, protocols?: string | string[]) {
      super(url, protocols);
      this.addEventListener("message", ({ data }) => bytes += data.byteLength);
    }
  };
  const start = performance.now(), faces = await join().finally(() => globalThis.WebSocket = Plain);
  return { milliseconds: performance.now() - start, megabytes: bytes / 1e6, faces };
}

export async function joinRows({ quick }: Size = {}): Promise<Row[]> {
  const polygons = { ...await model(quick ? "spot.obj" : "nefertiti.obj"), uvs: undefined };
  const faces = polygons.faceStarts.length - 1;
  await using server = await startMeshloom();
  await using relay = await startPeerIfPresent("relay");
  (await fillRoom(server.url, "room", polygons)).close();
  const joins = [async () => {
    const room = await connect(server.url, "room");
    room.close();
    return room.document.mesh.faceCount;
  }];
  if (relay) {
    const joinRelay = () => syncOnce(relay.url, new Y.Doc());
    await syncOnce(relay.url, asMaps(polygons), () => until(async () => await joinRelay() === faces));
    joins.push(joinRelay);
  }
  const sizes: number[] = [];
  const times = await medians(
    quick ? 3 : 9,
    ...joins.map((join, i) => async () => {
      const result = await watched(join);
      assert.equal(result.faces, faces);
      sizes[i] = result.megabytes;
      return result.milliseconds;
    }),
  );
  const work = `Joining a room of ${faces.toLocaleString("en")} faces`, peer = "faces and vertices in Y.Maps";
  return [
    ratioRow(`${work}: bytes`, "MB", sizes[0], [peer, sizes[1]], 1 / 2),
    ratioRow(`${work}: time`, "ms", times[0], [peer, times[1]], 1 / 5),
  ];
}

if (import.meta.main) printRows(await joinRows(GIVEN_SIZE));
