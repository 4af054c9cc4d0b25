import assert from "node:assert/strict";
import { chromiumPath, launchChromium } from "../browser.ts";
import { runServer } from "../server/running.ts";
import { eventually, Visitor } from "./visitor.ts";

/** Set it to a folder to look at the picture. */
const PICTURES = Deno.env.get("MESHLOOM_SCREENSHOTS");

Deno.test("the place of an edit that needs a look is marked", { ignore: !chromiumPath }, async () => {
  await using server = await runServer();
  await using browser = await launchChromium();
  await using bob = await Visitor.arrive(browser, { name: "Bob" });
  const { page } = bob;
  await server.json("POST /api/rooms/fold/edits", { op: "addPrimitive", shape: "cube", size: 2 });
  await bob.enter(`${server.url}/r/fold`);
  await eventually(() => bob.faceCount(), 6);
  const marker = page.getByRole("img", { name: "An edit needs a look here" });
  const notice = page.locator(".toast", { hasText: "Needs a look" });
  /** Pulls a corner of the top past its neighbour, so that the top crosses itself. */
  async function fold() {
    await bob.read(({ room: { document }, mesh }) => {
      const vertex = mesh.vertices().find((vertex) => String(mesh.position(vertex)) === "1,-1,1")!;
      document.edit({ op: "moveVertex", vertex, to: [0, 2, 1] });
    });
    await marker.waitFor();
  }

  await fold();
  assert.match(await notice.innerText(), /crosses itself/);
  if (PICTURES) await page.screenshot({ path: `${PICTURES}/review.png` });
  await bob.press("Control+z");
  await marker.waitFor({ state: "detached" });
  assert.equal(await notice.count(), 0);

  await fold();
  await notice.getByRole("button", { name: "Dismiss" }).click();
  await marker.waitFor({ state: "detached" });
  await page.getByRole("tab", { name: "Activity" }).click();
  await page.getByRole("button", { name: /Needs a look/ }).first().click();
  await marker.waitFor();
  assert.deepEqual(bob.errors, []);
});
