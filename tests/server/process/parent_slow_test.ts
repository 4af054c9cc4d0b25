import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { launch, projectPath } from "../../process.ts";
import { Caller } from "../caller.ts";
import { tempFolder } from "../folder.ts";
import { TRIANGLE } from "../modelling.ts";
import { MAIN, spawn, START_TASK } from "../process.ts";
import { until } from "../waiting.ts";

const ignore = Deno.build.os === "windows";
const LAUNCHER = [Deno.execPath(), "run", "-A", projectPath("server/launch.ts")];

for (const [name, command] of [["the start task", START_TASK], ["the launcher", LAUNCHER]] as const) {
  Deno.test(`after SIGKILL of ${name}, the port and the folder are free again`, { ignore }, async () => {
    using folder = tempFolder();
    await using first = spawn([...command, "--data", folder.path, "--port", "0"]);
    using caller = new Caller(await first.url());
    await caller.json("POST /api/rooms/a/edits", TRIANGLE);
    await caller.peer("a").synced();

    // Its output ends only when every process under it has.
    let hasEnded = false;
    void first.stop("SIGKILL").then(() => hasEnded = true);
    await until(() => hasEnded);

    await using second = spawn([...MAIN, "--data", folder.path, "--port", String(caller.port)]);
    await second.url();
    assert.equal((await caller.json("GET /api/rooms/a")).faces, 1);
  });
}

Deno.test("a server that a shell left in the background outlives that shell", { ignore }, async () => {
  using folder = tempFolder();
  const script = '"$@" & echo "pid $!"; wait';
  const shell = launch("sh", ["-c", script, "sh", ...LAUNCHER, "--data", folder.path, "--port", "0"]);
  const [, pid] = await shell.printed(/pid (\d+)\n/);
  try {
    const [, url] = await shell.printed(/is at (\S+)\n/);
    shell.signal("SIGKILL");
    await shell.exited;
    // Twice as long as an orphan lasts.
    await delay(1000);
    await new Caller(url).json("POST /api/rooms/a/edits", TRIANGLE);
  } finally {
    Deno.kill(Number(pid), "SIGTERM");
  }
  assert.equal((await shell.ended).stderr.match(/"stopped"/g)?.length, 1);
});
