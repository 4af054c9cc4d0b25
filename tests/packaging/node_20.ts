/** Runs the built package on Node 20, the oldest engine that it supports. */
import assert from "node:assert/strict";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync, zipSync } from "fflate";
import manifest from "../../package.json" with { type: "json" };
import { cubeMesh, dracoCube, meshoptCube, modelPart, packageOf } from "../core/formats/packages.ts";
import { controlsFor, FIXTURES, readLogs } from "../core/rules/fixtures.ts";
import { launch, projectPath, succeed } from "../process.ts";

const REPLAY = `
  import { readFileSync } from "node:fs";
  import { deviations } from "./replay_log.js";
  const found = deviations(JSON.parse(readFileSync("logs.json", "utf8")));
  console.log(JSON.stringify({ major: parseInt(process.versions.node), found }));`;

/** Compiles the tests' own replayer into `cwd`, with its imports of the core turned to the installed package. */
async function compileReplayer(app: string, cwd: string): Promise<void> {
  const names = ["replay_log.ts", "answers.ts"];
  for (const name of names) {
    const source = (await readFile(projectPath(`tests/core/rules/${name}`), "utf8"))
      .replaceAll('"../../../core/', `"../node_modules/${manifest.name}/dist/core/`)
      .replaceAll('.ts";', '.js";');
    await writeFile(join(cwd, name), source);
  }
  const flags = ["--noCheck", "--noResolve", "--module", "nodenext", "--target", "es2023"];
  await succeed(join(app, "node_modules/.bin/tsc"), [...flags, ...names], { cwd });
}

/** Adds its steps to a test that has installed the package, Yjs and TypeScript in the folder `app`. */
export async function tryOnNode20(t: Deno.TestContext, app: string): Promise<void> {
  const ignore = !(await succeed("node", ["--version"])).startsWith("v20.");
  const cwd = join(app, "node_20");
  await mkdir(cwd);

  await t.step({
    name: "Node 20 replays every recorded log",
    ignore,
    async fn() {
      const logs = FIXTURES.flatMap(readLogs);
      const controls = controlsFor(logs);
      await compileReplayer(app, cwd);
      await writeFile(join(cwd, "logs.json"), JSON.stringify([...logs, ...controls]));
      await writeFile(join(cwd, "replay.js"), REPLAY);
      const result = JSON.parse(await succeed("node", ["replay.js"], { cwd }));
      assert.deepEqual(result, { major: 20, found: controls.map(({ name }) => name) });
    },
  });

  await t.step({
    name: "Node 20 reads Draco, meshopt, 3MF, ZIP, gzip, DXF and SVG, and writes 3MF, DXF and SVG",
    ignore,
    async fn() {
      const files = [
        gzipSync(await dracoCube()),
        zipSync({ "cube.glb": await meshoptCube() }),
        packageOf(modelPart(`<object id="1">${cubeMesh()}</object>`)),
      ];
      await Promise.all(files.map((bytes, i) => writeFile(join(cwd, `model${i}`), bytes)));
      const program = `
        import { readFileSync } from "node:fs";
        import { readMesh, writeMesh } from "${manifest.name}";
        for (const name of ["model0", "model1", "model2"]) {
          const written = await writeMesh((await readMesh(readFileSync(name))).polygons, { format: "3mf" });
          console.log((await readMesh(written)).polygons.corners.length);
        }
        const { polygons } = await readMesh(readFileSync("model2"));
        for (const format of ["dxf", "svg"]) {
          const read = await readMesh(await writeMesh(polygons, { format }));
          console.log(read.format, read.polygons.faceStarts.length - 1);
        }`;
      await writeFile(join(cwd, "formats.js"), program);
      assert.equal(await succeed("node", ["formats.js"], { cwd }), "36\n36\n36\ndxf 6\nsvg 6\n");
    },
  });

  await t.step({
    name: "Node 20 runs the README's program, and has the server's mesh",
    ignore,
    async fn() {
      const bin = (name: string) => join(app, "node_modules/.bin", name);
      const env = { DENO_DIR: join(app, "cache") };
      await using server = launch(bin("meshloom-server"), ["--port=0"], { cwd, env });
      const [, url] = await server.printed(/is at (\S+)/);

      const [, program] = (await readFile(projectPath("README.md"), "utf8")).match(/```ts\n(.*?)```/s)!;
      const local = program.replace("127.0.0.1:8787", new URL(url).host);
      assert.notEqual(local, program, "the README's program names another address than this test replaces");
      const report =
        "console.log(JSON.stringify([room.document.mesh.faceCount, room.document.mesh.hash()]));";
      await writeFile(join(cwd, "readme.js"), local + report);
      const printed = JSON.parse(await succeed("node", ["readme.js"], { cwd }));

      const info = await succeed(bin("meshloom"), ["info", "bracket", "--server", url, "--json"], {
        cwd,
        env,
      });
      assert.deepEqual(printed, [6, JSON.parse(info).hash]);
    },
  });
}
