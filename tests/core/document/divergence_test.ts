import assert from "node:assert/strict";
import * as Y from "yjs";
import { bindingOf } from "../../../core/document/internals.ts";
import type { Divergence, MeshDocument } from "../../../core/mod.ts";
import { arbitrate } from "../../../server/workers/arbiter.ts";
import { checkpointOf, faultsOf } from "../../../core/protocol.ts";
import { appendEntry } from "../../../core/document/pages.ts";
import { Kernel } from "../../../core/mesh/kernel.ts";
import { assertRefused } from "../assertions.ts";
import { peer, replayed, Sealer, send } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit } from "../random_edits.ts";
import { cube, decorated, grid } from "../shapes.ts";
import { corrupt, faultyMove, replacing } from "./faults.ts";

function room() {
  const home = peer(1);
  const away = peer(2);
  const sealer = new Sealer();
  const { vertices: v, faces: f } = home.import(grid(4));
  sealer.sealInTurn(home, away);
  return { home, away, sealer, v, f };
}

function listen(doc: MeshDocument) {
  const events: string[] = [];
  const divergences: Divergence[] = [];
  doc.on("status", (status) => events.push(status));
  doc.on("skipped", ({ code }) => events.push(`skipped ${code}`));
  doc.on("change", ({ reset }) => reset && events.push("reset"));
  doc.on("diverged", (divergence) => {
    events.push("diverged");
    divergences.push(divergence);
  });
  return { events, divergences };
}

/** Hands checkpoint entries to documents, as a server's checkpoint writer does. */
function deliver(parts: Uint8Array[], ...docs: MeshDocument[]) {
  const writer = new Y.Doc();
  parts.forEach((part, index) => appendEntry(writer, index, part));
  for (const doc of docs) Y.applyUpdate(doc.ydoc, Y.encodeStateAsUpdate(writer));
}

Deno.test("an exception on one peer is no skip: that peer stops writing until a checkpoint heals it", () => {
  const { home, away, sealer, v } = room();
  const { events } = listen(away);
  const { id } = home.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 7] });
  sealer.sealInTurn(home);
  {
    using _ = faultyMove();
    send(sealer.doc, away);
  }
  assert.deepEqual([away.status, away.fault?.edit, away.fault?.message], [
    "unverified",
    id,
    "no such function",
  ]);
  assert.deepEqual(away.outcome(id), { status: "waiting", sealed: true });
  assertRefused(away, { op: "addVertex", position: [0, 0, 0] }, "read-only", /no such function/);
  assert.throws(() => checkpointOf(away), /no such function/);

  home.edit({ op: "moveVertex", vertex: v[1], to: [1, 1, 1] });
  sealer.sealInTurn(home, away);
  assert.deepEqual(away.mesh.position(v[1]), [1, 1, 1]);
  sealer.compact(100);
  send(sealer.doc, away);
  assert.deepEqual(events, ["unverified", "diverged", "reset", "ready"]);
  assert.deepEqual([away.mesh.hash(), away.fault], [home.mesh.hash(), undefined]);
  assert.equal(away.outcome(id).status, "applied");
  away.edit({ op: "addVertex", position: [0, 0, 0] });
});

Deno.test("an edit that throws everywhere fails by the server's ruling, and only then is its author told", () => {
  const { home, away, sealer, v } = room();
  const { events } = listen(away);
  const { id } = away.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 7] });
  home.edit({ op: "moveVertex", vertex: v[1], to: [1, 1, 1] });
  const withoutIt = home.mesh.hash();
  using _ = faultyMove();
  sealer.sealInTurn(home, away);
  assert.deepEqual([events, away.mesh.hash(), away.outcome(id).status], [
    ["unverified"],
    withoutIt,
    "waiting",
  ]);

  const server = arbitrate(sealer.doc);
  assert.deepEqual([...faultsOf(server).accepted.keys()], [id]);
  deliver(checkpointOf(server), home, away);
  assert.deepEqual(events, ["unverified", "reset", "skipped failed", "ready"]);
  for (const doc of [home, away, replayed(home)]) {
    assert.deepEqual([doc.status, doc.mesh.hash(), doc.outcome(id).code], ["ready", withoutIt, "failed"]);
  }
});

Deno.test("an exception that does not come again on the server fails no edit", () => {
  const { home, sealer, v } = room();
  home.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 7] });
  {
    using _ = faultyMove();
    send(home, sealer.doc);
  }
  const server = arbitrate(sealer.doc);
  assert.deepEqual([server.status, server.mesh.hash()], ["ready", home.mesh.hash()]);
  assert.equal(faultsOf(server).accepted.size, 0);
});

Deno.test("an edit that cannot even be rolled back jams no Yjs document, and the server gets past it", () => {
  const { home, away, sealer, v } = room();
  const before = home.mesh.hash();
  const { id } = home.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 7] });
  sealer.sealInTurn(home);
  using _move = faultyMove();
  using _rollBack = replacing(Kernel.prototype, "rollBack", () => () => assert.fail("no way back"));
  const halted = replayed(sealer.doc);
  send(sealer.doc, away);
  assert.deepEqual([away.status, away.fault?.edit, away.outcome(id).status], ["unverified", id, "waiting"]);

  const server = arbitrate(halted);
  assert.deepEqual([...faultsOf(server).accepted.keys()], [id]);
  deliver(checkpointOf(server), away);
  assert.deepEqual([away.status, away.mesh.hash(), away.outcome(id).code], ["ready", before, "failed"]);
  away.edit({ op: "addVertex", position: [0, 0, 0] });
});

Deno.test("a fault of an unsealed edit ends when the edit runs again without one", () => {
  const { home, away, sealer, v } = room();
  const third = peer(3);
  send(home, third);
  third.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 7] });
  {
    using _ = faultyMove();
    send(third, away);
  }
  assert.equal(away.status, "unverified");
  home.edit({ op: "addVertex", position: [0, 0, 0] });
  sealer.sealInTurn(home, away);
  assert.deepEqual([away.status, away.mesh.hash()], ["ready", home.mesh.hash()]);
});

Deno.test("a corrupted mesh is healed by a checkpoint from some seals back; unsaved edits and anchors go on", () => {
  const { home, away, sealer, v } = room();
  const { events, divergences } = listen(away);
  const anchor = away.anchor({ vertex: v[24] });
  const checkpoint = checkpointOf(sealer.doc);
  const checkpointSeal = sealer.doc.sealed.number;
  corrupt(away, v[24]);
  for (const z of [1, 2, 3]) {
    home.edit({ op: "moveVertex", vertex: v[z], to: [z, 0, z] });
    sealer.horizon = z;
    sealer.sealInTurn(home, away);
  }
  const wrong = away.mesh.hash();
  const right = home.mesh.hash();
  const unsaved = away.edit({ op: "splitEdge", edge: [v[5], v[6]] });
  deliver(checkpoint, away);

  assert.deepEqual(events, ["unverified", "diverged", "reset", "ready"]);
  const [{ seal, checkpoint: from, expected, actual }] = divergences;
  assert.deepEqual([seal, from, expected.mesh, actual?.mesh], [
    home.sealed.number,
    checkpointSeal,
    right,
    wrong,
  ]);
  assert.deepEqual([away.unsealed(), away.mesh.hasVertex(unsaved.vertices[0])], [[unsaved.id], true]);
  assert.deepEqual(anchor.position, home.mesh.position(v[24]));
  sealer.sealInTurn(away, home);
  assert.equal(away.mesh.hash(), home.mesh.hash());
  away.undo();
  assert.equal(away.mesh.hash(), right);
});

Deno.test("a built-in that gives wrong answers without throwing is found out at the next checkpoint", () => {
  const { home, away, sealer } = room();
  const { events } = listen(away);
  home.edit({ op: "inset", faces: [home.import(cube).faces[0]], distance: 0.1 });
  sealer.sealInTurn(home);
  {
    using _ = replacing(Math, "sqrt", (sqrt) => (value) => sqrt(value) * 1.001);
    send(sealer.doc, away);
  }
  assert.notEqual(away.mesh.hash(), home.mesh.hash());
  sealer.compact(100);
  send(sealer.doc, away);
  assert.deepEqual([events, away.mesh.hash()], [
    ["unverified", "diverged", "reset", "ready"],
    home.mesh.hash(),
  ]);
});

Deno.test("outcomes and pins are compared too", () => {
  const damages = {
    outcomes: (doc: MeshDocument) =>
      bindingOf(doc).state.timeline.judge(0, { status: "skipped", code: "missing", reason: "", shares: [] }),
    pins: (doc: MeshDocument) =>
      bindingOf(doc).state.pinBoard.pins.set("p", {
        anchor: "",
        placing: "",
        author: "",
        text: "",
        resolved: true,
      }),
  };
  for (const part of ["outcomes", "pins"] as const) {
    const { away, sealer } = room();
    const { divergences } = listen(away);
    damages[part](away);
    deliver(checkpointOf(sealer.doc), away);
    assert.equal(divergences[0].actual?.mesh, divergences[0].expected.mesh);
    assert.notEqual(divergences[0].actual?.[part], divergences[0].expected[part]);
  }
});

Deno.test("healthy peers hear nothing of late checkpoints, whatever they edit and however lineage is pruned", () => {
  for (let seed = 0; seed < 5; seed++) {
    const random = new Random(seed);
    const docs = [peer(1), peer(2), peer(3)];
    const sealer = new Sealer();
    docs[0].import(random.pick([decorated(grid(4)), cube]));
    sealer.sealInTurn(...docs);
    const heard = docs.map(listen);
    for (let round = 0; round < 4; round++) {
      const checkpoint = checkpointOf(sealer.doc);
      for (let turn = random.below(4); turn >= 0; turn--) {
        for (const doc of docs) randomEdit(doc, random);
        sealer.horizon = Math.max(sealer.horizon, sealer.doc.sealed.edits - random.below(20));
        sealer.sealInTurn(...docs);
      }
      for (const doc of docs) randomEdit(doc, random);
      const hashes = docs.map(({ mesh }) => mesh.hash());
      deliver(checkpoint, ...docs);
      assert.deepEqual(docs.map(({ mesh }) => mesh.hash()), hashes, `seed ${seed}`);
    }
    const alarms = heard.flatMap(({ events }) => events).filter((event) => !event.startsWith("skipped"));
    assert.deepEqual(alarms, [], `seed ${seed}`);
  }
});
