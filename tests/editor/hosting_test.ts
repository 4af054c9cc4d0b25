import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite, tokenFor } from "../client/site.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const CUBE = { op: "addPrimitive", shape: "cube", size: 2 } as const;

async function exportedFaces(visitor: Visitor) {
  return new TextDecoder().decode(await visitor.download("obj")).match(/^f /gm)!.length;
}

Deno.test(
  { name: "an owner shares, revokes, goes back in history and tidies up", ignore: !chromiumPath },
  async (t) => {
    const step = inOrder(t);
    await using site = await startSite({ auth: true });
    await using browser = await launchChromium();
    await using owner = await Visitor.arrive(browser, { name: "Unused" }, { colorScheme: "dark" });
    await using guest = await Visitor.arrive(browser, { name: "Unused" }, {
      viewport: { width: 768, height: 700 },
      hasTouch: true,
    });
    const script = await site.join({ token: await tokenFor("editor") }, "part");
    script.document.edit(CUBE);
    await script.saved();

    await step("a link's token opens the lobby, and leaves the address bar", async () => {
      await guest.page.goto(`${site.url}/r/part`);
      await guest.page.getByRole("heading", { name: "You need a link that lets you in" }).waitFor();
      await guest.checkAccessibility();
      await owner.page.goto(`${site.url}/#token=${await tokenFor("owner")}`);
      await owner.page.getByRole("row", { name: /part 6 faces · 8 vertices 1 person/ }).waitFor();
      assert.equal(owner.page.url(), `${site.url}/`);
      await owner.checkAccessibility();
      await owner.page.getByRole("link", { name: "part" }).click();
      await owner.enter();
    });

    await step(
      "a viewer's link gives a read-only editor that works by touch, until it is revoked",
      async () => {
        await owner.button("Share").click();
        await owner.page.getByLabel("Who is it for?").fill("Reviewer");
        await owner.page.getByLabel("Role").selectOption("viewer");
        await owner.button("Create link").click();
        await guest.enter(await owner.page.getByLabel("Link for Reviewer").inputValue());
        await owner.checkAccessibility();

        await guest.page.touchscreen.tap(...await guest.pixelOf([0, 0, 1]));
        await guest.page.getByText("1 face selected").waitFor();
        await guest.press("x");
        await guest.page.getByRole("log").getByText("Your link lets you view this room").waitFor();
        assert.equal(await guest.faceCount(), 6);
        assert.equal(await guest.page.getByRole("toolbar", { name: "Tools" }).count(), 0);
        assert(await guest.page.evaluate(() => document.querySelector(".top-bar")!.scrollWidth <= 768));

        const distance = () => guest.read(({ viewport }) => viewport.pose.value.distance),
          far = await distance();
        const touch = await guest.page.context().newCDPSession(guest.page);
        for (const [type, spread] of [["touchStart", 50], ["touchMove", 100], ["touchEnd", 0]] as const) {
          const touchPoints = spread ? [{ x: 380 - spread, y: 400 }, { x: 380 + spread, y: 400 }] : [];
          await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
        }
        await eventually(async () => Math.round(far / await distance()), 2);

        await owner.button("Revoke the link for Reviewer").click();
        await guest.page.getByRole("heading", { name: "You need a link that lets you in" }).waitFor();
        await owner.button("Close").click();
      },
    );

    await step("a version is named, viewed, exported and restored", async () => {
      await owner.page.getByRole("tab", { name: "History" }).click();
      await owner.button("Name this version").click();
      await owner.page.getByLabel("Version name").fill("Whole / <cube>");
      await owner.button("Save version").click();
      await owner.page.getByRole("dialog").waitFor({ state: "detached" });
      await owner.click([0, 0, 1]);
      await owner.press("x");
      await owner.button(/Remove faces owner/).waitFor();
      await owner.page.getByLabel("By", { exact: true }).selectOption("editor");
      await owner.button(/Remove faces owner/).waitFor({ state: "detached" });
      await owner.button(/Add primitive editor/).waitFor();

      await owner.button(/^Whole \/ <cube>/).click();
      await eventually(() => owner.faceCount(), 6);
      assert.equal(script.document.mesh.faceCount, 5);
      await owner.checkAccessibility();
      await owner.button("Export").click();
      assert.equal(await exportedFaces(owner), 6);
      await owner.button("Restore").click();
      await owner.page.getByRole("dialog").getByRole("button", { name: "Restore" }).click();
      await eventually(() => script.document.mesh.faceCount, 6);
      await eventually(() => owner.hash(), script.document.mesh.hash());
    });

    await step("a room is copied and deleted", async () => {
      await owner.command("copy room");
      await owner.button("Copy room").click();
      await owner.page.waitForURL("**/r/part-copy");
      await owner.enter();
      assert.equal(await owner.hash(), script.document.mesh.hash());
      await owner.page.getByRole("link", { name: "All rooms" }).click();
      await owner.button("Actions for part").click();
      await owner.page.getByRole("menuitem", { name: "Delete…" }).click();
      await owner.page.getByLabel("Type the room's name").fill("part");
      await owner.button("Delete room").click();
      await eventually(() => owner.page.locator("tbody a").allTextContents(), ["part-copy"]);
      assert.deepEqual(owner.errors, []);
    });
  },
);

Deno.test({
  name: "the editor opens while the server is down, and after a restore offers the mesh that it had",
  ignore: !chromiumPath,
}, async () => {
  await using site = await startSite();
  await using browser = await launchChromium();
  await using maker = await Visitor.arrive(browser, { name: "Maker" });
  const script = await site.join();
  script.document.edit(CUBE);
  await script.saved();
  script.close();
  await site.stop();
  cpSync(site.data, `${site.folder}/backup`, { recursive: true });
  await site.start();

  await maker.enter(`${site.url}/r/room`);
  await maker.click([0, 0, 1]);
  await maker.press("e", "Enter");
  await eventually(async () => (await site.info()).faces, 10);
  await maker.saved();
  await site.stop();
  await eventually(() =>
    maker.page.evaluate(async () => !!(await navigator.serviceWorker.getRegistration())?.active)
  );
  await maker.page.reload();
  await eventually(() => maker.page.locator(".save-state").textContent(), "Offline");
  assert.equal(await maker.faceCount(), 10, "the page and the mesh load with no server at all");
  await maker.press("Control+s");
  assert.equal(await exportedFaces(maker), 10);
  Deno.removeSync(site.data, { recursive: true });
  Deno.renameSync(`${site.folder}/backup`, site.data);
  await site.start();

  const heading = maker.page.getByRole("heading", { name: "The server went back in time" });
  await heading.waitFor();
  await maker.page.reload();
  await heading.waitFor();
  await maker.checkAccessibility();
  assert.equal((await site.info()).faces, 6);
  await maker.button("Download my copy").click();
  assert.equal(await exportedFaces(maker), 10);
  await maker.button("Put my copy in the room").click();
  await maker.enter();
  assert.deepEqual([(await site.info()).faces, await maker.hash()], [10, (await site.info()).hash]);
});

Deno.test({ name: "a browser without WebGL is told so", ignore: !chromiumPath }, async () => {
  await using site = await startSite();
  await using browser = await launchChromium(["--disable-3d-apis"]);
  await using visitor = await Visitor.arrive(browser, { name: "Visitor" });
  await visitor.page.goto(`${site.url}/r/room`);
  await visitor.page.getByRole("heading", { name: "This browser cannot draw in 3D" }).waitFor();
  assert.deepEqual(visitor.errors, []);
});
