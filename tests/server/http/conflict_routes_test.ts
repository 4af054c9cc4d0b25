import assert from "node:assert/strict";
import * as Y from "yjs";
import { MeshDocument, MissingHistoryError } from "../../../core/mod.ts";
import { assertNear } from "../../core/assertions.ts";
import { launch, projectPath } from "../../process.ts";
import { runServer } from "../running.ts";
import { until } from "../waiting.ts";

const API = "/api/rooms/tower";

Deno.test("a conflict is listed, rebuilt and resolved long after its edits were compacted", async (t) => {
  await using server = await runServer({ auth: true, compactEdits: 3, lineageEdits: 0 });
  const mint = async (name: string, role: string): Promise<string> =>
    (await server.json("POST /api/tokens", { name, role, room: "tower" })).token;
  const [bobsToken, viewersToken] = [await mint("Bob", "editor"), await mint("Vi", "viewer")];
  const edit = (body: unknown) => server.json(`POST ${API}/edits`, body);
  /** Edits until so many more checkpoints have been stored. */
  async function compact(times: number) {
    const goal = await server.metric("checkpoints_total") + times;
    await until(async () => {
      const { vertices } = await edit({ op: "addVertex", position: [0, 0, 0] });
      await edit({ op: "removeVertices", vertices });
      return await server.metric("checkpoints_total") >= goal;
    });
  }
  const cli = (...words: string[]) =>
    launch(Deno.execPath(), [
      ...["run", "-A", "-c", projectPath("deno.json"), projectPath("client/cli/main.ts"), ...words],
      ...["--server", server.url, "--token", bobsToken],
    ]).ended;

  await edit({ op: "addPrimitive", shape: "cube", size: 2 });
  await compact(2);
  const bob = new MeshDocument(new Y.Doc(), { preferVersion: 1 });
  Y.applyUpdate(bob.ydoc, Y.encodeStateAsUpdate((await server.peer("tower").synced()).document.ydoc));
  const top = bob.mesh.faces().find((face) => bob.mesh.normal(face)[2] > 0.9)!;
  bob.edit({ op: "addVertex", position: [0, 0, 0] });
  const screens = new Map(
    [1, 2].map(() => [bob.edit({ op: "extrude", faces: [top], distance: 1 }).id, bob.mesh.hash()]),
  );
  const edits = [...screens.keys()];
  await edit({ op: "removeFaces", faces: [top] });
  await (await server.peer("tower", { token: bobsToken, ydoc: bob.ydoc }).synced()).saved();
  await compact(3);
  await server.restart();
  const [id, last] = edits;

  await t.step("it is listed once, with its author's name", async () => {
    const { conflicts } = await server.json(`GET ${API}/conflicts`, undefined, viewersToken);
    assert.deepEqual(Object.keys(conflicts[0]), ["id", "name", "edits", "last", "cause", "position"]);
    assert.deepEqual(conflicts.map(({ id, name, edits, last }: never) => [id, name, edits, last]), [
      [id, "Bob", edits, last],
    ]);
    assert.match((await cli("conflicts", "tower")).stdout, new RegExp(`${id} +Bob +2 +${last}`));
  });

  await t.step("history credits Bob with the edit that applied, and no other", async () => {
    const { history } = await server.json(`GET ${API}/history?name=Bob`);
    const total = (field: string) =>
      history.reduce((sum: number, item: never) => sum + (item[field] ?? 0), 0);
    assert.deepEqual([total("edits"), total("skipped")], [1, 2]);
    assert.deepEqual(history.flatMap(({ ops }: never) => Object.keys(ops)), ["addVertex"]);
    const saved = await server.json(`GET ${API}/history/${history[0].seal}`);
    assert.deepEqual(saved.edits.at(-1), {
      id: last,
      author: bob.ydoc.clientID,
      op: "extrude",
      skipped: true,
    });
  });

  await t.step("each screen of Bob's is rebuilt from storage", async () => {
    for (const [edit, hash] of screens) {
      assert.equal((await server.json(`GET ${API}/mesh?edit=${edit}`)).hash, hash);
    }
    const obj = await server.text(`GET ${API}/export?edit=${last}`);
    assert.equal(obj.match(/^f /gm)!.length, 14);
    assert.equal((await cli("export", "tower", "--edit", last, "--format", "obj")).stdout, obj);
    const { document } = await server.peer("tower").synced();
    assert.deepEqual(document.conflicts.get(id)?.edits, edits);
    assert.throws(() => document.asSeenBy(last), MissingHistoryError);
    const history = await (await server.request(`GET ${API}/log?edit=${last}&from=${id}`)).bytes();
    assert.equal(document.asSeenBy(last, { history }).mesh.hash(), screens.get(last));
    assert.equal(Math.max(...document.conflicts.preview(id, { history }).mine.positions), 3);
  });

  await t.step("bad requests say why", async () => {
    await server.refused("400 invalid-request", `GET ${API}/mesh?edit=what`);
    await server.refused("400 invalid-request", `GET ${API}/mesh?edit=${last}&seal=1`);
    await server.refused("404 state-not-found", `GET ${API}/mesh?edit=1.0`);
    await server.refused("404 state-not-found", `GET ${API}/history/9999`);
    await server.refused("404 not-found", `POST ${API}/conflicts/1.0`, { keep: "mine" });
    await server.refused("400 invalid-request", `POST ${API}/conflicts/${id}`, { keep: "ours" });
    await server.refused("403 forbidden", `POST ${API}/conflicts/${id}`, { keep: "mine" }, viewersToken);
  });

  await t.step("using mine closes it for good", async () => {
    assert.match((await cli("resolve", "tower", id, "--keep", "mine")).stdout, /Brought the work back/);
    assert.deepEqual((await server.json(`GET ${API}/history?limit=9&name=Bob`)).history[0].ops, {
      resolveConflict: 1,
    });
    await compact(2);
    const { document } = await server.peer("tower").synced();
    assertNear(document.mesh.volume(), 16);
    assert.deepEqual([document.conflicts.list(), await server.json(`GET ${API}/conflicts`)], [[], {
      conflicts: [],
    }]);
    await server.refused("404 not-found", `POST ${API}/conflicts/${id}`, { keep: "mine" });
  });
});
