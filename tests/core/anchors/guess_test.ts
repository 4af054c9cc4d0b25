import assert from "node:assert/strict";
import { type PolygonLists, type ReadonlyVec3, rotation, type Vec3 } from "../../../core/mod.ts";
import { Random } from "../random.ts";
import { translation } from "../random_edits.ts";
import { cube, documentOf, grid, torus, triangle } from "../shapes.ts";
import { assertNear, eventsOf, everyKind, joined, reexported, restored, stateOf } from "./observing.ts";

/** A closed surface with no symmetry. */
const lumpy: PolygonLists = (() => {
  const { positions, faces } = torus(14, 8), random = new Random(7);
  return {
    positions: positions.map((point) => point.map((value) => value + random.between(-0.1, 0.1)) as Vec3),
    faces,
  };
})();

const MAPS: [string, (point: ReadonlyVec3) => Vec3, boolean][] = [
  ["as it was", (point) => [...point], false],
  ["rounded to 32 bits", (point) => point.map(Math.fround) as Vec3, false],
  ["in other units", (point) => point.map((value) => value * 25.4) as Vec3, false],
  ["scaled and moved", ([x, y, z]) => [x * 2 + 7, y * 2, z * 2 - 1], false],
  ["stretched", ([x, y, z]) => [x * 3, y, z / 2], false],
  ["mirrored", ([x, y, z]) => [-x, y, z], true],
  ["mirrored and left inside out", ([x, y, z]) => [x, -y, z], false],
  ["mirrored and scaled", ([x, y, z]) => [-x / 10, y / 10, z / 10], true],
];

for (const [how, map, turn] of MAPS) {
  Deno.test(`anchors of every kind find their places in a model that comes back ${how}`, () => {
    const shapes = [
      lumpy,
      ...[cube, grid(4)].map((shape) => reexported(shape, ([x, y, z]) => [x + 1, y + 2, z])),
    ];
    for (const shape of shapes) {
      const { doc, f } = documentOf(shape),
        anchors = [f[0], f[5], f.at(-1)!].flatMap((face) => everyKind(doc, face));
      const before = anchors.map(({ position }) => position!),
        jsons = anchors.map((anchor) => anchor.toJSON());
      const events = anchors.map(eventsOf), exact = doc.anchor({ face: f[0] }, { exact: true });
      doc.import(reexported(shape, map, turn), { replace: true });
      anchors.forEach((anchor, i) => {
        assert.deepEqual([anchor.foundBy, anchor.score, events[i]], ["signature", 1, ["found"]], anchor.kind);
        assertNear(anchor.position, map(before[i]), 1e-5);
        assert.deepEqual(doc.anchor(jsons[i]).targets, anchor.targets);
        assert.deepEqual(stateOf(restored(doc, anchor)), stateOf(anchor));
      });
      assert.deepEqual([exact.valid, restored(doc, exact).valid], [false, false]);
    }
  });
}

Deno.test("a guessed anchor follows later edits, and undo and redo of the import", () => {
  const { doc, mesh, f } = documentOf(lumpy), anchor = doc.anchor({ face: f[9] });
  doc.import(reexported(lumpy, ([x, y, z]) => [2 * x, 2 * y, 2 * z]), { replace: true });
  const [found] = anchor.targets;
  doc.edit({ op: "transform", faces: [found], matrix: translation([9, 0, 0]) });
  doc.edit({ op: "splitEdge", edge: mesh.edgesOfFace(found)[0] });
  assert.deepEqual([anchor.targets, anchor.foundBy], [doc.trace(found).targets, "signature"]);
  for (let i = 0; i < 3; i++) doc.undo();
  assert.deepEqual([anchor.targets, anchor.foundBy], [[f[9]], "id"]);
  doc.redo();
  assert.deepEqual(anchor.targets, [found]);
});

Deno.test("a part that was moved after anchoring is found in an export of that, and in the original file", () => {
  for (const exported of [true, false]) {
    const shape = joined(cube, reexported(lumpy, ([x, y, z]) => [x + 9, y, z]));
    const { doc, mesh, f } = documentOf(shape), anchors = everyKind(doc, f[1]);
    const original = anchors.map(({ position }) => position!);
    doc.edit({ op: "transform", faces: f.slice(0, 6), matrix: translation([0, 20, 5]) });
    const places = exported ? anchors.map(({ position }) => position!) : original;
    const polygons = exported ? mesh.toPolygons() : documentOf(shape).mesh.toPolygons();
    doc.import({ ...polygons, positions: polygons.positions.map((value) => value * 3) }, { replace: true });
    anchors.forEach(({ position }, i) => assertNear(position, places[i].map((value) => value * 3)));
  }
});

Deno.test("a face that is deleted and drawn again is found by its signature", () => {
  const { doc, v, f } = documentOf(grid(3)),
    anchors = everyKind(doc, f[8]).filter(({ kind }) => kind.startsWith("face"));
  const exact = doc.anchor({ face: f[8] }, { exact: true }), events = eventsOf(anchors[0]);
  doc.edit({ op: "removeFaces", faces: [f[8]] });
  doc.edit({ op: "addVertex", position: [9, 9, 9] });
  const { faces } = doc.edit({ op: "addFace", outline: [v[6], v[10], v[5]] });
  assert.deepEqual(anchors.map(({ targets, foundBy }) => [targets, foundBy]), [[faces, "signature"], [
    faces,
    "signature",
  ]]);
  assert.deepEqual([events, exact.valid], [["lost", "found"], false]);
});

Deno.test("a face that is drawn again a little differently is similar, with a score that falls with the difference", () => {
  const scores = [0.02, 0.1, 3].map((shift) => {
    const { doc, f } = documentOf(triangle), anchors = everyKind(doc, f[0]);
    doc.edit({ op: "removeFaces", faces: f });
    const { faces } = doc.edit({
      op: "addFace",
      outline: [[0, 0, shift / 2], [1 + shift, 0, shift / 2], [0, 1, shift / 2]],
    });
    assert.deepEqual(
      anchors.map(({ foundBy }) => foundBy),
      anchors.map(() => shift < 1 ? "similar" : undefined),
    );
    assert.deepEqual(anchors[2].targets, shift < 1 ? faces : []);
    return anchors.map(({ score }) => score);
  });
  scores[0].forEach((score, i) => assert.ok(1 > score && score > scores[1][i] && scores[1][i] > 0.5));
});

Deno.test("a quad that comes back as two triangles gives both, and a point keeps its place and its frame", () => {
  const { doc, mesh, f } = documentOf(grid(3, false)), face = doc.anchor({ face: f[4] });
  const point = doc.anchor({ position: [1.7, 1.2, 0] }), { frame } = point;
  doc.import(grid(3), { replace: true });
  assert.deepEqual([face.foundBy, face.targets.length], ["similar", 2]);
  for (const piece of face.targets) assertNear(mesh.centroid(piece), [1.5, 1.5, 0], 0.2);
  assertNear(point.position, frame!.position);
  assert.ok(rotation.nearlyEqual(point.frame!.rotation, frame!.rotation));
});

Deno.test("an edge that comes back in two pieces gives both", () => {
  const { doc, v } = documentOf(triangle), anchor = doc.anchor({ edge: [v[1], v[0]] });
  const { vertices: w } = doc.import(
    { positions: [...triangle.positions, [0.4, 0, 0]], faces: [[0, 3, 2], [3, 1, 2]] },
    { replace: true },
  );
  assert.deepEqual([anchor.foundBy, anchor.targets], ["similar", [[w[1], w[3]], [w[3], w[0]]]]);
});

Deno.test("anchors on what was removed from a dense mesh do not jump to neighbours, even to new ones", () => {
  const { doc, mesh, f } = documentOf(lumpy),
    [vertex] = mesh.verticesOfFace(f[40]),
    anchors = everyKind(doc, f[40]);
  const ring = mesh.neighborsOfVertex(vertex);
  doc.edit({ op: "removeVertices", vertices: [vertex] });
  for (const edge of mesh.boundaryEdges()) doc.edit({ op: "splitEdge", edge, t: 0.02 });
  for (const corner of ring) doc.edit({ op: "splitEdge", edge: mesh.edgesOfVertex(corner)[0] });
  for (const anchor of anchors) assert.deepEqual([anchor.targets, restored(doc, anchor).targets], [[], []]);
});

Deno.test("anchors on one of several congruent parts do not jump to a twin", () => {
  for (const shift of [0, 1, 3]) {
    const twin = reexported(cube, ([x, y, z]) => [x + shift, y, z]), { doc, f } = documentOf(cube);
    const anchors = f.flatMap((face) => everyKind(doc, face));
    doc.import(twin);
    doc.edit({ op: "removeFaces", faces: f });
    assert.deepEqual(anchors.flatMap((anchor) => [anchor.targets, restored(doc, anchor).targets].flat()), []);
  }
});

Deno.test("a part that a re-import leaves out is lost, while its twin is found", () => {
  const twin = reexported(cube, ([x, y, z]) => [x + 3, y, z]), { doc, f } = documentOf(joined(cube, twin));
  const gone = f.slice(0, 6).flatMap((face) => everyKind(doc, face)), kept = everyKind(doc, f[7]);
  const before = kept.map(({ position }) => position!);
  doc.import(twin, { replace: true });
  assert.deepEqual(gone.flatMap(({ targets }) => targets), []);
  kept.forEach(({ position }, i) => assertNear(position, before[i]));
});

Deno.test("two candidates that fit alike give none, until one of them goes", () => {
  const { doc, f } = documentOf(triangle), anchors = everyKind(doc, f[0]);
  const at = (z: number) => reexported(triangle, ([x, y]) => [x, y, z]);
  const { faces } = doc.import(joined(at(0.02), at(-0.02)), { replace: true });
  assert.deepEqual(anchors.flatMap(({ targets }) => targets), []);
  doc.edit({ op: "removeFaces", faces: [faces[0]] });
  assert.deepEqual([anchors[2].targets, anchors.every(({ valid }) => valid)], [[faces[1]], true]);
});

Deno.test("the back of a sheet, or a face drawn far away, is not taken for the face", () => {
  for (const outline of [[[0, 0, 0], [0, 1, 0], [1, 0, 0]], [[5, 5, 0], [6, 5, 0], [5, 6, 0]]] as Vec3[][]) {
    const { doc, f } = documentOf(triangle), anchors = everyKind(doc, f[0]);
    doc.edit({ op: "removeFaces", faces: f });
    doc.edit({ op: "addFace", outline });
    assert.deepEqual(anchors.flatMap(({ targets }) => targets), []);
  }
});

Deno.test("a model that is deleted, and later imported at another scale, is found", () => {
  const { doc, f } = documentOf(lumpy),
    anchors = everyKind(doc, f[3]),
    before = anchors.map(({ position }) => position!);
  doc.edit({ op: "removeFaces", faces: f });
  doc.import(reexported(lumpy, ([x, y, z]) => [x * 5, y * 5, z * 5]));
  anchors.forEach(({ position }, i) => assertNear(position, before[i].map((value) => value * 5)));
});
