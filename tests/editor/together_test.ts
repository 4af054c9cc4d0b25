import assert from "node:assert/strict";
import type { WebSocketRoute } from "playwright-core";
import type { Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
/** Points on the cube's top, front and right faces, clear of the gizmo. */
const TOP: Vec3 = [-0.6, -0.3, 1], FRONT: Vec3 = [-0.5, -1, -0.5], RIGHT: Vec3 = [1, 0.4, -0.5];

/** Lets a test cut one visitor's socket while the page itself can still be loaded. */
async function cable({ page }: Visitor) {
  const open: WebSocketRoute[] = [];
  let isCut = false;
  await page.routeWebSocket(
    /\/sync\//,
    (socket) => isCut ? socket.close() : open.push(socket.connectToServer(), socket),
  );
  return {
    cut: () => (isCut = true, Promise.all(open.splice(0).map((socket) => socket.close()))),
    mend: () => isCut = false,
  };
}

const selectedFaces = (visitor: Visitor) =>
  visitor.read((editor) => editor.selection.elements.value.faces.toSorted());
const peerFaces = (visitor: Visitor) =>
  visitor.read((editor) =>
    [...editor.peers.selections.peers.values()].flatMap(({ faces }) => [...faces]).sort()
  );
const top = (visitor: Visitor) => visitor.read((editor) => editor.mesh.bounds()!.max[2]);

Deno.test({ name: "two people model one mesh in their browsers", ignore: !chromiumPath }, async (t) => {
  const step = inOrder(t);
  await using site = await startSite();
  await using browser = await launchChromium();
  await using left = await Visitor.arrive(browser, { name: "Left", color: "#13854e" });
  await using right = await Visitor.arrive(browser, { name: MARKUP, color: "#1a6fe0" }, {
    colorScheme: "dark",
  });
  const line = await cable(right);

  async function converged() {
    await Promise.all([left.saved(), right.saved()]);
    const { hash } = await site.info("cube");
    await eventually(() => Promise.all([left.hash(), right.hash()]), [hash, hash]);
  }

  await step("one starts a room from a cube, and the other follows the shared link", async () => {
    await left.page.goto(site.url);
    await left.button("Cube").click();
    await left.button("Create room").click();
    await left.enter();
    await left.button("Share").click();
    const link = await left.page.getByLabel("Link to this room").inputValue();
    await left.press("Escape");
    await right.enter(link);
    await converged();
    assert.equal(await right.faceCount(), 6);
  });

  await step("each sees the other's selection and cursor, and a name stays text", async () => {
    await left.click(TOP);
    await right.click(FRONT);
    assert.equal((await selectedFaces(left)).length, 1);
    await eventually(() => peerFaces(right), await selectedFaces(left));
    await eventually(() => peerFaces(left), await selectedFaces(right));
    const [red, green, blue] = await right.colorAt(TOP);
    assert(
      green > red + 30 && green > blue,
      `the top is drawn in its selector's green, not ${[red, green, blue]}`,
    );
    await right.hover(RIGHT);
    await eventually(() => left.page.locator(".peer-cursor").textContent(), MARKUP);
    assert.equal(await left.page.locator("img[src=x]").count(), 0);
  });

  await step("a selection follows the other's split", async () => {
    const [whole] = await selectedFaces(left);
    await right.press("1");
    await right.click([-1, -1, 1]);
    await right.click([1, 1, 1], "Shift");
    await right.press("j");
    await eventually(async () => (await selectedFaces(left)).length, 2);
    assert(!(await selectedFaces(left)).includes(whole));
    await eventually(() => peerFaces(right), await selectedFaces(left));
    await converged();
  });

  await step("a drag shows live, survives a remote edit, and is stored as one edit", async () => {
    const before = (await site.info("cube")).edits, above: Vec3 = [0.2, -1, 1.12];
    const [x, y] = await left.pixelOf([0, 0, 1]);
    await right.press("2");
    const background = await right.colorAt([-1, -0.95, 1.15]);
    await left.page.mouse.move(x, y - 60);
    await left.page.mouse.down();
    await left.page.mouse.move(x, y - 100, { steps: 3 });
    await eventually(async () => String(await right.colorAt([-1, -0.95, 1.15])) !== String(background));
    assert.equal(await top(right), 1);
    await right.click([-0.5, -0.5, 1]);
    await right.press("Shift+K");
    await eventually(async () => (await selectedFaces(left)).length, 4);
    await left.page.mouse.up();
    await converged();
    assert.equal((await site.info("cube")).edits, before + 2);
    const heights = await right.read(({ mesh }) => mesh.vertices().map((vertex) => mesh.position(vertex)[2]));
    const raised = heights.filter((z) => z > above[2]);
    assert.deepEqual([raised.length, new Set(raised).size], [5, 1], "the new vertex rose with the others");
  });

  await step("Escape cancels a drag, and a typed value is exact", async () => {
    const hash = await left.hash(), height = await top(left);
    await left.press("g", "z", "5");
    await eventually(() => right.read(({ viewport }) => viewport.main.drags.size), 1);
    await left.press("Escape");
    await eventually(() => right.read(({ viewport }) => viewport.main.drags.size), 0);
    assert.equal(await left.hash(), hash);
    await left.press("g", "z", "-", ".", "2", "5", "Enter");
    await eventually(() => top(right), height - 0.25);
  });

  await step("an extrusion shows to the other while its arrow is dragged", async () => {
    const height = await top(left), hash = await left.hash(), above: Vec3 = [-1, -0.9, height + 0.45];
    const background = String(await right.colorAt(above));
    await left.press("e");
    await left.page.getByLabel("Distance").fill("0");
    const [x, y] = await left.pixelOf([0, 0, height]);
    await left.drag([x, y - 40], [x, y - 130]);
    assert(Number(await left.page.getByLabel("Distance").inputValue()) > 0.5);
    await eventually(async () => String(await right.colorAt(above)) !== background);
    await left.press("Escape");
    await eventually(async () => String(await right.colorAt(above)), background);
    assert.equal(await right.hash(), hash);
  });

  await step("undo takes back only my edit", async () => {
    const height = await top(left);
    await right.press("3");
    await right.click(RIGHT);
    await right.press("x");
    await eventually(() => left.faceCount(), 8);
    await right.press("Control+z");
    await eventually(() => left.faceCount(), 9);
    await right.press("Alt+a");
    await right.click(FRONT);
    await right.press("x");
    await eventually(() => left.faceCount(), 8);
    await left.press("Control+z");
    await converged();
    assert.deepEqual([await top(right), await right.faceCount()], [height + 0.25, 8]);
  });

  await step("a pin's note reaches the other as text, and one camera follows the other", async () => {
    await right.press("c");
    await right.click(RIGHT);
    await right.page.getByLabel("Note").fill(MARKUP);
    await right.press("Enter");
    await left.button("Pin 1").click();
    assert.equal(await left.page.locator(".pin-note .note-text").textContent(), MARKUP);
    await left.button("Resolve").click();
    await right.button("Pin 1").waitFor({ state: "detached" });

    const pose = (visitor: Visitor) => visitor.read(({ viewport }) => viewport.pose.value);
    await left.button(`Follow ${MARKUP}`).click();
    const before = await pose(right);
    await right.drag([200, 500], [185, 505], "right");
    assert.notEqual((await pose(right)).yaw, before.yaw);
    await eventually(() => pose(left), await pose(right));
    await left.button("Stop").click();
  });

  await step("offline edits survive a reload and merge, and a skipped one says why and where", async () => {
    await converged();
    await line.cut();
    await right.press("1");
    await right.click([-1, -1, -1]);
    await right.press("g", "z", "-", ".", "2", "Enter");
    await right.press("2");
    await right.click([1, 1, -0.4]);
    await right.press("Shift+K");
    const state = right.page.locator(".save-state");
    await eventually(() => state.textContent(), "Offline · 2 unsaved");
    const offline = await right.hash();
    await right.page.reload();
    await eventually(() => state.textContent(), "Offline · 2 unsaved");
    assert.equal(await right.hash(), offline);

    await left.press("1");
    await left.click([1, 1, -1]);
    await left.press("x");
    await left.saved();
    line.mend();
    await right.page.getByText("1 edit of yours could not be merged").waitFor();
    await right.page.getByRole("img", { name: "An edit was skipped here" }).waitFor();
    await converged();
    assert.equal(await left.read(({ mesh }) => mesh.bounds()!.min[2]), -1.2);
  });

  await step("neither theme has a serious accessibility fault, and neither console an error", async () => {
    for (const visitor of [left, right]) {
      await visitor.page.getByRole("tab", { name: visitor === left ? "Pins" : "Activity" }).click();
      await visitor.checkAccessibility();
      assert.deepEqual(visitor.errors, []);
    }
  });
});
