import assert from "node:assert/strict";
import type { WebSocketRoute } from "playwright-core";
import type { Vec3 } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { matrixOf, moving } from "../core/motions.ts";
import { runServer } from "../server/running.ts";
import { until } from "../server/waiting.ts";
import { eventually, inOrder, Visitor } from "./visitor.ts";

const API = "/api/rooms/tower";
const TOP: Vec3 = [-0.6, -0.3, 1];
/** Set it to a folder to look at the pictures. */
const PICTURES = Deno.env.get("MESHLOOM_SCREENSHOTS");

Deno.test(
  { name: "offline work that cannot merge is seen and brought back", ignore: !chromiumPath },
  async (t) => {
    const step = inOrder(t);
    await using server = await runServer({ compactEdits: 4, lineageEdits: 0 });
    const edit = (body: unknown) => server.json(`POST ${API}/edits`, body);
    await using browser = await launchChromium();
    await using bob = await Visitor.arrive(browser, { name: "Bob" });
    const { page } = bob;
    const sockets: WebSocketRoute[] = [];
    let isOffline = false;
    await page.routeWebSocket(
      /\/sync\//,
      (socket) => isOffline ? socket.close() : sockets.push(socket.connectToServer(), socket),
    );
    const volume = () => bob.read(({ mesh }) => Math.round(mesh.volume()));
    const row = page.getByRole("button", { name: /3 edits by .* skipped/ });
    const picture = (name: string) => PICTURES && page.screenshot({ path: `${PICTURES}/${name}.png` });

    await step("three skipped edits raise one notice", async () => {
      await edit({ op: "addPrimitive", shape: "cube", size: 2 });
      await bob.enter(`${server.url}/r/tower`);
      await eventually(() => bob.faceCount(), 6);
      isOffline = true;
      await Promise.all(sockets.splice(0).map((socket) => socket.close()));
      await bob.press("3");
      await bob.click(TOP);
      const [top, outline] = await bob.read(({ selection, mesh }) => {
        const [face] = selection.elements.value.faces;
        return [face, mesh.verticesOfFace(face)];
      });
      for (const faces of [10, 14, 18]) {
        await bob.press("e", "1", "Enter");
        await eventually(() => bob.faceCount(), faces);
      }
      await edit({ op: "removeFaces", faces: [top] });
      const { faces } = await edit({ op: "addFace", outline });
      await edit({ op: "extrude", faces, distance: 1 });
      await edit({ op: "transform", faces, matrix: matrixOf(moving([-2, 0, 0])) });
      isOffline = false;
      await page.getByText("3 edits of yours could not be merged").waitFor();
      await bob.saved();
      assert.equal(await page.locator(".toast").count(), 1);
      await picture("notice");
    });

    await step("both versions are drawn in place, in either theme", async () => {
      await bob.button("Compare").click();
      await bob.button("Use mine").waitFor();
      for (const colorScheme of ["light", "dark"] as const) {
        await page.emulateMedia({ colorScheme });
        await eventually(async () => {
          const [red, green, blue] = await bob.colorAt([0, -1, 3.5]);
          return green > red + 20 && green > blue + 20;
        });
        const [red, green, blue] = await bob.colorAt([-2.2, -1, 1.85]);
        assert(red > green + 20 && blue > green + 20, `theirs is drawn in ${[red, green, blue]}`);
        await bob.checkAccessibility();
        await picture(colorScheme);
      }
    });

    await step("each choice is one edit, and undo opens the conflict again", async () => {
      for (const [choice, expected] of [["Keep theirs", 12], ["Keep both", 32], ["Use mine", 20]] as const) {
        await bob.button(choice).click();
        await page.getByText("No conflicts").waitFor();
        assert.equal(await volume(), expected);
        await bob.press("Control+z");
        await row.click();
        assert.equal(await volume(), 12);
      }
      await bob.saved();
    });

    await step("history counts the skipped edits apart, and shows what their author saw", async () => {
      await page.getByRole("tab", { name: "History" }).click();
      const save = page.getByRole("listitem").filter({ hasText: /skipped/ }).first();
      await save.getByRole("button", { name: /List the edits/ }).click();
      await save.getByRole("button", { name: /Extrude.*skipped/ }).last().click();
      await eventually(volume, 20);
      await bob.checkAccessibility();
      await picture("history");
      await bob.button("Export").click();
      assert.equal(new TextDecoder().decode(await bob.download("obj")).match(/^f /gm)!.length, 18);
      await bob.button("Back to now").click();
    });

    await step("after compaction and a reload, the work still comes back", async () => {
      const goal = await server.metric("checkpoints_total") + 3;
      await until(async () => {
        await edit({ op: "addVertex", position: [0, 0, 0] });
        return await server.metric("checkpoints_total") >= goal;
      });
      await page.reload();
      await bob.enter();
      await page.getByRole("tab", { name: /Conflicts/ }).click();
      await row.click();
      await bob.button("Use mine").click();
      await eventually(volume, 20);
      await bob.saved();
      assert.deepEqual([await server.json(`GET ${API}/conflicts`), bob.errors], [{ conflicts: [] }, []]);
    });
  },
);
