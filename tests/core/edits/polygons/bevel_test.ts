import assert from "node:assert/strict";
import { select } from "../../../../core/mod.ts";
import { assertNear, assertRefused, counts, euler } from "../../assertions.ts";
import { Random } from "../../random.ts";
import { flawedFaces, length, minus } from "../../shape_checker.ts";
import { cube, decorated, documentOf, frame, grid, octahedron } from "../../shapes.ts";
import { assertMapped, assertSolid } from "../modelling/samples.ts";
import { edgesWhere, ell, shape } from "./shapes.ts";

Deno.test("a bevel of one edge takes away a prism, and the old faces keep their ids", () => {
  for (const segments of [1, 2, 5]) {
    const { doc, mesh, v, f } = documentOf(cube);
    doc.edit({ op: "bevel", edges: [[v[0], v[1]]], width: 0.2, segments });
    assertSolid(mesh, 1 - 0.04 * (1 - segments / 2 * Math.sin(Math.PI / 2 / segments)));
    assert.deepEqual([mesh.faceCount, f.every((face) => mesh.hasFace(face))], [6 + segments, true]);
  }
});

Deno.test("a bevel of a concave edge adds a prism", () => {
  const { doc, mesh, v } = documentOf(ell);
  doc.edit({ op: "bevel", edges: [[v[3], v[9]]], width: 0.2 });
  assertSolid(mesh, 3.02);
});

Deno.test("a chamfered cube has the volume of the formula", () => {
  const { doc, mesh } = documentOf(cube), w = 0.1;
  doc.edit({ op: "bevel", edges: mesh.edges(), width: w });
  assertSolid(mesh, 1 - 6 * w ** 2 + 16 / 3 * w ** 3);
  assert.deepEqual(counts(mesh), [24, 48, 26]);
});

Deno.test("every vertex of a rounded box is one radius from the box inside it", () => {
  for (const segments of [2, 3, 8]) {
    const { doc, mesh } = documentOf(cube);
    doc.edit({ op: "bevel", edges: mesh.edges(), width: 0.25, segments });
    for (const position of mesh.vertices().map((vertex) => mesh.position(vertex))) {
      const inner = position.map((value) => Math.min(Math.max(value, 0.25), 0.75)) as typeof position;
      assertNear(length(minus(position, inner)), 0.25, 1e-9);
    }
  }
});

Deno.test("a bevel of vertices cuts off a pyramid at each", () => {
  const { doc, mesh, v } = documentOf(cube);
  doc.edit({ op: "bevel", vertices: v, width: 0.3 });
  assertSolid(mesh, 1 - 8 * 0.3 ** 3 / 6);
});

Deno.test("a bevel that is too wide is narrowed, or refused with the width that fits", () => {
  const { doc, mesh, f } = documentOf(cube), edit = { op: "bevel", edges: mesh.edges(), width: 3 } as const;
  assertRefused(doc, { ...edit, clamp: false }, "too-wide", /0\.4995/);
  doc.edit(edit);
  assertNear(mesh.area(f[0]), 1e-6);
  assert.deepEqual(flawedFaces(mesh), []);
});

Deno.test("a bevel of a hole's rim stops before it reaches the outline", () => {
  const { doc, mesh, f } = documentOf(frame);
  doc.edit({ op: "thicken", faces: f, thickness: 3 });
  const edges = edgesWhere(mesh, ([x, , z]) => z === 3 && x > 2 && x < 4);
  assertRefused(doc, { op: "bevel", edges, width: 1, clamp: false }, "too-wide", /0\.4995/);
  doc.edit({ op: "bevel", edges, width: 0.2 });
  assertSolid(mesh, 45 - (0.2 / 3 * (1 + 1.4 + 1.96) - 0.2), 1);
});

Deno.test("any choice of edges leaves a closed solid with sound faces", () => {
  const divided = documentOf(cube);
  divided.doc.edit({ op: "subdivide", faces: divided.f });
  const shapes = [cube, octahedron, ell, shape("cylinder", { segments: 5 }), divided.mesh.toPolygons()];
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed), { doc, mesh } = documentOf(shapes[seed % 5]), volume = mesh.volume();
    const edges = mesh.edges().filter((_, i) => i === 0 || random.chance(0.4));
    doc.edit({ op: "bevel", edges, width: 0.05, segments: 1 + seed % 3 });
    assert.deepEqual([mesh.check(), mesh.isClosed(), euler(mesh)], [[], true, 2], `seed ${seed}`);
    assert.deepEqual(flawedFaces(mesh).filter(({ flaw }) => flaw !== "warped"), [], `seed ${seed}`);
    assertNear(mesh.volume(), volume, 0.04 * volume);
  }
});

Deno.test("a bevel in a flat sheet keeps its area and its texture", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed), { doc, mesh, v } = documentOf(decorated(grid(3, false)));
    const inner = mesh.edges().filter((edge) => !mesh.isBoundaryEdge(edge) && random.chance(0.3));
    doc.edit({
      op: "bevel",
      edges: [...select.edgeLoop(mesh, [v[5], v[6]]), ...inner],
      width: 0.1,
      segments: 1 + seed % 3,
    });
    assertNear(mesh.area(), 9, 1e-9);
    assertMapped(mesh);
    assert.ok(mesh.faces().every((face) => mesh.faceGroup(face) && mesh.normal(face)[2] > 0.99));
  }
});

Deno.test("a bevel says why it is refused", () => {
  const { doc, v } = documentOf(grid(2));
  assertRefused(doc, { op: "bevel", edges: [[v[0], v[1]]], width: 0.1 }, "boundary");
  assertRefused(doc, { op: "bevel", edges: [[v[0], v[8]]], width: 0.1 }, "missing");
  assertRefused(doc, { op: "bevel", width: 0.1 }, "invalid-input", /edges or vertices/);
});
