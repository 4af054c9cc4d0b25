import assert from "node:assert/strict";
import { type Axis, select } from "../../../../core/mod.ts";
import { assertNear, assertRefused, counts, euler } from "../../assertions.ts";
import { flawedFaces } from "../../shape_checker.ts";
import { cube, decorated, documentOf, frame, grid } from "../../shapes.ts";
import { assertMapped, assertSolid, square } from "../modelling/samples.ts";
import { type Lists, moved, polygon, prism, shape, together } from "./shapes.ts";

const box = cube as Lists;
const stacked = (gap: number) => together(box, moved(box, ([x, y, z]) => [x, y, z + 1 + gap]));
const yAxis: Axis = { point: [0, 0, 0], direction: [0, 1, 0] };

Deno.test("a bridge joins two faces, or two boundary loops", () => {
  const { doc, mesh, v, f } = documentOf(stacked(2));
  assert.equal(doc.edit({ op: "bridge", faces: [f[1], f[6]], segments: 3 }).faces.length, 12);
  assertSolid(mesh, 4);
  doc.undo();
  doc.edit({ op: "bridge", faces: [f[1], f[6]], twist: 1 });
  assert.ok(mesh.isClosed() && !mesh.hasEdge([v[4], v[8]]));
  doc.undo();
  assertRefused(doc, { op: "bridge", faces: [f[1], f[2]] }, "repeated-vertex");
  assertRefused(doc, { op: "bridge", edges: [[v[4], v[5]], [v[8], v[9]]] }, "not-boundary");
  doc.edit({ op: "removeFaces", faces: [f[1], f[6]] });
  doc.edit({ op: "bridge", edges: [[v[4], v[5]], [v[10], v[11]]] });
  assertSolid(mesh, 4);
});

Deno.test("a bridge makes a tunnel, a handle, and a tube between loops of different lengths", () => {
  const { doc, mesh, f } = documentOf(cube);
  const { faces } = doc.edit({ op: "inset", faces: [f[0], f[1]], distance: 0.25 });
  doc.edit({ op: "bridge", faces: faces.slice(0, 2), segments: 2 });
  assertSolid(mesh, 0.75, 1);

  const slab = documentOf(prism([[0, 0], [1, 0], [4, 0], [5, 0], [5, 1], [0, 1]]));
  const ends = slab.doc.edit({ op: "inset", faces: [slab.f[2], slab.f[4]], distance: 0.25 }).faces.slice(
    0,
    2,
  );
  slab.doc.edit({ op: "bridge", faces: ends, segments: 32 });
  assert.deepEqual([euler(slab.mesh), flawedFaces(slab.mesh)], [0, []]);
  // Half a ring of radius 2, by Pappus. A cubic is a little fuller than a circle.
  assertNear(slab.mesh.volume() - 5, 0.25 * 2 * Math.PI, 0.03);

  const uneven = documentOf(
    together(
      box,
      moved(prism([[0, 0], [0.3, 0], [1, 0], [1, 0.5], [1, 1], [0, 1]]), ([x, y, z]) => [x, y, z + 2]),
    ),
  );
  assert.equal(uneven.doc.edit({ op: "bridge", faces: [uneven.f[1], uneven.f[6]] }).faces.length, 10);
  assertSolid(uneven.mesh, 3);
});

Deno.test("welding by distance joins parts, and drops the wall between them", () => {
  const { doc, mesh, f } = documentOf(stacked(1e-12));
  assertRefused(doc, { op: "weld", faces: f, distance: 0 }, "nothing-to-do");
  assertRefused(doc, { op: "weld", faces: f }, "invalid-input");
  doc.edit({ op: "weld", faces: f, distance: 1e-3 });
  assertSolid(mesh, 2);
  assert.deepEqual(counts(mesh), [12, 20, 10]);
});

Deno.test("welding at the centre makes a pyramid of a cube, and anchors follow", () => {
  const { doc, mesh, v } = documentOf(cube), anchor = doc.anchor({ vertex: v[7] });
  doc.edit({ op: "weld", vertices: v.slice(4), at: "center" });
  assertSolid(mesh, 1 / 3);
  assertNear(anchor.position!, [0.5, 0.5, 1]);
});

Deno.test("triangles become quads again, but not across a seam or a sharp edge", () => {
  const { doc, mesh, v, f } = documentOf(decorated(grid(3)));
  assertRefused(doc, { op: "trianglesToQuads", faces: f }, "nothing-to-do");
  doc.edit({ op: "paint", faces: f, color: null, group: "sheet" });
  assert.equal(doc.edit({ op: "trianglesToQuads", faces: f, sharpEdges: [[v[0], v[5]]] }).faces.length, 8);
  assert.deepEqual([mesh.faceCount, mesh.area()], [10, 9]);
  assertMapped(mesh);
});

Deno.test("dissolving flat regions undoes any flat refinement, and keeps holes and curves", () => {
  const { doc, mesh, f } = documentOf(frame);
  doc.edit({ op: "thicken", faces: f, thickness: 1 });
  for (const op of ["subdivide", "triangulate", "subdivide"] as const) doc.edit({ op, faces: mesh.faces() });
  doc.edit({ op: "dissolveFlat", faces: mesh.faces() });
  assert.deepEqual(counts(mesh), [16, 24, 10]);
  assertSolid(mesh, 15, 1);
  assertRefused(doc, { op: "dissolveFlat", faces: mesh.faces() }, "nothing-to-do");

  const sheet = documentOf(decorated(grid(4, false)));
  sheet.doc.edit({ op: "paint", faces: sheet.f, color: null, group: null });
  sheet.doc.edit({ op: "removeFaces", faces: [sheet.f[5], sheet.f[10]] });
  sheet.doc.edit({ op: "dissolveFlat", faces: sheet.mesh.faces() });
  assert.ok(sheet.mesh.faceCount <= 3 && sheet.mesh.area() === 14);
  assertMapped(sheet.mesh);

  const disc = documentOf(prism(polygon(64)));
  disc.doc.edit({ op: "dissolveFlat", faces: disc.f, angle: 0.15 });
  assert.ok(disc.mesh.isClosed() && disc.mesh.faceCount < 66 && disc.mesh.volume() > 3.1);
});

Deno.test("a spun sheet is a solid of revolution that faces outward", () => {
  for (
    const [x, angle, genus] of [[1, 2 * Math.PI, 1], [0, -2 * Math.PI, 0], [1, 1, 0], [1, -1, 0], [0, 2, 0]]
  ) {
    const { doc, mesh, f } = documentOf({ positions: square(x, 0, 1), faces: [[0, 1, 2, 3]] });
    doc.edit({ op: "spin", faces: f, axis: yAxis, angle, steps: 12 });
    assertSolid(mesh, 12 * Math.sin(Math.abs(angle) / 12) * (x + 0.5), genus);
  }
  const { doc, f } = documentOf({ positions: square(-0.5, 0, 1), faces: [[0, 1, 2, 3]] });
  assertRefused(doc, { op: "spin", faces: f, axis: yAxis }, "degenerate", /one side/);
});

Deno.test("a spin bends a solid onward, or grows a strip from edges", () => {
  const { doc, mesh, f } = documentOf(cube), axis: Axis = { ...yAxis, point: [2, 0, 1] };
  assertRefused(doc, { op: "spin", faces: [f[1]], axis }, "attached");
  doc.edit({ op: "spin", faces: [f[1]], axis, angle: Math.PI / 2, steps: 4 });
  assertSolid(mesh, 1 + 4 * Math.sin(Math.PI / 8) * 1.5);
  assertNear(mesh.centroid(f[1]), [2, 0.5, 2.5]);

  const sheet = documentOf(grid(1, false));
  sheet.doc.edit({ op: "spin", edges: [[sheet.v[1], sheet.v[3]]], axis: yAxis, angle: 1, steps: 5 });
  assertNear(sheet.mesh.area(), 1 + 10 * Math.sin(0.1));
});

Deno.test("arrays put copies in a row and round an axis", () => {
  const { doc, mesh, f } = documentOf(decorated(cube));
  const { faces } = doc.edit({ op: "array", faces: f, count: 4, offset: [2, 0, 0] });
  assertNear([mesh.volume(), mesh.components().length, mesh.bounds()!.max[0]], [4, 4, 7]);
  assert.deepEqual(
    faces.map((face) => mesh.faceGroup(face)),
    [...f, ...f, ...f].map((face) => mesh.faceGroup(face)),
  );
  doc.undo();
  for (const [count, angle] of [[4, undefined], [2, Math.PI / 2]] as const) {
    const copies = doc.edit({ op: "array", faces: f, count, axis: yAxis, angle }).faces;
    assertNear(mesh.centroid(copies[1]), [1, 0.5, -0.5]);
    doc.undo();
  }
  assertRefused(doc, { op: "array", faces: f, count: 1e9, offset: [2, 0, 0] }, "too-large");
});

Deno.test("a proportional move falls off with distance, and leaves locked faces and, if asked, other parts", () => {
  const sheet = grid(2, false) as Lists;
  const { doc, mesh, v, f } = documentOf(together(sheet, moved(sheet, ([x, y]) => [x, y, -1])));
  const edit = { op: "proportionalMove", vertices: [v[0]], offset: [0, 0, 1], radius: 4 } as const;
  const heights = () => [0, 1, 2, 4, 9].map((i) => mesh.position(v[i])[2]);
  doc.edit({ ...edit, falloff: "linear" });
  assertNear(heights(), [1, 0.75, 0.5, 1 - Math.SQRT2 / 4, -0.25]);
  doc.undo();
  doc.edit({ op: "lock", faces: [f[3]] });
  doc.edit({ ...edit, connected: true });
  assertNear(heights(), [1, 27 / 32, 0.5, 0, -1]);
});

Deno.test("loops, rings and boundaries", () => {
  const { mesh, v, f } = documentOf(grid(3, false));
  const named = (edges: readonly (readonly string[])[]) =>
    edges.map((edge) => edge.map((end) => v.indexOf(end)).join("-")).join(" ");
  assert.equal(named(select.edgeLoop(mesh, [v[5], v[6]])), "4-5 5-6 6-7");
  assert.equal(named(select.edgeLoop(mesh, [v[2], v[1]])), "3-2 2-1 1-0");
  assert.equal(named(select.edgeRing(mesh, [v[5], v[6]])), "1-2 5-6 9-10 13-14");
  assert.deepEqual(select.faceLoop(mesh, [v[5], v[6]]), [f[1], f[4], f[7]]);
  assert.equal(named(select.boundaryLoop(mesh, [v[1], v[0]]).slice(0, 4)), "0-1 1-2 2-3 3-7");
  assert.deepEqual([
    select.boundaryLoop(mesh, [v[0], v[1]]).length,
    select.boundaryOf(mesh, [f[3], f[4]]).length,
  ], [12, 6]);
  assert.throws(() => select.edgeLoop(mesh, [v[0], v[5]]), RangeError);
  const can = documentOf(prism(polygon(9)));
  assert.equal(select.edgeLoop(can.mesh, [can.v[0], can.v[1]]).length, 9);
  assert.equal(select.edgeLoop(can.mesh, [can.v[0], can.v[9]]).length, 1);
  assert.equal(select.edgeRing(can.mesh, [can.v[0], can.v[9]]).length, 9);
});

Deno.test("shortest paths, and coplanar and similar faces", () => {
  const { mesh, v, f } = documentOf(together(grid(3) as Lists, shape("cube")));
  assert.deepEqual(select.shortestPath(mesh, v[0], v[15]), [v[0], v[5], v[10], v[15]]);
  assert.equal(select.shortestPath(mesh, v[0], v[16]), undefined);
  assert.deepEqual(select.shortestFacePath(mesh, f[1], f[2]), [f[1], f[0], f[3], f[2]]);
  assert.deepEqual([f[0], f[18]].map((face) => select.coplanarFaces(mesh, face).length), [18, 1]);
  const traits = ["area", "perimeter", "corners", "normal", "color", "group"] as const;
  assert.deepEqual(traits.map((trait) => select.similarFaces(mesh, [f[0]], trait).length), [
    18,
    18,
    18,
    19,
    24,
    24,
  ]);
});
