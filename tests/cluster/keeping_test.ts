import { keepingCases } from "../server/storage/keeping_cases.ts";
import { lacksDatabases, sharedPostgres, sql } from "./databases.ts";

const server = sharedPostgres();

keepingCases("PostgreSQL", async () => {
  const postgres = await (await server()).newDatabase();
  const inSchema = `${postgres}?options=-c%20search_path%3Dmeshloom`;
  return {
    postgres,
    sql: (_data, statement, values) => sql(inSchema, statement, values),
    async bytes() {
      await sql(inSchema, "VACUUM FULL commits");
      return Number((await sql(inSchema, "SELECT pg_total_relation_size('commits') AS bytes"))[0].bytes);
    },
  };
}, lacksDatabases);
