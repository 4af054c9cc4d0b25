/** Makes and migrates the schema `meshloom`. */
import { SCHEMA_1 } from "./schema_1.ts";
import { SCHEMA_2 } from "./schema_2.ts";
import type { PostgresPool } from "./pool.ts";

/** Names the advisory lock under which servers migrate: "MSHL". */
const MIGRATION_LOCK = 0x4d53484c;
/** A migration may read every commit. */
const MIGRATION_MS = 24 * 3_600_000;

/** Each takes the schema one version up. A released one is never changed. */
const MIGRATIONS: readonly string[] = [SCHEMA_1, SCHEMA_2];

const FOUND_TABLE = "EXISTS (SELECT FROM pg_tables WHERE schemaname = 'meshloom' AND tablename = 'site')";

/** Servers that start together queue for the lock, and each then finds what the one before has done. */
function migrationScript(migrations: readonly string[]): string {
  const steps = migrations.map((sql, version) => `
    IF (SELECT version FROM meshloom.site) = ${version} THEN
      EXECUTE $migration$ ${sql} $migration$;
      UPDATE meshloom.site SET version = ${version + 1};
    END IF;`);
  return `
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = 0;
    SELECT pg_advisory_xact_lock(${MIGRATION_LOCK});
    SET LOCAL lock_timeout TO DEFAULT;
    DO $script$ BEGIN
      IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'meshloom') THEN CREATE SCHEMA meshloom; END IF;
      IF NOT ${FOUND_TABLE} THEN
        CREATE TABLE meshloom.site (id uuid PRIMARY KEY, version integer NOT NULL, secret text);
        INSERT INTO meshloom.site VALUES (gen_random_uuid(), 0);
      END IF;
      ${steps.join("")}
    END $script$`;
}

/** The schema's version. Throws if this server cannot work with the database. */
export async function checkSchema(pool: PostgresPool, newest: number = MIGRATIONS.length): Promise<number> {
  const [{ version, readOnly }] = await pool.query<{ version: number; readOnly: boolean }>(
    `SELECT version, current_setting('transaction_read_only')::boolean AS "readOnly" FROM meshloom.site`,
  );
  if (readOnly) throw new Error("it is read-only, so name the primary");
  if (version > newest) {
    throw new Error(
      `a newer Meshloom wrote it (schema ${version}; this one knows up to ${newest}), so upgrade Meshloom`,
    );
  }
  return version;
}

/** Whether a server has ever used this database. */
export async function hasSchema(pool: PostgresPool): Promise<boolean> {
  const [{ found }] = await pool.query<{ found: boolean }>(`SELECT ${FOUND_TABLE} AS found`);
  return found;
}

/** Brings the schema up to date, wholly or not at all. */
export async function migrate(pool: PostgresPool, migrations: readonly string[] = MIGRATIONS): Promise<void> {
  if (await hasSchema(pool) && await checkSchema(pool, migrations.length) === migrations.length) return;
  // In another encoding, one author's name could fail every seal of a room.
  const [{ server_encoding: encoding }] = await pool.query<{ server_encoding: string }>(
    "SHOW server_encoding",
  );
  if (encoding !== "UTF8") throw new Error(`its encoding is ${encoding}, so create it again with UTF8`);
  await pool.script(migrationScript(migrations), MIGRATION_MS);
  await checkSchema(pool, migrations.length);
}
