import assert from "node:assert/strict";
import type { Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { matrixOf, moving } from "../core/motions.ts";
import { runServer, SECRET } from "../server/running.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const API = "/api/rooms/bracket";
const TOP: Vec3 = [-0.3, -0.3, 1];
/** Set it to a folder to look at the pictures. */
const PICTURES = Deno.env.get("MESHLOOM_SCREENSHOTS");

/** Checks a screen with axe-core in both themes. */
async function inspect(visitor: Visitor, name: string) {
  for (const colorScheme of ["dark", "light"] as const) {
    await visitor.page.emulateMedia({ colorScheme });
    await visitor.page.evaluate(
      "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))",
    );
    if (PICTURES) await visitor.page.screenshot({ path: `${PICTURES}/${name}-${colorScheme}.png` });
    await visitor.checkAccessibility();
  }
}

/** Each comment on screen, as its name and its words. */
function comments({ page }: Visitor) {
  return page.evaluate(`[...document.querySelectorAll(".comment")].map((comment) =>
    ["strong", ".note-text"].map((part) => comment.querySelector(part)?.textContent))`);
}

/** The controls that reach past either side of the screen. */
function offScreen({ page }: Visitor) {
  return page.evaluate(
    `[...document.querySelectorAll("button, a, input, select, textarea")].filter((control) => {
    const { left, right } = control.getBoundingClientRect();
    return left < 0 || right > 390;
  }).map((control) => control.ariaLabel ?? control.textContent)`,
  );
}

Deno.test({ name: "a team reviews a model", ignore: !chromiumPath }, async (t) => {
  const step = inOrder(t);
  await using server = await runServer({ auth: true, secret: SECRET });
  const edit = (body: unknown, token?: string) => server.json(`POST ${API}/edits`, body, token);
  const cube = await edit({ op: "addPrimitive", shape: "cube", size: 2 });
  const tokenOf = async (name: string, role: string) =>
    (await server.json("POST /api/tokens", { name, role, room: "bracket" })).token;
  const linkOf = async (name: string, role: string) =>
    `${server.url}/r/bracket#token=${await tokenOf(name, role)}`;
  // The first request builds the editor, which on a busy machine takes longer than a page may.
  await server.text("GET /assets/editor.js");
  await using browser = await launchChromium();
  await using modeller = await Visitor.arrive(browser, { name: "Modeller" });
  // The name in this browser's profile is not the one in its link.
  await using phone = await Visitor.arrive(browser, { name: "Modeller" }, {
    viewport: { width: 390, height: 740 },
    hasTouch: true,
    isMobile: true,
  });

  await step("a pin starts a thread", async () => {
    await modeller.enter(await linkOf("Modeller", "editor"));
    await eventually(() => modeller.faceCount(), 6);
    await modeller.press("c");
    await modeller.click(TOP);
    await modeller.page.keyboard.type("Do not print");
    await modeller.press("Enter");
    await modeller.button("Pin 1").click();
    await eventually(() => comments(modeller), [["Modeller", "Do not print"]]);
  });

  await step("on a phone, a commenter's link opens and orbits by touch", async () => {
    await phone.enter(await linkOf("Reviewer", "commenter"));
    await phone.button("Pin 1").waitFor();
    assert.deepEqual(await offScreen(phone), []);
    const yaw = () => phone.read(({ viewport }) => viewport.pose.value.yaw);
    const before = await yaw();
    const touch = await phone.page.context().newCDPSession(phone.page);
    for (
      const [type, x] of [["touchStart", 100], ["touchMove", 120], ["touchMove", 140], ["touchEnd"]] as const
    ) {
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints: x ? [{ x, y: 600 }] : [] });
    }
    await eventually(async () => await yaw() !== before);
    if (PICTURES) await phone.page.screenshot({ path: `${PICTURES}/phone.png` });
    await phone.button("Share").tap();
    assert.deepEqual(await offScreen(phone), []);
    await phone.press("Escape");
  });

  await step("the commenter answers under the link's name, pins, and has no tools", async () => {
    await phone.button("Pin 1").tap();
    await phone.button("Reply").tap();
    await phone.page.keyboard.type("Why <b>not</b>?");
    await phone.button("Send").tap();
    const expected = [["Modeller", "Do not print"], ["Reviewer", "Why <b>not</b>?"]];
    for (const visitor of [phone, modeller]) await eventually(() => comments(visitor), expected);
    assert.deepEqual([await phone.button("Edit note").count(), await phone.button("Edit reply").count()], [
      0,
      1,
    ]);
    assert.deepEqual(await offScreen(phone), []);
    await inspect(phone, "phone-thread");

    await phone.button("Add pin").tap();
    await phone.page.touchscreen.tap(...await phone.pixelOf([0.5, -1, -0.3]));
    await phone.page.getByLabel("Note", { exact: true }).fill("Round this");
    await phone.page.locator(".comment-form").getByRole("button", { name: "Add pin" }).tap();
    await modeller.button("Pin 2").waitFor();
    assert.equal(await phone.page.getByRole("toolbar", { name: "Tools" }).count(), 0);
    await phone.button("Resolve").last().tap();
    await modeller.button("Pin 2").waitFor({ state: "detached" });
    await phone.page.getByRole("button", { name: /Round this/ }).tap();
    await phone.page.getByText("Resolved by Reviewer").waitFor();
    await phone.saved();
    assert.deepEqual(phone.errors, []);
    await phone.page.goto(`${server.url}/`);
    await phone.page.locator(".thumbnail.drawn").waitFor();
    assert.deepEqual(await offScreen(phone), []);
    if (PICTURES) await phone.page.screenshot({ path: `${PICTURES}/phone-lobby.png` });
    await phone.page.close();
  });

  await step("words that another changed do not stand under the first name", async () => {
    const other = await tokenOf("Guest", "commenter");
    const [{ id, replies: [reply] }] = (await server.json(`GET ${API}/threads`)).threads;
    const post = { kind: "reply", pin: id, text: "Fine by me", author: "Reviewer", time: Date.now() };
    await edit({ op: "updatePin", pin: id, text: "Approved" }, other);
    await edit({ op: "setResource", key: `thread/${reply.id}`, fields: { post } }, other);
    await eventually(() => comments(modeller), [
      ["Modeller", "Do not print"],
      ["Unsigned note", "Approved"],
      ["Guest", "Fine by me"],
    ]);
    await inspect(modeller, "thread");
    await modeller.button("Close note").click();
  });

  await step("history colours what was added, moved and removed", async () => {
    const addCube = (center: Vec3) => edit({ op: "addPrimitive", shape: "cube", size: 1, center });
    const doomed = await addCube([-2, 0, 0.5]);
    await addCube([0, 0, 2.5]);
    await server.json(`POST ${API}/versions`, { name: "Draft" });
    await edit({ op: "removeFaces", faces: doomed.faces });
    await edit({ op: "transform", faces: cube.faces, matrix: matrixOf(moving([0, 0, -0.5])) });
    await addCube([2, 0, 0]);
    await eventually(() => modeller.hash(), (await server.json(`GET ${API}`)).hash);
    await modeller.read(({ view }) => view.frame({ min: [-3, -2, -2], max: [3, 2, 4] }));
    await modeller.page.getByRole("tab", { name: "History" }).click();
    await modeller.button("Compare “Draft” with now").click();
    await eventually(() => modeller.page.locator(".change-legend label").allTextContents(), [
      "Added: 6 faces",
      "Moved or reshaped: 6 faces",
      "Removed: 6 faces",
    ]);
    const hueAt = async (point: Vec3) => {
      const color = await modeller.colorAt(point);
      const [, middle, most] = color.toSorted((a, b) => a - b);
      return most - middle > 25 ? ["red", "green", "blue"][color.indexOf(most)] : "grey";
    };
    const points: Vec3[] = [[2, -0.5, 0], [0.3, -1, -0.8], [-2, -0.5, 0.5], [0, -0.5, 2.5]];
    await eventually(() => Promise.all(points.map(hueAt)), ["green", "blue", "red", "grey"]);
    await inspect(modeller, "comparison");
    await modeller.page.getByLabel("Added: 6 faces").uncheck();
    await eventually(() => hueAt(points[0]), "grey");
    await modeller.button("Back to now").click();
    await eventually(() => Promise.all(points.map(hueAt)), Array(4).fill("grey"));
  });

  await step("Ctrl+Z takes a restore back", async () => {
    const now = await modeller.hash();
    await modeller.page.getByRole("button", { name: /^Draft/ }).click();
    await modeller.button("Changes").click();
    await modeller.page.getByText("Changes from the save before to “Draft”").waitFor();
    await modeller.page.getByRole("button", { name: /^Draft/ }).click();
    await modeller.button("Restore").click();
    await modeller.page.getByRole("dialog").getByRole("button", { name: "Restore" }).click();
    await modeller.page.getByText("Restored “Draft”.").waitFor();
    await modeller.page.getByRole("dialog").waitFor({ state: "detached" });
    assert.deepEqual(await modeller.read(({ mesh }) => mesh.bounds()), {
      min: [-2.5, -1, -1],
      max: [1, 1, 3],
    });
    await modeller.press("Control+z");
    await eventually(() => modeller.hash(), now);
    await modeller.saved();
  });

  await step("the lobby shows the model", async () => {
    await modeller.page.getByRole("link", { name: "All rooms" }).click();
    await modeller.page.locator(".thumbnail.drawn").waitFor();
    const alphas = await modeller.page.evaluate(`{
      const copy = new OffscreenCanvas(192, 144).getContext("2d");
      copy.drawImage(document.querySelector(".thumbnail canvas"), 0, 0);
      [[2, 2], [84, 100]].map(([x, y]) => copy.getImageData(x, y, 1, 1).data[3]);
    }`);
    assert.deepEqual(alphas, [0, 255]);
    await inspect(modeller, "lobby");
    assert.deepEqual(modeller.errors, []);
  });
});
