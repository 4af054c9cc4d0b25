import assert from "node:assert/strict";
import { readMesh, writeMesh } from "../../../core/mod.ts";
import { scrambled } from "../../core/diff/other_programs.ts";
import { Random } from "../../core/random.ts";
import { documentOf, grid } from "../../core/shapes.ts";
import { launch, projectPath } from "../../process.ts";
import { runServer } from "../running.ts";

const API = "/api/rooms/a";

Deno.test("work on a past state merges with what came since", async (t) => {
  await using server = await runServer({ auth: true, compactEdits: 2 });
  const peer = await server.peer("a").synced();
  const { mesh, document } = peer;
  const { faces } = document.import(grid(6, false));
  await peer.saved();
  const { number: seal } = document.sealed;
  const exported = await (await server.request(`GET ${API}/export?seal=${seal}&format=obj`)).bytes();
  /** The export, with the faces at these places poked by a program that renumbers and rounds. */
  async function poked(...places: number[]) {
    const { doc, f } = documentOf((await readMesh(exported)).polygons);
    if (places.length > 0) doc.edit({ op: "poke", faces: places.map((place) => f[place]), offset: 1 });
    return await writeMesh(scrambled(doc.mesh.toPolygons(), new Random(1)), { format: "obj" });
  }
  document.edit({ op: "transform", faces, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 10, 1] });
  document.edit({ op: "paint", faces: [faces[7]], color: [1, 0, 0] });
  document.edit({ op: "removeFaces", faces: [faces[28]] });
  await peer.saved();

  await t.step("an unchanged file changes nothing", async () => {
    const { edits } = await server.json(`POST ${API}/push?seal=${seal}&format=obj`, await poked());
    assert.deepEqual(edits, []);
  });

  await t.step(
    "a pushed change follows a move and a colour, and the other faces keep their ids",
    async () => {
      const { changes, conflicts } = await server.json(`POST ${API}/push?seal=${seal}`, await poked(7));
      assert.deepEqual([changes, conflicts], [{ removed: 1, added: 4, moved: 0, repainted: 0 }, []]);
      await server.agree("a", peer);
      assert.deepEqual([mesh.bounds()!.min[2], mesh.bounds()!.max[2]], [10, 11]);
      assert.equal(mesh.faces().filter((face) => mesh.faceColor(face)).length, 4);
      assert.deepEqual(faces.filter((face) => !mesh.hasFace(face)), [faces[7], faces[28]]);
    },
  );

  await t.step("the command line fails on a conflict, and the rest of the file is applied", async () => {
    const { token } = await server.json("POST /api/tokens", { name: "Script", room: "a", role: "editor" });
    const main = ["run", "-A", "-c", projectPath("deno.json"), projectPath("client/cli/main.ts")];
    const words = ["push", "a", "-", "--seal", String(seal), "--server", server.url, "--token", token];
    const { code, stdout } = await launch(Deno.execPath(), [...main, ...words], {
      input: await poked(10, 28),
    }).ended;
    assert.deepEqual([code, /1 conflict/.test(stdout)], [1, true]);
    await server.agree("a", peer);
    assert.equal(mesh.faceCount, 41);
    assert.equal((await server.json(`GET ${API}/conflicts`)).conflicts[0].name, "Script");
  });

  await t.step("an edit on a past state may name what has since gone", async () => {
    const extrude = { op: "extrude", faces: [faces[28]], distance: 1 };
    await server.refused("422 missing", `POST ${API}/edits`, extrude);
    assert.equal((await server.json(`POST ${API}/edits?seal=${seal}`, extrude)).outcome.status, "skipped");
    const [corner] = mesh.verticesOfFace(faces[0]);
    await server.json(`POST ${API}/edits?seal=${seal}`, { op: "moveVertex", vertex: corner, to: [0, 0, -1] });
    await server.agree("a", peer);
    assert.deepEqual(mesh.position(corner), [0, 0, 9]);
  });

  await t.step("a push needs a state and a file", async () => {
    await server.refused("400 invalid-request", `POST ${API}/push`, exported);
    await server.refused("404 state-not-found", `POST ${API}/push?seal=999`, exported);
    await server.refused("422 invalid-file", `POST ${API}/push?seal=${seal}&format=obj`, "f 1 2 3");
  });
});
