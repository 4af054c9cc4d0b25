import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { EditError, type MeshDocument } from "../../../core/mod.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { translation } from "../random_edits.ts";
import { cube, documentOf, grid } from "../shapes.ts";
import { assertNear, reexported } from "./observing.ts";

function notesOf(doc: MeshDocument) {
  return doc.pins.list().map(({ author, text, resolved }) => [author, text, resolved]);
}

Deno.test("a pin is added, changed, moved and removed, and each step can be undone", () => {
  const { doc, v } = documentOf(cube), heard: string[][] = [];
  doc.pins.on("change", ({ ids }) => heard.push(ids));
  const { id, anchor } = doc.pins.add({
    at: { position: [0.5, 0.5, 2] },
    text: "<b>thin</b>",
    author: "Reviewer",
  });
  doc.pins.update(id, { resolved: true });
  assert.deepEqual(notesOf(doc), [["Reviewer", "<b>thin</b>", true]]);
  doc.pins.update(id, { at: doc.anchor({ edge: [v[0], v[1]], t: 0.25 }) });
  assertNear(anchor.position, [0.25, 0, 0]);
  doc.edit({ op: "moveVertex", vertex: v[1], to: [2, 0, 0] });
  doc.edit({ op: "moveVertex", vertex: v[7], to: [2, 2, 2] });
  assertNear(anchor.position, [0.5, 0, 0]);
  doc.pins.remove(id);
  assert.deepEqual([doc.pins.list(), anchor.valid, heard], [[], false, Array(5).fill([id])]);
  for (let i = 0; i < 5; i++) doc.undo();
  assert.deepEqual(notesOf(doc), [["Reviewer", "<b>thin</b>", false]]);
  assertNear(doc.pins.get(id)?.anchor.position, [0.5, 0.5, 1]);
});

Deno.test("concurrent changes of a pin's text, its flag and the mesh under it all stand", () => {
  const left = peer(1), right = peer(2), { vertices: v } = left.import(grid(1));
  const { id } = left.pins.add({ at: { position: [0.75, 0.25, 0] }, text: "first" });
  sync(left, right);
  left.pins.update(id, { text: "second" });
  right.pins.update(id, { resolved: true });
  const [m] = right.edit({ op: "splitEdge", edge: [v[0], v[3]] }).vertices;
  right.edit({ op: "moveVertex", vertex: m, to: [0.5, 0.5, 1] });
  sync(left, right);
  for (const doc of [left, right, replayed(left)]) {
    assert.deepEqual(notesOf(doc), [["", "second", true]]);
    assertNear(doc.pins.get(id)?.anchor.position, [0.75, 0.25, 0.5]);
  }
});

Deno.test("a pin follows a scaled re-import of a part that had moved, and later moves; one undo takes it back", () => {
  const { doc, mesh, f } = documentOf(cube),
    { id, anchor } = doc.pins.add({ at: { position: [0.2, 0.3, 1] }, text: "" });
  doc.import(reexported(cube, ([x, y, z]) => [x + 5, y, z]));
  doc.edit({ op: "transform", faces: f, matrix: translation([0, 4, 0]) });
  const polygons = mesh.toPolygons();
  const { faces } = doc.import({ ...polygons, positions: polygons.positions.map((value) => value * 10) }, {
    replace: true,
  });
  doc.edit({ op: "transform", faces, matrix: translation([0, 0, 7]) });
  for (const each of [doc, replayed(doc)]) assertNear(each.pins.get(id)?.anchor.position, [2, 43, 17]);
  assert.equal(anchor.foundBy, "signature");
  doc.undo();
  doc.undo();
  assertNear(anchor.position, [0.2, 4.3, 1]);
  assert.deepEqual(anchor.targets, [f[1]]);
});

Deno.test("a pin that is added while another peer replaces the mesh finds its place", () => {
  const left = peer(1), right = peer(2);
  left.import(cube);
  sync(left, right);
  const { id } = left.pins.add({ at: { position: [0.2, 0.3, 1] }, text: "" });
  right.import(reexported(cube, ([x, y, z]) => [2 * x, 2 * y, 2 * z]), { replace: true });
  sync(left, right);
  for (const doc of [left, right, replayed(left)]) {
    assertNear(doc.pins.get(id)?.anchor.position, [0.4, 0.6, 2]);
  }
});

Deno.test("a pin is lost with its face, and stays on the one that is drawn in its place", () => {
  const { doc, v, f } = documentOf(cube),
    { id, anchor } = doc.pins.add({ at: { position: [0.2, 0.3, 1] }, text: "" });
  doc.edit({ op: "removeFaces", faces: [f[1]] });
  assert.deepEqual([anchor.valid, doc.pins.list().length], [false, 1]);
  const { faces } = doc.edit({ op: "addFace", outline: [v[4], v[5], v[7], v[6]] });
  doc.edit({ op: "transform", faces, matrix: translation([0, 0, 3]) });
  assertNear(replayed(doc).pins.get(id)?.anchor.position, [0.2, 0.3, 4]);
  while (doc.canUndo) doc.undo();
  assert.deepEqual([doc.pins.list(), doc.mesh.faceCount], [[], 0]);
});

Deno.test("refreshed pins outlive lineage, and refreshing writes only those that need it", () => {
  const doc = peer(1), sealer = new Sealer(), { vertices: v } = doc.import(grid(4));
  const ids = [0.75, 3.75].map((x) => doc.pins.add({ at: { position: [x, 0.25, 0] }, text: "" }).id);
  const [m] = doc.edit({ op: "splitEdge", edge: [v[0], v[6]] }).vertices;
  doc.edit({ op: "moveVertex", vertex: m, to: [0.5, 0.5, 1] });
  sealer.sealInTurn(doc);
  doc.refreshPins();
  doc.refreshPins();
  assert.equal(doc.unsealed().length, 1);
  sealer.sealInTurn(doc);
  sealer.compact(0);
  send(sealer.doc, doc);
  for (const each of [doc, replayed(sealer.doc)]) {
    assertNear(each.pins.get(ids[0])?.anchor.position, [0.75, 0.25, 0.5]);
    assertNear(each.pins.get(ids[1])?.anchor.position, [3.75, 0.25, 0]);
  }
});

/** A pin whose face has been split, so that `keeper` has something to refresh. */
function drifted() {
  const doc = peer(1), keeper = peer(2), { vertices: v } = doc.import(grid(4));
  const { id } = doc.pins.add({ at: { position: [0.75, 0.25, 0] }, text: "first" });
  sync(doc, keeper);
  const [m] = keeper.edit({ op: "splitEdge", edge: [v[0], v[6]] }).vertices;
  keeper.edit({ op: "moveVertex", vertex: m, to: [0.5, 0.5, 1] });
  sync(doc, keeper);
  return { doc, keeper, id, sealer: new Sealer() };
}

Deno.test("a refresh gives way to a concurrent move of the pin", () => {
  const { doc, keeper, id, sealer } = drifted();
  keeper.refreshPins();
  doc.pins.update(id, { at: { position: [3.75, 3.25, 0] } });
  sealer.sealInTurn(doc, keeper);
  assertNear(replayed(keeper).pins.get(id)?.anchor.position, [3.75, 3.25, 0]);
});

Deno.test("a change from before a refresh can be undone, and the refreshed place stays", () => {
  const { doc, keeper, id, sealer } = drifted();
  doc.pins.update(id, { text: "second" });
  sync(doc, keeper);
  keeper.refreshPins();
  sealer.sealInTurn(doc, keeper);
  sealer.compact(0);
  send(sealer.doc, doc);
  doc.undo();
  const pin = replayed(doc).pins.get(id)!;
  assert.equal(pin.text, "first");
  assertNear(pin.anchor.position, [0.75, 0.25, 0.5]);
  doc.undo();
  assert.deepEqual(doc.pins.list(), []);
});

Deno.test("a pin fits on a face with thousands of corners", () => {
  const positions = Array.from(
    { length: 3000 },
    (_, i) => [Math.cos(i * Math.PI / 1500), Math.sin(i * Math.PI / 1500), 0] as const,
  );
  const shape = { positions, faces: [positions.map((_, i) => i)] }, { doc } = documentOf(shape);
  const { anchor } = doc.pins.add({ at: { position: [0.3, 0.1, 0] }, text: "" });
  doc.import(reexported(shape, ([x, y]) => [2 * x, 2 * y, 0]), { replace: true });
  assertNear(anchor.position, [0.6, 0.2, 0]);
});

Deno.test("a pin whose anchor is garbage keeps its note and has no place", () => {
  const { doc, f } = documentOf(cube), good = doc.anchor({ position: [0.5, 0.5, 1] }).toJSON();
  for (
    const anchor of [
      {},
      { ...good, marks: [null] },
      { ...good, version: 9 },
      doc.anchor({ face: f[0] }).toJSON(),
    ]
  ) {
    const edit = { op: "addPin", anchor, text: "kept" } as const;
    assert.throws(() => doc.edit([edit]), { code: "invalid-input", message: /Cannot place the pin/ });
    assert.equal(doc.canEdit(edit), false);
    // As a peer of the first release stores it.
    bindingOf(doc).edit(edit);
  }
  doc.refreshPins();
  doc.import(cube, { replace: true });
  assert.deepEqual(
    doc.pins.list().map(({ text, anchor }) => [text, anchor.valid]),
    Array(4).fill(["kept", false]),
  );
});

Deno.test("no numbers in a pin's anchor make reading it, or editing, throw", () => {
  const { doc, v } = documentOf(grid(2, false)), extremes = ["0", "-1", "1e308", "-1e308", "1e-320", "0.5"];
  for (const at of [{ position: [0.3, 0.2, 0] }, { edge: [v[0], v[1]], t: 0.3 }] as const) {
    const text = JSON.stringify(doc.anchor(at));
    for (const { index, 0: number } of text.matchAll(/(?<=[[:,])-?[\d.e-]+/g)) {
      for (const extreme of extremes) {
        const anchor = JSON.parse(text.slice(0, index) + extreme + text.slice(index + number.length));
        bindingOf(doc).edit({ op: "addPin", anchor, text: "" });
      }
    }
  }
  doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  doc.import(reexported(grid(2), ([x, y]) => [2 * x, 2 * y, 0]), { replace: true });
  const places = doc.pins.list().flatMap(({ anchor: { frame } }) =>
    frame ? [...frame.position, ...frame.rotation] : []
  );
  assert.ok(places.length > 0 && places.every(Number.isFinite));
});

Deno.test("bad pins are refused, and nothing is stored", () => {
  const { doc, f } = documentOf(cube), position = [0.5, 0.5, 1] as const, gone = doc.anchor({ position });
  gone.destroy();
  assert.throws(() => doc.pins.add({ at: doc.anchor({ face: f[0] }), text: "" }), /needs a point/);
  assert.throws(() => doc.pins.add({ at: gone, text: "" }), /has no target/);
  assert.throws(() => doc.pins.add({ at: { position }, text: "x".repeat(10_001) }), EditError);
  assert.throws(() => doc.pins.update("1.2.0", { text: "" }), /no longer exists/);
  assert.equal(doc.unsealed().length, 1);
});
