import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { databasePath } from "../../server/storage/sqlite/data_folder.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { TRIANGLE } from "../server/modelling.ts";
import { runServer } from "../server/running.ts";
import { eventually, Visitor } from "./visitor.ts";

Deno.test("the editor says that a room is damaged, until it is mended", {
  ignore: !chromiumPath,
}, async () => {
  await using server = await runServer({ log: () => {} });
  for (let i = 0; i < 2; i++) await server.json("POST /api/rooms/part/edits", TRIANGLE);
  const archive = await (await server.request("GET /api/rooms/part/archive")).bytes();
  await server.restart(() => {
    const database = new DatabaseSync(databasePath(server.data));
    database.exec("UPDATE commits SET time = 1 WHERE seal = 2");
    database.close();
  });
  await using browser = await launchChromium();
  await using visitor = await Visitor.arrive(browser, { name: "Modeller" });
  await visitor.enter(`${server.url}/r/part`);
  const banner = visitor.page.locator(".banner", { hasText: "damaged and read-only at seal 1" });
  await eventually(() => banner.count(), 1);
  assert(await visitor.read((editor) => editor.whyReadOnly()));

  await server.json("PUT /api/rooms/part/archive?replace=true", archive);
  await eventually(() => banner.count(), 0);
  await eventually(() => visitor.faceCount(), 2);
  assert.equal(await visitor.read((editor) => editor.whyReadOnly()), undefined);
});
