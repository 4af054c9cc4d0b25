/** A site that the released server wrote, and the check that today's server has all of it. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { Caller } from "../server/caller.ts";
import { gridObj, TRIANGLE } from "../server/modelling.ts";
import { command, spawn } from "../server/process.ts";
import { runServer } from "../server/running.ts";
import { until } from "../server/waiting.ts";

const ROUTES = [
  "",
  "/a",
  "/a/history",
  "/a/versions",
  "/a/export?version=ünï|code",
  "/a/mesh?seal=5",
  "/b/mesh",
]
  .map((path) => `GET /api/rooms${path}`);

/** The words that run the released server, from a folder of `extractRelease`. */
export function releasedMain(release: string): string[] {
  return [
    Deno.execPath(),
    "run",
    "-A",
    "--config",
    join(release, "deno.json"),
    join(release, "server/main.ts"),
  ];
}

async function answersOf(caller: Caller) {
  // This counts the lobby's figures, however long that takes.
  for (const room of ["a", "b"]) await caller.text(`GET /api/rooms/${room}`);
  return await Promise.all(ROUTES.map((route) => caller.text(route)));
}

/** Has the released server write a site to the storage that the flags name. Gives the check. */
export async function writeReleasedSite(release: string, flags: string[]) {
  await using old = spawn([
    ...releasedMain(release),
    "--port",
    "0",
    "--auth",
    "--compact-edits",
    "3",
    ...flags,
  ]);
  using caller = new Caller(await old.url(), (await old.printed(/#token=(\S+)\n/))[1]);
  const mint = (name: string, room: string) =>
    caller.json("POST /api/tokens", { name, room, role: "editor" });
  const [editor, early, revoked] = [
    await mint("Zoë | 🧊", "a"),
    await mint("early", "unmade"),
    await mint("gone", "a"),
  ];
  await caller.json(`DELETE /api/tokens/${revoked.id}`);
  await caller.json("POST /api/rooms/a/import", gridObj(6));
  await caller.json("POST /api/rooms/a/versions", { name: "ünï|code" });
  await caller.json("POST /api/rooms/b/edits", TRIANGLE);
  let x = 0;
  await until(async () => {
    await caller.json("POST /api/rooms/a/edits", { op: "addVertex", position: [x++, 0, 0] }, editor.token);
    return await caller.metric("checkpoints_total") >= 3;
  });
  await old.stop();

  await using again = spawn([...releasedMain(release), "--port", "0", "--auth", ...flags]);
  const answers = await answersOf(new Caller(await again.url(), caller.token));

  return async (storage: { data: string } | { postgres: string }) => {
    await using server = await runServer({ auth: true, ...storage });
    server.token = caller.token;
    assert.deepEqual(await answersOf(server), answers);
    await server.refused("401 token-revoked", "GET /api/me", undefined, revoked.token);
    await server.json("POST /api/rooms/a/edits", TRIANGLE, editor.token);
    await server.json("POST /api/rooms/unmade/edits", TRIANGLE, early.token);
    const [[flag, value]] = Object.entries(storage);
    assert.equal(
      (await command("verify", `--${flag}`, value)).stdout,
      "Checked 3 rooms, and found no damage.\n",
    );
    for (const room of ["a", "b"]) await server.json(`DELETE /api/rooms/${room}`);
    await server.json("POST /api/rooms/b/undelete", { to: "a" });
    await server.refused("401 token-revoked", "GET /api/rooms/a", undefined, editor.token);
  };
}
