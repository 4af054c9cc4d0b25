import assert from "node:assert/strict";
import {
  checkPrintability,
  MeshDocument,
  nearestOnMesh,
  raycast,
  type Vec3,
  writeMesh,
} from "../../../core/mod.ts";
import { assertNear, assertRefused } from "../assertions.ts";
import { box } from "../edits/solids/solids.ts";
import { Random } from "../random.ts";
import { cross, dot, length, minus, plus, times } from "../shape_checker.ts";
import { documentOf, grid, tetrahedron } from "../shapes.ts";

Deno.test("a vertex's ring runs counter-clockwise, with each face between two neighbours", () => {
  const { mesh } = documentOf(grid(3));
  for (const vertex of mesh.vertices()) {
    const { vertices, faces } = mesh.ringOfVertex(vertex);
    assert.deepEqual(vertices.toSorted(), mesh.neighborsOfVertex(vertex).sort());
    assert.equal(vertices.length - faces.length, mesh.isBoundaryVertex(vertex) ? 1 : 0);
    faces.forEach((face, i) => {
      const ends = [vertices[i], vertices[(i + 1) % vertices.length]];
      assert.equal(mesh.faceBetween([vertex, ...ends]), face);
      const [from, to] = ends.map((end) => minus(mesh.position(end), mesh.position(vertex)));
      assert.ok(dot(cross(from, to), mesh.normal(face)) > 0);
    });
  }
});

Deno.test("vertex normals, nearest points and rays on a finely cut cube agree with formulas", () => {
  const doc = new MeshDocument(), { mesh } = doc, random = new Random(1);
  const corner = (box(doc, [0, 0, 0], 2), mesh.vertices()[0]);
  assertNear(nearestOnMesh(mesh, [0, 0, 5])!.distance, 4, 1e-12);
  for (let i = 0; i < 3; i++) doc.edit({ op: "subdivide", faces: mesh.faces() });
  doc.edit({ op: "triangulate", faces: mesh.faces().slice(0, 200) });
  assertNear(mesh.vertexNormal(corner), times(mesh.position(corner), 1 / Math.sqrt(3)), 1e-12);
  for (let i = 0; i < 300; i++) {
    const point = random.point(2), most = Math.max(...point.map(Math.abs));
    const expected = most < 1 ? 1 - most : length(point.map((at) => Math.max(Math.abs(at) - 1, 0)) as Vec3);
    const nearest = nearestOnMesh(mesh, point)!;
    assertNear(nearest.distance, expected, 1e-12);
    assert.ok(mesh.hasFace(nearest.face));
    assertNear(raycast(mesh, [0, 0, 0], point)!.position, times(point, 1 / most), 1e-12);
  }
  for (const vertex of mesh.vertices()) assert.ok(raycast(mesh, [0, 0, 0], mesh.position(vertex)));
  assert.deepEqual(raycast(mesh, [0, 0, 5], [0, 0, -3])!.normal.map(Math.abs), [0, 0, 1]);
  assert.equal(raycast(mesh, [0, 0, 5], [0, 0, 1]), undefined);
  assert.equal(raycast(mesh, [0, 0, 5], [0, 0, -1], 3.9), undefined);
  assert.equal(nearestOnMesh(mesh, [0, 0, 5], 3.9), undefined);
  assert.equal(nearestOnMesh(new MeshDocument().mesh, [0, 0, 0]), undefined);
  assert.throws(() => raycast(mesh, [0, 0, 0], [0, 0, 0]), RangeError);
});

Deno.test("an edge collapses to a given position, with the UV of that place", () => {
  const doc = new MeshDocument(), { mesh } = doc;
  doc.edit({ op: "addPrimitive", shape: "plane", segments: 4 });
  const edge = mesh.edges().find((ends) => !ends.some((end) => mesh.isBoundaryVertex(end)))!;
  const to = plus(mesh.pointOnEdge(edge, 0.25), [0, 0, 0.3]);
  doc.edit({ op: "collapseEdge", edge, to });
  assert.deepEqual([mesh.position(edge[0]), mesh.vertexCount], [to, 24]);
  for (const face of mesh.facesOfVertex(edge[0])) {
    assertNear(mesh.uv(face, edge[0])!, [to[0] + 0.5, to[1] + 0.5], 1e-12);
  }
  doc.undo();
  assert.ok(mesh.hasEdge(edge));
  const other = documentOf(tetrahedron);
  assertRefused(other.doc, { op: "collapseEdge", edge: other.mesh.edges()[0], to }, "degenerate");
});

Deno.test("the check finds open edges, inverted parts and crossings, and STL and 3MF warn of them", async () => {
  const doc = new MeshDocument(), { mesh } = doc;
  const warningsOf = async (format: "stl" | "3mf") => {
    const warnings: string[] = [];
    await writeMesh(mesh, { format, onWarning: (warning) => warnings.push(warning) });
    return warnings.filter((warning) => /printable|closed/.test(warning));
  };
  box(doc, [0, 0, 0], 2);
  box(doc, [2, 0.5, 0], 2);
  doc.edit({ op: "reverse", faces: box(doc, [0, 0, 0], 1) });
  assert.deepEqual(
    [checkPrintability(mesh).printable, await warningsOf("stl")],
    [true, []],
    "touching, and a cavity",
  );

  const inverted = box(doc, [0, 9, 0], 1);
  doc.edit({ op: "reverse", faces: inverted });
  doc.edit({ op: "addPrimitive", shape: "plane", center: [0, -9, 0] });
  const crossing = [...box(doc, [9, 0, 0], 2), ...box(doc, [10, 1.1, 1.2], 2)];
  const { printable, openEdges, invertedParts, intersectingFaces } = checkPrintability(mesh);
  assert.deepEqual([printable, invertedParts, intersectingFaces.length], [false, [inverted], 6]);
  assert.ok(intersectingFaces.every((face) => crossing.includes(face)));
  assert.deepEqual(openEdges.sort(), mesh.boundaryEdges().sort());
  assert.match(
    (await warningsOf("stl")).join(" "),
    /4 edges are open.*1 part is inside out.*6 faces pass through/,
  );
  assert.equal((await warningsOf("3mf")).length, 3);

  const flush = new MeshDocument();
  for (const x of [0, 1]) box(flush, [x, 0, 0], 2);
  assert.equal(checkPrintability(flush.mesh).intersectingFaces.length, 8);
});
