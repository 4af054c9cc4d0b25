import assert from "node:assert/strict";
import { Tracker } from "../../../core/anchors/tracker.ts";
import { LiveAnchor } from "../../../core/anchors/live_anchor.ts";
import { recordOf } from "../../../core/anchors/placing.ts";
import { bindingOf } from "../../../core/document/internals.ts";
import { MeshDocument } from "../../../core/mod.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators } from "../random_edits.ts";
import { cube, documentOf, grid, triangle } from "../shapes.ts";
import { assertNear, eventsOf, joined, reexported, restored, stateOf } from "./observing.ts";

Deno.test("a vertex anchor moves, merges into the survivor of a collapse, and comes back by undo", () => {
  const { doc, v } = documentOf(grid(3)), anchor = doc.anchor({ vertex: v[6] }), events = eventsOf(anchor);
  assert.deepEqual([anchor.kind, anchor.targets, anchor.foundBy, anchor.score], ["vertex", [v[6]], "id", 1]);
  doc.edit({ op: "moveVertex", vertex: v[5], to: [1, 1, 1] });
  doc.edit({ op: "moveVertex", vertex: v[6], to: [2, 1, 1] });
  doc.edit({ op: "collapseEdge", edge: [v[5], v[6]] });
  assert.deepEqual([anchor.targets, anchor.foundBy, anchor.position], [[v[5]], "lineage", [1.5, 1, 1]]);
  doc.undo();
  assert.deepEqual([anchor.targets, anchor.foundBy], [[v[6]], "id"]);
  assert.deepEqual(events, ["moved", "merged", "moved"]);
});

Deno.test("an edge anchor lists its pieces in order, follows a flip, and is lost in a collapse", () => {
  const { doc, v } = documentOf(grid(3)),
    anchor = doc.anchor({ edge: [v[10], v[5]] }),
    events = eventsOf(anchor);
  const [m] = doc.edit({ op: "splitEdge", edge: [v[5], v[10]] }).vertices;
  assert.deepEqual(anchor.targets, [[v[10], m], [m, v[5]]]);
  doc.undo();
  doc.edit({ op: "flipEdge", edge: [v[5], v[10]] });
  assert.deepEqual(anchor.targets.map((edge) => edge.toSorted()), [[v[6], v[9]].sort()]);
  doc.edit({ op: "collapseEdge", edge: [v[6], v[9]] });
  assert.deepEqual([anchor.targets, anchor.valid, anchor.foundBy, anchor.score], [[], false, undefined, 0]);
  assert.deepEqual(events, ["split", "merged", "moved", "lost"]);
});

Deno.test("a face anchor has all the pieces, keeps what a removal leaves, and is found again by undo", () => {
  const { doc, v, f } = documentOf(triangle), anchor = doc.anchor({ face: f[0] }), events = eventsOf(anchor);
  const { faces } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual(anchor.targets, faces);
  doc.edit({ op: "removeFaces", faces: [faces[0]] });
  assert.deepEqual(anchor.targets, [faces[1]]);
  doc.edit({ op: "removeFaces", faces: [faces[1]] });
  assert.equal(anchor.valid, false);
  while (doc.mesh.faceCount !== 1 || !doc.mesh.hasFace(f[0])) doc.undo();
  assert.deepEqual([anchor.targets, anchor.foundBy], [[f[0]], "id"]);
  assert.deepEqual(events, ["split", "merged", "lost", "found", "split", "merged"]);
});

Deno.test("an anchor on a piece merges into the whole when the split is undone", () => {
  const { doc, v, f } = documentOf(triangle), { faces } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  const anchor = doc.anchor({ face: faces[0] }), point = doc.anchor({ position: [0.2, 0.1, 0] });
  const events = eventsOf(anchor);
  doc.undo();
  assert.deepEqual([anchor.targets, point.targets, events], [[f[0]], [f[0]], ["merged"]]);
  assertNear(point.position, [0.2, 0.1, 0]);
});

Deno.test("flips do not spread a face anchor over the mesh", () => {
  const { doc, mesh, f } = documentOf(grid(6)), anchor = doc.anchor({ face: f[42] }), random = new Random(1);
  const middle = mesh.centroid(f[42]);
  for (let flips = 0; flips < 600; flips++) {
    const edge = random.pick(mesh.edges());
    if (!doc.canEdit({ op: "flipEdge", edge })) continue;
    const { faces } = doc.edit({ op: "flipEdge", edge });
    if (faces.some((face) => mesh.normal(face)[2] < 0.5)) doc.undo();
    assert.ok(anchor.targets.length >= 1 && anchor.targets.length <= 3, `${anchor.targets.length} targets`);
    for (const face of anchor.targets) assertNear(mesh.centroid(face), middle, 2);
  }
  assert.equal(anchor.foundBy, "lineage");
});

Deno.test("an anchor from a position takes the nearest element, on the side that the normal names", () => {
  const { doc, v, f } = documentOf(cube), position = [0.9, 0.2, 1.5] as const;
  assert.deepEqual(doc.anchor({ position }).targets, [f[1]]);
  assertNear(doc.anchor({ position }).position, [0.9, 0.2, 1]);
  assertNear(doc.anchor({ position, normal: [0, 0, -2] }).position, [0.9, 0.2, 0]);
  assert.deepEqual(doc.anchor({ position, kind: "face" }).targets, [f[1]]);
  assert.deepEqual(doc.anchor({ position, kind: "vertex" }).targets, [v[5]]);
  assert.deepEqual([...doc.anchor({ position, kind: "edge" }).targets[0]].sort(), [v[5], v[7]]);
  assertNear(doc.anchor({ position, kind: "edgePoint" }).position, [1, 0.2, 1]);
  assertNear(doc.anchor({ position: [0.5, 0.5, 1e6] }).position, [0.5, 0.5, 1]);
  assert.throws(() => doc.anchor({ position, maxDistance: 0.4 }), /RangeError.*nothing within 0.4/);
  doc.edit({ op: "moveVertex", vertex: v[7], to: [30, 30, 30] });
  assertNear(doc.anchor({ position: [31, 31, 31] }).position, [30, 30, 30]);
  assert.throws(() => new MeshDocument().anchor({ position }), RangeError);
});

Deno.test("bad input is refused by name", () => {
  const { doc, v, f } = documentOf(cube), json = doc.anchor({ face: f[0] }).toJSON();
  assert.throws(() => doc.anchor({ face: v[0] }), /RangeError.*no face/);
  assert.throws(() => doc.anchor({ vertex: "nonsense" }), /RangeError.*no vertex "nonsense"/);
  assert.throws(() => doc.anchor({ edge: [v[0], v[7]] }), /RangeError.*no edge/);
  assert.throws(() => doc.anchor({ edge: [v[0], v[1]], t: 2 }), /TypeError.*t: /);
  assert.throws(() => doc.anchor({ position: [0, NaN, 0] }), /TypeError.*position\.1/);
  assert.throws(() => doc.anchor({ position: [0, 0, 0], normal: [0, 0, 0] }), /TypeError.*normal/);
  assert.throws(() => doc.anchor(null as never), /TypeError.*give a vertex/);
  assert.throws(() => doc.anchor({ ...json, version: 2 }), /newer version/);
  assert.throws(() => doc.anchor({ ...json, kind: "vertex" }), /not of its kind/);
  assert.throws(() => doc.anchor({ ...json, marks: [{ type: "faces", since: 0, faces: [] }] }), TypeError);
});

Deno.test("an id that has been replaced anchors what it became", () => {
  const { doc, v, f } = documentOf(triangle), { faces } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual(doc.anchor({ face: f[0] }).targets, faces);
  assertNear(doc.anchor({ edge: [v[0], v[1]], t: 0.75 }).position, [0.75, 0, 0]);
});

Deno.test("an anchor that arrives before its target waits for it, and does not take a twin", () => {
  const left = peer(1), right = peer(2);
  const { vertices: v } = left.import(grid(2));
  sync(left, right);
  const { faces, vertices } = left.edit({ op: "splitEdge", edge: [v[0], v[1]], t: 0.95 });
  const anchors = [left.anchor({ face: faces[0] }), left.anchor({ vertex: vertices[0] })];
  const early = anchors.map((anchor) => restored(right, anchor)), events = early.map(eventsOf);
  assert.deepEqual(early.map(({ valid }) => valid), [false, false]);
  send(left, right);
  assert.deepEqual(early.map(stateOf), anchors.map(stateOf));
  assert.deepEqual(events, [["found"], ["found"]]);
});

Deno.test("an anchor is valid again when the removal of its target is rolled back", () => {
  const left = peer(1), right = peer(2), { vertices: v, faces: f } = left.import(grid(3));
  sync(left, right);
  const anchor = right.anchor({ face: f[8] }), events = eventsOf(anchor);
  left.edit({ op: "removeVertices", vertices: [v[0]] });
  right.edit([{ op: "moveVertex", vertex: v[0], to: [0, 0, 1] }, { op: "removeFaces", faces: [f[8]] }]);
  sync(left, right);
  assert.deepEqual([anchor.targets, events], [[f[8]], ["lost", "found"]]);
});

Deno.test("listeners run after the document's, see every anchor up to date, and may edit", () => {
  const { doc, v, f } = documentOf(triangle), heard: string[] = [];
  const first = doc.anchor({ face: f[0] }), second = doc.anchor({ edge: [v[0], v[1]] });
  doc.on("change", () => heard.push(`change ${second.targets.length}`));
  const stop = first.on("split", ({ previous, targets }) => {
    stop();
    heard.push(`${previous.length} to ${targets.length}, ${second.targets.length}`);
    doc.edit({ op: "splitEdge", edge: second.targets[0] });
  });
  second.on("split", ({ targets }) => heard.push(`edge ${targets.length}`));
  doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual(heard.slice(0, 1), ["change 2"]);
  assert.deepEqual(heard.toSorted(), ["1 to 2, 2", "change 2", "change 3", "edge 2", "edge 3"]);
  assert.ok(heard.indexOf("edge 2") < heard.indexOf("edge 3"));
});

Deno.test("a clone lives on by itself, and a destroyed anchor is silent", () => {
  const { doc, v, f } = documentOf(triangle), anchor = doc.anchor({ face: f[0] }), events = eventsOf(anchor);
  const clone = anchor.clone();
  anchor.destroy();
  anchor.destroy();
  doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual([anchor.targets, events, clone.targets.length], [[], [], 2]);
});

Deno.test("an edit updates only the anchors that it touches, and destroyed ones leave nothing behind", () => {
  const { doc, v, f } = documentOf(grid(20)), tracker = new Tracker(bindingOf(doc));
  let updates = 0;
  class Counted extends LiveAnchor {
    override update() {
      updates++;
      super.update();
    }
  }
  const anchors = f.map((face) => new Counted(tracker, recordOf(tracker.meshIndex, { face }, false)));
  doc.edit({ op: "removeFaces", faces: f.slice(700) });
  assert.equal(tracker.load.searchers, 100);
  updates = 0;
  doc.edit({ op: "splitEdge", edge: [v[44], v[45]] });
  assert.ok(updates >= 2 && updates <= 20, `${updates} updates`);
  anchors.forEach((anchor) => anchor.destroy());
  assert.deepEqual(tracker.load, { watchers: 0, elements: 0, searchers: 0 });
});

Deno.test("anchors outlive the lineage that they were made with, and so does fresh JSON", () => {
  const doc = peer(1), sealer = new Sealer(), { vertices: v, faces: f } = doc.import(grid(4));
  const anchors = [
    doc.anchor({ vertex: v[7] }),
    doc.anchor({ edge: [v[12], v[13]] }),
    doc.anchor({ face: f[20] }),
    doc.anchor({ edge: [v[12], v[13]], t: 0.3 }),
    doc.anchor({ position: [2.6, 2.3, 0] }),
  ];
  doc.edit({ op: "collapseEdge", edge: [v[6], v[7]] });
  const random = new Random(3);
  for (let round = 0; round < 4; round++) {
    doc.edit({ op: "splitEdge", edge: anchors[1].targets[0] as [string, string] });
    for (let i = 0; i < 10; i++) randomEdit(doc, random, [remeshingGenerators.splitEdge]);
    sealer.sealInTurn(doc);
    const before = anchors.map(stateOf), jsons = anchors.map((anchor) => anchor.toJSON());
    const events = anchors.map(eventsOf);
    sealer.compact(0);
    send(sealer.doc, doc);
    const newcomer = replayed(sealer.doc);
    anchors.forEach((anchor, i) => {
      for (const each of [anchor, newcomer.anchor(jsons[i])]) {
        assert.deepEqual(each.targets, before[i].targets);
        assertNear(each.position, before[i].position!);
      }
    });
    assert.deepEqual(events.flat(), []);
  }
  assert.equal(doc.trace(f[20]).status, "gone");
});

Deno.test("anchors carry on when their peer has to start again from a checkpoint", () => {
  const away = peer(1),
    busy = peer(2),
    sealer = new Sealer(),
    { vertices: v, faces: f } = away.import(grid(2));
  sealer.sealInTurn(away, busy);
  const anchor = away.anchor({ face: f[0] }), resets: boolean[] = [];
  away.on("change", ({ reset }) => resets.push(reset));
  for (const edge of [[v[0], v[1]], [v[1], v[4]], [v[7], v[8]]] as const) {
    busy.edit({ op: "splitEdge", edge });
    sealer.sealInTurn(busy);
    sealer.compact(1000);
  }
  send(sealer.doc, away);
  assert.deepEqual([resets, anchor.targets], [[true], busy.trace(f[0]).targets]);
  assert.equal(anchor.targets.length, 3);
});

Deno.test("JSON finds its place in another document that holds the same model", () => {
  const shape = joined(cube, reexported(grid(2), ([x, y]) => [x + 3, y, 0])),
    { doc, mesh, f } = documentOf(shape);
  const other = documentOf(reexported(shape, (point) => [...point]));
  const anchor = restored(other.doc, doc.anchor({ face: f[8] }));
  assert.equal(anchor.foundBy, "signature");
  assertNear(other.mesh.centroid(anchor.targets[0] as string), mesh.centroid(f[8]));
});
