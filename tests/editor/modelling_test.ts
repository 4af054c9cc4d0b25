import assert from "node:assert/strict";
import { formats, readMesh, type Vec3, writeMesh } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { documentOf, grid } from "../core/shapes.ts";
import { inkscape, slotOnA4 } from "../core/formats/drawing/programs.ts";
import { PLATE_SVG, SLOT_SVG } from "./plate.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

async function meshOf(bytes: Uint8Array) {
  return documentOf((await readMesh(bytes)).polygons).doc.mesh;
}

function assertNear(actual: number, expected: number, share = 1e-3) {
  assert(Math.abs(actual / expected - 1) < share, `${actual} is not within ${share} of ${expected}`);
}

Deno.test({ name: "one person makes things in the editor", ignore: !chromiumPath }, async (t) => {
  const step = inOrder(t);
  await using site = await startSite();
  await using browser = await launchChromium();
  await using maker = await Visitor.arrive(browser, { name: "Maker" });
  const { page } = maker;
  const counts = () => maker.read(({ mesh }) => [mesh.vertexCount, mesh.faceCount]);
  const selected = () => page.locator(".status-bar strong").textContent();

  await step("a dropped drawing becomes a plate, and leaves as STL and SVG", async () => {
    await page.goto(site.url);
    await maker.button("Cube").waitFor();
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "Base Plate.svg"));
      return transfer;
    }, PLATE_SVG);
    await eventually(async () => {
      await page.dispatchEvent("main", "drop", { dataTransfer });
      return page.getByRole("dialog").isVisible();
    });
    assert.match((await page.getByRole("list", { name: "Warnings" }).textContent())!, /text/i);
    await maker.checkAccessibility();
    await maker.button("Create room").click();
    await maker.enter();
    assert(page.url().endsWith("/r/base-plate"));

    await maker.click([-35, -10, 0]);
    await maker.press("t");
    await maker.checkAccessibility();
    await maker.apply({ Thickness: 3 });
    await maker.saved();
    assert.equal(await maker.hash(), (await site.info("base-plate")).hash);

    await maker.press("Control+s");
    const plate = await meshOf(await maker.download("stl"));
    assert.deepEqual([plate.isClosed(), plate.vertexCount - plate.edgeCount + plate.faceCount], [true, 0]);
    assertNear(plate.volume(), 14_057.5);

    await maker.press("Control+s");
    await page.getByLabel("Only the selected face").check();
    assertNear((await meshOf(await maker.download("svg"))).area(), 14_057.5 / 3);
    await maker.press("Control+s");
    assertNear(
      (await meshOf(await maker.download("svg", { Draw: "A section across Y" }))).area(),
      80 * 3,
      5e-3,
    );
  });

  await step("a drawing is placed on a face as a cut-out", async () => {
    await maker.press("Control+z");
    await maker.choose("slot.svg", inkscape ? await slotOnA4() : SLOT_SVG, () => maker.press("Shift+H"));
    await page.getByLabel("Place", { exact: true }).selectOption("click");
    await maker.click([32, 0, 0]);
    await maker.apply();
    const holes = await maker.read(({ mesh }) =>
      mesh.holesOfFace(mesh.faces()[0]).map((hole) =>
        hole.reduce((sum, id) => sum + mesh.position(id)[0], 0) / hole.length
      )
    );
    assert.deepEqual(holes.map((x) => Math.abs(Math.round(x))).sort(), [0, 32]);
    assertNear(await maker.read(({ mesh }) => mesh.area()), 14_057.5 / 3 - 120 - 9 * Math.PI);
  });

  await step(
    "a bad file says why, and a good one replaces the mesh and comes out in every format",
    async () => {
      const hash = await maker.hash();
      await maker.choose("cut.obj", "v 0 0 0\nv 1 0 0\nf 1 2 9\n", () => maker.press("Control+o"));
      assert.match((await page.getByRole("alert").textContent())!, /cut\.obj, line 3/);
      assert(await maker.button("Import").isDisabled());
      await maker.press("Escape");
      assert.equal(await maker.hash(), hash);

      const source = documentOf(grid(12)).doc;
      await maker.choose(
        "sheet.dat",
        await writeMesh(source.mesh, { format: "ply" }),
        () => maker.press("Control+o"),
      );
      await page.getByLabel("Replace the mesh").check();
      await maker.button("Import").click();
      await eventually(counts, [169, 288]);
      for (
        const { name } of formats.filter(({ name }) => name !== "svg" && name !== "dxf")
      ) {
        await maker.press("Control+s");
        assertNear((await meshOf(await maker.download(name))).area(), source.mesh.area(), 1e-6);
      }
    },
  );

  await step("box, grow, linked and all select, and an illegal tool says why", async () => {
    await maker.press("Shift+Digit7", "1");
    await maker.drag(await maker.pixelOf([2.5, 2.5, 0]), await maker.pixelOf([4.5, 5.5, 0]));
    assert.equal(await selected(), "6 vertices selected");
    await maker.press("]");
    assert.equal(await selected(), "18 vertices selected");
    await maker.press("l", "3");
    assert.equal(await selected(), "288 faces selected");
    await maker.press("2", "Alt+a");
    await maker.click([5.5, 0, 0]);
    const flip = maker.button("Flip edge");
    await eventually(async () => /boundary/.test(await flip.getAttribute("aria-description") ?? ""));
    assert.equal(await flip.getAttribute("aria-disabled"), "true");
    await maker.press("a");
    assert.equal(await selected(), "456 edges selected");
  });

  await step(
    "the gizmo rotates and scales in snapped steps, and the wheel and a trackpad move the camera",
    async () => {
      const corner = () => maker.read(({ mesh }) => mesh.position(mesh.vertices()[0]));
      const [x, y] = await maker.pixelOf([6, 6, 0]);
      assert.deepEqual(await corner(), [0, 0, 0]);
      await maker.press("q", "Shift+R");
      await maker.drag([x + 52, y - 52], [x - 50, y - 54]);
      assert.deepEqual(await corner(), [12, 0, 0]);
      await maker.press("Shift+S");
      await maker.drag([x + 60, y], [x + 91, y]);
      assert.deepEqual(await corner(), [15, 0, 0]);
      await maker.press("q", "Shift+W");

      const pose = () => maker.read(({ viewport }) => viewport.pose.value), before = await pose();
      await page.mouse.wheel(0, -120);
      await eventually(async () => (await pose()).distance < before.distance);
      await page.mouse.wheel(30, 0);
      await eventually(async () => (await pose()).yaw > before.yaw);
    },
  );

  await step("every tool makes its edit", async () => {
    await maker.enter(`${site.url}/r/tools`);
    await maker.button("Add a cube").click();
    await maker.apply();
    await maker.press("Home");
    const cube = await maker.hash(), top: Vec3 = [-0.6, -0.3, 1];
    const front = { mode: "2", at: [[0.5, -1, 1]] as Vec3[] }, lid = { mode: "3", at: [top] };
    const corners = { mode: "1", at: [[-1, -1, 1], [1, 1, 1]] as Vec3[] };
    const cases: [start: typeof lid, steps: string, counts: number[]][] = [
      [lid, "e!", [12, 10]],
      [lid, "i! x", [12, 9]],
      [lid, "Shift+D! t!", [16, 12]],
      [lid, "d", [13, 9]],
      [lid, "Shift+T Control+x", [8, 6]],
      [lid, "h!", [72, 38]],
      [lid, "Shift+D! h!", [44, 7]],
      [lid, "Shift+D! h! Alt+h", [12, 7]],
      [lid, "x Alt+v!", [9, 5]],
      [{ mode: "3", at: [[1, 0.4, -0.5]] }, "Shift+M!", [12, 7]],
      [front, "Shift+K", [9, 6]],
      [front, "Alt+m", [7, 6]],
      [front, "x", [8, 4]],
      [corners, "j 2 Shift+F", [8, 7]],
      [{ mode: "2", at: [[0.5, -1, 1], [1, 0.5, 1]] }, "v", [9, 8]],
    ];
    async function start({ mode, at }: typeof lid) {
      await maker.press(mode, "Alt+a");
      for (const point of at) await maker.click(point, "Shift");
    }
    /** A key with an exclamation mark opens a form, which is applied as it is. */
    async function run(steps: string) {
      for (const step of steps.split(" ")) {
        await maker.press(...step.endsWith("!") ? [step.slice(0, -1), "Enter"] : [step]);
      }
    }
    async function undoAll() {
      for (let left = 4; await maker.hash() !== cube; left--) {
        assert(left > 0, "undo leads back to the cube");
        await maker.press("Control+z");
      }
    }
    for (const [from, steps, expected] of cases) {
      await start(from);
      await run(steps);
      await eventually(async () => [steps, await counts()], [steps, expected]);
      await undoAll();
    }

    for (const [steps, expected] of [["f", [8, 6]], ["Shift+E!", [10, 6]]] as const) {
      await start(lid);
      await run("x");
      await start(front);
      await run(steps);
      assert.deepEqual(await counts(), expected);
      await undoAll();
    }
    await start(lid);
    await run("x 1 Alt+a");
    await start({ mode: "1", at: [[-1, -1, 1], [1, 1, 1], [1, -1, 1]] });
    await run("f");
    assert.deepEqual(await counts(), [8, 6]);
    await undoAll();
    await start(front);
    await run("Shift+K");
    await start({ mode: "1", at: [[0, -1, 1]] });
    await run("Control+x");
    assert.deepEqual(await counts(), [8, 6]);
    await undoAll();

    const volume = () => maker.read(({ mesh }) => Math.round(100 * mesh.volume()) / 100);
    for (
      const [steps, expected] of [["Shift+N", -8], ["s z 2 Enter a s z 2 Enter", 16], [
        "a r z 9 0 Enter",
        8,
      ]] as const
    ) {
      await start(lid);
      await run(steps);
      assert.equal(await volume(), expected);
      await undoAll();
    }
    await start(lid);
    await run("Alt+Shift+S!");
    assert(await volume() < 7);
    await undoAll();
    await start(lid);
    const roof = "v -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\nv 0 0 4\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
    await maker.choose("roof.obj", roof, () => maker.press("y"));
    await eventually(volume, 12);
    await undoAll();
  });

  await step("colours, names and locks show, and a lock greys out what it forbids", async () => {
    await maker.press("3");
    await maker.click([-0.6, -0.3, 1]);
    await maker.command("color faces");
    await maker.button("Red").click();
    await maker.apply();
    await maker.press("F2");
    await maker.apply({ Name: "<b>lid</b>" });
    await maker.press("Shift+L");
    await eventually(async () =>
      /locked/.test(await maker.button("Delete").getAttribute("aria-description") ?? "")
    );
    await maker.press("Alt+a");
    await page.mouse.move(0, 0);
    const [red, green] = await maker.colorAt([-0.6, -0.3, 1]);
    assert(red > green + 60, `the lid is red, not ${[red, green]}`);
    await maker.button(/<b>lid<\/b>/).click();
    assert.equal(await selected(), "1 face selected");
    await maker.press("Alt+l", "x");
    assert.equal(await maker.faceCount(), 5);
  });

  await step("menus, the palette and the help are accessible, and the console has no error", async () => {
    for (
      const open of [
        () => maker.button("Mesh").click(),
        () => maker.press("Control+k"),
        () => maker.press("?"),
      ]
    ) {
      await open();
      await page.locator("dialog, [role=menu]").waitFor();
      await maker.checkAccessibility();
      await maker.press("Escape");
    }
    assert.deepEqual(maker.errors, []);
  });
});
