/** The solid and scan tools among other edits: concurrent, undone, and in simulated modelling. */
import assert from "node:assert/strict";
import { EditError, type MeshDocument } from "../../../../core/mod.ts";
import { assertNear } from "../../assertions.ts";
import { peer, replayed, sync } from "../../network.ts";
import { Random } from "../../random.ts";
import { allGenerators, translation } from "../../random_edits.ts";
import { solidPlans } from "../../random_solids.ts";
import { BOX_MODELLING, simulateModelling } from "../../simulated_modelling.ts";
import { box, shapeOf } from "./solids.ts";

function attempt(doc: MeshDocument, edit: Parameters<MeshDocument["edit"]>[0] | undefined): boolean {
  try {
    return edit !== undefined && Boolean(doc.edit(edit));
  } catch (error) {
    if (error instanceof EditError) return false;
    throw error;
  }
}

for (const [name, plan] of Object.entries(solidPlans)) {
  Deno.test(`${name} can be undone, and converges with any concurrent edit`, () => {
    let made = 0;
    for (let seed = 0; seed < 12; seed++) {
      const random = new Random(seed), [one, other] = [peer(1 + seed % 2), peer(2 - seed % 2)];
      const step = (doc: MeshDocument) => attempt(doc, plan(doc.mesh, random.pick(doc.mesh.faces()), random));
      one.edit({ op: "subdivide", faces: box(one, [0, 0, 0], 2) });
      step(one);
      sync(one, other);
      const before = shapeOf(one.mesh);
      if (!step(one)) continue;
      made++;
      one.undo();
      assert.deepEqual(shapeOf(one.mesh), before, `seed ${seed}`);
      one.redo();
      if (seed % 3 === 0) step(other);
      for (let i = 0; i < 2 && other.mesh.faceCount > 0; i++) {
        attempt(other, random.pick(allGenerators())(other.mesh, random));
      }
      sync(one, other);
      assert.deepEqual([one.status, one.mesh.check()], ["ready", []], `seed ${seed}`);
      assert.deepEqual([other.mesh.hash(), replayed(one).mesh.hash()], [one.mesh.hash(), one.mesh.hash()]);
    }
    assert.ok(made >= 4, `only ${made} were legal`);
  });
}

Deno.test("two people who model with the solid and scan tools end with one valid mesh", () => {
  const mix = [...BOX_MODELLING, ...Object.values(solidPlans).map((plan) => ({ weight: 20, plan }))];
  const used = new Set<string>();
  for (let seed = 0; seed < 8; seed++) {
    const { docs: [one, other], edits } = simulateModelling({ seed, people: 2, edits: 6, mix });
    assert.deepEqual([one.status, one.mesh.check(), one.mesh.hash()], ["ready", [], other.mesh.hash()]);
    for (const { id, op } of edits) if (one.outcome(id).status === "applied") used.add(op);
  }
  for (const op of ["cutHole", "decimate", "remesh", "mirror"]) assert.ok(used.has(op), op);
});

Deno.test("a boolean follows a peer's move of both solids, and is a conflict after a move of only one", () => {
  for (const [kind, volume] of [["difference", 7.5], ["union", 8.5]] as const) {
    for (const moved of ["both", "part", "tool"] as const) {
      const [mover, cutter] = [peer(1), peer(2)];
      const part = box(mover, [0, 0, 0], 2), tool = box(mover, [0, 0, 1], 1);
      sync(mover, cutter);
      const faces = { both: [...part, ...tool], part, tool }[moved];
      mover.edit({ op: "transform", faces, matrix: translation([10, 0, 0]) });
      const { id } = cutter.edit({ op: "boolean", kind, faces: part, tool });
      sync(mover, cutter);
      assert.deepEqual(
        cutter.conflicts.list().map(({ last }) => last),
        moved === "both" ? [] : [id],
        `${kind} ${moved}`,
      );
      assertNear(cutter.mesh.volume(), moved === "both" ? volume : 9);
    }
  }
});
