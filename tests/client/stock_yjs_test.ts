import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { MeshDocument } from "../../core/mod.ts";
import { startPeer } from "../peers/start.ts";
import { remesh } from "../bench/workload.ts";
import { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { until } from "../server/waiting.ts";
import { startSite } from "./site.ts";

function stockClient(url: string) {
  const ydoc = new Y.Doc();
  const document = new MeshDocument(ydoc);
  const provider = new WebsocketProvider(url, "room", ydoc, { disableBc: true });
  return {
    document,
    provider,
    [Symbol.dispose]() {
      provider.destroy();
      ydoc.destroy();
    },
  };
}

/** 300 edits each, of which the first client makes a third offline. */
async function editTogether(first: ReturnType<typeof stockClient>, second: MeshDocument) {
  first.document.import(torus(20, 12));
  await until(() => second.mesh.faceCount === 480);
  const random = new Random(1);
  for (let i = 0; i < 300; i++) {
    if (i === 100) first.provider.disconnect();
    if (i === 200) first.provider.connect();
    for (const document of [first.document, second]) remesh(document, random, i);
    if (i % 5 === 0) await delay(0);
  }
}

Deno.test("a stock WebsocketProvider works against our server, beside our own client", async () => {
  await using site = await startSite();
  using stock = stockClient(`${site.url.replace("http", "ws")}/sync`);
  const ours = await site.join({ name: "Ours" });
  stock.provider.awareness.setLocalStateField("name", "Stock");
  await until(() => ours.presence.peers()[0]?.name === "Stock");
  await until(() => stock.provider.awareness.getStates().get(ours.document.ydoc.clientID)?.name === "Ours");

  await editTogether(stock, ours.document);
  await until(() => stock.document.sealed.edits === 601 && ours.document.sealed.edits === 601);
  const { hash } = await site.info();
  assert.deepEqual([stock.document.mesh.hash(), ours.document.mesh.hash()], [hash, hash]);
});

Deno.test("documents converge through the stock Yjs relay, without seals", async () => {
  await using relay = await startPeer("relay");
  using left = stockClient(relay.url);
  using right = stockClient(relay.url);
  await editTogether(left, right.document);
  using late = stockClient(relay.url);
  const documents = [left.document, right.document, late.document];
  await until(() => documents.every((document) => document.unsealed().length === 601));
  for (const { mesh, sealed } of documents) {
    assert.deepEqual([mesh.check(), mesh.hash(), sealed.number], [[], left.document.mesh.hash(), 0]);
  }
});
