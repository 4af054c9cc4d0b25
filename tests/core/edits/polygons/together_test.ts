/** What every polygon tool owes: to locks, to anchors and attributes, and to the work of others. */
import assert from "node:assert/strict";
import type { Edit, Mesh } from "../../../../core/mod.ts";
import { assertNear, assertRefused } from "../../assertions.ts";
import { matrixOf, moving, turning } from "../../motions.ts";
import { peer, replayed, Sealer } from "../../network.ts";
import { length, minus } from "../../shape_checker.ts";
import { POLYGON_MODELLING } from "../../polygon_modelling.ts";
import { simulateModelling } from "../../simulated_modelling.ts";
import { editsOf, twoBoxes } from "./shapes.ts";

/** Alice's edit is sealed first, and Bob has not seen it. */
function merge(first: (v: string[], f: string[]) => Edit, name: string) {
  const [alice, bob] = [peer(1), peer(2)],
    sealer = new Sealer(),
    { vertices: v, faces: f } = alice.import(twoBoxes);
  sealer.sealInTurn(alice, bob);
  alice.edit(first(v, f));
  const { id } = bob.edit(editsOf(v, f)[name]), alone = placesOf(bob.mesh), volume = bob.mesh.volume();
  sealer.sealInTurn(alice, bob);
  assert.equal(replayed(alice).mesh.hash(), bob.mesh.hash());
  assert.deepEqual([bob.mesh.check(), bob.mesh.isClosed()], [[], true]);
  return { mesh: bob.mesh, outcome: bob.outcome(id), alone, volume };
}

function placesOf(mesh: Mesh) {
  return mesh.vertices().map((vertex) => mesh.position(vertex));
}

for (const name of Object.keys(editsOf([], []))) {
  Deno.test(`${name} goes with a part that a peer has moved or turned, and takes a peer's paint`, () => {
    for (const motion of [moving([3, 2, 1]), turning([1, 2, 3], 70, [0, 0, 0])]) {
      const { mesh, alone } = merge((_, faces) => ({
        op: "batch",
        edits: [{ op: "transform", faces, matrix: matrixOf(motion) }, {
          op: "paint",
          faces,
          group: "painted",
        }],
      }), name);
      const places = placesOf(mesh);
      assert.equal(places.length, alone.length);
      for (const place of alone) {
        assert.ok(places.some((other) => length(minus(other, motion(place))) < 1e-9));
      }
      assert.ok(mesh.faces().every((face) => mesh.faceGroup(face) === "painted"));
    }
  });

  Deno.test(`${name} applies after a peer's split of an edge, and happens once if both do it`, () => {
    const split = merge((v) => ({ op: "splitEdge", edge: [v[6], v[7]], t: 0.4 }), name);
    assert.equal(split.outcome.status, "applied", split.outcome.reason);
    assertNear(split.mesh.volume(), split.volume, 0.05);
    const twice = merge((v, f) => editsOf(v, f)[name], name);
    assert.equal(twice.mesh.vertexCount, twice.alone.length);
  });

  Deno.test(`${name} respects locks, and keeps an anchor on a face`, () => {
    const doc = peer(1), { vertices: v, faces: f } = doc.import(twoBoxes), edit = editsOf(v, f)[name];
    const anchor = doc.anchor({ face: f[2], position: [0.6, 0, 0.4] });
    doc.edit({ op: "lock", faces: f });
    if (name === "array") assert.ok(doc.canEdit(edit));
    else assertRefused(doc, edit, "locked");
    doc.undo();
    doc.edit(edit);
    assertNear(anchor.position!, [0.6, 0, 0.4], 0.3);
  });
}

Deno.test("people who model offline with every polygon tool converge, and few of their faces are damaged", () => {
  const used = new Set<string>();
  let [damaged, faces, applied, made] = [0, 0, 0, 0];
  for (let seed = 0; seed < 12; seed++) {
    const merged = simulateModelling({ seed, people: 2, edits: 8, mix: POLYGON_MODELLING }),
      [doc] = merged.docs;
    assert.deepEqual(doc.mesh.check(), []);
    for (const other of [merged.docs[1], replayed(doc)]) assert.equal(other.mesh.hash(), doc.mesh.hash());
    for (const { id, op } of merged.edits) {
      used.add(op);
      assert.notEqual(doc.outcome(id).code, "failed", doc.outcome(id).reason);
      applied += Number(doc.outcome(id).status !== "skipped");
    }
    made += merged.edits.length;
    damaged += merged.damaged.length;
    faces += doc.mesh.faceCount;
  }
  assert.deepEqual(Object.values(editsOf([], [])).filter(({ op }) => !used.has(op)), []);
  assert.ok(damaged < 0.02 * faces, `${damaged} of ${faces} faces are damaged`);
  assert.ok(applied > 0.8 * made, `${applied} of ${made} edits apply`);
});
