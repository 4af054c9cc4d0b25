/** Whole models, made with the mouse and the keys alone and judged by formulas. */
import assert from "node:assert/strict";
import type { Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

/** A folder to save a picture of each stage in. */
const PICTURES = Deno.env.get("MESHLOOM_PICTURES");

function assertNear(actual: number, expected: number, tolerance = 1e-6) {
  assert(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

/** The volume under a top whose rim is rounded by `segments` chords of a quarter circle: a stack of prismatoids. */
function roundedVolume(width: number, depth: number, radius: number, segments: number) {
  const area = (inset: number) => (width - 2 * inset) * (depth - 2 * inset);
  let volume = 0;
  for (let step = 0; step < segments; step++) {
    const [low, high] = [step, step + 1].map((each) => each * Math.PI / 2 / segments);
    const [a, b] = [low, high].map((angle) => radius * (1 - Math.cos(angle)));
    volume += radius * (Math.sin(high) - Math.sin(low)) * (area(a) + 4 * area((a + b) / 2) + area(b)) / 6;
  }
  return volume;
}

Deno.test({ name: "polygon tools and exact sizes in the editor", ignore: !chromiumPath }, async (t) => {
  await using site = await startSite();
  await using browser = await launchChromium();
  await using maker = await Visitor.arrive(browser, { name: "Maker" });
  const { page } = maker;
  const volume = () => maker.read(({ mesh }) => mesh.volume());
  const points = () => maker.read(({ mesh }) => mesh.vertices().map((vertex) => mesh.position(vertex)));
  const topology = () =>
    maker.read(({ mesh }) => [mesh.isClosed(), mesh.vertexCount - mesh.edgeCount + mesh.faceCount]);
  const selected = () => page.locator(".status-bar strong").textContent();
  const picture = (name: string) => PICTURES && page.screenshot({ path: `${PICTURES}/${name}.png` });

  async function assertHas(point: Vec3, tolerance = 1e-6) {
    const distances = (await points()).map((each) => Math.hypot(...each.map((x, axis) => x - point[axis])));
    assert(
      Math.min(...distances) <= tolerance,
      `the nearest vertex is ${Math.min(...distances)} from ${point}`,
    );
  }
  /** Types characters and then Enter. */
  async function enter(text: string) {
    await maker.press(...text, "Enter");
  }
  async function clickHolding(keys: string[], point: Vec3) {
    for (const key of keys) await page.keyboard.down(key);
    await maker.click(point);
    for (const key of keys) await page.keyboard.up(key);
  }
  /** The palette runs a command only after it has closed. */
  async function command(search: string) {
    await maker.command(search);
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await page.evaluate("new Promise((resolve) => setTimeout(resolve))");
  }
  async function wheelUp(notches: number, shows: () => Promise<unknown>, expected: unknown) {
    for (let notch = 0; notch < notches; notch++) await page.mouse.wheel(0, -120);
    await eventually(shows, expected);
  }
  async function startWith(room: string, shape: string, values: Record<string, number>) {
    await maker.enter(`${site.url}/r/${room}`);
    await command(`Add ${shape}`);
    await picture(`${room}-form`);
    await maker.apply(values);
    await maker.press("Home", "w");
  }

  await t.step("a table with bevelled edges", async () => {
    await startWith("table", "cube", { Width: 120, Depth: 80, Height: 4 });
    const cuts: [Vec3, string][] = [
      [[10, -40, 2], "0.8"],
      [[10, -40, 2], "-7/9"],
      [[60, 0, 2], "0.7"],
      [[60, 0, 2], "-11/17"],
    ];
    for (const [edge, slide] of cuts) {
      await maker.press("Control+r");
      await maker.click(edge);
      await enter(slide);
    }
    assert.equal(await selected(), "8 edges selected");
    await maker.press("3", "Alt+Shift+Digit7", "Alt+a");
    await maker.click([54, 34, -2]);
    await maker.press("Shift+G");
    await enter("area");
    await eventually(selected, "8 faces selected");
    await maker.press("Alt+a");
    for (const x of [-54, 54]) for (const y of [-34, 34]) await maker.click([x, y, -2], "Shift");
    await enter("e60");
    const legs = 4 * 12 * 12 * 60;
    assertNear(await volume(), 120 * 80 * 4 + legs);

    await maker.press("Shift+Digit0", "Home");
    await maker.click([0, 0, 2]);
    await command("Select coplanar");
    await command("Select outline");
    assert.equal(await selected(), "12 edges selected");
    await maker.hover([0, -40, 2]);
    await maker.press("Control+b");
    await wheelUp(3, () => page.getByLabel("Segments").inputValue(), "4");
    await maker.press("2");
    await picture("table-bevel");
    await maker.press("Enter");
    assertNear(await volume(), 120 * 80 * 2 + roundedVolume(120, 80, 2, 4) + legs);
    assert.deepEqual(await topology(), [true, 2]);
    await maker.press("Alt+a");
    await picture("table");
  });

  await t.step("a smooth mug with a bridged handle", async () => {
    await startWith("mug", "cylinder", { Size: 80, Height: 100, Segments: 8 });
    const onWall = (z: number): Vec3 => [20 + 10 * Math.SQRT2, -10 * Math.SQRT2, z];
    await maker.hover([20 * Math.SQRT2, -20 * Math.SQRT2, 0]);
    await maker.press("Control+r");
    await wheelUp(5, () => page.locator(".readout").textContent(), "Loop cut   6 cuts");
    await picture("mug-loop-cut");
    await maker.press("Enter", "Enter", "3");
    await maker.click([0, 0, 50]);
    await enter("i6");
    await enter("e-8");
    await enter("e-82");
    const octagon = (apothem: number) => 8 * apothem ** 2 * Math.tan(Math.PI / 8);
    const apothem = 40 * Math.cos(Math.PI / 8);
    assertNear(await volume(), 100 * octagon(apothem) - 90 * octagon(apothem - 6));

    await maker.click(onWall(200 / 7));
    await maker.click(onWall(-200 / 7), "Shift");
    await enter("i4");
    await maker.press("Shift+B");
    await maker.apply({ Segments: 6 });
    const cageCorners = await maker.read(({ mesh }) => 2 * mesh.edgeCount);
    await maker.press("a", "Control+1", "Enter", "Control+1", "Enter", "Alt+a", "Shift+Digit1", "Home");
    assert.deepEqual([await topology(), await maker.faceCount()], [[true, 0], 4 * cageCorners]);
    // Away from the handle the wall is a cubic B-spline. Two steps weigh a vertex and its neighbours as 5 : 22 : 5.
    await assertHas([-40 * (22 + 10 * Math.cos(Math.PI / 4)) / 32, 0, 50 / 7]);
    const handle = (await points()).filter(([x, y, z]) => Math.hypot(x, y) > 40 && Math.abs(z) < 5);
    assert(
      handle.length > 0 && handle.every(([x, y]) => Math.hypot(x, y) > 48),
      "a finger fits in the handle",
    );
    await page.mouse.move(500, 300);
    await maker.press("ArrowDown", "ArrowUp", "ArrowUp", "ArrowUp");
    await picture("mug");
  });

  await t.step("on a cube", async (t) => {
    const step = inOrder(t);
    await startWith("cube", "cube", {});
    const cube = await maker.hash();
    async function startOver(mode: string) {
      for (let left = 5; await maker.hash() !== cube; left--) {
        assert(left > 0, "undo leads back to the cube");
        await maker.press("Control+z");
      }
      await maker.press(mode, "Alt+a");
    }

    await step("a loop cut, an edge and a vertex slide with the pointer", async () => {
      await maker.press("Control+r");
      await maker.click([1, -1, 0]);
      await maker.hover([1, -1, 0.5]);
      await maker.press("Enter");
      await assertHas([1, -1, 0.5], 0.06);
      await maker.hover([0, 0, 0.5]);
      await maker.press("g", "g");
      await maker.hover([0, 0, -0.25]);
      await maker.press("Enter");
      assert.equal((await points()).filter(([, , z]) => z < 0 && z > -0.5).length, 4);
      assertNear(await volume(), 8);

      await startOver("1");
      await maker.click([1, -1, 1]);
      await maker.press("Shift+V");
      await maker.hover([0, -1, 1]);
      await enter(".25");
      await assertHas([0.5, -1, 1]);
    });

    await step("clicks select loops, rings and paths", async () => {
      await startOver("2");
      await maker.press("Control+r");
      await maker.click([1, -1, 0]);
      await maker.press("Enter", "Alt+a");
      await clickHolding(["Alt"], [0, -1, 0]);
      assert.equal(await selected(), "4 edges selected");
      await clickHolding(["Control", "Alt"], [0, -1, 0]);
      assert.equal(await selected(), "6 edges selected");
      await maker.press("1");
      await maker.click([1, -1, 1]);
      await clickHolding(["Control"], [1, -1, -1]);
      assert.equal(await selected(), "3 vertices selected");
    });

    await step("the knife cuts across two faces, and the ruler measures", async () => {
      await startOver("3");
      await maker.press("k");
      for (const point of [[0, 1, 1], [0, -1, 1], [1, -1, -1]] as Vec3[]) await maker.click(point);
      await picture("knife");
      await maker.press("Enter");
      assert.equal(await maker.faceCount(), 8);
      await assertHas([0, -1, 1]);
      await maker.press("u");
      for (const point of [[-0.98, -1, 0.98], [1, 1, -0.97]] as Vec3[]) await maker.click(point);
      assert.match((await page.locator(".readout").textContent())!, /3\.464.*X 2, +Y 2, +Z 2/);
      await maker.press("Escape");
    });

    await step("a move snaps to the mesh, follows the normal, and takes its neighbours along", async () => {
      await startOver("1");
      await maker.click([1, -1, 1]);
      await command("Snap to: edge middles");
      await maker.hover([1, -1, 1]);
      await maker.press("g");
      await maker.click([-1, -1, 0.03]);
      await assertHas([-1, -1, 0], 0);
      await maker.press("q");

      await startOver("3");
      await maker.click([1, 0, 0]);
      await command("Axes: normal");
      await enter("gz3");
      await assertHas([4, 1, 1]);
      await command("Axes: global");

      await startOver("3");
      await maker.click([0, 0, 1]);
      await maker.press("o", "g", "z", "1");
      await picture("proportional");
      await maker.press("Enter", "o", "F9");
      await maker.apply({ Reach: 4 });
      await assertHas([1, 1, 2]);
      await assertHas([1, 1, -0.5]);
    });

    assert.deepEqual(maker.errors, []);
  });
});
