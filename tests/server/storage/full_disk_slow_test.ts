import assert from "node:assert/strict";
import { permissionsFor } from "../../../server/launch.ts";
import { resolveSettings } from "../../../server/process/settings.ts";
import { Caller } from "../caller.ts";
import { tempFolder } from "../folder.ts";
import { MAIN, spawn } from "../process.ts";
import { until } from "../waiting.ts";
import { canMount, fillDisk, onSmallDisk, takeTheWayOut } from "./full_disk.ts";

Deno.test("on a full disk, owners revoke and delete, and backups go on", { ignore: !canMount }, async () => {
  using disk = tempFolder();
  using backups = tempFolder();
  const permissions = permissionsFor(resolveSettings({ data: disk.path, backups: backups.path, port: 0 }));
  await using server = spawn([
    ...onSmallDisk(disk.path, 16),
    ...MAIN.toSpliced(2, 1, ...permissions),
    ...["--port", "0", "--auth", "--data", disk.path, "--backups", backups.path, "--backup-ms", "5000"],
  ]);
  using caller = new Caller(await server.url(), (await server.printed(/#token=(\S+)\n/))[1]);
  await takeTheWayOut(caller, () => fillDisk(server.pid, disk.path), async () => {
    const full = Date.now();
    await until(async () => await caller.metric("last_backup_seconds") * 1000 > full);
  });
  assert.doesNotMatch(server.output.stderr, /backup-failed|"damage":\["/);
});
