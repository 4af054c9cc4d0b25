import assert from "node:assert/strict";
import { MeshDocument, readMesh, writeMesh } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { decorated, grid } from "../core/shapes.ts";
import { projectPath, succeed } from "../process.ts";
import { tempFolder } from "../server/folder.ts";
import { runServer } from "../server/running.ts";
import { eventually, Visitor } from "./visitor.ts";

Deno.test("a textured model goes in and out whole over HTTP, on the command line and in the editor", async (t) => {
  const image = Deno.readFileSync(projectPath("docs/images/editor.png"));
  const doc = new MeshDocument();
  const { faces } = doc.import({ ...decorated(grid(2)), faceColors: undefined });
  const baseColorTexture = await doc.assets.addTexture({ bytes: image, mimeType: "image/png" });
  doc.assets.addMaterial({ name: "Wood", baseColorTexture }, faces);
  const model = await writeMesh(doc.mesh, { format: "glb" });
  async function assertWhole(file: Uint8Array) {
    const { materials, images } = (await readMesh(file)).polygons.assets!;
    assert.deepEqual(materials!.map(({ name }) => name), ["Wood"]);
    assert.deepEqual(images!.map(({ bytes }) => new Uint8Array(bytes)), [image]);
  }
  await using server = await runServer();
  const exported = async (room: string) =>
    (await server.request(`GET /api/rooms/${room}/export?format=glb`)).bytes();

  await t.step("HTTP", async () => {
    await server.json("POST /api/rooms/http/import", model);
    await server.restart();
    await assertWhole(await exported("http"));
  });

  await t.step("the command line", async () => {
    using folder = tempFolder();
    const cli = (...words: string[]) =>
      succeed(Deno.execPath(), [
        "run",
        "-A",
        projectPath("client/cli/main.ts"),
        ...words,
        "--server",
        server.url,
      ], {
        cwd: folder.path,
      });
    await cli("export", "http", "model.glb");
    await cli("import", "cli", "model.glb");
    await assertWhole(await exported("cli"));
  });

  await t.step({
    name: "the editor",
    ignore: !chromiumPath,
    async fn() {
      await using browser = await launchChromium();
      await using maker = await Visitor.arrive(browser, { name: "Maker" });
      await maker.enter(`${server.url}/r/editor`);
      await maker.choose("model.glb", model, () => maker.press("Control+o"));
      await maker.page.getByRole("dialog").getByRole("button", { name: "Import", exact: true }).click();
      await eventually(() => maker.read(({ mesh }) => mesh.faceCount), 8);
      await maker.saved();
      await assertWhole(await exported("editor"));

      await maker.enter(`${server.url}/r/cli`);
      await maker.press("Control+s");
      await assertWhole(await maker.download("glb"));
    },
  });
});
