/** Installs the project as a user would. It takes minutes and the npm registry, so it runs when asked, as in CI. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { cp, mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { mintToken } from "../../server/mod.ts";
import testConfig from "../deno.json" with { type: "json" };
import { launch, projectPath, succeed } from "../process.ts";
import { tempFolder } from "../server/folder.ts";
import { tryOnNode20 } from "./node_20.ts";

const ignore = !Deno.env.get("MESHLOOM_TEST_PACKAGING");
const SECRET = "a secret that only these tests use, and long enough";
const TYPESCRIPT = "typescript@5.9.3";

/** A repository that holds the work tree as it is now, committed or not. */
async function snapshot(cwd: string) {
  const listing = await succeed("git", ["ls-files", "-z", "-co", "--exclude-standard"], {
    cwd: projectPath(),
  });
  for (const name of listing.split("\0").filter((name) => name && existsSync(projectPath(name)))) {
    await cp(projectPath(name), join(cwd, name));
  }
  const identity = [
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Snapshot"]]) {
    await succeed("git", args, { cwd });
  }
  return cwd;
}

async function checkEditor(url: string) {
  const page = await (await fetch(`${url}/r/bracket`)).text();
  const assets = [...page.matchAll(/"(\/assets\/[^"]+)"/g)].map(([, path]) => path);
  assert.ok(assets.includes("/assets/editor.js"));
  for (const path of assets) {
    const response = await fetch(url + path);
    assert.ok(response.ok && (await response.bytes()).length > 0, path);
  }
}

async function tryInstall(t: Deno.TestContext, cwd: string, specifier: string) {
  await mkdir(cwd);
  await writeFile(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await succeed("npm", ["install", "--no-audit", "--prefer-offline", specifier, "yjs", TYPESCRIPT], { cwd });
  await cp(projectPath("tests/packaging/host_program.ts"), join(cwd, "program.ts"));
  const bin = (name: string) => join(cwd, "node_modules", ".bin", name);
  // An empty cache shows that the package needs nothing from the checkout's.
  const env = { DENO_DIR: join(cwd, "cache"), MESHLOOM_SECRET: SECRET };

  await using server = launch(bin("meshloom-server"), ["--port=0", "--auth"], { cwd, env });
  const [, url] = await server.printed(/is at (\S+)/);
  const token = await mintToken(SECRET, { name: "Owner", room: "*", role: "owner" });

  async function checkProgram(room: string, command: string, args: string[]) {
    const { hash, ...result } = JSON.parse(
      await succeed(command, [...args, url, room, SECRET], { cwd, env }),
    );
    const expected = {
      saveState: "saved",
      refusal: "token-refused",
      illegal: true,
      triangles: 2,
      sharesYjs: true,
    };
    assert.deepEqual(result, expected);
    const words = ["info", room, "--server", url, "--token", token, "--json"];
    assert.equal(JSON.parse(await succeed(bin("meshloom"), words, { cwd, env })).hash, hash);
  }

  await t.step("the server has its editor", () => checkEditor(url));
  await t.step("a Node program has the typed library", async () => {
    await succeed(bin("tsc"), ["--strict", "--module", "nodenext", "--target", "es2022", "program.ts"], {
      cwd,
    });
    await checkProgram("node", "node", ["program.js"]);
  });
  await t.step("a Deno program has the typed library", async () => {
    await checkProgram("deno", Deno.execPath(), ["run", "--check", "-A", "program.ts"]);
  });
  await t.step("a bundler can take the library to a browser", async () => {
    await writeFile(
      join(cwd, "page.js"),
      `export * from "${manifest.name}/client"; export * from "${manifest.name}";`,
    );
    const bundle = await succeed(Deno.execPath(), ["bundle", "--platform=browser", "page.js"], { cwd });
    assert.doesNotMatch(bundle, /(from |import\()"node:/);
    assert.match(bundle, /MeshDocument/);
  });
  await t.step("SIGTERM reaches the server", async () => {
    const { code, stderr } = await server.stop();
    assert.equal(code, 0);
    assert.match(stderr, /"stopped"/);
  });
}

Deno.test("a package built here works outside the checkout", { ignore }, async (t) => {
  using folder = tempFolder();
  const cwd = await snapshot(join(folder.path, "repository"));
  await succeed(Deno.execPath(), ["task", "package"], { cwd });
  await t.step("it is built again only when a source has changed", async () => {
    const build = () => launch(Deno.execPath(), ["run", "-A", "scripts/build_package.ts"], { cwd }).ended;
    await writeFile(join(cwd, "dist/marker"), "");
    assert.deepEqual([(await build()).code, existsSync(join(cwd, "dist/marker"))], [0, true]);
    await writeFile(join(cwd, "server/rooms/serial_queue.ts"), "not TypeScript");
    assert.match((await build()).stderr, /pack failed/);
  });
  await Deno.rename(join(cwd, `meshloom-meshloom-${manifest.version}.tgz`), join(folder.path, "package.tgz"));
  await Deno.remove(cwd, { recursive: true });
  await tryInstall(t, join(folder.path, "app"), "../package.tgz");
  await tryOnNode20(t, join(folder.path, "app"));
});

Deno.test("an install from a git URL works outside the checkout", { ignore }, async (t) => {
  using folder = tempFolder();
  const repository = await snapshot(join(folder.path, "repository"));
  await tryInstall(t, join(folder.path, "app"), `git+${pathToFileURL(repository)}`);
});

Deno.test("a Deno program can link a checkout, and shares its yjs", { ignore }, async () => {
  using folder = tempFolder();
  const settings = { links: [projectPath()], imports: { yjs: `npm:yjs@${manifest.peerDependencies.yjs}` } };
  await writeFile(join(folder.path, "deno.json"), JSON.stringify(settings));
  const program = `import { Doc } from "yjs"; import { MeshDocument } from "${manifest.name}";
    import { connect } from "${manifest.name}/client";
    console.log(new MeshDocument().ydoc instanceof Doc, typeof connect);`;
  await writeFile(join(folder.path, "program.ts"), program);
  assert.equal(
    await succeed(Deno.execPath(), ["run", "--check", "-A", "program.ts"], { cwd: folder.path }),
    "true function\n",
  );
});

/** The names of the npm packages in a `DENO_DIR`, which keeps them as `npm/REGISTRY/NAME/VERSION/`. */
function packagesIn(cache: string) {
  const paths = readdirSync(join(cache, "npm"), { recursive: true, encoding: "utf8" });
  const names = paths.map((path) =>
    path.match(/((?:@[^/]+\/)?[^/]+)\/\d+\.\d+\.\d[^/]*\/package\.json$/)?.[1]
  );
  return new Set(names.filter((name) => name !== undefined));
}

Deno.test("a first start downloads no test-only package, and changes no file", { ignore }, async () => {
  using folder = tempFolder();
  const cwd = await snapshot(join(folder.path, "repository"));
  const env = { DENO_DIR: join(folder.path, "cache") };
  await using server = launch(Deno.execPath(), ["task", "start", "--port=0"], { cwd, env });
  const [, url] = await server.printed(/is at (\S+)/);
  await checkEditor(url);

  const downloaded = packagesIn(env.DENO_DIR);
  assert.ok(
    ["yjs", "three", "@preact/signals"].every((name) => downloaded.has(name)),
    [...downloaded].join(),
  );
  assert.deepEqual(Object.keys(testConfig.imports).filter((name) => downloaded.has(name)), []);
  assert.equal(await succeed("git", ["status", "--porcelain"], { cwd }), "");
});

Deno.test("package.json agrees with deno.json, and leaves its imports alone", () => {
  assert.deepEqual([manifest.name, manifest.version], [config.name, config.version]);
  const imports: Record<string, string> = config.imports;
  for (const [name, range] of Object.entries({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    assert.equal(
      imports[name],
      `npm:${name}@${range.replace("^", "")}`,
      `${name}: run \`deno task package:sync\``,
    );
  }
  for (const [name, source] of Object.entries(config.exports)) {
    assert.equal(Reflect.get(manifest.exports, name), source.replace(/^\.(.*)ts$/, "./dist$1js"));
  }
  assert.equal(config.nodeModulesDir, "none");
  assert.doesNotMatch(import.meta.resolve("yjs"), /node_modules/);
});
