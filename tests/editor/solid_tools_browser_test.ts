/** Solids and scans, finished with the mouse and the keys, and judged by formulas and by admesh. */
import assert from "node:assert/strict";
import { readMesh, type Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { assertNear } from "../core/assertions.ts";
import { admesh, assertWatertightStl, polygonArea } from "../core/edits/solids/solids.ts";
import { corpus, readCorpus } from "../corpus.ts";
import { eventually, Visitor } from "./visitor.ts";

/** A folder to save a picture of each stage in. */
const PICTURES = Deno.env.get("MESHLOOM_PICTURES");

Deno.test({ name: "solids and scans in the editor", ignore: !chromiumPath }, async (t) => {
  await using site = await startSite();
  await using browser = await launchChromium();
  await using maker = await Visitor.arrive(browser, { name: "Maker" });
  const { page } = maker;
  const form = page.locator(".draft");
  const volume = () => maker.read(({ mesh }) => mesh.volume());
  const picture = (name: string) => PICTURES && page.screenshot({ path: `${PICTURES}/${name}.png` });
  const wasmRequests: string[] = [];
  page.context().on(
    "request",
    (request) => request.url().endsWith("manifold.wasm") && wasmRequests.push(request.url()),
  );

  async function choose(menu: string, item: string) {
    await page.locator("nav").getByRole("button", { name: menu, exact: true }).click();
    await page.getByRole("menu").getByText(item).click();
  }
  async function addCube(values: Record<string, number>) {
    await choose("Add", "Add cube");
    await maker.apply(values);
    await maker.press("Home", "Alt+a");
  }
  async function exportStl() {
    await maker.press("Control+s");
    return await maker.download("stl");
  }

  await t.step("a bracket with two drilled holes", async (t) => {
    await maker.enter(`${site.url}/r/bracket`);
    await addCube({ Width: 60, Depth: 20, Height: 5 });
    await maker.click([0, 0, 2.5]);
    assert.deepEqual(wasmRequests, []);
    for (const across of [15, -15]) {
      await choose("Mesh", "Cut hole");
      await form.getByLabel("Diameter").fill("6");
      await form.getByLabel("Shift across").fill(String(across));
      await picture(`bracket-form${across}`);
      await maker.apply();
    }
    assertNear(await volume(), 5 * (1200 - 2 * polygonArea(3, 32)), 1e-6);
    const points = await maker.read(({ mesh }) => mesh.vertices().map((vertex) => mesh.position(vertex)));
    const isCorner = ([x, y]: Vec3) => Math.abs(x) === 30 && Math.abs(y) === 10;
    assert.deepEqual([points.filter(isCorner).length, points.length], [8, 8 + 4 * 32]);
    for (const [x, y, z] of points) {
      assertNear(Math.abs(z), 2.5, 1e-6);
      if (!isCorner([x, y, z])) assertNear(Math.hypot(Math.abs(x) - 15, y), 3, 1e-6);
    }
    await choose("Solid", "Check for printing");
    await page.getByText("The mesh is printable.").waitFor();
    await picture("bracket");
    await t.step({
      name: "admesh finds it watertight",
      ignore: !admesh,
      fn: async () => assertWatertightStl(await exportStl()),
    });
    await eventually(() => page.evaluate("caches.match('/assets/manifold.wasm').then(Boolean)"));
  });

  await t.step("a difference, and an open part that is refused, found and warned of", async () => {
    await maker.enter(`${site.url}/r/parts`);
    await addCube({ Size: 4 });
    await addCube({ Size: 2, X: 2, Y: -2, Z: 2 });
    await maker.press("a");
    await choose("Solid", "Difference");
    await picture("difference-form");
    await maker.apply();
    assertNear(await volume(), 63, 1e-9);
    await maker.press("Control+z", "Alt+a");
    await maker.click([2.5, -2.5, 3]);
    await maker.press("x", "a");
    await choose("Solid", "Union");
    await form.getByText(/is open along the edge from .* at \(\d, -\d, 3\)/).waitFor();
    await picture("open-operand");
    await maker.press("Escape");
    await choose("Solid", "Check for printing");
    await page.getByText("The open edges are selected.").waitFor();
    assert.equal(await maker.read(({ selection }) => selection.elements.value.edges.length), 4);
    await picture("print-check");
    await maker.button("Select the crossing faces").click();
    assert.equal(await maker.read(({ selection }) => selection.elements.value.faces.length), 6);
    await maker.press("Control+s");
    await page.getByLabel("Format").selectOption("3mf");
    await page.getByRole("dialog").getByText(/may not print. 4 edges are open/).waitFor();
    await picture("export-warning");
    await maker.press("Escape");
  });

  await t.step({
    name: "the bunny, filled and reduced to 5,000 faces",
    ignore: !corpus || !admesh,
    async fn() {
      await maker.enter(`${site.url}/r/bunny`);
      await maker.choose("bunny.obj", readCorpus("stanford-bunny.obj"), () => maker.press("Control+o"));
      await page.getByRole("dialog").locator("[type=submit]").click();
      await eventually(async () => await maker.faceCount() > 60_000);
      await page.getByRole("dialog").waitFor({ state: "detached" });
      await choose("Solid", "Remove loose parts");
      await maker.apply();
      assert.equal(await maker.read(({ mesh }) => mesh.vertexCount), 34_834);
      await choose("Solid", "Fill holes");
      await maker.apply();
      assert.ok(await maker.read(({ mesh }) => mesh.isClosed()));
      const filled = await volume(), faceCount = await maker.faceCount();

      await choose("Solid", "Decimate");
      await form.getByLabel("Or faces").fill("5000");
      await maker.button("Apply").click();
      await maker.button("Stop").click();
      await eventually(() => page.workers().length, 0);
      assert.equal(await maker.faceCount(), faceCount);
      await maker.button("Apply").click();
      await page.locator("[role=progressbar][aria-label=Decimate][aria-valuenow]").waitFor();
      await picture("bunny-progress");
      await form.waitFor({ state: "detached" });
      assert.equal(await maker.faceCount(), 5000);
      assertNear(await volume() / filled, 1, 0.01);
      await picture("bunny");
      const stl = await exportStl();
      assert.equal((await readMesh(stl)).polygons.faceStarts.length - 1, 5000);
      await assertWatertightStl(stl);
    },
  });
  assert.deepEqual(maker.errors, []);
});
