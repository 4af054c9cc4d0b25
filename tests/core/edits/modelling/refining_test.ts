import assert from "node:assert/strict";
import { assertNear, assertRefused, counts } from "../../assertions.ts";
import { cube, decorated, documentOf, frame, grid, octahedron } from "../../shapes.ts";
import { assertMapped, assertSolid, primitive } from "./samples.ts";

Deno.test("triangulating respects holes and attributes, and adds no vertex", () => {
  const { doc, mesh, f } = documentOf(decorated(frame)), anchor = doc.anchor({ face: f[0] });
  const { faces } = doc.edit({ op: "triangulate", faces: f });
  assert.deepEqual([counts(mesh), mesh.area(), anchor.targets], [[8, 16, 8], 15, faces]);
  assert.ok(faces.every((face) => mesh.normal(face)[2] === 1 && mesh.faceGroup(face) === "even"));
  assertMapped(mesh);
  assertRefused(doc, { op: "triangulate", faces }, "nothing-to-do");
});

Deno.test("subdividing keeps the shape: four triangles of one, a quad a corner, and no cracks", () => {
  const box = documentOf(decorated(cube)), gem = documentOf(octahedron);
  box.doc.edit({ op: "subdivide", faces: box.f });
  assert.deepEqual(counts(box.mesh), [26, 48, 24]);
  assertSolid(box.mesh, 1);
  assertMapped(box.mesh);
  for (const vertex of box.mesh.vertices()) {
    assertNear(box.mesh.vertexColor(vertex)!, box.mesh.position(vertex).map((value) => value / 8));
  }
  assert.equal(gem.doc.edit({ op: "subdivide", faces: [gem.f[0]] }).faces.length, 4);
  assert.equal(gem.mesh.verticesOfFace(gem.f[1]).length, 4);
  assertSolid(gem.mesh, 4 / 3);
});

Deno.test("smoothing moves all vertices at once, and the boundary only when asked", () => {
  const gem = documentOf(octahedron);
  gem.doc.edit({ op: "smooth", faces: gem.f, iterations: 2 });
  assertSolid(gem.mesh, 4 / 3 / 64);
  const { doc, mesh, v } = documentOf(grid(2, false));
  doc.edit([{ op: "moveVertex", vertex: v[4], to: [1, 1, 4] }, { op: "smooth", vertices: v, factor: 0.25 }]);
  assert.deepEqual([mesh.position(v[4]), mesh.position(v[0])], [[1, 1, 3], [0, 0, 0]]);
  assertRefused(doc, { op: "smooth", vertices: [v[0]] }, "nothing-to-do");
  doc.edit({ op: "smooth", vertices: [v[0], v[1]], factor: 1, keepBoundary: false });
  assert.deepEqual([mesh.position(v[0]), mesh.position(v[1])], [[0.5, 0.5, 0], [1, 0, 0]]);
});

Deno.test("dissolving edges joins faces, drops the vertices within and finds the holes", () => {
  const { doc, mesh, v, f } = documentOf(decorated(grid(3, false))), anchor = doc.anchor({ face: f[0] });
  assertRefused(doc, { op: "dissolveEdge", edge: [v[0], v[1]] }, "boundary");
  const { faces } = doc.edit({ op: "dissolveEdge", edge: [v[1], v[5]] });
  assert.deepEqual([anchor.targets, mesh.area(faces[0]), counts(mesh)], [faces, 2, [16, 23, 8]]);
  doc.undo();
  doc.edit({ op: "dissolveEdge", edges: mesh.edgesOfVertex(v[5]) });
  assert.deepEqual(counts(mesh), [15, 20, 6]);
  doc.undo();
  const spokes = mesh.edges().filter((edge) =>
    !mesh.isBoundaryEdge(edge) && !mesh.facesOfEdge(edge).includes(f[4])
  );
  const [ring] = doc.edit({ op: "dissolveEdge", edges: spokes }).faces;
  assert.deepEqual([mesh.verticesOfFace(ring).length, mesh.holesOfFace(ring).length, mesh.area(ring)], [
    12,
    1,
    8,
  ]);
  assertMapped(mesh);
});

Deno.test("faces that would not make one face are not joined", () => {
  const { doc, mesh } = primitive("cylinder", { segments: 4 });
  const upright = mesh.edges().filter((edge) => Math.abs(mesh.edgeDirection(edge)[2]) === 1);
  assertRefused(doc, { op: "dissolveEdge", edges: upright }, "not-flat");
  assertRefused(doc, { op: "dissolveEdge", edges: mesh.edges() }, "degenerate");
  assertRefused(doc, { op: "dissolveEdge", edges: [] }, "invalid-input");
});

Deno.test("dissolving a vertex takes back a split, and anchors on its edges go to the whole", () => {
  const { doc, mesh, v } = documentOf(decorated(cube)), before = mesh.hash();
  const [m] = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] }).vertices,
    anchor = doc.anchor({ edge: [m, v[1]] });
  doc.edit({ op: "dissolveVertex", vertex: m });
  assert.deepEqual([mesh.hash(), anchor.targets], [before, [[v[0], v[1]]]]);
  assertRefused(doc, { op: "dissolveVertex", vertex: v[0] }, "not-two-edges", /has 3 edges/);
  const flat = documentOf(grid(1));
  assertRefused(flat.doc, { op: "dissolveVertex", vertex: flat.v[1] }, "edge-exists");
});

Deno.test("reversing turns over the whole component and no other, under the same ids", () => {
  const { doc, mesh, f } = documentOf(decorated(cube));
  doc.edit({ op: "addPrimitive", shape: "cube", size: 2, center: [9, 0, 0] });
  const before = mesh.hash();
  doc.edit({ op: "reverse", faces: [f[3]] });
  assertNear(mesh.volume(), 7);
  assertMapped(mesh, f);
  doc.edit({ op: "reverse", faces: [f[0], f[1]] });
  assert.equal(mesh.hash(), before);
});
