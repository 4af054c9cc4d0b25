import assert from "node:assert/strict";
import { launch, projectPath } from "../../process.ts";
import { tempFolder } from "../../server/folder.ts";
import { TRIANGLE } from "../../server/modelling.ts";
import { runServer } from "../../server/running.ts";

Deno.test("the commands of the trash, of archives and of pruning", async () => {
  await using server = await runServer();
  using folder = tempFolder();
  async function cli(words: string) {
    const args = [
      "run",
      "-A",
      projectPath("client/cli/main.ts"),
      ...words.split(" "),
      "--server",
      server.url,
    ];
    const { code, stdout, stderr } = await launch(Deno.execPath(), args, { cwd: folder.path }).ended;
    assert.equal(code, 0, stderr);
    return stdout;
  }
  for (let i = 0; i < 3; i++) await server.json("POST /api/rooms/a/edits", TRIANGLE);
  const { hash } = await server.json("GET /api/rooms/a");
  assert.match(await cli("prune a --before 2"), /from seal 2 on/);
  await cli("archive a");
  await cli("unarchive a a.meshloom --replace");
  await cli("delete a");
  const [, older] = (await cli("trash")).match(/\S{36}$/gm)!;
  await cli(`purge ${older}`);
  assert.equal(await cli("undelete a --to b"), "b is back.\n");
  assert.equal((await server.json("GET /api/rooms/b")).hash, hash);
  assert.deepEqual(await server.json("GET /api/trash"), { rooms: [] });
});
