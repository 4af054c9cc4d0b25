/** The keyboard and the pointer, as a newcomer uses them. All steps share one browser and one server. */
import assert from "node:assert/strict";
import type { Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { grid } from "../core/shapes.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const LID: Vec3 = [-0.6, -0.3, 1];
/** The bits of `modifiers` in the DevTools protocol. */
const ALT = 1, CTRL = 2, SHIFT = 8;

Deno.test({ name: "a newcomer's keys and pointer", ignore: !chromiumPath }, async (t) => {
  const step = inOrder(t);
  await using site = await startSite();
  await using browser = await launchChromium();
  await using user = await Visitor.arrive(browser, { name: "Newcomer" });
  const { page } = user;
  const form = page.locator(".draft");
  const type = (text: string) => page.keyboard.type(text);
  const high = () => user.read(({ mesh }) => mesh.bounds()!.max);
  const selected = () => user.read(({ selection }) => Object.values(selection.elements.value).flat().length);
  const readout = async () => (await page.locator(".readout").textContent())!.replace(/\s+/g, " ");
  const orbit = () => user.drag([600, 520], [606, 522], "right");
  let cube = "";

  /** Undoes everything since the cube was added, and selects its lid. */
  async function startOver() {
    for (let left = 8; await user.hash() !== cube; left--) {
      assert(left > 0, "undo leads back to the cube");
      await user.press("Control+z");
    }
    await user.press("3");
    await user.click(LID);
  }

  await step("an empty room leads to a first extrusion by E, move, click", async () => {
    await user.enter(`${site.url}/r/room`);
    await user.button("Gear").waitFor();
    await user.checkAccessibility();
    await user.button("Add a cube").click();
    await user.press("Enter");
    await page.getByText("Click or tap a face").waitFor();
    cube = await user.hash();
    await user.click(LID);
    await page.getByText("Now pull it out").waitFor();
    await user.checkAccessibility();

    const above: Vec3 = [-1, -0.9, 1.6];
    const background = await user.colorAt(above);
    await user.hover([0, 0, 1.02]);
    await user.press("e");
    await user.hover([0, 0, 1.32]);
    assert.notDeepEqual(await user.colorAt(above), background, "the preview shows");
    assert.equal(await user.hash(), cube);
    await user.checkAccessibility();
    await user.click([0, 0, 1.32]);
    // It starts at 0.5, and the pointer adds 0.3.
    assert(Math.abs((await high())[2] - 1.8) < 0.03, `${await high()}`);
    assert.deepEqual([await user.faceCount(), await selected()], [10, 1]);
    assert.equal(await page.locator(".first-steps, .draft").count(), 0);
  });

  await step("typed numbers take arithmetic and units, and lose no character", async () => {
    const cases: [keys: string, high: Vec3][] = [
      ["agx1/2", [1.5, 1, 1]],
      ["agy1 cm - 2*4", [1, 3, 1]],
      ["agz2-", [1, 1, -1]],
      ["as150%", [1.5, 1.5, 1.5]],
      ["ez1", [1, 1, 2]],
      ["e1/2in", [1, 1, 13.7]],
      ["Dy3", [1, 4, 1]],
    ];
    for (const [keys, expected] of cases) {
      await startOver();
      await user.press(...[...keys].map((key) => key === "D" ? "Shift+D" : key), "Enter");
      assert.deepEqual([keys, await high()], [keys, expected]);
    }
    await startOver();
    await type("gz1/q\n");
    assert.equal(await readout(), "Move Z 1/q| = ?");
    assert.equal(await user.hash(), cube);
    await type("g");
    assert.equal(await readout(), "Move Z 1/qg| = ?", "a G in a number starts no slide");
    await user.press("Backspace", "Backspace", "4", "Enter");
    assert.deepEqual(await high(), [1, 1, 1.25]);

    const z = page.getByRole("group", { name: "Position" }).getByLabel("Z");
    await z.click();
    await type("1cm/\n");
    assert.deepEqual([await z.inputValue(), await z.getAttribute("aria-invalid")], ["1cm/", "true"]);
    await type("5\n");
    assert.deepEqual(await high(), [1, 1, 2]);
    await user.click([0, -1, 0]);
  });

  await step("inset follows the pointer, the wheel counts, and cancelling leaves nothing", async () => {
    await startOver();
    await user.hover([1, 1, 1]);
    await user.press("i");
    await user.click([0.8, 0.8, 1]);
    const area = await user.read(({ mesh, selection }) => mesh.area(selection.elements.value.faces[0]));
    assert(area > 0.5 && area < 2, `a margin of 0.2 leaves 2.56, and the pointer widens it: ${area}`);

    await startOver();
    await user.press("h");
    await page.mouse.wheel(0, 100);
    await eventually(() => form.getByLabel("Sides").inputValue(), "31");
    await user.press("ArrowDown", "1", "Enter");
    await eventually(() => user.read(({ mesh }) => mesh.vertexCount), 8 + 2 * 30);

    await startOver();
    await user.press("e", "Escape", "i");
    await page.mouse.click(600, 520, { button: "right" });
    assert.deepEqual([await user.hash(), await form.count(), await selected()], [cube, 0, 1]);
  });

  await step("a strength, an offset and a strip from an edge follow the pointer too", async () => {
    const field = async (label: string) => Number(await form.getByLabel(label, { exact: true }).inputValue());
    await page.mouse.move(500, 300);
    await user.press("Alt+Shift+S");
    await page.mouse.move(575, 300);
    assert.equal(await field("Strength"), 0.75);
    await user.press("Escape");

    await user.hover([0, 0, 1]);
    await user.press("Shift+D", "y");
    const start = await field("Offset Y");
    await user.hover([0, 0.5, 1]);
    assert(Math.abs(await field("Offset Y") - start - 0.5) < 0.06 && await field("Offset X") === 0);
    await user.press("Escape", "x", "2");
    await user.click([0.5, -1, 1]);
    await user.hover([0, -1, 1]);
    await user.press("e");
    await user.click([0, -1, 0.7]);
    // It starts at the edge's length, 2, and the pointer takes 0.3 off.
    assert(Math.abs((await high())[2] - 2.7) < 0.05, `${await high()}`);
    await startOver();
  });

  await step("an edit that is being adjusted comes back before any other is made", async () => {
    await type("i.5\n");
    await user.press("F9");
    await user.button("Delete").click();
    assert.equal(await user.read(({ mesh }) => [mesh.faceCount, mesh.area()].join()), "9,23");
    await startOver();
  });

  await step("Enter applies the open form, after orbiting and after a click elsewhere", async () => {
    await user.press("e", "Tab");
    await type("1in");
    await orbit();
    await type("/10");
    assert.equal(await form.locator(".reading").textContent(), "= 2.54 mm");
    await user.press("Enter");
    assert.deepEqual(await high(), [1, 1, 3.54]);
    for (const elsewhere of [() => user.click(LID), () => user.button("Face mode").click()]) {
      await startOver();
      await user.button("Extrude").click();
      await elsewhere();
      await user.press("Enter");
      assert.deepEqual(await high(), [1, 1, 1.5]);
    }
  });

  await step("the last tool is adjusted, or put back, until someone changes its result", async () => {
    await startOver();
    await type("e1\n");
    await user.press("F9");
    await type("1/4\n");
    assert.deepEqual([await high(), await user.faceCount()], [[1, 1, 1.25], 10]);
    const adjusted = await user.hash();
    await user.button(/^Adjust: Extrude/).click();
    await user.press("7", "Escape");
    await eventually(() => user.hash(), adjusted);
    await user.press("F9", "2", "Enter");
    assert.deepEqual(await high(), [1, 1, 3]);
    await user.press("Control+z");
    assert.equal(await user.hash(), cube, "however often it was adjusted, it is one step of undo");

    await startOver();
    await type("gz1\n");
    await user.press("F9", "3", "Enter");
    assert.deepEqual(await high(), [4, 1, 2]);
    await user.saved();
    const { document: peer } = await site.join();
    await eventually(() => peer.mesh.hash(), await user.hash());
    const adjust = user.button(/^Adjust: Move/);
    peer.edit({ op: "addVertex", position: [0, 0, -3] });
    await eventually(() => user.read(({ mesh }) => mesh.vertexCount), 9);
    assert(await adjust.isVisible());
    const corner = peer.mesh.vertices().find((vertex) => peer.mesh.position(vertex)[2] === 2)!;
    peer.edit({ op: "moveVertex", vertex: corner, to: [5, 0, 2] });
    await adjust.waitFor({ state: "detached" });
    peer.undo();
    peer.undo();
    await eventually(() => user.read(({ mesh }) => mesh.vertexCount), 8);
  });

  await step(
    "typing in a note fires no shortcut, and the browser gets neither Ctrl+S nor Ctrl+R",
    async () => {
      await startOver();
      await user.press("c");
      await user.click(LID);
      await type("fix");
      await orbit();
      await type(" edge");
      await user.click([0, -1, -0.8]);
      await type(" x1");
      const note = page.locator(".stage textarea");
      assert.deepEqual([await note.inputValue(), await user.hash()], ["fix edge x1", cube]);

      await page.evaluate(`globalThis.unclaimed = []; addEventListener("keydown", (event) =>
      event.ctrlKey && event.key !== "Control" && !event.defaultPrevented && unclaimed.push(event.key))`);
      await user.press("Control+r", "Control+a", "Control+s");
      await page.getByRole("dialog").getByLabel("Format").waitFor();
      await user.press("Control+s", "Control+r", "Escape");
      await page.getByRole("dialog").waitFor({ state: "detached" });
      await user.press("Escape", "Control+r");
      assert.deepEqual(await page.evaluate("unclaimed"), ["a"]);
      await user.press("Escape");
    },
  );

  await step("[, ], / and - work on German, French and Spanish keyboards", async () => {
    const session = await page.context().newCDPSession(page);
    async function press(key: string, [code, modifiers]: [string, number]) {
      for (const type of ["rawKeyDown", "keyUp"] as const) {
        await session.send("Input.dispatchKeyEvent", { type, key, code, modifiers });
      }
    }
    // Windows reports AltGr as Ctrl and Alt, and Linux as neither.
    const layouts = (altGr: number): [string, number][][] => [
      [["Digit8", altGr], ["Digit9", altGr], ["Digit7", SHIFT], ["Slash", 0]],
      [["Digit5", altGr], ["Minus", altGr], ["Period", SHIFT], ["Digit6", 0]],
      [["BracketLeft", altGr], ["BracketRight", altGr], ["Digit7", SHIFT], ["Slash", 0]],
    ];
    const pose = () => user.read(({ viewport }) => viewport.pose.value);
    for (const [open, close, slash, minus] of [...layouts(CTRL | ALT), ...layouts(0)]) {
      await user.click(LID);
      await press("]", close);
      assert.equal(await selected(), 5);
      await press("[", open);
      assert.equal(await selected(), 1);
      const before = await pose();
      await press("-", minus);
      await press("/", slash);
      await page.getByRole("combobox", { name: "Search commands" }).waitFor();
      assert.deepEqual(await pose(), { ...before, distance: before.distance * 1.25 });
      await user.press("Escape");
      await page.getByRole("dialog").waitFor({ state: "detached" });
      await user.press("+", "g", "z");
      await press("-", minus);
      await press("1", ["Digit1", SHIFT]);
      await press("/", slash);
      await user.press("4");
      assert.equal(await readout(), "Move Z -1/4| = -0.25 mm");
      await user.press("Escape");
    }
  });

  await step("in X-ray a click picks what is hidden, and another the next one there", async () => {
    const place = () =>
      user.read(({ mesh, selection }) => {
        const { vertices: [vertex], edges: [edge], faces: [face] } = selection.elements.value;
        return vertex
          ? mesh.position(vertex)
          : edge
          ? mesh.pointOnEdge(edge, 0.5)
          : face && mesh.centroid(face);
      });
    for (
      const [mode, point] of [["1", [-1, 1, -1]], ["2", [0, 1, -1]], ["3", [0, 0, -1]]] as [string, Vec3][]
    ) {
      await user.press("w", mode);
      await user.click(point);
      assert.notDeepEqual(await place(), point);
      await user.press("Alt+z", "Alt+a");
      await user.click(point);
      assert.deepEqual(await place(), point);
      if (mode === "3") {
        await user.click(point);
        assert.deepEqual(await place(), [0, -1, 0]);
      }
      await user.press("Alt+z");
    }
  });

  await step("F fills all five holes of a sample", async () => {
    await user.enter(`${site.url}/r/vase`);
    await user.button("Vase").click();
    await user.saved();
    const volume = () => user.read(({ mesh }) => mesh.isClosed() && Math.round(mesh.volume()));
    const whole = await volume();
    await user.press("Shift+Digit1");
    for (const z of [7, 17, 27, 37, 47]) await user.click([1.5, -15, z], "Shift");
    await user.press("x");
    assert.equal(await user.read(({ mesh }) => mesh.boundaryLoops().length), 5);
    await user.command("select boundaries");
    await eventually(selected, 20);
    await user.press("f");
    assert.equal(await volume(), whole);
  });

  await step("a large model stays on screen while it is moved, coloured and undone", async () => {
    const room = await site.join({}, "large");
    room.document.import(grid(100));
    await user.enter(`${site.url}/r/large`);
    const drawn = () => eventually(() => user.read(({ viewport }) => viewport.live.backlog), 0);
    await eventually(() => user.faceCount(), 20_000);
    await drawn();
    // For each frame that changes the backlog, notes how much of the canvas is covered.
    await user.read(({ viewport }) => {
      const frames: number[][] = [];
      Object.assign(globalThis, { coverage: frames });
      const copy = new OffscreenCanvas(64, 48).getContext("2d", { willReadFrequently: true })!;
      viewport.showGrid.value = false;
      viewport.backlog.subscribe((backlog) =>
        backlog > 0 && queueMicrotask(() => {
          copy.clearRect(0, 0, 64, 48);
          copy.drawImage(viewport.canvas, 0, 0, 64, 48);
          frames.push([
            backlog,
            copy.getImageData(0, 0, 64, 48).data.filter((x, at) => at % 4 === 3 && x).length,
          ]);
        })
      );
    });
    for (const keys of [["a", "g", "x", "1", "Enter"], ["p", "Enter"], ["Control+z"]]) {
      const before = await user.read(({ shown }) => shown.revision.value);
      await user.press(...keys);
      await eventually(async () => await user.read(({ shown }) => shown.revision.value) > before);
      await drawn();
    }
    const covered = (await page.evaluate("coverage") as number[][]).map(([, pixels]) => pixels);
    assert(covered.length > 0, "some frames were drawn in mid-edit");
    assert(Math.min(...covered) > Math.max(200, 0.9 * Math.max(...covered)), `${covered}`);
    assert.deepEqual(user.errors, []);
  });
});
