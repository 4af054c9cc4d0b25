import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { restore } from "../../server/storage/sqlite/backup.ts";
import { withDatabase } from "../../server/storage/sqlite/copy.ts";
import { schemaVersion } from "../../server/storage/sqlite/schema.ts";
import { openSqlite } from "../../server/storage/sqlite/sqlite.ts";
import { RELEASED_PREFIX } from "../../server/storage/storage.ts";
import { tempFolder } from "../server/folder.ts";
import { command, MAIN, spawn } from "../server/process.ts";
import { until } from "../server/waiting.ts";
import { extractRelease, hasRelease } from "./release.ts";
import { releasedMain, writeReleasedSite } from "./released_data.ts";

Deno.test(
  "a released data folder and a released backup migrate whole",
  { ignore: !hasRelease },
  async (t) => {
    using release = await extractRelease();
    using folder = tempFolder();
    const data = `${folder.path}/data`;
    const path = `${data}/meshloom.db`;
    const backup = `${folder.path}/backup.db`;
    const check = await writeReleasedSite(release.path, ["--data", data]);
    assert.equal(
      (await spawn([...releasedMain(release.path), "backup", backup, "--data", data]).ended).code,
      0,
    );

    await t.step("a backup is verified and restored, and stays as it is", async () => {
      const before = Deno.readFileSync(backup);
      assert.equal((await command("verify", backup)).code, 0);
      restore(`${folder.path}/restored`, backup);
      await check({ data: `${folder.path}/restored` });
      assert.deepEqual(Deno.readFileSync(backup), before);
    });

    await t.step("a migration that is killed leaves the released data", async () => {
      // This room makes the migration slow enough to kill.
      const database = new DatabaseSync(path);
      database.exec(`INSERT INTO rooms VALUES (99, 'slow', 0, 0, 1, '', 0, NULL);
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
      INSERT INTO commits SELECT 99, i, '', '', 0, 0, NULL, NULL, zeroblob(20000) FROM n`);
      database.close();
      await using server = spawn([...MAIN, "--port", "0", "--data", data]);
      await until(() => existsSync(`${path}.partial`) && Deno.statSync(`${path}.partial`).size > 1e6, 60_000);
      await server.stop("SIGKILL");
      assert.equal(withDatabase(path, schemaVersion), 1);
      withDatabase(
        path,
        (database) => database.exec("DELETE FROM commits WHERE room = 99; DELETE FROM rooms WHERE id = 99"),
        false,
      );
    });

    await t.step("the next start finishes it, and old links get their marker", async () => {
      await check({ data });
      assert(!existsSync(`${path}.partial`));
      const storage = await openSqlite(data);
      const incarnations = (await storage.rooms().finally(() => storage.close())).map((room) =>
        room.incarnation
      );
      assert.deepEqual(incarnations.sort(), ["b", "unmade"].map((name) => RELEASED_PREFIX + name));
    });

    await t.step("a bad page does not stop it, and the old file is kept", async () => {
      const damaged = `${folder.path}/damaged`;
      const { pageno } = withDatabase(
        backup,
        (database) => database.prepare("SELECT pageno FROM dbstat WHERE name = 'versions'").get()!,
      );
      Deno.mkdirSync(damaged);
      Deno.writeFileSync(
        `${damaged}/meshloom.db`,
        Deno.readFileSync(backup).fill(0xee, (+pageno! - 1) * 4096, +pageno! * 4096),
      );
      const storage = await openSqlite(damaged);
      assert.equal((await storage.rooms().finally(() => storage.close())).length, 2);
      assert([...Deno.readDirSync(damaged)].some(({ name }) => name.startsWith("meshloom.db.damaged-")));
    });
  },
);
