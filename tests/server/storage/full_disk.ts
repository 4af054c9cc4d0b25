/** A small file system that only one program sees, and that ends with it. */
import assert from "node:assert/strict";
import { launch, type RunOptions } from "../../process.ts";
import type { Caller } from "../caller.ts";
import { gridObj, TRIANGLE } from "../modelling.ts";

/** False except on Linux with user namespaces. */
export const canMount = await Promise.resolve()
  .then(() => launch("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", "/tmp"]).ended)
  .then(({ code }) => code === 0, () => false);

/** The words that run the command after them with `folder` as a file system of that size. */
export function onSmallDisk(folder: string, megabytes: number): string[] {
  return [
    "unshare",
    "-rm",
    "sh",
    "-c",
    `mount -t tmpfs -o size=${megabytes}m tmpfs "$0" && exec "$@"`,
    folder,
  ];
}

/** Takes every free byte of that file system, as the user who made it. */
export async function fillDisk(pid: number, folder: string, user?: RunOptions["user"]): Promise<void> {
  const script = `LC_ALL=C head -c 32M /dev/zero >> "$0"`;
  const { stderr } = await launch("sh", ["-c", script, `/proc/${pid}/root${folder}/filler`], {
    user,
    cwd: "/",
  }).ended;
  assert.match(stderr, /No space left/);
}

/** With `fill` taking all free space before each step, revokes and deletes, until the server saves again. */
export async function takeTheWayOut(caller: Caller, fill: () => Promise<void>, whileFull = async () => {}) {
  for (const room of ["large", "other"]) await caller.json(`POST /api/rooms/${room}/import`, gridObj(40));
  for (let i = 0; i < 20; i++) await caller.json("POST /api/rooms/large/copy", { to: `copy${i}` });
  await caller.json("POST /api/rooms/kept/edits", TRIANGLE);
  const tokens = [];
  for (let i = 0; i < 50; i++) {
    tokens.push(
      await caller.json("POST /api/tokens", { name: "n".repeat(200), room: "kept", role: "viewer" }),
    );
  }
  const copy = async (to: string) => {
    const response = await caller.request("POST /api/rooms/other/copy", { to });
    return (await response.json()).error?.code;
  };
  // The database may have space of its own left.
  for (let i = 0; await fill(), await copy(`more${i}`) !== "disk-full"; i++) assert(i < 100);
  await whileFull();
  for (const { id, token } of tokens) {
    await fill();
    await caller.json(`DELETE /api/tokens/${id}`);
    await caller.refused("401 token-revoked", "GET /api/me", undefined, token);
  }
  await fill();
  await caller.json("DELETE /api/rooms/large");
  await fill();
  await caller.json(`DELETE /api/trash/${(await caller.json("GET /api/trash")).rooms[0].id}`);
  for (let i = 0; i < 20; i++) await caller.json(`DELETE /api/rooms/copy${i}?purge=true`);
  assert.equal(await copy("again"), undefined);
  assert.equal((await caller.json("POST /api/rooms/kept/edits", TRIANGLE)).seal, 2);
}
