import assert from "node:assert/strict";
import { carryAfterCrash } from "../server/access/crash_cases.ts";
import { closingAfter, credits, editUnder, identityCases, tokenOf } from "../server/access/identity_cases.ts";
import { addVertex } from "../server/modelling.ts";
import { runServer, SECRET } from "../server/running.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases as ignore, Redis, sharedPostgres } from "./databases.ts";

const postgres = sharedPostgres();
const newDatabase = async () => (await postgres()).newDatabase();

identityCases("PostgreSQL", async () => ({ postgres: await newDatabase() }), ignore);

Deno.test(
  "PostgreSQL: after a crash a peer that joined late carries an unsaved edit back",
  { ignore },
  async () => {
    await carryAfterCrash(["--postgres", await newDatabase()], "late");
  },
);

Deno.test("an id's owner and a token's name hold on every server of a cluster", { ignore }, async () => {
  await using redis = await new Redis().ready();
  const options = {
    auth: true,
    secret: SECRET,
    holdMs: 300,
    postgres: await newDatabase(),
    redis: redis.url,
  };
  await using left = await runServer(options);
  await using right = await runServer(options);
  const [writer, other] = [await tokenOf("Writer"), await tokenOf("Other")];
  const author = await left.peer("a", { token: writer }).synced();
  const witness = await right.peer("a", { token: other }).synced();
  const seen = () => witness.provider.awareness.getStates().get(author.id);
  author.provider.awareness.setLocalState({ name: "Owner", cursor: 1 });
  await until(() => seen()?.cursor);
  assert.equal(seen()!.name, "Writer");
  author.provider.disconnect();
  await until(() => !seen());
  assert.equal((await closingAfter(right, other, editUnder(author.id, author.document))).code, 4503);
  addVertex(author.document);
  await right.peer("a", { token: writer, ydoc: author.document.ydoc }).saved();
  assert.deepEqual(await credits(left), { Writer: 1 });
});
