import assert from "node:assert/strict";
import { addVertex, gridObj, sculptor } from "../modelling.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

Deno.test("history, through compaction and a restart", async (t) => {
  await using server = await runServer({ auth: true, compactEdits: 10, lineageEdits: 15 });
  const tokenOf = async (name: string) =>
    (await server.json("POST /api/tokens", { name, room: "a", role: "editor" })).token;
  const odd = `<b>"Rev'iewer"</b> & 🧊`;
  await server.json("POST /api/rooms/a/import", gridObj(4));
  const left = await server.peer("a", { token: await tokenOf("left") }).synced();
  const right = await server.peer("a", { token: await tokenOf(odd) }).synced();
  const states: { seal: number; hash: string; faces: number; area: number }[] = [];
  const sculpt = sculptor(left.document, 1);
  for (let round = 0; round < 6; round++) {
    for (let i = 0; i < 10; i++) sculpt();
    addVertex(right.document, round);
    await server.agree("a", left, right);
    const { mesh, document } = left;
    states.push({
      seal: document.sealed.number,
      hash: mesh.hash(),
      faces: mesh.faceCount,
      area: mesh.area(),
    });
    await until(async () => await server.metric("checkpoints_total") > round);
  }
  await server.restart();
  const history = async (query: string) => (await server.json(`GET /api/rooms/a/history?${query}`)).history;
  const editsIn = (items: { edits: number }[]) => items.reduce((sum, { edits }) => sum + edits, 0);

  await t.step("lists every edit once, page by page", async () => {
    const items = [];
    for (let before = 1e9; before !== null;) {
      const page = await server.json(`GET /api/rooms/a/history?limit=2&before=${before}`);
      items.push(...page.history);
      before = page.next;
    }
    assert.equal(editsIn(items), 67);
    assert.deepEqual(items, await history(""));
    assert.deepEqual([items.at(-1).name, items.at(-1).ops], ["Owner", { import: 1 }]);
  });

  await t.step("filters by author and time", async () => {
    assert.equal(editsIn(await history("name=left")), 60);
    const items = await history(`name=${encodeURIComponent(odd)}`);
    assert.deepEqual(
      items.map(({ author, ops }: never) => [author, ops]),
      Array(6).fill([right.id, { addVertex: 1 }]),
    );
    assert.deepEqual(
      await history(`author=${right.id}&from=${items[3].time}&to=${items[1].time}`),
      items.slice(1, 4),
    );
    await server.refused("400 invalid-request", "GET /api/rooms/a/history?from=yesterday");
  });

  await t.step("gives each past state as it was", async () => {
    for (const { seal, hash } of states) {
      assert.equal((await server.json(`GET /api/rooms/a/mesh?seal=${seal}`)).hash, hash);
    }
    const [{ time }] = await history(`before=${states[2].seal + 1}&limit=1`);
    assert.equal((await server.json(`GET /api/rooms/a/mesh?at=${time}`)).hash, states[2].hash);
    assert.equal((await server.text("GET /api/rooms/a/export?seal=1")).match(/^f /gm)!.length, 32);
    for (const query of ["seal=0", "seal=99999", "version=none", "at=2001-01-01"]) {
      await server.refused("404 state-not-found", `GET /api/rooms/a/mesh?${query}`);
    }
    await server.refused("400 invalid-request", "GET /api/rooms/a/mesh?seal=1&version=v");
  });

  await t.step("names a version, and restores it as a new edit", async () => {
    const name = `v1/${odd}`;
    const version = await server.json("POST /api/rooms/a/versions", { name, seal: states[1].seal });
    assert.deepEqual([version.seal, version.by], [states[1].seal, "Owner"]);
    await server.refused("409 version-exists", "POST /api/rooms/a/versions", { name });
    assert.deepEqual(await server.json("GET /api/rooms/a/versions"), { versions: [version] });
    await server.refused("400 invalid-request", "POST /api/rooms/a/restore", {});

    await server.json("POST /api/rooms/a/restore", { version: name });
    await server.agree("a", left, right);
    assert.equal(left.mesh.faceCount, states[1].faces);
    assert(Math.abs(left.mesh.area() - states[1].area) < 1e-9);
    assert.equal(editsIn(await history("")), 68);
    assert.equal((await server.json(`GET /api/rooms/a/mesh?seal=${states[5].seal}`)).hash, states[5].hash);

    await server.json(`DELETE /api/rooms/a/versions/${encodeURIComponent(name)}`);
    assert.deepEqual(await server.json("GET /api/rooms/a/versions"), { versions: [] });
  });

  await t.step("restores a state with nothing in it", async () => {
    const { vertices } = await server.json("POST /api/rooms/b/edits", {
      op: "addVertex",
      position: [0, 0, 0],
    });
    const { seal } = await server.json("POST /api/rooms/b/edits", { op: "removeVertices", vertices });
    await server.json("POST /api/rooms/b/import", gridObj(1));
    await server.json("POST /api/rooms/b/restore", { seal });
    assert.equal((await server.json("GET /api/rooms/b")).vertices, 0);
  });
});
