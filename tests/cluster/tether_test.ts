import { existsSync } from "node:fs";
import { launch, projectPath } from "../process.ts";
import { until } from "../server/waiting.ts";
import { lacksDatabases as ignore } from "./databases.ts";

/** Listening, unlike connecting, reaches nobody who may have been given the port since. */
function isFree(port: number) {
  try {
    Deno.listen({ hostname: "127.0.0.1", port }).close();
    return true;
  } catch {
    return false;
  }
}

Deno.test("the databases go with a test run that is killed, even a paused one", { ignore }, async () => {
  const script = `
    import { Postgres, Redis } from "./tests/cluster/databases.ts";
    const all = [await new Postgres().ready(), await new Redis().ready()];
    all[1].process.signal("SIGSTOP");
    console.log(JSON.stringify(all.map(({ port, folder }) => ({ port, folder }))));`;
  await using run = launch(Deno.execPath(), ["eval", script], { cwd: projectPath() });
  const [line] = await run.printed(/^\[.*\]\n/);
  await run.stop("SIGKILL");
  for (const { port, folder } of JSON.parse(line)) await until(() => isFree(port) && !existsSync(folder));
});
