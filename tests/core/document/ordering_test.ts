import * as Y from "yjs";
import { adoptEdits, bindingOf, checkpointOf } from "../../../core/document/internals.ts";
import { appendEntry } from "../../../core/document/pages.ts";
import { authorOf, type MeshChange, MeshDocument, type SkippedEdit } from "../../../core/mod.ts";
import { RULES_VERSION } from "../../../core/replay/versions.ts";
import { assertRefused } from "../assertions.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators } from "../random_edits.ts";
import { decorated, documentOf, grid, torus } from "../shapes.ts";
import assert from "node:assert/strict";

function room() {
  const home = peer(5),
    away = peer(1),
    sealer = new Sealer(),
    { vertices: v, faces: f } = home.import(decorated(grid(3)));
  sealer.sealInTurn(home, away);
  return { home, away, sealer, v, f };
}

/** The update that an action makes in a document. */
function updateOf(doc: MeshDocument, action: () => unknown): Uint8Array {
  const before = Y.encodeStateVector(doc.ydoc);
  action();
  return Y.encodeStateAsUpdate(doc.ydoc, before);
}

Deno.test("a peer back from offline is replayed on top of sealed work, which stands", () => {
  const { home, away, sealer, v } = room();
  const late = away.edit({ op: "collapseEdge", edge: [v[5], v[10]] }),
    saved = home.edit({ op: "flipEdge", edge: [v[5], v[10]] });
  assert.deepEqual([home.outcome(saved.id), home.outcome(late.id)], [{ status: "applied", sealed: false }, {
    status: "waiting",
    sealed: false,
  }]);
  sealer.sealInTurn(home);
  sync(home, away);
  assert.deepEqual([away.outcome(saved.id), away.outcome(late.id).status, away.unsealed()], [
    { status: "applied", sealed: true },
    "skipped",
    [late.id],
  ]);
  assert.deepEqual([away.sealed.edits, authorOf(late.id)], [2, 1]);
  assert.throws(() => away.outcome("no id"), /not the id of an edit/);
});

Deno.test("an edit waits until what its author had seen is there", () => {
  const { home, away, v } = room(), third = replayed(home);
  const first = updateOf(home, () => home.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 1] }));
  send(home, away);
  Y.applyUpdate(
    third.ydoc,
    updateOf(away, () => away.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 2] })),
  );
  assert.deepEqual([third.outcome(third.unsealed()[0]).status, third.mesh.position(v[0])], ["waiting", [
    0,
    0,
    0,
  ]]);
  Y.applyUpdate(third.ydoc, first);
  assert.deepEqual(third.mesh.position(v[0]), [0, 0, 2]);
});

Deno.test("a seal without its edits leaves the last mesh and reports incomplete", () => {
  const { home, away, sealer, v } = room(), statuses: string[] = [], hash = away.mesh.hash();
  away.on("status", (status) => statuses.push(status));
  home.edit({ op: "flipEdge", edge: [v[5], v[10]] });
  send(home, sealer.doc);
  Y.applyUpdate(away.ydoc, updateOf(sealer.doc, () => sealer.seal()));
  assert.equal(away.mesh.hash(), hash);
  send(home, away);
  assert.deepEqual([statuses, away.mesh.hash(), away.unsealed()], [
    ["incomplete", "ready"],
    home.mesh.hash(),
    [],
  ]);
});

Deno.test("listeners get the net change once, however much was rolled back", () => {
  const { home, away, sealer, v, f } = room(), changes: MeshChange[] = [];
  for (let i = 0; i < 5; i++) home.edit({ op: "moveVertex", vertex: v[15], to: [3, 3, i] });
  home.edit({ op: "splitEdge", edge: [v[10], v[15]] });
  const stop = home.on("change", (change) => changes.push(change)),
    theirs = away.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  home.whyNot({ op: "flipEdge", edge: [v[5], v[10]] });
  sealer.sealInTurn(away, home);
  assert.deepEqual(changes, [{
    reset: false,
    vertices: { added: theirs.vertices, removed: [], changed: [] },
    faces: { added: theirs.faces, removed: [f[0]], changed: [] },
    edits: [{ id: theirs.id, author: 1, op: "splitEdge", local: false }],
  }]);
  stop();
  home.undo();
  assert.equal(changes.length, 1);
});

Deno.test("a listener may edit, and every listener hears the edits in order", () => {
  const { doc, v } = documentOf(grid(2)), heard: string[] = [];
  doc.on(
    "change",
    ({ edits }) => edits[0].op === "splitEdge" && doc.edit({ op: "addVertex", position: [0, 0, 0] }),
  );
  doc.on("change", ({ edits }) => heard.push(edits[0].op));
  assert.equal(doc.edit({ op: "splitEdge", edge: [v[0], v[1]] }).vertices.length, 1);
  assert.deepEqual([heard, replayed(doc).mesh.hash()], [["splitEdge", "addVertex"], doc.mesh.hash()]);
});

Deno.test("two documents can share a Y.Doc, within one transaction too, beside the application's own types", () => {
  const ydoc = new Y.Doc(), docs = [new MeshDocument(ydoc), new MeshDocument(ydoc)];
  ydoc.transact(() => {
    for (const doc of [...docs, ...docs]) {
      ydoc.getArray("notes").push([new Uint8Array([4, 1, 2])]);
      doc.edit({ op: "addVertex", position: [1, 2, 3] });
    }
  });
  assert.deepEqual([...docs, replayed(docs[0])].map(({ mesh }) => mesh.vertexCount), [4, 4, 4]);
  docs[0].destroy();
  docs[1].edit({ op: "addVertex", position: [1, 2, 3] });
  assert.equal(docs[0].mesh.vertexCount, 4);
  assertRefused(docs[0], { op: "addVertex", position: [0, 0, 0] }, "read-only");
});

Deno.test("an entry of a newer version makes a peer read-only", () => {
  const { home, away } = room();
  appendEntry(away.ydoc, 0, Uint8Array.of((RULES_VERSION + 1) * 4, 1, 2, 3));
  send(away, home);
  assert.equal(home.status, "needs-newer-version");
  assertRefused(home, { op: "addVertex", position: [0, 0, 0] }, "read-only", /needs a newer version/);
});

Deno.test("two histories are detected and never merged", () => {
  const { home, away, sealer, v } = room(), restored = new Sealer(2 ** 32 + 2);
  send(home, restored.doc);
  home.edit({ op: "flipEdge", edge: [v[5], v[10]] });
  sealer.sealInTurn(home);
  away.edit({ op: "removeVertices", vertices: [v[0]] });
  restored.sealInTurn(away);
  const hash = home.mesh.hash();
  send(away, home);
  assert.deepEqual([home.status, home.mesh.hash()], ["forked", hash]);
  assertRefused(home, { op: "addVertex", position: [0, 0, 0] }, "read-only");
});

Deno.test("a peer that starts from a checkpoint agrees on edits made offline before it", () => {
  for (const kept of [1000, 0]) {
    const home = peer(5),
      away = peer(1),
      sealer = new Sealer(),
      random = new Random(kept),
      remeshing = Object.values(remeshingGenerators);
    home.import(decorated(torus(8, 6)));
    sealer.sealInTurn(home, away);
    const offline = Array.from({ length: 30 }, () => randomEdit(away, random, remeshing)!),
      resets: boolean[] = [];
    for (let round = 0; round < 3; round++) {
      for (let i = 0; i < 15; i++) randomEdit(home, random, remeshing);
      sealer.sealInTurn(home);
      sealer.compact(kept);
      send(sealer.doc, home);
    }
    const newcomer = replayed(sealer.doc);
    away.on("change", ({ reset }) => resets.push(reset));
    sync(sealer.doc, away, home, newcomer);
    assert.deepEqual(resets, [true]);
    for (const doc of [away, newcomer]) {
      assert.deepEqual([doc.status, doc.mesh.hash()], ["ready", home.mesh.hash()]);
      assert.deepEqual(offline.map(({ id }) => doc.outcome(id)), offline.map(({ id }) => home.outcome(id)));
    }
    const codes = offline.map(({ id }) => home.outcome(id).code);
    assert.deepEqual([codes.includes(undefined), codes.includes("too-old")], [true, kept === 0]);
  }
});

Deno.test("edits restored under an earlier client id can be claimed, and their skips are heard", () => {
  const { home, away, sealer, v } = room(),
    lost = away.edit({ op: "flipEdge", edge: [v[5], v[10]] }),
    heard: SkippedEdit[] = [];
  const reloaded = replayed(away);
  reloaded.on("skipped", (event) => heard.push(event));
  adoptEdits(reloaded, reloaded.unsealed());
  home.edit({ op: "collapseEdge", edge: [v[5], v[10]] });
  sealer.sealInTurn(home, reloaded);
  assert.deepEqual(heard.map(({ id, op }) => [id, op]), [[lost.id, "flipEdge"]]);
});

Deno.test("a peer that runs out of memory stops at its last mesh instead of skipping the edit", () => {
  const { home, away, sealer, v } = room(), hash = away.mesh.hash();
  bindingOf(away).kernel.reserveHalfEdges = (count) => void (count > 1 && new Int32Array(2 ** 45));
  const { id } = home.import(grid(2));
  home.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 1] });
  sealer.sealInTurn(home, away);
  assert.deepEqual([away.status, away.outcome(id).status, away.mesh.hash()], ["incomplete", "waiting", hash]);
  assertRefused(away, { op: "addVertex", position: [0, 0, 0] }, "read-only", /memory/);
  assert.throws(() => checkpointOf(away), /memory/);
});
