import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as Y from "yjs";
import { bindingOf } from "../../../core/document/internals.ts";
import { type Edit, MeshDocument } from "../../../core/mod.ts";
import { assertNear, assertThrowsCleanly } from "../assertions.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, translation } from "../random_edits.ts";
import { cube, decorated, documentOf, frame, grid, torus, triangle } from "../shapes.ts";

function pair() {
  const mine = peer(1), theirs = peer(2), { vertices: v, faces: f } = theirs.import(grid(3));
  sync(mine, theirs);
  return { mine, theirs, v, f };
}

Deno.test("undoing everything and redoing it passes through the same hashes", async () => {
  await fc.assert(
    fc.property(
      fc.constantFrom(decorated(grid(3)), decorated(cube), frame, torus(4, 4)),
      fc.noShrink(fc.integer()),
      (shape, seed) => {
        const doc = new MeshDocument(), random = new Random(seed), hashes = [doc.mesh.hash()];
        for (let i = 0; i < 30; i++) {
          if (i % 20 === 0) {
            doc.import(shape, {
              replace: doc.mesh.faces().every((face) => !doc.mesh.isLocked(face)),
            });
          } else if (
            !doc.gesture(() =>
              randomEdit(doc, random) && (random.chance(0.8) || randomEdit(doc, random) || true)
            )
          ) continue;
          hashes.push(doc.mesh.hash());
        }
        for (let round = 0; round < 2; round++) {
          for (const hash of hashes.toReversed().slice(1)) assert.equal(doc.undo() && doc.mesh.hash(), hash);
          assert.deepEqual([doc.canUndo, doc.undo()], [false, undefined]);
          for (const hash of hashes.slice(1)) assert.equal(doc.redo() && doc.mesh.hash(), hash);
          assert.deepEqual([doc.canRedo, doc.mesh.check()], [false, []]);
        }
        assert.equal(replayed(doc).mesh.hash(), doc.mesh.hash());
      },
    ),
    { seed: 4, numRuns: 30 },
  );
});

Deno.test("undo holds exact values, a new edit ends redo, and the limit holds", () => {
  const { doc, mesh, v } = documentOf({ ...triangle, positions: [[0.1, 0, 0], [1, 0, 0], [0, 1, 0]] });
  doc.edit({ op: "transform", vertices: v, matrix: translation([1e9, 0, 0]) });
  doc.undo();
  assert.deepEqual([mesh.position(v[0]), doc.canRedo], [[0.1, 0, 0], true]);
  doc.edit({ op: "addVertex", position: [0, 0, 0] });
  assert.equal(doc.canRedo, false);

  for (const undoLimit of [0, 2]) {
    const limited = new MeshDocument(undefined, { undoLimit });
    for (let i = 0; i < 5; i++) limited.edit({ op: "addVertex", position: [i, 0, 0] });
    while (limited.undo());
    assert.equal(limited.mesh.vertexCount, 5 - undoLimit);
  }
});

Deno.test("undo takes back only my own edit", () => {
  const { mine, theirs, v } = pair(), own = mine.edit({ op: "splitEdge", edge: [v[5], v[10]] });
  sync(mine, theirs);
  theirs.edit({ op: "moveVertex", vertex: v[5], to: [1, 1, 1] });
  sync(mine, theirs);
  mine.undo();
  sync(mine, theirs);
  assert.deepEqual([
    theirs.mesh.hasVertex(own.vertices[0]),
    theirs.mesh.position(v[5]),
    theirs.mesh.faceCount,
  ], [false, [1, 1, 1], 18]);
  assert.deepEqual(mine.redo()?.vertices, own.vertices);
});

Deno.test("undo refuses to remove or overwrite later work, and goes on to earlier steps", () => {
  const laterWork = [
    (doc: MeshDocument, m: string) => doc.edit({ op: "moveVertex", vertex: m, to: [0, 0, 1] }),
    (doc: MeshDocument, m: string, v: string[]) => doc.edit({ op: "splitEdge", edge: [m, v[5]] }),
    (doc: MeshDocument, m: string) => doc.edit({ op: "addFace", outline: [m, [0, -1, 0], [1, -1, 0]] }),
  ];
  for (const work of laterWork) {
    const { mine, theirs, v } = pair(), earlier = mine.edit({ op: "addVertex", position: [9, 9, 9] });
    const { vertices: [m] } = mine.edit({ op: "splitEdge", edge: [v[0], v[1]] });
    sync(mine, theirs);
    work(theirs, m, v);
    sync(mine, theirs);
    assertThrowsCleanly(
      mine,
      () => mine.undo(),
      "undo-conflict",
      /someone has (changed its result|built on it) since/,
    );
    mine.undo();
    assert.equal(mine.mesh.hasVertex(earlier.vertices[0]), false);
  }
});

Deno.test("an undo that meets concurrent work on its result is skipped", () => {
  const { mine, theirs, v } = pair(),
    { vertices: [m] } = mine.edit({ op: "splitEdge", edge: [v[5], v[10]] }),
    sealer = new Sealer();
  sealer.sealInTurn(mine, theirs);
  theirs.edit({ op: "moveVertex", vertex: m, to: [0, 0, 1] });
  const undo = mine.undo()!;
  sealer.sealInTurn(theirs, mine);
  assert.deepEqual([mine.outcome(undo.id).code, mine.mesh.position(m)], ["undo-conflict", [0, 0, 1]]);
});

Deno.test("neither author can undo a change that both made", () => {
  const { mine, theirs, v } = pair();
  for (const doc of [mine, theirs]) doc.edit({ op: "flipEdge", edge: [v[5], v[10]] });
  sync(mine, theirs);
  assertThrowsCleanly(mine, () => mine.undo(), "undo-conflict", /same change too/);
  assertThrowsCleanly(theirs, () => theirs.undo(), "nothing-to-undo");
});

Deno.test("the undo of an edit that turns out skipped is skipped too", () => {
  const { mine, theirs, v } = pair();
  theirs.edit({ op: "collapseEdge", edge: [v[5], v[10]] });
  const flip = mine.edit({ op: "flipEdge", edge: [v[5], v[10]] }),
    undo = mine.undo()!,
    alone = theirs.mesh.hash();
  new Sealer().sealInTurn(theirs, mine);
  assert.deepEqual([mine.outcome(undo.id).cause, mine.mesh.hash()], [flip.id, alone]);
});

Deno.test("undo takes back what a rebased edit really did", () => {
  const { mine, theirs, v } = pair();
  theirs.edit({ op: "splitEdge", edge: [v[5], v[10]], t: 0.25 });
  const alone = theirs.mesh.hash();
  mine.edit({ op: "splitEdge", edge: [v[5], v[10]], t: 0.75 });
  new Sealer().sealInTurn(theirs, mine);
  mine.undo();
  assert.equal(mine.mesh.hash(), alone);
});

const CLASHES: Record<string, (v: string[], f: string[]) => [mine: Edit, theirs: Edit]> = {
  "a move over their move": (v) => [
    { op: "moveVertex", vertex: v[5], to: [1, 1, 1] },
    { op: "moveVertex", vertex: v[5], to: [1, 1, 2] },
  ],
  "a removal of what they split": (
    v,
    f,
  ) => [{ op: "removeFaces", faces: [f[8]] }, { op: "splitEdge", edge: [v[5], v[10]] }],
  "a removal of what they painted": (
    _,
    f,
  ) => [{ op: "removeFaces", faces: [f[8]] }, { op: "paint", faces: [f[8]], group: "lid" }],
  "a collapse onto one end, of a vertex that they moved": (v) => [
    { op: "collapseEdge", edge: [v[5], v[10]], t: 0 },
    { op: "moveVertex", vertex: v[10], to: [2, 2, 2] },
  ],
  "an extrusion of what they split": (v, f) => [
    { op: "extrude", faces: [f[8]], distance: 1 },
    { op: "splitEdge", edge: [v[5], v[10]] },
  ],
  "a transform of what they moved": (v, f) => [
    { op: "transform", faces: [f[8]], matrix: translation([0, 0, 0.1]) },
    { op: "moveVertex", vertex: v[5], to: [1, 1, 0.2] },
  ],
};

for (const [name, clash] of Object.entries(CLASHES)) {
  Deno.test(`an edit that was undone before the peers met leaves their work whole: ${name}`, () => {
    const { mine, theirs, v, f } = pair(), [edit, theirEdit] = clash(v, f), sealer = new Sealer();
    sealer.sealInTurn(mine, theirs);
    theirs.edit(theirEdit);
    const alone = theirs.mesh.hash(), updates: Uint8Array[] = [];
    sealer.sealInTurn(theirs);
    mine.ydoc.on("update", (update: Uint8Array) => updates.push(update));
    mine.edit(edit);
    mine.undo();
    mine.redo();
    // Each arrives alone, at a peer that starts from a checkpoint made after the one before.
    const hashes = updates.map((update) => {
      const newcomer = replayed(sealer.doc);
      for (const { ydoc } of [newcomer, sealer.doc]) Y.applyUpdate(ydoc, update);
      assert.equal(newcomer.mesh.hash(), sealer.doc.mesh.hash());
      sealer.compact(1000);
      return newcomer.mesh.hash();
    });
    assert.notEqual(hashes[0], alone);
    assert.deepEqual(hashes.slice(1), [alone, hashes[0]]);

    // Once its author has seen an edit sealed, nobody needs to keep its inverse.
    send(sealer.doc, mine);
    assert.equal(bindingOf(mine).state.inverses.all().length, 3);
    mine.undo();
    assert.deepEqual([mine.mesh.hash(), bindingOf(mine).state.inverses.all()], [alone, []]);
  });
}

Deno.test("undo leaves neither a crack nor a spike where a peer has split since", () => {
  const { mine, theirs, v, f } = pair();
  mine.edit({ op: "transform", faces: [f[8]], matrix: translation([0, 0, 3]) });
  mine.edit({ op: "removeFaces", faces: [f[8]] });
  sync(mine, theirs);
  const { vertices: [m] } = theirs.edit({ op: "splitEdge", edge: [v[5], v[10]] });
  sync(mine, theirs);
  mine.undo();
  assert.deepEqual([mine.mesh.verticesOfFace(f[8]), mine.mesh.boundaryLoops().length], [[
    v[5],
    v[6],
    v[10],
    m,
  ], 1]);
  mine.undo();
  assertNear(mine.mesh.position(m), [1.5, 1.5, 0]);
});

Deno.test("lineage follows undo and redo", () => {
  const { doc, v, f } = documentOf(grid(3)), { faces } = doc.edit({ op: "splitEdge", edge: [v[5], v[10]] });
  doc.undo();
  assert.deepEqual(doc.trace(faces[0]).targets, [f[9]]);
  doc.redo();
  assert.deepEqual(doc.trace(f[9]).targets, faces.slice(0, 2));
  doc.edit({ op: "collapseEdge", edge: [v[0], v[1]] });
  doc.undo();
  doc.redo();
  assert.deepEqual(doc.trace(v[1]).targets, [v[0]]);
});
