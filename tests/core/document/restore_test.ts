import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { EditError } from "../../../core/mod.ts";
import { assertNear } from "../assertions.ts";
import { matrixOf, turning } from "../motions.ts";
import { peer, replayed, Sealer } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, translation } from "../random_edits.ts";
import { cube, decorated, grid } from "../shapes.ts";

function room(preferVersion: 1 | 2 = 2) {
  const a = peer(1, { preferVersion }), b = peer(2), sealer = new Sealer();
  const { faces } = a.edit({ op: "addPrimitive", shape: "cube", size: 2 });
  sealer.sealInTurn(a, b);
  return { a, b, sealer, faces };
}

Deno.test("restoring any earlier state gives its very hash, in either version, and can be undone", () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = new Random(seed),
      doc = peer(1, { preferVersion: seed % 2 ? 1 : 2 }),
      states: [Uint8Array, string][] = [];
    doc.import(random.pick([decorated(grid(3)), cube]));
    for (let step = 0; step < 40; step++) {
      states.push([doc.snapshot(), doc.mesh.hash()]);
      if (random.chance(0.75)) {
        randomEdit(doc, random);
        continue;
      }
      const [snapshot, hash] = random.pick(states), before = doc.mesh.hash();
      doc.restore(snapshot);
      assert.deepEqual([doc.mesh.hash(), doc.mesh.check()], [hash, []], `seed ${seed}`);
      if (random.chance(0.3)) assert.equal(doc.undo() && doc.mesh.hash(), before, `seed ${seed}`);
    }
    assert.equal(replayed(doc).mesh.hash(), doc.mesh.hash());
  }
});

for (const restoreFirst of [true, false]) {
  Deno.test(`100 offline edits of the top survive a restore of the bottom, ${restoreFirst ? "after" : "before"} it`, () => {
    const { a, b, sealer, faces: [top, bottom] } = room(1), snapshot = a.snapshot(), ops: string[] = [];
    a.on("change", ({ edits }) => ops.push(...edits.filter(({ local }) => local).map(({ op }) => op)));
    a.edit({ op: "paint", faces: [bottom], color: [1, 0, 0] });
    const ids = [a.restore(snapshot).id];
    assert.deepEqual([ops, bindingOf(a).state.version], [["paint", "restore"], 1]);
    while (ids.length <= 100) {
      ids.push(b.edit({ op: "extrude", faces: [top], distance: ids.length / 5050 }).id);
    }
    sealer.sealInTurn(...restoreFirst ? [a, b] : [b, a]);
    assert.deepEqual([ids.filter((id) => a.outcome(id).status !== "applied"), a.mesh.faceColor(bottom)], [
      [],
      undefined,
    ]);
    assertNear(a.mesh.volume(), 12);
  });

  Deno.test(`restoring a moved part takes along what a peer built on it, ${restoreFirst ? "after" : "before"} it`, () => {
    const { a, b, sealer, faces } = room(), snapshot = a.snapshot();
    a.edit({ op: "transform", faces, matrix: translation([10, 0, 0]) });
    sealer.sealInTurn(a, b);
    a.restore(snapshot);
    b.edit({ op: "extrude", faces: [faces[0]], distance: 1 });
    sealer.sealInTurn(...restoreFirst ? [a, b] : [b, a]);
    assert.deepEqual(a.mesh.bounds(), { min: [-1, -1, -1], max: [1, 1, 2] });
  });
}

Deno.test("pins and resources are restored, and pins that were added since stay", () => {
  const { a, faces } = room(), places = faces.map((face) => a.mesh.centroid(face));
  const pins = faces.map((face, i) => a.pins.add({ at: { face, position: places[i] }, text: face }).id);
  a.edit({ op: "setResource", key: "app/x", fields: { kept: 1 } });
  const snapshot = a.snapshot();
  a.edit({ op: "transform", faces, matrix: matrixOf(turning([1, 0, 0], 90)) });
  a.refreshPins();
  a.pins.remove(pins[0]);
  a.pins.add({ at: { face: faces[3], position: places[3] }, text: "later" });
  a.edit([{ op: "lock", faces }, { op: "setResource", key: "app/x", fields: { kept: 2, added: 1 } }]);
  a.restore(snapshot);
  pins.forEach((id, i) => assertNear(a.pins.get(id)!.anchor.position!, places[i]));
  assert.deepEqual([a.pins.list().length, a.resources.get("app/x")], [7, { kept: 1 }]);
});

Deno.test("what is not a snapshot is refused", () => {
  const { a } = room();
  for (const bytes of [new Uint8Array(0), Uint8Array.of(9, 0), a.snapshot().slice(0, 40), "text" as never]) {
    assert.throws(
      () => a.restore(bytes),
      (error) => error instanceof EditError && /not a snapshot/.test(error.message),
    );
  }
});
