import assert from "node:assert/strict";
import { readCommandLine } from "../../server/process/command_line.ts";
import { permissionsFor } from "../../server/launch.ts";
import { mintToken } from "../../server/mod.ts";
import { flagOf, resolveSettings, SETTINGS } from "../../server/process/settings.ts";
import { Caller } from "./caller.ts";
import { tempFolder } from "./folder.ts";
import { addVertex, gridObj } from "./modelling.ts";
import { command, MAIN, spawn, START_TASK } from "./process.ts";
import { runServer } from "./running.ts";
import { until } from "./waiting.ts";

Deno.test("a flag wins over its variable", () => {
  const variables: Record<string, string> = {
    MESHLOOM_PORT: "1",
    MESHLOOM_AUTH: "true",
    MESHLOOM_ROOM_BYTES: "5000",
    MESHLOOM_ORIGINS: "https://a.example, https://b.example",
  };
  const { settings } = readCommandLine(["--port", "2"], (name) => variables[name]);
  assert.deepEqual(settings, {
    port: 2,
    auth: true,
    origins: ["https://a.example", "https://b.example"],
    roomBytes: 5000,
  });
  assert.throws(
    () =>
      resolveSettings(readCommandLine([], (name) => name === "MESHLOOM_AUTH" ? "ture" : undefined).settings),
    /--auth/,
  );
});

Deno.test("an address that could not work is refused, and not cut to fit", () => {
  for (const host of ["http://0.0.0.0", "0.0.0.0:8080", "[::1]", "a b", "a,b", ""]) {
    assert.throws(() => resolveSettings({ host }), /--host\. Expected a name or an address alone/);
  }
  for (const host of ["0.0.0.0", "::", "::1", "mesh_1.example.com"]) {
    assert.equal(resolveSettings({ host }).host, host);
  }
  assert.throws(() => resolveSettings({ publicUrl: "mesh.example.com" }), /--public-url.*such as https:/);
  assert.throws(() => resolveSettings({ origins: ["https://example.com/mesh"] }), /--origins.*no path/);
  assert.throws(
    () => resolveSettings({ publicUrl: "https://example.com/a b" }),
    /--public-url.*such as \/mesh/,
  );
  assert.throws(() => resolveSettings({ publicUrl: "https://example.com/api" }), /--public-url.*own routes/);
  assert.throws(() => resolveSettings({ origins: ["https://example.com/app"] }), /--origins.*no path/);
  assert.equal(resolveSettings({ publicUrl: "https://Example.com:443/" }).publicUrl, "https://example.com");
});

Deno.test("the manual names every setting", () => {
  const manual = [...Deno.readDirSync(new URL("../../docs/guide", import.meta.url))].filter(({ name }) =>
    name.endsWith(".md")
  )
    .map(({ name }) => Deno.readTextFileSync(new URL(`../../docs/guide/${name}`, import.meta.url))).join();
  assert.deepEqual(Object.keys(SETTINGS).filter((name) => !manual.includes(`--${flagOf(name)}`)), []);
});

Deno.test("what stops a start gets one clear line", async () => {
  await using running = await runServer();
  using folder = tempFolder();
  Deno.writeTextFileSync(`${folder.path}/file`, "");
  const cases: [string[], RegExp][] = [
    [["--port", String(running.port), "--data", folder.path], /port is taken/],
    [["--port", "0", "--data", running.data], /Another Meshloom server is using/],
    [["--port", "0", "--data", `${folder.path}/file/data`], /Cannot write to the data folder/],
    [["--port", "http"], /--port/],
    [["--prot", "1"], /--prot.*--help/],
    [["bakcup"], /no command "bakcup"/],
    [["token", "--name", "x", "--data", `${folder.path}/none`], /no database/],
  ];
  await Promise.all(cases.map(async ([args, message]) => {
    const { code, stdout, stderr } = await command(...args);
    assert.match(stderr, message);
    assert.deepEqual([code, stdout, stderr.trim().split("\n").length], [1, "", 1]);
  }));
});

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  Deno.test(`${signal} saves what was accepted, and closes`, async () => {
    using folder = tempFolder();
    await using server = spawn([...MAIN, "--port", "0", "--seal-ms", "600000"], {
      MESHLOOM_DATA: folder.path,
    });
    using caller = new Caller(await server.url());
    const [left, right] = [await caller.peer("a").synced(), await caller.peer("a").synced()];
    addVertex(left.document);
    await left.saved();
    // A second author's edit waits for the gap between seals, which only the shutdown cuts short.
    addVertex(right.document);
    await until(() => left.mesh.vertexCount === 2);
    assert.equal(await caller.metric("unsaved_edits"), 1);
    const { code, stderr } = await server.stop(signal);
    assert.equal(code, 0, stderr);
    assert.equal((await right.closed()).code, 4503);
    assert.equal(right.document.sealed.edits, 2);
    assert.deepEqual(stderr.trim().split("\n").map((line) => JSON.parse(line).event).at(-1), "stopped");
  });
}

Deno.test("the start task runs the whole server with few permissions", async () => {
  using folder = tempFolder();
  const data = `${folder.path}/a, b`;
  await using server = spawn([...START_TASK, "--port", "0", "--data", data, "--auth"]);
  using caller = new Caller(await server.url());
  caller.token = await until(() => server.output.stdout.match(/#token=(\S+)\n/)?.[1]);
  await caller.json("POST /api/rooms/a/import", gridObj(2));
  await caller.text("GET /api/rooms/a/export?format=glb");
  assert.match(await caller.text("GET /r/a"), /<html/);
  assert.equal(await caller.metric("edits_saved_total"), 1);
  await caller.json("POST /api/rooms/a/edits", { op: "addVertex", position: [0, 0, 0] });

  const { stdout: token, stderr: link } = await command(
    "token",
    "--data",
    data,
    "--name",
    "Reviewer",
    "--room",
    "a",
  );
  assert(link.endsWith(`/r/a#token=${token}`));
  const peer = await caller.peer("a", { token: token.trim() }).synced();
  addVertex(peer.document);
  await caller.agree("a", peer);
  const { stdout: secret } = await command("secret", "--data", data);
  const minted = await mintToken(secret.trim(), { name: "App", room: "a", role: "viewer" });
  assert.equal((await caller.json("GET /api/me", undefined, minted)).name, "App");
  const { stderr } = await server.stop("SIGTERM");
  assert.match(stderr, /"stopped"/);
  assert.doesNotMatch(stderr, /eyJ/);
  assert.deepEqual(stderr.trim().split("\n").filter((line) => !line.startsWith("{")), []);

  const probe = `${folder.path}/probe.ts`;
  const asked = [{ name: "run" }, { name: "net" }, { name: "ffi" }, { name: "read", path: folder.path }, {
    name: "write",
    path: ".",
  }];
  Deno.writeTextFileSync(
    probe,
    `console.log(${
      JSON.stringify(asked)
    }.some((d) => Deno.permissions.querySync(d).state === "granted"), Deno.env.get("PATH"))`,
  );
  const permissions = permissionsFor(resolveSettings({ data: `${folder.path}/data` }));
  assert.equal(
    (await spawn([Deno.execPath(), "run", ...permissions, probe]).ended).stdout,
    "false undefined\n",
  );
});
