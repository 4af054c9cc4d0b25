/** The editor's word on where edits are, while the browser's storage, the line and the server's limits get in the way. */
import assert from "node:assert/strict";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite, triangleAt, writeAs } from "../client/site.ts";
import { scatteredTriangles, slowLine } from "../client/slow_line.ts";
import { extractRelease, hasRelease, startReleasedServer } from "../compatibility/release.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const CUBE = { op: "addPrimitive", shape: "cube", size: 2 } as const;
/** A folder for pictures of the screens, to look at them. */
const PICTURES = Deno.env.get("MESHLOOM_PICTURES");

function scatteredObj(count: number): string {
  const { positions, faces } = scatteredTriangles(count);
  const lines = [
    ...positions.map((point) => `v ${point.join(" ")}`),
    ...faces.map((face) => `f ${face.map((i) => i + 1).join(" ")}`),
  ];
  return lines.join("\n");
}

function stateOf({ page }: Visitor) {
  return page.locator(".save-state").textContent();
}

async function lift(user: Visitor) {
  await user.press("Control+a", "g", "z", "1", "Enter");
}

async function importFile(user: Visitor, triangles: number) {
  const before = await user.faceCount();
  await user.choose("loose.obj", scatteredObj(triangles), () => user.press("Control+o"));
  await user.button("Import").click();
  await eventually(() => user.faceCount(), before + triangles);
}

/** Checks a screen with axe-core in both themes, the second at a phone's width. */
async function review(user: Visitor, name: string) {
  const { page } = user;
  for (const [theme, width] of [["dark", 390], ["light", 1024]] as const) {
    await page.setViewportSize({ width, height: 640 });
    await page.evaluate((theme) => document.documentElement.dataset.theme = theme, theme);
    await user.checkAccessibility();
    if (PICTURES) await page.screenshot({ path: `${PICTURES}/${name}-${theme}.png` });
  }
}

Deno.test("the editor says where edits are, and loses none", { ignore: !chromiumPath }, async (t) => {
  const step = inOrder(t);
  await using site = await startSite({ deadSocketMs: 3000, messageBytes: 600_000 });
  await using line = await slowLine(site.url);
  await using browser = await launchChromium();
  await using user = await Visitor.arrive(browser, { name: "Maker" });
  const { page } = user;
  const devtools = await page.context().newCDPSession(page);
  const origin = line.url;
  const script = await site.join();
  script.document.edit(CUBE);
  await script.saved();
  await page.addInitScript(() => {
    const persist = navigator.storage.persist.bind(navigator.storage);
    navigator.storage.persist = () => (sessionStorage.askedToPersist = "yes", persist());
  });
  await user.enter(`${origin}/r/room`);
  const notices = page.getByRole("log");
  const isKept = () => eventually(() => user.read(({ copy }) => copy!.problem.value ?? copy!.isWhole));
  const agree = () => eventually(async () => await user.hash() === script.document.mesh.hash());
  const goOffline = () => user.read(({ room }) => room.disconnect());
  /** Keeps the next page's sockets from opening, while the page itself still loads. */
  const blockSockets = (isBlocked: boolean) => line.blocksSockets = isBlocked;
  async function reload() {
    await page.reload();
    await page.locator(".save-state").waitFor();
  }

  await step("undo and redo survive a reload, and the browser is asked to keep its storage", async () => {
    const hashes = [await user.hash()];
    for (let i = 0; i < 2; i++) {
      await lift(user);
      hashes.push(await user.hash());
    }
    assert.equal(new Set(hashes).size, 3);
    await user.press("Control+z");
    await user.saved();
    assert.equal(await page.evaluate("sessionStorage.askedToPersist"), "yes");
    await reload();
    await user.press("Control+Shift+z");
    assert.equal(await user.hash(), hashes[2]);
    await user.press("Control+z", "Control+z");
    assert.equal(await user.hash(), hashes[0]);
    await agree();
  });

  await step("clearing the site's storage stops nothing, is said, and a new copy is made", async () => {
    await devtools.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
    await notices.getByText("copy of the room was cleared").waitFor();
    const before = await user.hash();
    await lift(user);
    assert.notEqual(await user.hash(), before);
    script.document.edit(triangleAt(-3));
    await eventually(() => user.faceCount(), 7);
    await agree();
    await review(user, "cleared");

    await goOffline();
    await lift(user);
    await isKept();
    const offline = await user.hash();
    blockSockets(true);
    await reload();
    await eventually(() => stateOf(user), "Offline · 1 unsaved");
    assert.equal(await user.hash(), offline);
  });

  await step("with the quota full, it says so, warns on closing, and offers a download", async () => {
    await isKept();
    await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
    // Chromium remembers for a while how much room an open database has left.
    await devtools.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
    await lift(user);
    await eventually(() => stateOf(user), "2 unsaved · not kept");
    await notices.getByText("storage is full").waitFor();
    assert.equal(await notices.getByText("makes a new copy").count(), 0);
    await review(user, "full");

    const warning = page.waitForEvent("dialog");
    await page.close({ runBeforeUnload: true });
    assert.equal((await warning).type(), "beforeunload");
    await (await warning).dismiss();
    await user.button("Download my copy").click();
    assert.equal(new TextDecoder().decode(await user.download("obj")).match(/^f /gm)!.length, 7);

    await devtools.send("Storage.overrideQuotaForOrigin", { origin });
    await eventually(() => stateOf(user), "Offline · 2 unsaved");
    assert.equal(await notices.getByText("storage is full").count(), 0);
    const offline = await user.hash();
    blockSockets(false);
    await reload();
    await user.saved();
    assert.equal(await user.hash(), offline);
    await agree();
  });

  await step("an image that does not fit is not called kept, and is stored once there is room", async () => {
    await goOffline();
    // The editor's own files are cached, and count too.
    const { usage } = await devtools.send("Storage.getUsageAndQuota", { origin });
    await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: usage + 300_000 });
    await devtools.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
    await eventually(() => user.read(({ copy }) => copy!.losses.value === 1 && copy!.isWhole));
    const { image } = await user.read(async ({ document: { assets } }) => {
      const bytes = new Uint8Array(1_000_000).map(() => 256 * Math.random());
      bytes.set([0x89, 0x50, 0x4e, 0x47]);
      const baseColorTexture = await assets.addTexture({ bytes, mimeType: "image/png" });
      assets.addMaterial({ name: "wood", baseColorTexture });
      return baseColorTexture;
    });
    await eventually(() => stateOf(user), "2 unsaved · not kept");
    await devtools.send("Storage.overrideQuotaForOrigin", { origin });
    await eventually(() => stateOf(user), "Offline · 2 unsaved");
    await reload();
    await user.saved();
    assert.equal((await script.document.textures.get(image))?.bytes.length, 1_000_000);
  });

  await step("lengths follow the room's unit, and leaving during an adjustment keeps the edit", async () => {
    const top = () => script.document.mesh.bounds()!.max[2];
    const before = top();
    script.document.assets.setSpace({ unit: "m" });
    await eventually(() => user.read(({ document }) => document.assets.space().unit), "m");
    await user.press("Control+a", ..."gz50cm", "Enter");
    await eventually(top, before + 0.5);
    await user.press("F9");
    await eventually(top, before);
    page.once("dialog", (warning) => warning.accept());
    await reload();
    await eventually(top, before + 0.5);
    page.removeAllListeners("dialog");
  });

  await step(
    "an import over the server's limit can be dropped, and the edits behind it are saved",
    async () => {
      await goOffline();
      await importFile(user, 8000);
      await user.command("Add vertex");
      await user.apply();
      await user.read(({ room }) => room.reconnect());
      await page.getByRole("heading", { name: "One edit is too large to save" }).waitFor();
      await page.getByText(/^Import · \d+ kB$/).waitFor();
      await review(user, "too-large");
      await user.button("Drop this edit").click();
      await user.saved();
      await agree();
      assert.deepEqual([await user.faceCount(), script.document.mesh.vertexCount], [7, 12]);
      await user.press("Control+z");
      await eventually(() => script.document.mesh.vertexCount, 11);
      await user.saved();
    },
  );

  await step("edits are kept, and the user is told, when someone else has used their id", async () => {
    await goOffline();
    await lift(user);
    const top = await user.read(({ mesh }) => mesh.bounds()!.max[2]);
    await writeAs(await user.read(({ document }) => document.ydoc.clientID), script, 1);
    await user.read(({ room }) => room.reconnect());
    await user.button("Back to the room").waitFor();
    await review(user, "id-taken");
    await user.button("Back to the room").click();
    await user.saved();
    await agree();
    assert.deepEqual([await user.faceCount(), script.document.mesh.bounds()!.max[2]], [8, top]);
  });

  await step(
    "a slow upload shows its progress, outlasts the idle timeout, and resumes after a reload",
    async () => {
      const percent = async () => Number(/(\d+)%/.exec((await stateOf(user))!)?.[1] ?? 0);
      const before = line.uploaded;
      line.bytesPerSecond = 50_000;
      await importFile(user, 6000);
      const total = await user.read(({ room }) => room.upload!.total);
      await eventually(async () => await percent() >= 40);
      if (PICTURES) await page.screenshot({ path: `${PICTURES}/uploading.png` });
      assert.ok(await percent() > 0, "it is still on its way");
      line.cut();
      line.bytesPerSecond = Infinity;
      blockSockets(true);
      await reload();
      blockSockets(false);
      await user.saved();
      await agree();
      assert.equal(await user.faceCount(), 6008);
      assert.ok(
        line.uploaded - before < 1.3 * total,
        `${line.uploaded - before} bytes were sent for ${total}`,
      );
    },
  );

  assert.deepEqual(user.errors.filter((error) => !/WebSocket|Failed to load resource/.test(error)), []);
});

Deno.test(
  "the copy that the released editor made opens whole",
  { ignore: !chromiumPath || !hasRelease },
  async () => {
    using release = await extractRelease();
    await using released = await startReleasedServer(release.path);
    await using site = await startSite();
    await using line = await slowLine(released.url);
    await using browser = await launchChromium();
    await using user = await Visitor.arrive(browser, { name: "Maker" }, { serviceWorkers: "block" });
    line.blocksSockets = true;
    await user.page.goto(`${line.url}/r/room`);
    await eventually(() => stateOf(user), "Offline");
    await user.read(({ document }, cube) => document.edit(cube), CUBE);
    await lift(user);
    await eventually(() => stateOf(user), "Offline · 2 unsaved");
    const hash = await user.hash();

    line.serverUrl = site.url;
    line.blocksSockets = false;
    line.cut();
    await user.page.reload();
    await user.saved();
    assert.deepEqual([await user.read(({ copy }) => copy!.isWhole), (await site.info()).hash], [true, hash]);
  },
);
