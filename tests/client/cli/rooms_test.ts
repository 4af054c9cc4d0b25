import assert from "node:assert/strict";
import { COMMANDS } from "../../../client/cli/commands.ts";
import { helpOf, invocationOf } from "../../../client/cli/invocation.ts";
import { readOptionsOf, writeOptionsOf } from "../../../client/cli/mesh_options.ts";
import { launch, projectPath, type RunOptions } from "../../process.ts";
import { until } from "../../server/waiting.ts";
import { SQUARE, startSite, tokenFor, triangleAt } from "../site.ts";

const TRIANGLE = "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n";

function cli(server: string, words: string[], options: RunOptions = {}) {
  const env = { MESHLOOM_SERVER: server, MESHLOOM_TOKEN: "", ...options.env };
  return launch(Deno.execPath(), ["run", "-A", projectPath("client/cli/main.ts"), ...words], {
    ...options,
    env,
  });
}

async function json(server: string, ...words: string[]) {
  const { code, stdout } = await cli(server, [...words, "--json"]).ended;
  return { exit: code, ...JSON.parse(stdout) };
}

Deno.test("a file goes into a room and comes out with its materials, and a past state too", async () => {
  await using site = await startSite();
  const cwd = site.folder;
  await Deno.writeTextFile(`${cwd}/in.obj`, `mtllib in.mtl\nusemtl red\n${TRIANGLE}l 1 2\n`);
  await Deno.writeTextFile(`${cwd}/in.mtl`, "newmtl red\nKd 1 0 0\n");
  const imported = await cli(site.url, ["import", "room", "in.obj"], { cwd }).ended;
  assert.equal(imported.stdout, "Imported 3 vertices and 1 face into room.\n");
  assert.match(imported.stderr, /^warning: .*line/i);

  const exported = await json(site.url, "export", "room", `${cwd}/out.obj`);
  assert.deepEqual(exported.files, [`${cwd}/out.obj`, `${cwd}/out.mtl`]);
  assert.match(await Deno.readTextFile(`${cwd}/out.mtl`), /^Kd 1 0 0$/m);

  const input = new TextEncoder().encode(TRIANGLE.replace("2 0 0", "5 0 0"));
  assert.equal((await cli(site.url, ["import", "room", "-", "--replace"], { input }).ended).code, 0);
  const [now, past, info, rooms] = await Promise.all(
    [["export", "room"], ["export", "room", "--seal=1", "--format=off"], ["info", "room"], ["rooms"]]
      .map(async (words) => (await cli(site.url, words).ended).stdout),
  );
  assert.match(now, /^v 5 0 0$/m);
  assert.match(past, /OFF[^]*^2 0 0/m);
  assert.match(info, new RegExp(`^faces +1\\nhash +${(await site.info()).hash}[^]*^size +5 x 1 x 0$`, "m"));
  assert.match(rooms, /^ROOM +FACES.*\nroom +[1?] +2 /);
});

Deno.test("a past state has the cross-section that it had", async () => {
  await using site = await startSite();
  const room = await site.join();
  const section = async (...state: string[]) =>
    (await cli(site.url, ["export", "room", "--format=svg", "--section=z=0", ...state]).ended).stdout;
  room.document.edit({ op: "addPrimitive", shape: "cube", size: 10 });
  await room.saved();
  const then = await section();
  assert.match(then, /<path/);
  room.document.edit({ op: "addPrimitive", shape: "cube", size: 30 });
  await room.saved();
  const [now, past] = await Promise.all([section(), section("--seal=1")]);
  assert.notEqual(now, then);
  assert.equal(past, then);
});

Deno.test("each kind of failure has its exit code and one clear message", async () => {
  await using site = await startSite();
  await Deno.writeTextFile(`${site.folder}/bad.obj`, "v 0 0 0\nf 1 2 9\n");
  const cases: [number, RegExp, string[]][] = [
    [1, /bad\.obj, line 2/, ["import", "room", `${site.folder}/bad.obj`]],
    [2, /no command "frobnicate"/, ["frobnicate"]],
    [2, /not a room name/, ["info", "a/b"]],
    [5, /Cannot read absent\.obj: no such file/, ["import", "room", "absent.obj"]],
    [5, /no room "room"/, ["export", "room", `${site.folder}/never.obj`]],
    [5, /room/, ["info", "room"]],
  ];
  for (const [exit, message, words] of cases) {
    const result = await json(site.url, ...words);
    assert.equal(result.exit, exit, words.join(" "));
    assert.match(result.error.message, message);
  }
  await site.stop();
  for (const words of [["rooms"], ["watch", "room"]]) {
    const { code, stderr } = await cli(site.url, words).ended;
    assert.equal(code, 3);
    assert.match(stderr, /^error: Cannot reach \S+127\.0\.0\.1.*\n$/);
  }
});

Deno.test("an owner mints a token whose link opens its room, until it is revoked", async () => {
  await using site = await startSite({ auth: true });
  const owner = ["--token", await tokenFor("owner")];
  const room = await site.join({ token: owner[1] });
  room.document.import(SQUARE);
  await room.saved();
  const refused = await json(site.url, "rooms");
  assert.deepEqual([refused.exit, refused.error.code], [4, "token-required"]);

  const minted = await json(
    site.url,
    "token",
    "Reviewer",
    "--role=viewer",
    "--room=room",
    "--days=1",
    ...owner,
  );
  assert.deepEqual([minted.name, minted.role, minted.room], ["Reviewer", "viewer", "room"]);
  assert.ok(Date.parse(minted.expires) < Date.now() + 25 * 3600_000);
  assert.equal((await json(site.url, "info", minted.link)).faces, 2);
  await Deno.writeTextFile(`${site.folder}/a.obj`, TRIANGLE);
  const denied = await json(site.url, "import", minted.link, `${site.folder}/a.obj`);
  assert.deepEqual([denied.exit, denied.error.code], [4, "read-only"]);

  await using watching = cli(site.url, ["watch", minted.link]);
  await watching.printed(/2 faces/);
  assert.equal((await json(site.url, "revoke", minted.token, ...owner)).exit, 0);
  assert.equal((await watching.ended).code, 4);
});

Deno.test("watch prints visitors, edits and saves, and no control character of theirs", async () => {
  await using site = await startSite();
  await using watching = cli(site.url, ["watch", "room"]);
  await watching.printed(/room has 0 vertices/);
  const room = await site.join({ name: "Peer\x1b[2J\nA" });
  await watching.printed(/joined/);
  await until(() => room.presence.peers()[0]?.name === "Command line");
  room.document.edit(triangleAt(0));
  await watching.printed(/saved/);
  room.close();
  await watching.printed(/left/);
  const { code, stdout } = await watching.stop("SIGINT");
  const name = "Peer\uFFFD[2J A";
  assert.deepEqual(stdout.trim().split("\n").slice(1).map((line) => line.slice(10)), [
    `${name} joined`,
    `${name}: addFace`,
    "saved as seal 1: 3 vertices and 1 face",
    `${name} left`,
  ]);
  assert.equal(code, 0);
});

Deno.test("a wrong command line is named before any work is done", () => {
  const command = (name: string) => COMMANDS.find((command) => command.name === name)!;
  const read = (...words: string[]) => readOptionsOf(invocationOf(command("import"), words));
  const write = (path: string, ...words: string[]) =>
    writeOptionsOf(invocationOf(command("export"), ["room", ...words]), path);
  const mistakes: [() => unknown, RegExp][] = [
    [() => read("room"), /needs <file>/],
    [() => read("a", "b", "c"), /does not expect "c"/],
    [() => read("a", "b", "--wled"), /no option --wled/],
    [() => read("a", "b", "--tolerance", "--weld"), /needs a value/],
    [() => read("a", "b", "--tolerance=0,1"), /needs a number/],
    [() => read("a", "b", "--strict=false"), /takes no value/],
    [() => read("a", "b", "--weld", "--no-weld"), /not both/],
    [() => write("out.xyz"), /does not tell the format/],
    [() => write("-", "--json"), /needs a file/],
    [() => write("out.stl", "--encoding=text"), /one of ascii/],
    [() => write("out.svg", "--section=w=1"), /such as z=1.5/],
  ];
  for (const [mistake, message] of mistakes) assert.throws(mistake, { message, exitCode: 2 });
  assert.deepEqual(write("OUT.SVG", "--section", "y=-2").section, { point: [0, -2, 0], normal: [0, 1, 0] });
  assert.deepEqual(read("a", "b", "--exclude-colors=red, rgb(0,0,9)").svg?.excludeColors, [
    "red",
    "rgb(0,0,9)",
  ]);
});

Deno.test("--help and docs/reference/cli.md cover every command and option", async () => {
  const page = await Deno.readTextFile(projectPath("docs/reference/cli.md"));
  const overview = await cli("", ["--help"]).ended;
  assert.equal(overview.code, 0);
  for (const command of COMMANDS) {
    assert.match(overview.stdout, new RegExp(`^  ${command.name} `, "m"));
    assert.ok(page.includes(`\`${[command.name, ...command.arguments].join(" ")}\``), command.name);
    for (const option of Object.keys(command.options)) assert.match(page, new RegExp(`--${option}\\b`));
  }
  assert.equal((await cli("", [COMMANDS[0].name, "--help"]).ended).stdout.trim(), helpOf(COMMANDS[0]));
});
