import assert from "node:assert/strict";
import { Network, peer, replayed, Sealer } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit } from "../random_edits.ts";
import { grid } from "../shapes.ts";
import { simulateModelling } from "../simulated_modelling.ts";
import { Screens, WITH_MANY_DELETES } from "./recovery.ts";

Deno.test("all skipped work of simulated modelling comes back, in its place and as a copy", () => {
  let total = 0;
  for (let seed = 0; seed < 6; seed++) {
    const screens = new Screens();
    const scenario = { seed, people: 4, edits: 15, mix: WITH_MANY_DELETES, watch: screens.photograph };
    const { skipped, failures } = screens.judge(simulateModelling(scenario).docs[0]);
    assert.deepEqual(failures, [], `seed ${seed}`);
    total += skipped;
  }
  assert(total >= 10, `only ${total} edits were skipped`);
});

Deno.test("so does that of splits, flips and collapses in a crowded patch, under both rules versions", () => {
  let total = 0;
  for (let seed = 0; seed < 8; seed++) {
    const random = new Random(seed);
    const docs = [1, 2].map((id) => peer(id, { preferVersion: seed % 2 === 0 ? 1 : 2 }));
    const sealer = new Sealer();
    const screens = new Screens();
    docs[0].import(grid(4));
    sealer.sealInTurn(...docs);
    for (const doc of docs) {
      screens.photograph(doc);
      for (let i = 0; i < 30; i++) {
        const op = random.pick(["splitEdge", "flipEdge", "collapseEdge"] as const);
        const edit = { op, edge: random.pick(doc.mesh.edges()) };
        if (doc.canEdit(edit)) screens.photograph(doc, doc.edit(edit).id);
      }
    }
    sealer.sealInTurn(...docs);
    const { skipped, failures } = screens.judge(docs[0]);
    assert.deepEqual(failures, [], `seed ${seed}`);
    total += skipped;
  }
  assert(total >= 20, `only ${total} edits were skipped`);
});

Deno.test("on a slow network, peers list the same conflicts, rebuild every screen, and can resolve each", () => {
  for (let seed = 0; seed < 5; seed++) {
    const random = new Random(seed);
    const network = new Network(random, 3, seed % 3 > 0);
    const screens = new Map<string, string>();
    network.peers[0].import(grid(3));
    network.deliverAll();
    for (let i = 0; i < 45; i++) {
      const doc = random.pick(network.peers);
      const edit = randomEdit(doc, random);
      if (edit) screens.set(edit.id, doc.mesh.hash());
      while (random.chance(0.65)) network.deliverOne();
      if (random.chance(0.15)) network.sealer?.seal();
    }
    network.deliverAll();
    const [doc, ...others] = network.peers;
    const withoutPlace = (of: typeof doc) =>
      of.conflicts.list().map((conflict) => ({ ...conflict, position: 0 }));
    for (const other of [...others, replayed(doc)]) assert.deepEqual(withoutPlace(other), withoutPlace(doc));
    for (const [edit, hash] of screens) {
      assert.equal(doc.asSeenBy(edit).mesh.hash(), hash, `${seed}: ${edit}`);
    }
    for (const { id } of doc.conflicts.list()) {
      doc.conflicts.resolve(id, "mine");
      assert.deepEqual(doc.mesh.check(), []);
    }
    network.deliverAll();
    assert.deepEqual([others[0].conflicts.list(), others[0].mesh.hash()], [[], doc.mesh.hash()]);
  }
});
