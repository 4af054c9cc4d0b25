/** Undos that are tried again, and histories that are saved and loaded. */
import assert from "node:assert/strict";
import * as Y from "yjs";
import { EditError, MeshDocument } from "../../../core/mod.ts";
import {
  alone,
  assertSameShape,
  CUBE,
  CYLINDER,
  extrude,
  inset,
  OCTAHEDRON,
  ORDERS,
  perform,
  type Shape,
  type Step,
  subdivide,
  TORUS,
  twoPeople,
} from "../edits/case_steps.ts";
import { Sealer, sync } from "../network.ts";
import { Random } from "../random.ts";
import { allGenerators } from "../random_edits.ts";
import { grid } from "../shapes.ts";

const OBSTACLES: [name: string, shape: Shape, mine: Step, theirs: Step][] = [
  ["cube, cap inset", CUBE, extrude(1), inset(0.2)],
  ["cylinder, inner face extruded", CYLINDER, inset(0.5), extrude(1)],
  ["octahedron, cap subdivided", OCTAHEDRON, extrude(0.5), subdivide],
  ["torus, cap extruded", TORUS, extrude(0.5), extrude(0.2)],
];

for (const [name, shape, mine, theirs] of OBSTACLES) {
  for (const order of ORDERS) {
    Deno.test(`a refused undo works once the obstacle is gone: ${name}, ${order}`, () => {
      const { a, b, top, exchange } = twoPeople(shape, order);
      const [face] = a.edit(mine(a.mesh, top)).faces;
      exchange();
      perform(b, face, [theirs]);
      exchange();
      assert.throws(() => a.undo(), EditError);
      b.undo();
      exchange();
      assert.ok(a.undo(), "there is nothing to undo");
      exchange();
      assertSameShape(a.mesh, alone(shape, []));
    });
  }
}

/** A document of a later visit: the same updates under a new client id, with the saved history. */
function revisit(doc: MeshDocument, saved = doc.saveUndoHistory()): MeshDocument {
  const ydoc = new Y.Doc();
  Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(doc.ydoc));
  const later = new MeshDocument(ydoc);
  later.loadUndoHistory(saved);
  return later;
}

for (const reloads of [false, true]) {
  Deno.test(`earlier steps stay in reach behind a refused one${reloads ? ", after a reload too" : ""}`, () => {
    const { a: first, b, top } = twoPeople(CUBE, "A first");
    const before = first.mesh.hash();
    const { vertices: [loose] } = first.edit({ op: "addVertex", position: [9, 9, 9] });
    const [face] = first.edit(extrude(1)(first.mesh, top)).faces;
    sync(first, b);
    perform(b, face, [inset(0.2)]);
    sync(first, b);
    assert.throws(() => first.undo(), { code: "undo-conflict" });
    const a = reloads ? revisit(first) : first;
    a.undo();
    assert.equal(a.mesh.hasVertex(loose), false);
    assert.deepEqual([a.canUndo, a.undo()], [false, undefined]);

    b.undo();
    sync(a, b);
    assert.ok(a.canUndo && a.undo());
    assert.deepEqual([a.mesh.hash(), a.canUndo], [before, false]);
  });
}

Deno.test("a loaded history undoes and redoes every kind of edit, gestures and imports included", () => {
  for (let seed = 1; seed <= 5; seed++) {
    const random = new Random(seed);
    const doc = new MeshDocument();
    const hashes = [doc.mesh.hash()];
    doc.import(grid(4));
    const generators = allGenerators();
    const editOnce = () => {
      for (;;) {
        const edit = random.pick(generators)(doc.mesh, random);
        if (edit && doc.canEdit(edit)) return doc.edit(edit);
      }
    };
    for (let i = 0; i < 15; i++) {
      hashes.push(doc.mesh.hash());
      doc.gesture(() => i % 5 === 0 ? [editOnce(), editOnce()] : editOnce());
    }
    const last = doc.mesh.hash();
    doc.undo();
    const later = revisit(doc);
    later.redo();
    assert.equal(later.mesh.hash(), last);
    for (const hash of hashes.reverse()) {
      later.undo();
      assert.equal(later.mesh.hash(), hash, `seed ${seed}`);
    }
    assert.equal(later.canUndo, false);
  }
});

Deno.test("a loaded step follows its unsaved edit when another's is put before it", () => {
  const doc = new MeshDocument();
  const { vertices: [vertex] } = doc.import(grid(2));
  const other = new MeshDocument();
  const sealer = new Sealer();
  sealer.sealInTurn(doc, other);
  doc.edit({ op: "moveVertex", vertex, to: [0, 0, 1] });
  other.edit({ op: "moveVertex", vertex, to: [0, 0, 2] });
  const theirs = other.mesh.hash();
  const later = revisit(doc);
  sealer.sealInTurn(other, later);
  later.undo();
  assert.equal(later.mesh.hash(), theirs);
});

Deno.test("a history keeps to its size, finds a large import in the document, and refuses damage", () => {
  const doc = new MeshDocument();
  doc.import({
    positions: Array.from({ length: 45_000 }, (_, i) => [Math.sin(i), Math.cos(i), Math.sqrt(i + 0.5)]),
    faces: [],
  });
  for (let i = 0; i < 50; i++) doc.edit({ op: "addVertex", position: [i, 0, 0] });
  const saved = doc.saveUndoHistory();
  assert.ok(saved.length < 5000);
  const later = revisit(doc, saved);
  while (later.undo());
  assert.equal(later.mesh.vertexCount, 0);

  const short = doc.saveUndoHistory({ maxBytes: 500 });
  const limited = revisit(doc, short);
  let steps = 0;
  while (limited.undo()) steps++;
  assert.ok(short.length <= 500 && steps > 5 && steps < 50, `${steps} steps in ${short.length} bytes`);

  for (let length = 0; length < short.length; length++) {
    assert.throws(() => limited.loadUndoHistory(short.subarray(0, length)), { code: "invalid-input" });
  }
  assert.equal(limited.canUndo, false);
});

Deno.test("an undo that was skipped when it met a peer's work can be tried again, in its turn", () => {
  const [a, b] = [new MeshDocument(), new MeshDocument()];
  const top = CUBE(b);
  sync(a, b);
  const before = a.mesh.hash();
  const sealer = new Sealer();
  const [face] = a.edit(extrude(1)(a.mesh, top)).faces;
  sealer.sealInTurn(a, b);
  perform(b, face, [inset(0.2)]);
  const undo = a.undo()!;
  const { vertices: [later] } = a.edit({ op: "addVertex", position: [9, 9, 9] });
  sealer.sealInTurn(b, a);
  assert.equal(a.outcome(undo.id).status, "skipped");

  b.undo();
  sealer.sealInTurn(b, a);
  a.undo();
  assert.deepEqual([a.mesh.hasVertex(later), a.mesh.faceCount], [false, 10]);
  a.undo();
  assert.deepEqual([a.mesh.hash(), a.canUndo], [before, false]);
});
