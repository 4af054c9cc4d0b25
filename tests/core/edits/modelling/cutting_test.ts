import assert from "node:assert/strict";
import { type Outline, readMesh } from "../../../../core/mod.ts";
import { assertNear, assertRefused, counts } from "../../assertions.ts";
import { cube, decorated, documentOf, frame, grid } from "../../shapes.ts";
import { assertMapped, assertSolid, primitive, square } from "./samples.ts";

const box = (half: number): Outline => [[-half, -half], [half, -half], [half, half], [-half, half]];

Deno.test("a hole is cut either way round, with the face's attributes, and removed again", () => {
  const { doc, mesh, f: [face] } = documentOf(decorated(frame)), before = mesh.hash();
  const first = doc.edit({ op: "cutHole", face, outline: square(1, 2, 1, 7) });
  const second = doc.edit({ op: "cutHole", face, outline: square(0.5, 0.5, 0.5).toReversed() });
  assert.deepEqual([first.faces, mesh.holesOfFace(face).length, mesh.area()], [[face], 3, 13.75]);
  assertMapped(mesh);
  for (const vertex of first.vertices) {
    assertNear(
      mesh.vertexColor(vertex)!,
      mesh.position(vertex).map((x) => x / 8),
    );
  }
  for (const { vertices } of [first, second]) doc.edit({ op: "removeHole", face, vertex: vertices[2] });
  assert.equal(mesh.hash(), before);
  doc.edit({ op: "removeHole", face });
  assert.deepEqual(counts(mesh), [4, 4, 1]);
  assertRefused(doc, { op: "removeHole", face }, "no-hole");
});

Deno.test("a hole must be simple and lie clear inside a flat face", () => {
  const { doc, v, f: [face] } = documentOf(frame);
  const strays = [square(-1, 1, 2), square(9, 9, 1), square(0, 1, 1), square(2, 1, 1), square(2.7, 0.7, 0.2)];
  for (const outline of [...strays, square(2.25, 0.25, 1.5), square(-1, -1, 6)]) {
    assertRefused(doc, { op: "cutHole", face, outline }, "outside");
  }
  const [a, b, c, d] = square(1, 2, 1);
  assertRefused(doc, { op: "cutHole", face, outline: [a, c, b, d] }, "degenerate");
  assertRefused(doc, { op: "removeHole", face, vertex: v[0] }, "no-hole");
  doc.edit({ op: "thicken", faces: [face], thickness: 1 });
  assertRefused(doc, { op: "removeHole", face }, "not-boundary");
  doc.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 2] });
  assertRefused(doc, { op: "cutHole", face, outline: [a, b, c] }, "not-flat");
});

Deno.test("an SVG drawing is cut out at an anchor, turned with it and not mirrored", async () => {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="20mm" height="20mm" viewBox="0 0 20 20">
    <path d="M10 10 h6 l-6 -3 z"/></svg>`;
  const { polygons: drawing } = await readMesh(new TextEncoder().encode(svg), { format: "svg" });
  const { doc, mesh, f: [face] } = primitive("plane", { size: 100 });
  const anchor = doc.anchor({ face, position: [20, 10, 0] });
  // A quarter turn about X stands the face up, facing -Y.
  doc.edit({ op: "transform", faces: [face], matrix: [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1] });
  const rim = (edit: object) =>
    doc.edit({ op: "cutOut", face, drawing, ...edit }).vertices
      .map((vertex) => mesh.position(vertex).map((value) => Math.round(value * 1e6) / 1e6 + 0).join()).sort();
  assert.deepEqual(rim({ at: anchor.position }), ["20,0,10", "20,0,13", "26,0,10"]);
  assertNear(mesh.area(), 10_000 - 9, 1e-6);
  assert.deepEqual(rim({ at: [0, 5, 0], angle: Math.PI / 2, scale: 2 }), ["-6,0,0", "0,0,0", "0,0,12"]);
  const turned = { position: [-20, 0, 0], rotation: [0, 1, 0, 0] };
  assert.deepEqual(rim({ at: turned }), ["-20,0,-3", "-20,0,0", "-26,0,0"]);
  const other = doc.anchor({ face, position: [30, 0, -30] });
  assert.ok(rim({ at: other.frame }).includes("30,0,-30"));
});

Deno.test("a cut-out leaves islands, and the plate made of it is closed", () => {
  const { doc, mesh, f: [face] } = primitive("plane", { size: 10 });
  const { faces } = doc.edit({ op: "cutOut", face, drawing: [{ outline: box(3), holes: [box(2)] }, box(1)] });
  assert.deepEqual(faces.map((piece) => mesh.area(piece)), [64, 12]);
  assert.equal(faces[0], face);
  doc.edit({ op: "thicken", faces, thickness: 1 });
  assert.deepEqual([mesh.isClosed(), mesh.components().length], [true, 2]);
  assertNear(mesh.volume(), 76);
});

Deno.test("a cut-out that crosses edges notches or parts the face, and its neighbours stay joined", () => {
  const { doc, mesh, f } = documentOf(decorated(grid(2, false))), anchor = doc.anchor({ face: f[0] });
  const slot: Outline = [[-0.1, -2], [0.1, -2], [0.1, 2], [-0.1, 2]];
  const { faces } = doc.edit({ op: "cutOut", face: f[0], drawing: [slot], at: [0.7, 0.5, 0] });
  assertNear(faces.map((face) => mesh.area(face)), [0.6, 0.2], 1e-7);
  assert.deepEqual([anchor.targets, mesh.verticesOfFace(f[2]).length, mesh.boundaryLoops().length], [
    faces,
    6,
    1,
  ]);
  assertMapped(mesh);

  const ring = documentOf(frame);
  ring.doc.edit({ op: "cutOut", face: ring.f[0], drawing: [box(0.5)], at: [2.5, 1.5, 0] });
  assert.deepEqual([ring.mesh.area(), counts(ring.mesh)], [14.25, [12, 12, 1]]);
  ring.doc.edit({ op: "cutOut", face: ring.f[0], drawing: [box(1)], at: [4, 4, 0] });
  assert.deepEqual([ring.mesh.area(), counts(ring.mesh)], [13.25, [14, 14, 1]]);
});

Deno.test("a cut-out that misses, covers all or is no drawing is refused", () => {
  const { doc, f: [face] } = documentOf(frame), op = "cutOut";
  assertRefused(doc, { op, face, drawing: [box(1)], at: [9, 9, 0] }, "outside", /does not overlap/);
  assertRefused(doc, { op, face, drawing: [box(9)] }, "outside", /whole face/);
  assertRefused(doc, { op, face, drawing: "<svg/>" }, "invalid-input", /readMesh/);
  assertRefused(doc, { op, face, drawing: [box(1e200)], scale: 1e200 }, "invalid-input", /too large/);
  assertRefused(doc, { op, face, drawing: [box(1)], xAxis: [0, 0, 1] }, "invalid-input", /x axis/);
  assertRefused(
    doc,
    { op, face, drawing: { positions: [], faces: [[0, 1, 2]] } },
    "invalid-input",
    /vertex 0/,
  );
});

Deno.test("filling closes one loop, also where two gaps touch at a vertex", () => {
  const solid = documentOf(cube);
  assertRefused(solid.doc, { op: "fill", edge: [solid.v[4], solid.v[5]] }, "not-boundary");
  solid.doc.edit([{ op: "removeFaces", faces: [solid.f[1]] }, {
    op: "fill",
    edge: [solid.v[4], solid.v[5]],
  }]);
  assertSolid(solid.mesh, 1);

  const { doc, mesh, f } = documentOf(decorated(grid(4, false))), gaps = [f[5], f[10]];
  for (const edge of gaps.flatMap((face) => mesh.edgesOfFace(face))) {
    doc.edit({ op: "removeFaces", faces: gaps });
    assert.equal(mesh.area(doc.edit({ op: "fill", edge }).faces[0]), 1);
    assertMapped(mesh);
    doc.undo();
    doc.undo();
  }
});

Deno.test("replaced faces keep their anchors, their neighbours and their attributes", () => {
  const { doc, mesh, f } = documentOf(decorated(cube)), anchor = doc.anchor({ face: f[1] });
  const polygons = {
    positions: [...square(0, 0, 1, 1), [0.5, 0.5, 4] as const],
    faces: [0, 1, 2, 3].map((i) => [i, (i + 1) % 4, 4]),
  };
  const { faces, vertices } = doc.edit({ op: "replaceFaces", faces: [f[1]], polygons });
  assertSolid(mesh, 2);
  assert.deepEqual([anchor.targets, anchor.foundBy, vertices.length], [faces, "lineage", 1]);
  assert.ok(faces.every((face) => mesh.faceGroup(face) === "odd"));
  assertMapped(mesh);

  const [lid] = doc.edit({
    op: "replaceFaces",
    faces,
    polygons: decorated({ positions: square(0, 0, 1, 1), faces: [[0, 1, 2, 3]] }),
  }).faces;
  assertSolid(mesh, 1);
  assert.deepEqual([anchor.targets, mesh.faceGroup(lid), mesh.vertexCount], [[lid], "even", 8]);
  const backwards = { positions: square(0, 0, 1, 1), faces: [[3, 2, 1, 0]] };
  assertRefused(doc, { op: "replaceFaces", faces: [lid], polygons: backwards }, "orientation");
  assertRefused(
    doc,
    { op: "replaceFaces", faces: [lid], polygons: { positions: [], faces: [] } },
    "invalid-input",
  );
});

Deno.test("replaced faces lead to their own pieces if they have any, else to all the new faces, and back after an undo", () => {
  const { doc, mesh, f } = documentOf(grid(9, false));
  const { faces: pieces } = doc.edit({ op: "replaceFaces", faces: f, polygons: grid(9) });
  assert.deepEqual([doc.trace(f[40]).targets, mesh.vertexCount], [pieces.slice(80, 82), 100]);
  doc.undo();
  const coarse = grid(8), positions = coarse.positions.map(([x, y, z]) => [x * 9 / 8, y * 9 / 8, z] as const);
  const { faces } = doc.edit({ op: "replaceFaces", faces: f, polygons: { ...coarse, positions } });
  assert.deepEqual([doc.trace(f[40]).targets, mesh.vertexCount], [faces, 81]);
  doc.undo();
  assert.deepEqual(mesh.faces(), f);
});
