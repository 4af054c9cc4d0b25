import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { MeshDocument } from "../../../core/mod.ts";
import { assertNear, counts } from "../assertions.ts";
import { peer } from "../network.ts";
import { cube, decorated, documentOf, frame, grid, tetrahedron, torus, triangle } from "../shapes.ts";

Deno.test("counts, containment and lists", () => {
  const { mesh, v, f } = documentOf(cube);
  assert.deepEqual(counts(mesh), [8, 12, 6]);
  assert.deepEqual([mesh.vertices(), mesh.faces(), mesh.edges().length], [v, f, 12]);
  assert.ok(mesh.hasVertex(v[0]) && mesh.hasFace(f[0]) && mesh.hasEdge([v[1], v[0]]));
  assert.ok(!mesh.hasVertex(f[0]) && !mesh.hasFace("nonsense") && !mesh.hasEdge([v[0], v[7]]));
  assert.throws(() => mesh.position("nonsense"), /no vertex "nonsense"/);
  assert.throws(() => mesh.area(v[0]), /no face/);
  assert.throws(() => mesh.edgeLength([v[0], v[7]]), /no edge between/);
});

Deno.test("half-edges: next, previous, twin and face", () => {
  const { mesh, v, f } = documentOf(grid(1));
  assert.deepEqual(mesh.next([v[0], v[1]]), [v[1], v[3]]);
  assert.deepEqual(mesh.previous([v[0], v[1]]), [v[3], v[0]]);
  assert.deepEqual([mesh.twin([v[0], v[3]]), mesh.twin([v[0], v[1]]), mesh.next([v[1], v[0]])], [
    [v[3], v[0]],
    undefined,
    undefined,
  ]);
  assert.deepEqual([mesh.faceOfHalfEdge([v[0], v[3]]), mesh.faceOfHalfEdge([v[1], v[0]])], [f[1], undefined]);
  assert.deepEqual([mesh.facesOfEdge([v[0], v[3]]), mesh.facesOfEdge([v[1], v[0]])], [[f[1], f[0]], [f[0]]]);
});

Deno.test("neighbourhoods", () => {
  const { mesh, v, f } = documentOf(cube);
  assert.deepEqual(mesh.neighborsOfVertex(v[0]), [v[1], v[2], v[4]]);
  assert.deepEqual(mesh.edgesOfVertex(v[0]), [[v[0], v[1]], [v[0], v[2]], [v[0], v[4]]]);
  assert.deepEqual(mesh.facesOfVertex(v[0]), [f[0], f[2], f[4]]);
  assert.deepEqual(mesh.verticesOfFace(f[3]), [v[2], v[6], v[7], v[3]]);
  assert.deepEqual(mesh.neighborsOfFace(f[0]), f.slice(2));
  assert.deepEqual([mesh.edgeBetween(v[1], v[0]), mesh.edgeBetween(v[0], v[3])], [[v[1], v[0]], undefined]);
  assert.deepEqual([mesh.faceBetween([v[0], v[3]]), mesh.faceBetween([v[0], v[7]])], [f[0], undefined]);
  assert.deepEqual(mesh.commonNeighbors(v[0], v[3]), [v[1], v[2]]);
  assert.equal(mesh.oppositeFace(f[0], [v[0], v[1]]), f[2]);
  assert.deepEqual(mesh.oppositeEdge(f[0], [v[0], v[1]]), [v[2], v[3]]);
  assert.deepEqual([mesh.oppositeVertex(f[0], [v[0], v[1]]), mesh.oppositeEdge(f[0], v[0])], [
    undefined,
    undefined,
  ]);
  assert.deepEqual([mesh.corner(f[0], 1), mesh.corner(f[0], -1), mesh.corner(f[0], 6, v[2])], [
    v[2],
    v[1],
    v[1],
  ]);
  assert.deepEqual([mesh.stepsBetween(f[0], v[0], v[1]), mesh.stepsBetween(f[0], v[1], v[0])], [3, 1]);

  const lone = documentOf(triangle);
  assert.equal(lone.mesh.oppositeVertex(lone.f[0], [lone.v[1], lone.v[0]]), lone.v[2]);
  assert.deepEqual(lone.mesh.oppositeEdge(lone.f[0], lone.v[0]), [lone.v[1], lone.v[2]]);
});

Deno.test("boundaries and components, with fans that touch at a vertex", () => {
  const { doc, mesh, v, f } = documentOf(triangle);
  const other = doc.edit({ op: "addFace", outline: [v[0], [-1, 0, 0], [0, -1, 0]] });
  assert.deepEqual(mesh.boundaryLoops(), [v, [v[0], ...other.vertices]]);
  assert.deepEqual(mesh.components(), [f, other.faces]);
  assert.deepEqual(mesh.components(other.faces), [other.faces]);
  assert.equal(mesh.boundaryEdges().length, 6);
  assert.deepEqual([mesh.isClosed(), documentOf(cube).mesh.isClosed(), new MeshDocument().mesh.isClosed()], [
    false,
    true,
    false,
  ]);

  const sheet = documentOf(grid(2));
  assert.deepEqual([0, 4].map((i) => sheet.mesh.isBoundaryVertex(sheet.v[i])), [true, false]);
  assert.deepEqual([1, 4].map((i) => sheet.mesh.isBoundaryEdge([sheet.v[0], sheet.v[i]])), [true, false]);
});

Deno.test("measures, with a hole", () => {
  const { mesh, v, f } = documentOf(frame);
  assert.deepEqual(mesh.holesOfFace(f[0]), [v.slice(4)]);
  assert.deepEqual([mesh.edgesOfFace(f[0]).length, mesh.boundaryLoops().length], [8, 2]);
  assert.equal(mesh.stepsBetween(f[0], v[0], v[4]), undefined);
  assertNear([mesh.area(f[0]), mesh.area(), mesh.perimeter(f[0])], [15, 15, 20]);
  assertNear(mesh.centroid(f[0]), [(16 * 2 - 3) / 15, (16 * 2 - 1) / 15, 0]);
  assertNear(mesh.normal(f[0]), [0, 0, 1]);
  assert.deepEqual(mesh.bounds(), { min: [0, 0, 0], max: [4, 4, 0] });
  assertNear([mesh.edgeLength([v[1], v[2]]), ...mesh.edgeDirection([v[2], v[1]])], [4, 0, -1, 0]);
  assertNear(mesh.pointOnEdge([v[1], v[2]], 0.25), [4, 1, 0]);
  assert.equal(mesh.circumcenter(f[0]), undefined);
  const lone = documentOf(triangle);
  assertNear(lone.mesh.circumcenter(lone.f[0])!, [0.5, 0.5, 0]);
});

Deno.test("volume keeps its digits far from the origin", () => {
  assertNear(documentOf(tetrahedron).mesh.volume(), 1 / 6);
  const far = documentOf({
    ...cube,
    positions: cube.positions.map(([x, y, z]) => [x + 1e9, y - 1e9, z + 1e9]),
  });
  assertNear(far.mesh.volume(), 1);
});

Deno.test("polygons go in and come out with every attribute", () => {
  const polygons = {
    ...decorated(grid(3)),
    locked: Uint8Array.from({ length: 18 }, (_, face) => face === 4 ? 1 : 0),
  };
  const { mesh, v, f } = documentOf(polygons);
  assert.deepEqual(mesh.toPolygons(), polygons);
  assert.deepEqual([mesh.uv(f[0], v[5]), mesh.vertexColor(v[5])], [[1, 1], [1 / 8, 1 / 8, 0]]);
  assert.deepEqual([mesh.faceColor(f[0]), mesh.faceColor(f[1]), mesh.faceGroup(f[1])], [
    [0.25, 0.25, 0.25],
    undefined,
    "odd",
  ]);
  assert.deepEqual([mesh.isLocked(f[4]), mesh.isLocked(f[3])], [true, false]);
  assert.deepEqual([...mesh.toPolygons([f[1]]).positions], [0, 0, 0, 0, 1, 0, 1, 1, 0]);
});

Deno.test("the hash covers ids, connectivity, positions and each attribute", () => {
  const hashOf = (author: number, change: (polygons: ReturnType<typeof decorated>) => unknown) => {
    const doc = peer(author), polygons = decorated(grid(2));
    change(polygons);
    doc.import(polygons);
    return doc.mesh.hash();
  };
  const hashes = [
    hashOf(1, () => {}),
    hashOf(2, () => {}),
    hashOf(1, (p) => p.positions[4] = Number.MIN_VALUE),
    hashOf(1, (p) => p.corners.set([0, 1, 3, 1, 4, 3])),
    hashOf(1, (p) => p.uvs![3] = 0.5),
    hashOf(1, (p) => p.vertexColors![0] = 1),
    hashOf(1, (p) => p.faceColors![0] = 1),
    hashOf(1, (p) => p.groups!.names[0] = "other"),
    hashOf(1, (p) => p.locked = new Uint8Array(8).fill(1)),
  ];
  assert.equal(new Set(hashes).size, hashes.length);
  assert.equal(hashOf(1, (p) => p.positions[0] = -0), hashes[0]);
});

Deno.test("check finds each kind of damage", () => {
  const damaged = (damage: (kernel: ReturnType<typeof bindingOf>["kernel"]) => void) => {
    const { doc, mesh } = documentOf(torus(4, 4));
    assert.deepEqual(mesh.check(), []);
    damage(bindingOf(doc).kernel);
    return mesh.check().join(" ");
  };
  assert.match(damaged((kernel) => kernel.positions.values[1] = Infinity), /not finite/);
  assert.match(damaged((kernel) => kernel.unpair(0)), /two edges to one neighbour/);
  assert.match(damaged((kernel) => kernel.link(0, 4)), /broken loop|another face|wrong twin/);
  assert.match(damaged((kernel) => kernel.vertices.setLive(0, false)), /vertex that is gone/);
  assert.match(damaged((kernel) => kernel.halfEdgeCount++), /counts/);
  assert.match(
    damaged((kernel) => {
      const [a, b] = [1, 2].map((localIndex) => kernel.vertices.intern(9, 9, localIndex));
      for (const vertex of [a, b]) kernel.addVertex(vertex, [0, 0, 0]);
      kernel.addFace(kernel.faces.intern(9, 9, 0), [[0, a, b].map((vertex) => ({ vertex }))], 0);
    }),
    /closed fan/,
  );
});

Deno.test("a vertex of very high valence is built and edited", () => {
  const rim = 20_000,
    positions = Array.from({ length: rim }, (_, i) => [Math.cos(i), Math.sin(i), 0] as const);
  const { doc, mesh, v } = documentOf({
    positions: [...positions, [0, 0, 1]],
    faces: positions.map((_, i) => [rim, i, (i + 1) % rim]),
  });
  doc.edit({ op: "flipEdge", edge: [v[rim], v[7]] });
  assert.equal(mesh.neighborsOfVertex(v[rim]).length, rim - 1);
  assert.deepEqual(mesh.check(), []);
});
