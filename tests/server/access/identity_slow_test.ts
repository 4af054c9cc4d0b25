import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { addVertex, TRIANGLE } from "../modelling.ts";
import { offlineCopy } from "../peers.ts";
import { runServer, SECRET } from "../running.ts";
import { until } from "../waiting.ts";
import { closingAfter, credits, editUnder, identityCases, tokenOf } from "./identity_cases.ts";

identityCases("SQLite", () => Promise.resolve({}));

Deno.test("an id from before author records belongs to the name in history", async () => {
  await using server = await runServer({ auth: true, secret: SECRET, holdMs: 300 });
  const author = await server.peer("a", { token: await tokenOf("Writer") }).synced();
  addVertex(author.document);
  await author.saved();
  author.provider.disconnect();
  await server.restart(() => {
    using database = new DatabaseSync(`${server.data}/meshloom.db`);
    database.exec("DELETE FROM authors");
  });
  assert.equal((await server.json(`GET /api/rooms/a/authors/${author.id}`)).name, "Writer");
  const forged = editUnder(author.id, author.document);
  assert.equal((await closingAfter(server, await tokenOf("Other"), forged)).code, 4503);
  addVertex(author.document);
  author.provider.connect();
  await author.saved();
  assert.deepEqual(await credits(server), { Writer: 2 });
});

Deno.test("without tokens, history credits a carried edit to its author", async () => {
  await using server = await runServer();
  await server.json("POST /api/rooms/a/edits", TRIANGLE);
  const author = await server.peer("a").synced();
  author.provider.awareness.setLocalState({ name: "Author" });
  await until(async () => (await server.json("GET /api/rooms/a/authors")).authors[author.id]);
  author.provider.disconnect();
  await server.restart();
  addVertex(author.document);
  const carrier = server.peer("a", { ydoc: offlineCopy(author.document).ydoc });
  carrier.provider.awareness.setLocalState({ name: "Carrier" });
  await carrier.saved();
  assert.deepEqual(await credits(server), { "": 1, Author: 1 });
});
