import assert from "node:assert/strict";
import { select, type Vec3 } from "../../../../core/mod.ts";
import { assertNear, assertRefused, counts } from "../../assertions.ts";
import { Random } from "../../random.ts";
import { flawedFaces } from "../../shape_checker.ts";
import { cube, decorated, documentOf, frame, grid, octahedron } from "../../shapes.ts";
import { assertMapped, assertSolid, square } from "../modelling/samples.ts";
import { ell, shape } from "./shapes.ts";

Deno.test("a loop cut lies at t, and several slide together", () => {
  for (
    const [cuts, t, heights] of [[1, 0.2, [0.2]], [3, 0.5, [0.25, 0.5, 0.75]], [3, 0.7, [
      0.35,
      0.6,
      0.85,
    ]]] as const
  ) {
    const { doc, mesh, v } = documentOf(cube);
    const { vertices } = doc.edit({ op: "loopCut", edge: [v[0], v[4]], cuts, t });
    assertNear(vertices.map((vertex) => mesh.position(vertex)[2]), [0, 1, 2, 3].flatMap(() => heights));
    assertSolid(mesh, 1);
    assert.equal(mesh.faceCount, 6 + 4 * cuts);
  }
  const { doc, v } = documentOf(octahedron);
  assertRefused(doc, { op: "loopCut", edge: [v[0], v[1]] }, "nothing-to-do", /quad/);
});

Deno.test("a loop cut that crosses itself makes a grid there", () => {
  // The strip leaves the first quad to the right, runs round the corner at [1, 1], and comes back from above.
  const { doc, mesh, v } = documentOf({
    positions: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [3, 0, 0], [2, 1, 0], [1, 2, 0], [0, 3, 0], [
      2,
      2,
      0,
    ], [3, 3, 0]],
    faces: [[0, 1, 2, 3], [1, 4, 5, 2], [4, 9, 8, 5], [9, 7, 6, 8], [7, 3, 2, 6]],
  });
  doc.edit({ op: "loopCut", edge: [v[0], v[3]], cuts: 2 });
  assertNear([mesh.area(), mesh.faceCount, mesh.boundaryLoops().length], [8, 9 + 4 * 3, 2]);
});

Deno.test("edges and vertices slide, and the texture stays", () => {
  const { doc, mesh, v } = documentOf(decorated(grid(2, false)));
  doc.edit({ op: "edgeSlide", edges: [[v[3], v[4]], [v[5], v[4]]], t: 0.25 });
  assertNear([3, 4, 5].flatMap((i) => mesh.position(v[i])), [0, 1.25, 0, 1, 1.25, 0, 2, 1.25, 0]);
  doc.edit({ op: "edgeSlide", edges: select.edgeLoop(mesh, [v[3], v[4]]), t: -0.6 });
  assertNear(mesh.position(v[4]), [1, 0.5, 0]);
  doc.edit({ op: "vertexSlide", vertex: v[4], toward: v[5], t: 0.5 });
  assertNear(mesh.position(v[4]), [1.5, 0.5, 0]);
  assertMapped(mesh);
  assertRefused(doc, { op: "edgeSlide", edges: mesh.edgesOfVertex(v[4]), t: 0.1 }, "not-two-edges");
  assertRefused(doc, { op: "edgeSlide", edges: [[v[0], v[1]]], t: -0.1 }, "boundary");
});

Deno.test("a knife cuts straight across the faces between its points", () => {
  const { doc, mesh, v } = documentOf(decorated(grid(3, false)));
  const { vertices } = doc.edit({ op: "knife", path: [{ edge: [v[0], v[4]], t: 0.5 }, { vertex: v[11] }] });
  assertNear(vertices.flatMap((vertex) => mesh.position(vertex)), [0, 0.5, 0, 2, 1.5, 0]);
  assert.deepEqual([mesh.faceCount, mesh.area()], [12, 9]);
  assertMapped(mesh);
  assertRefused(doc, { op: "knife", path: [{ vertex: v[0] }, { vertex: v[3] }] }, "nothing-to-do");
});

Deno.test("a knife goes round the edge of a solid, turns inside a face, and cuts islands", () => {
  const { doc, mesh, v, f } = documentOf(cube);
  doc.edit({
    op: "knife",
    path: [{ edge: [v[0], v[1]], t: 0.5 }, { edge: [v[6], v[7]], t: 0.5 }],
    direction: [0, -1, 1],
  });
  assert.deepEqual(counts(mesh), [11, 17, 8]);
  const { faces } = doc.edit({
    op: "knife",
    path: [{ vertex: v[0] }, { face: f[4], position: [0, 0.5, 0.25] }, { vertex: v[2] }],
  });
  assertNear(faces.map((face) => mesh.area(face)).sort(), [0.125, 0.875]);
  assertSolid(mesh, 1);

  const sheet = documentOf(decorated(grid(1, false)));
  const path = square(0.25, 0.25, 0.5).map((position) => ({ face: sheet.f[0], position }));
  assertRefused(sheet.doc, { op: "knife", path }, "outside");
  assertRefused(
    sheet.doc,
    { op: "knife", path: [0, 2, 1, 3].map((i) => path[i]), closed: true },
    "degenerate",
    /crosses/,
  );
  assertNear(sheet.doc.edit({ op: "knife", path, closed: true }).faces.map((face) => sheet.mesh.area(face)), [
    0.25,
    0.75,
  ]);
  assertMapped(sheet.mesh);
});

Deno.test("a knife does not jump a hole", () => {
  const { doc, v } = documentOf(frame);
  assertRefused(
    doc,
    { op: "knife", path: [{ vertex: v[1] }, { vertex: v[3] }] },
    "outside",
    /leaves the surface/,
  );
});

Deno.test("bisecting keeps a side and fills it", () => {
  const planes: [Vec3, Vec3, number][] = [
    [[0, 0, 0.25], [0, 0, 2], 0.25],
    [[1, 0, 0], [1, 1, 1], 1 / 6],
    [[0, 0, 0], [1, -1, 0], 0.5],
    [[0.5, 0.5, 0.5], [1, 1, 1], 0.5],
  ];
  for (const [point, normal, below] of planes) {
    for (const [keep, volume] of [["below", below], ["above", 1 - below], ["both", 1]] as const) {
      const { doc, mesh, f } = documentOf(cube);
      doc.edit({ op: "bisect", faces: f, plane: { point, normal }, keep, fill: keep !== "both" });
      assertSolid(mesh, volume);
    }
  }
});

Deno.test("the two sides of any plane add up to the solid, with holes and concave faces too", () => {
  const plate = documentOf(frame);
  plate.doc.edit({ op: "thicken", faces: plate.f, thickness: 1 });
  const ring = documentOf(shape("torus", { size: 4, segments: 6, rings: 4 }));
  const shapes = [ell, plate.mesh.toPolygons(), ring.mesh.toPolygons()];
  for (let seed = 0; seed < 90; seed++) {
    const random = new Random(seed),
      { doc, mesh, v, f } = documentOf(shapes[seed % 3]),
      whole = mesh.volume();
    const point = random.chance(0.5) ? mesh.position(random.pick(v)) : mesh.centroid(random.pick(f));
    const normal = random.pick<Vec3>([[1, 0, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0], random.point()]);
    const volumes = (["above", "below"] as const).map((keep) => {
      const edit = { op: "bisect", faces: f, plane: { point, normal }, keep, fill: true } as const;
      if (doc.whyNot(edit)?.code === "nothing-to-do") return whole;
      doc.edit(edit);
      assert.deepEqual([mesh.boundaryEdges(), flawedFaces(mesh)], [[], []], `seed ${seed}`);
      const volume = mesh.volume();
      doc.undo();
      return volume;
    });
    assertNear(volumes[0] + volumes[1], whole, 1e-9);
  }
});

Deno.test("a fill has the holes of the section, and needs a closed cut", () => {
  const { doc, mesh, f } = documentOf(decorated(frame));
  const plane = { point: [3, 1, 0.5], normal: [1, 0, 0] } as const;
  assertRefused(doc, { op: "bisect", faces: f, plane, keep: "below", fill: true }, "boundary");
  assertRefused(doc, { op: "bisect", faces: f, plane, fill: true }, "invalid-input");
  assertNear(doc.edit({ op: "bisect", faces: f, plane }).faces.map((face) => mesh.area(face)), [3.5, 11.5]);
  assertMapped(mesh);
  doc.undo();
  const { faces } = doc.edit({ op: "thicken", faces: f, thickness: 1 });
  const cut = doc.edit({
    op: "bisect",
    faces,
    plane: { ...plane, normal: [0, 0, 1] },
    keep: "below",
    fill: true,
  });
  assert.equal(mesh.holesOfFace(cut.faces.at(-1)!).length, 1);
  assertSolid(mesh, 7.5, 1);
});

Deno.test("poking raises a pyramid", () => {
  const { doc, mesh, f } = documentOf(cube);
  doc.edit({ op: "poke", faces: f, offset: 0.5 });
  assertSolid(mesh, 2);
  const ring = documentOf(frame);
  assertRefused(ring.doc, { op: "poke", faces: ring.f }, "not-convex");
});

Deno.test("concave faces and faces with holes are subdivided without folds", () => {
  const hook = {
    positions: [[0, 0, 0], [9, 0, 0], [9, 1, 0], [1, 1, 0], [1, 9, 0], [0, 9, 0]] as Vec3[],
    faces: [[0, 1, 2, 3, 4, 5]],
  };
  for (const [lists, area] of [[frame, 15], [hook, 17]] as const) {
    const { doc, mesh, f } = documentOf(decorated(lists)), outline = mesh.boundaryEdges().length;
    doc.edit({ op: "subdivide", faces: f });
    assertNear([mesh.area(), mesh.boundaryEdges().length], [area, 2 * outline]);
    assert.ok(mesh.faces().every((face) => mesh.normal(face)[2] === 1));
    assertMapped(mesh);
  }
});

Deno.test("Catmull-Clark gives a cube the known points, and keeps sharp edges and other faces", () => {
  const { doc, mesh, v, f } = documentOf(shape("cube"));
  doc.edit({ op: "subdivide", faces: f, smooth: true });
  const kinds = mesh.vertices().map((vertex) =>
    mesh.position(vertex).map((x) => Math.abs(x).toFixed(6)).sort().join(" ")
  );
  assert.deepEqual([...new Set(kinds)].sort(), [
    "0.000000 0.000000 1.000000",
    "0.000000 0.750000 0.750000",
    "0.555556 0.555556 0.555556",
  ]);
  doc.undo();
  doc.edit({ op: "subdivide", faces: f, smooth: true, sharpAngle: 1 });
  assertSolid(mesh, 8);
  doc.undo();
  doc.edit({ op: "subdivide", faces: f.slice(1), smooth: true });
  assert.deepEqual([mesh.area(f[0]), mesh.isClosed()], [4, true]);
  assert.equal(v.filter((vertex) => Math.abs(mesh.position(vertex)[0]) === 1).length, 4);
});
