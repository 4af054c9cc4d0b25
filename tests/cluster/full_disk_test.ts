import { canMount, fillDisk, onSmallDisk, takeTheWayOut } from "../server/storage/full_disk.ts";
import { runServer } from "../server/running.ts";
import { lacksDatabases, NOBODY, Postgres, sql } from "./databases.ts";

Deno.test(
  "on PostgreSQL's full disk, owners revoke and delete",
  { ignore: lacksDatabases || !canMount },
  async () => {
    await using postgres = new Postgres();
    const disk = `${postgres.folder}/disk`;
    Deno.mkdirSync(disk);
    // PostgreSQL refuses to be root, also within a namespace.
    postgres.wrapper = [...onSmallDisk(disk, 28), "unshare", "--map-user=1", "--map-group=1"];
    await postgres.start();
    await sql(postgres.urlOf("postgres"), `CREATE TABLESPACE small LOCATION '${disk}'`);
    await using server = await runServer({
      auth: true,
      postgres: await postgres.newDatabase("TABLESPACE small"),
    });
    await takeTheWayOut(
      server,
      () => fillDisk(postgres.process!.pid, disk, Deno.uid() === 0 ? NOBODY : undefined),
    );
  },
);
