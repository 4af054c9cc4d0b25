/** `deno task screenshots`: takes the pictures in docs/images from the real editor. */
import { fileURLToPath } from "node:url";
import type { Vec3 } from "../../core/mod.ts";
import { launchChromium } from "../browser.ts";
import { startSite } from "../client/site.ts";
import { buildLighthouse } from "./lighthouse.ts";
import { PLATE_SVG, SLOT_SVG } from "./plate.ts";
import { eventually, Visitor } from "./visitor.ts";

await using site = await startSite();
await using browser = await launchChromium();

async function shoot(visitor: Visitor, name: string) {
  // Buttons and panels follow a change after a short delay.
  await visitor.page.waitForTimeout(600);
  await visitor.page.screenshot({
    path: fileURLToPath(new URL(`../../docs/images/${name}.png`, import.meta.url)),
  });
  if (visitor.errors.length > 0) throw new Error(visitor.errors.join("\n"));
  console.log(`docs/images/${name}.png`);
}

/** A peer who has selected the faces that `chooses` picks by their middles, and points at `cursor`. */
async function colleague(
  name: string,
  color: string,
  cursor: Vec3,
  chooses: (middle: Vec3, group?: string) => boolean,
) {
  const { document: doc, presence, awareness } = await site.join({ name }, "lighthouse");
  const faces = doc.mesh.faces().filter((face) => chooses(doc.mesh.centroid(face), doc.mesh.faceGroup(face)));
  doc.shareSelection(doc.selection({ faces }), awareness);
  presence.set({ color, cursor: doc.anchor({ position: cursor }).position });
  return doc;
}

async function theEditor() {
  const builder = await site.join({}, "lighthouse");
  buildLighthouse(builder.document);
  await builder.saved();
  builder.close();
  const viewport = { width: 1280, height: 800 };
  await using host = await Visitor.arrive(browser, { name: "Modeller", color: "#13854e" }, {
    viewport,
    deviceScaleFactor: 1.5,
    colorScheme: "dark",
  });
  await host.enter(`${site.url}/r/lighthouse`);
  await colleague(
    "Designer",
    "#7c4dff",
    [-0.9, -0.8, 5.8],
    ([, , z], group) => group === "Tower" && z > 5.1 && z < 6.4,
  );
  const reviewer = await colleague(
    "Reviewer",
    "#1a6fe0",
    [0.5, -6.2, 0.9],
    ([x, y, z], group) => group === "Island" && Math.abs(x) < 2.6 && y < -5 && z > 0.5 && z < 1.3,
  );
  reviewer.threads.start({
    at: { position: [-0.6, -0.2, 9] },
    text: "Make the lamp room taller?",
    author: "Reviewer",
  });
  await host.read((editor) =>
    editor.view.look({ ...editor.viewport.pose.value, target: [0, 0, 4.3], distance: 30, pitch: 0.33 })
  );
  await host.click([3.24, -0.6, 2.7]);
  await host.button("Pin 1").click();
  await host.page.mouse.move(600, 790);
  await shoot(host, "editor");
}

async function theWalkthrough() {
  await using maker = await Visitor.arrive(browser, { name: "Maker", color: "#1a6fe0" }, {
    viewport: { width: 1180, height: 760 },
  });
  await maker.page.goto(site.url);
  await maker.choose("plate.svg", PLATE_SVG, () => maker.button("From a file").click());
  await eventually(() => maker.button("Create room").isEnabled());
  await shoot(maker, "walkthrough-import");
  await maker.button("Create room").click();
  await maker.enter();

  await maker.click([-35, -10, 0]);
  await maker.choose("slot.svg", SLOT_SVG, () => maker.press("Shift+H"));
  await maker.page.getByLabel("Shift across").fill("32");
  await shoot(maker, "walkthrough-cut-out");
  await maker.apply();

  await maker.press("t");
  await maker.page.getByLabel("Thickness").fill("3");
  await shoot(maker, "walkthrough-thicken");
  await maker.apply();

  await maker.press("Control+s");
  await maker.page.getByLabel("Format").selectOption("svg");
  await maker.page.getByLabel("Only the selected face").check();
  await maker.page.getByLabel("Kerf").fill("0.2");
  await shoot(maker, "walkthrough-export");
}

await theEditor();
await theWalkthrough();
