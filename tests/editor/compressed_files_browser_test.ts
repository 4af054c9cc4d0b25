/** Decoders need WebAssembly and a file, which the server's sandbox and the editor's content security policy must allow. */
import assert from "node:assert/strict";
import { gzipSync, strToU8, zipSync } from "fflate";
import { readMesh } from "../../core/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { cubeMesh, dracoCube, meshoptCube, modelPart, packageOf } from "../core/formats/packages.ts";
import { page } from "../core/formats/svg/drawings.ts";
import { assertMesh } from "../core/repair/figures.ts";
import { projectPath, succeed } from "../process.ts";
import { tempFolder } from "../server/folder.ts";
import { spawn, START_TASK } from "../server/process.ts";
import { eventually, Visitor } from "./visitor.ts";

Deno.test("compressed models open over HTTP, on the command line and in the editor", async (t) => {
  const threeMf = packageOf(modelPart(`<object id="1">${cubeMesh()}</object>`));
  const files = Object.entries({
    "draco.glb.gz": gzipSync(await dracoCube()),
    "meshopt.zip": zipSync({ "cube.glb": await meshoptCube() }),
    "cube.3mf": threeMf,
  });
  const several = zipSync({ "a.3mf": threeMf, "b.obj": new Uint8Array(1) });
  using folder = tempFolder();
  await using server = spawn([...START_TASK, "--port", "0", "--data", `${folder.path}/data`]);
  const url = await server.url();
  const assertCubes = async (bytes: Uint8Array, count: number) =>
    assertMesh((await readMesh(bytes)).polygons, { faces: 12 * count, boundary: 0, volume: count });

  await t.step("HTTP", async () => {
    for (const [i, body] of [...files.map(([, bytes]) => bytes), several].entries()) {
      const query = body === several ? "?entry=a.3mf" : "";
      const response = await fetch(`${url}/api/rooms/r${i}/import${query}`, { method: "POST", body });
      assert.ok(response.ok, await response.text());
      const exported = await fetch(`${url}/api/rooms/r${i}/export?format=3mf`);
      assert.equal(exported.headers.get("Content-Type"), "model/3mf");
      await assertCubes(await exported.bytes(), 1);
    }
  });

  await t.step("only the file worker's script holds the decoders", async () => {
    const marks = ["DecoderBuffer", "decodeGltfBuffer", "LWPOLYLINE", "End of central directory"];
    for (const [name, expected] of [["editor.js", []], ["file_worker.js", marks]] as const) {
      const script = await (await fetch(`${url}/assets/${name}`)).text();
      assert.deepEqual(marks.filter((mark) => script.includes(mark)), expected);
    }
  });

  await t.step("the command line", async () => {
    Deno.writeFileSync(`${folder.path}/in.zip`, zipSync({ "../a.glb.gz": files[0][1], "b.3mf": threeMf }));
    const words = ["convert", "in.zip", "out.3mf", "--entry", "a.glb.gz"];
    await succeed(Deno.execPath(), ["run", "-A", projectPath("client/cli/main.ts"), ...words], {
      cwd: folder.path,
    });
    await assertCubes(Deno.readFileSync(`${folder.path}/out.3mf`), 1);
  });

  await t.step({
    name: "the editor",
    ignore: !chromiumPath,
    async fn() {
      await using browser = await launchChromium();
      await using maker = await Visitor.arrive(browser, { name: "Maker" });
      await maker.enter(`${url}/r/editor`);
      for (const [i, [name, bytes]] of files.entries()) {
        await maker.choose(name, bytes, () => maker.press("Control+o"));
        await maker.page.getByRole("dialog").getByRole("button", { name: "Import", exact: true }).click();
        await eventually(() => maker.read(({ mesh }) => mesh.faceCount), 12 * (i + 1));
        await maker.page.getByRole("dialog").waitFor({ state: "detached" });
      }
      await maker.choose("parts.zip", several, () => maker.press("Control+o"));
      await maker.page.getByRole("alert").getByText(/several models: "a.3mf", "b.obj"/).waitFor();
      await maker.page.getByLabel("Model in the archive").selectOption("a.3mf");
      await maker.page.getByRole("dialog").getByText(/3MF · 12 faces/).waitFor();
      await maker.press("Escape");
      await maker.page.getByRole("dialog").waitFor({ state: "detached" });
      const unclosed = page('<path d="M0 0H80V80H0V2" fill="none" stroke="red"/>');
      await maker.choose("part.svgz", gzipSync(strToU8(unclosed)), () => maker.press("Control+o"));
      await maker.page.getByRole("alert").getByText(/allow a wider gap/).waitFor();
      await maker.page.getByRole("dialog").getByText("Options").click();
      assert.equal(await maker.page.getByLabel("Cut only layers").count(), 0);
      await maker.page.getByLabel("Close gaps up to").fill("3");
      await maker.page.getByRole("dialog").getByText(/SVG · 1 face/).waitFor();
      await maker.button("Cancel").click();
      await maker.page.getByRole("dialog").waitFor({ state: "detached" });
      await maker.press("Control+s");
      await assertCubes(await maker.download("3mf"), 3);
      assert.deepEqual(maker.errors, []);
    },
  });
});
