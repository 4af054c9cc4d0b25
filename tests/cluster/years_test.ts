import assert from "node:assert/strict";
import { addVertex, TRIANGLE } from "../server/modelling.ts";
import {
  assertNothingPending,
  idsIn,
  MAX_IDS,
  untilFewIds,
  yearsCases,
} from "../server/rooms/years_cases.ts";
import { range, visitRoom } from "../server/visits.ts";
import { Cluster } from "./cluster.ts";
import { lacksDatabases, sharedPostgres } from "./databases.ts";

const postgres = sharedPostgres();

yearsCases("PostgreSQL", async () => ({ postgres: await (await postgres()).newDatabase() }), lacksDatabases);

Deno.test(
  "an id that two servers have left out goes on through either",
  { ignore: lacksDatabases },
  async () => {
    await using cluster = await Cluster.open();
    const [left, right] = await cluster.startNodes(2);
    await left.json("POST /api/rooms/a/edits", TRIANGLE);
    const author = await left.peer("a").synced();
    addVertex(author.document);
    await author.saved();
    for (let round = 0; round < 4; round++) {
      await visitRoom(
        round ? right : left,
        "a",
        range(1 + 50 * round, 50),
      );
    }
    for (const node of [left, right]) await untilFewIds(node, "a", author.id);

    const newcomer = await right.peer("a").synced();
    addVertex(author.document);
    await right.agree("a", author, newcomer);
    assert.equal(newcomer.mesh.vertexCount, 205);
    for (const { document: { ydoc } } of [author, newcomer]) {
      assert(idsIn(ydoc) <= MAX_IDS);
      assertNothingPending(ydoc);
    }
  },
);
