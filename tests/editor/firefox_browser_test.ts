/** The main flow in Firefox. Playwright drives only its own build of that, so this test uses Puppeteer. */
import assert from "node:assert/strict";
import type { Vec3 } from "../../core/mod.ts";
import { startSite } from "../client/site.ts";
import { findProgram } from "../programs.ts";
import { eventually } from "./visitor.ts";

const firefoxPath = findProgram("firefox-esr", "firefox");

/** Headless Firefox has WebGL 2 only with these settings. */
async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  return launch({
    browser: "firefox",
    executablePath: firefoxPath,
    timeout: 120_000,
    defaultViewport: { width: 1024, height: 640 },
    env: {
      ...Deno.env.toObject(),
      EGL_PLATFORM: "surfaceless",
      MOZ_WEBGL_FORCE_EGL: "1",
      LIBGL_ALWAYS_SOFTWARE: "1",
    },
    extraPrefsFirefox: { "webgl.force-enabled": true, "ui.prefersReducedMotion": 1 },
  });
}

Deno.test({
  name: "in Firefox, a newcomer models, adjusts, writes a note and is saved",
  ignore: !firefoxPath,
}, async () => {
  await using site = await startSite();
  await using browser = await launchFirefox();
  const page = await browser.newPage();
  const { keyboard, mouse } = page;
  const errors: unknown[] = [];
  page.on("pageerror", (error) => errors.push(error));
  page.setDefaultTimeout(60_000);
  const high = () => page.evaluate("meshloom.mesh.bounds()?.max") as Promise<Vec3>;
  const pixelOf = (point: Vec3) =>
    page.evaluate(`{
      const { x, y } = meshloom.viewport.view.value.project([${point}]);
      const { left, top } = meshloom.viewport.canvas.getBoundingClientRect();
      [Math.round(left + x), Math.round(top + y)];
    }`) as Promise<[number, number]>;
  async function orbit() {
    await mouse.move(600, 520);
    await mouse.down({ button: "right" });
    await mouse.move(610, 522);
    await mouse.up({ button: "right" });
  }

  await page.goto(`${site.url}/r/room`);
  await (await page.waitForSelector(".stage-empty .primary"))!.click();
  await page.waitForSelector(".draft");
  await orbit();
  await keyboard.press("Enter");
  await eventually(high, [1, 1, 1]);

  await mouse.click(...await pixelOf([-0.6, -0.3, 1]));
  await keyboard.type("ez1/2");
  await keyboard.press("Enter");
  await eventually(high, [1, 1, 1.5]);
  await keyboard.press("F9");
  await page.waitForSelector(".draft");
  await keyboard.type("1cm/50");
  await keyboard.press("Enter");
  await eventually(high, [1, 1, 1.2]);

  await mouse.move(...await pixelOf([0, 0, 1.2]));
  await keyboard.press("e");
  await mouse.click(...await pixelOf([0, 0, 1]));
  await eventually(async () => Math.abs((await high())[2] - 1.5) < 0.03);

  await keyboard.press("c");
  await mouse.click(...await pixelOf([0, -1, 0]));
  await page.waitForSelector(".stage textarea");
  await orbit();
  await keyboard.type("fix");
  await mouse.click(150, 500);
  await keyboard.type(" x/1");
  await keyboard.press("Enter");

  const { document } = await site.join();
  await eventually(() => page.evaluate("meshloom.pins.list.value.map((pin) => pin.note.text)"), ["fix x/1"]);
  await eventually(() => page.evaluate("document.querySelector('.save-state').textContent"), "Saved");
  await eventually(() => document.mesh.hash(), await page.evaluate("meshloom.mesh.hash()"));
  assert.deepEqual([document.mesh.faceCount, document.mesh.isClosed(), errors], [14, true, []]);
});
