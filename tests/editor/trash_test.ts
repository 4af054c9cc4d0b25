import assert from "node:assert/strict";
import { chromiumPath, launchChromium } from "../browser.ts";
import { TRIANGLE } from "../server/modelling.ts";
import { runServer } from "../server/running.ts";
import { eventually, Visitor } from "./visitor.ts";

Deno.test("the lobby restores a deleted room beside its namesake, and purges another", {
  ignore: !chromiumPath,
}, async () => {
  await using server = await runServer({ auth: true });
  for (const room of ["part", "draft"]) {
    await server.json(`POST /api/rooms/${room}/edits`, TRIANGLE);
    await server.json(`DELETE /api/rooms/${room}`);
  }
  await server.json("POST /api/rooms/part/edits", TRIANGLE);
  await using browser = await launchChromium();
  await using owner = await Visitor.arrive(browser, { name: "Unused" });
  const { page } = owner;
  await page.goto(server.ownerLink()!);
  await owner.button("Actions for deleted part").click();
  await page.getByRole("menuitem", { name: "Restore…" }).click();
  await owner.button("Restore room").click();
  await eventually(() => page.locator("tbody a").allTextContents(), ["part", "part-restored"]);
  await owner.button("Actions for deleted draft").click();
  await page.getByRole("menuitem", { name: "Delete for good…" }).click();
  await owner.button("Delete for good").click();
  await eventually(() => page.getByRole("heading", { name: "Trash" }).count(), 0);
  assert.deepEqual([await server.json("GET /api/trash"), owner.errors], [{ rooms: [] }, []]);
});
