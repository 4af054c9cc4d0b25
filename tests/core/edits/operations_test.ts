import assert from "node:assert/strict";
import * as fc from "fast-check";
import { mat4 } from "gl-matrix";
import { MeshDocument } from "../../../core/mod.ts";
import { assertNear, assertRefused, assertThrowsCleanly, counts, euler } from "../assertions.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators, translation } from "../random_edits.ts";
import {
  cube,
  decorated,
  documentOf,
  frame,
  grid,
  octahedron,
  tetrahedron,
  torus,
  triangle,
} from "../shapes.ts";

Deno.test("split, flip and collapse keep the Euler characteristic and the boundaries", async () => {
  const shapes = [octahedron, cube, frame, grid(4), grid(3, false), torus(5, 4)];
  await fc.assert(
    fc.property(fc.constantFrom(...shapes), fc.integer(), (shape, seed) => {
      const { doc, mesh } = documentOf(shape),
        random = new Random(seed),
        topology = () => [euler(mesh), mesh.boundaryLoops().length];
      const before = topology();
      for (let i = 0; i < 60; i++) {
        assert.ok(randomEdit(doc, random, Object.values(remeshingGenerators)));
        assert.deepEqual([mesh.check(), topology()], [[], before]);
      }
    }),
    { seed: 3, numRuns: 40 },
  );
});

Deno.test("splitEdge cuts triangles, gives larger faces a corner, and interpolates attributes", () => {
  const { doc, mesh, v, f } = documentOf(decorated(grid(1)));
  const { vertices: [m], faces } = doc.edit({ op: "splitEdge", edge: [v[3], v[0]], t: 0.25 });
  assert.deepEqual([counts(mesh), mesh.position(m), mesh.vertexColor(m)], [[5, 8, 4], [0.75, 0.75, 0], [
    0.75 / 8,
    0.75 / 8,
    0,
  ]]);
  for (const face of faces) {
    for (const vertex of mesh.verticesOfFace(face)) {
      assert.deepEqual(mesh.uv(face, vertex), mesh.position(vertex).slice(0, 2));
    }
  }
  assert.deepEqual(doc.trace(f[1]).targets.map((face) => mesh.faceGroup(face)), ["odd", "odd"]);

  const holed = documentOf(frame),
    split = holed.doc.edit({ op: "splitEdge", edge: [holed.v[5], holed.v[4]] });
  assert.deepEqual([split.faces, holed.mesh.holesOfFace(holed.f[0])[0].length, holed.mesh.area()], [
    [],
    5,
    15,
  ]);
});

Deno.test("flipEdge turns the diagonal and keeps UVs", () => {
  const { doc, mesh, v } = documentOf(decorated(grid(1))),
    { faces } = doc.edit({ op: "flipEdge", edge: [v[0], v[3]] });
  assert.deepEqual([mesh.hasEdge([v[1], v[2]]), mesh.hasEdge([v[0], v[3]])], [true, false]);
  for (const face of faces) {
    assertNear(mesh.normal(face), [0, 0, 1]);
    for (const vertex of mesh.verticesOfFace(face)) {
      assert.deepEqual(mesh.uv(face, vertex), mesh.position(vertex).slice(0, 2));
    }
  }
});

Deno.test("collapseEdge handles triangles, boundaries, polygons and holes", () => {
  const sheet = documentOf(decorated(grid(3))),
    { vertices } = sheet.doc.edit({ op: "collapseEdge", edge: [sheet.v[5], sheet.v[6]] });
  assert.deepEqual([vertices, sheet.mesh.position(sheet.v[6]), counts(sheet.mesh)], [[sheet.v[5]], [
    1.5,
    1,
    0,
  ], [15, 30, 16]]);
  for (const face of sheet.mesh.facesOfVertex(sheet.v[5])) {
    assert.deepEqual(sheet.mesh.uv(face, sheet.v[5]), [1.5, 1]);
  }
  sheet.doc.edit({ op: "collapseEdge", edge: [sheet.v[14], sheet.v[13]], t: 1 });
  assert.deepEqual([sheet.mesh.position(sheet.v[14]), counts(sheet.mesh), sheet.mesh.area()], [[1, 3, 0], [
    14,
    28,
    15,
  ], 9]);

  const box = documentOf(cube);
  box.doc.edit({ op: "collapseEdge", edge: [box.v[0], box.v[1]] });
  assert.deepEqual([counts(box.mesh), box.mesh.isClosed(), box.mesh.verticesOfFace(box.f[0]).length], [
    [7, 11, 6],
    true,
    3,
  ]);

  const holed = documentOf(frame);
  holed.doc.edit({ op: "collapseEdge", edge: [holed.v[5], holed.v[4]] });
  assert.equal(holed.mesh.holesOfFace(holed.f[0])[0].length, 3);
  assertRefused(
    holed.doc,
    { op: "collapseEdge", edge: [holed.v[6], holed.v[7]] },
    "degenerate",
    /two corners/,
  );
});

Deno.test("a collapse leaves the other side of a UV seam alone", () => {
  const polygons = decorated(grid(3));
  polygons.uvs!.fill(9, 0, 6);
  const { doc, mesh, v, f } = documentOf(polygons);
  doc.edit({ op: "collapseEdge", edge: [v[5], v[10]] });
  assert.deepEqual([mesh.uv(f[0], v[5]), mesh.uv(f[1], v[5])], [[9, 9], [1.5, 1.5]]);
});

Deno.test("the awkward cases are refused cleanly", () => {
  const tetra = documentOf(tetrahedron),
    lone = documentOf(triangle),
    square = documentOf(grid(1)),
    box = documentOf(cube);
  assertRefused(tetra.doc, { op: "collapseEdge", edge: tetra.v.slice(0, 2) }, "degenerate", /tetrahedron/);
  assertRefused(lone.doc, { op: "collapseEdge", edge: lone.v.slice(0, 2) }, "degenerate", /lone triangle/);
  assertRefused(
    square.doc,
    { op: "collapseEdge", edge: [square.v[0], square.v[3]] },
    "boundary",
    /two boundary vertices/,
  );
  assertRefused(tetra.doc, { op: "flipEdge", edge: tetra.v.slice(0, 2) }, "edge-exists");
  assertRefused(
    lone.doc,
    { op: "flipEdge", edge: lone.v.slice(0, 2) },
    "boundary",
    /^Cannot flip the edge: it lies on the boundary\.$/,
  );
  assertRefused(box.doc, { op: "flipEdge", edge: box.v.slice(0, 2) }, "not-triangles");
  assertRefused(tetra.doc, { op: "addFace", outline: [tetra.v[0], tetra.v[1], [5, 5, 5]] }, "third-face");
  assertRefused(lone.doc, { op: "addFace", outline: [lone.v[0], lone.v[1], [5, 5, 5]] }, "orientation");
  assertRefused(tetra.doc, { op: "addFace", outline: [tetra.v[0], [5, 0, 0], [5, 5, 5]] }, "pinched");
  assertRefused(
    lone.doc,
    { op: "addFace", outline: [lone.v[0], [5, 0, 0], lone.v[0], [5, 5, 5]] },
    "repeated-vertex",
  );

  const flat = documentOf({ positions: grid(1).positions, faces: [[0, 1, 3], [0, 3, 2], [0, 2, 3, 1]] });
  assertRefused(flat.doc, { op: "collapseEdge", edge: flat.v.slice(0, 2) }, "degenerate", /fold flat/);
  const ring = documentOf(torus(3, 3));
  assertRefused(ring.doc, { op: "collapseEdge", edge: ring.v.slice(0, 2) }, "link-condition");
  lone.doc.edit({ op: "addFace", outline: lone.v.toReversed() });
  assertRefused(lone.doc, { op: "splitEdge", edge: lone.v.slice(0, 2) }, "degenerate", /back to back/);
});

Deno.test("bad input names its cause and stores nothing", () => {
  const { doc, v, f } = documentOf(grid(1)), edge = [v[0], v[1]];
  const cases: [unknown, RegExp][] = [
    [{ op: "moveVertex", vertex: v[0], to: [0, NaN, 0] }, /to\.1: .*NaN/],
    [{ op: "addVertex", position: [Infinity, 0, 0] }, /position\.0/],
    [{ op: "addFace", outline: [v[1], v[0], [0, NaN, 0]] }, /outline\.2/],
    [{ op: "addFace", outline: edge }, /outline/],
    ...[0, 1, NaN, "half"].map((
      t,
    ): [unknown, RegExp] => [{ op: "splitEdge", edge, t }, /split the edge: t: /]),
    [{ op: "splitEdge", edge, at: 0.5 }, /"at"/],
    [{ op: "removeFaces", faces: [] }, /faces/],
    [{ op: "transform", matrix: translation([1, 0, 0]) }, /nothing is selected/],
    [{ op: "transform", faces: f, matrix: [1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }, /column-major/],
    [{ op: "melt" }, /no operation "melt".*splitEdge/],
    [{ op: "undo" }, /no operation/],
    [null, /needs an op/],
    [[], /at least one/],
    [{ op: "batch" }, /array of edits/],
  ];
  for (const [edit, message] of cases) assertRefused(doc, edit, "invalid-input", message);
  const endless: unknown[] = [];
  endless.push(endless);
  assertRefused(doc, endless, "invalid-input", /at most/);
  assertRefused(doc, { op: "flipEdge", edge: [v[1], v[2]] }, "missing", /no edge between/);
  assertRefused(doc, { op: "moveVertex", vertex: f[0], to: [0, 0, 0] }, "missing", /no vertex/);
  doc.edit({ op: "moveVertex", vertex: v[0], to: [1e308, 0, 0] });
  assertRefused(doc, { op: "transform", faces: f, matrix: translation([1e308, 0, 0]) }, "not-finite");
});

Deno.test("addFace takes ids, positions and holes", () => {
  const doc = new MeshDocument(), { positions } = frame;
  const { vertices, faces } = doc.edit({
    op: "addFace",
    outline: positions.slice(0, 4),
    holes: [positions.slice(4)],
  });
  assert.deepEqual([vertices.map((vertex) => doc.mesh.position(vertex)), doc.mesh.area(faces[0])], [
    positions,
    15,
  ]);
  doc.edit({ op: "addFace", outline: vertices.slice(4).reverse() });
  assert.deepEqual([doc.mesh.area(), doc.mesh.boundaryLoops().length], [16, 1]);
  doc.edit({ op: "addFace", outline: positions.slice(0, 4), holes: [positions.slice(4)] });
  assert.equal(doc.mesh.faceCount, 3, "drawing a face again on purpose is no merge");
});

Deno.test("removal takes what it leaves unused, and nothing else", () => {
  const { doc, mesh, v, f } = documentOf(grid(1)),
    { vertices: [isolated] } = doc.edit({ op: "addVertex", position: [7, 7, 7] });
  const removal = doc.edit({ op: "removeFaces", faces: [f[0]] });
  assert.deepEqual([counts(mesh), mesh.hasVertex(v[1]), mesh.facesOfVertex(isolated)], [
    [4, 3, 1],
    false,
    [],
  ]);
  assert.deepEqual([doc.trace(v[1]).status, doc.trace(f[0]).cause], ["gone", removal.id]);
  assertRefused(doc, { op: "removeFaces", faces: [f[0]] }, "missing");
  doc.edit({ op: "removeVertices", vertices: [isolated, v[2]] });
  assert.deepEqual(counts(mesh), [0, 0, 0]);
});

Deno.test("splitVertex is the reverse of a collapse, inside and on the boundary", () => {
  const { doc, mesh, v } = documentOf(grid(2));
  const { vertices: [n], faces } = doc.edit({
    op: "splitVertex",
    vertex: v[4],
    between: [v[7], v[1]],
    to: [0.6, 0.9, 0],
  });
  assert.deepEqual([counts(mesh), mesh.neighborsOfVertex(n)], [[10, 19, 10], [v[0], v[1], v[3], v[4], v[7]]]);
  for (const face of faces) assertNear(mesh.normal(face), [0, 0, 1]);
  assertNear(mesh.area(), 4);
  for (const between of [[v[2], v[5]], [v[5], v[2]], [v[0], v[2]], [v[2], v[0]]] as const) {
    doc.edit({ op: "splitVertex", vertex: v[1], between });
    assert.deepEqual([mesh.check(), euler(mesh), mesh.boundaryLoops().length], [[], 1, 1]);
    doc.undo();
  }
});

Deno.test("splitFace gives each hole to its side, and refuses cuts that leave the face", () => {
  const { doc, mesh, v, f } = documentOf(frame);
  assertRefused(doc, { op: "splitFace", face: f[0], between: [v[0], v[1]] }, "edge-exists");
  assertRefused(doc, { op: "splitFace", face: f[0], between: [v[0], v[4]] }, "not-corners");
  assertRefused(doc, { op: "splitFace", face: f[0], between: [v[1], v[3]] }, "outside");
  for (const [between, areas] of [[[v[0], v[2]], [7, 8]], [[v[2], v[0]], [8, 7]]] as const) {
    assertNear(
      doc.edit({ op: "splitFace", face: f[0], between }).faces.map((face) => mesh.area(face)),
      areas,
    );
    doc.undo();
  }
  const dart = documentOf({ positions: [[0, 0, 0], [2, 1, 0], [4, 0, 0], [2, 4, 0]], faces: [[0, 1, 2, 3]] });
  assertRefused(dart.doc, { op: "splitFace", face: dart.f[0], between: [dart.v[0], dart.v[2]] }, "outside");
});

Deno.test("transform moves each vertex once, and takes gl-matrix's arrays", () => {
  const { doc, mesh, v, f } = documentOf(grid(2));
  doc.edit({
    op: "transform",
    faces: f.slice(0, 2),
    edges: [[v[4], v[5]]],
    vertices: [v[8]],
    matrix: mat4.fromTranslation(mat4.create(), [0, 0, 2]),
  });
  assert.deepEqual(v.map((vertex) => mesh.position(vertex)[2]), [2, 2, 0, 2, 2, 2, 0, 0, 2]);
});

Deno.test("a batch is one edit: all of it applies, or none", () => {
  const { doc, mesh, v } = documentOf(grid(2));
  const splits = [{ op: "splitEdge", edge: [v[0], v[4]] }, { op: "splitEdge", edge: [v[4], v[8]] }] as const;
  assertRefused(doc, [...splits, { op: "flipEdge", edge: [v[0], v[4]] }], "missing", /edit 3 of the batch/);
  const { vertices, faces } = doc.edit({ op: "batch", edits: splits });
  assert.deepEqual(
    [vertices.map((vertex) => mesh.position(vertex)[0]), faces.length, doc.unsealed().length],
    [[0.5, 1.5], 8, 2],
  );
});

Deno.test("no edit reshapes a locked face", () => {
  const { doc, v, f } = documentOf({
    ...decorated(grid(3)),
    locked: Uint8Array.from({ length: 18 }, (_, face) => face === 8 ? 1 : 0),
  });
  for (
    const edit of [
      { op: "splitEdge", edge: [v[5], v[6]] },
      { op: "flipEdge", edge: [v[5], v[10]] },
      { op: "collapseEdge", edge: [v[5], v[1]] },
      { op: "moveVertex", vertex: v[10], to: [0, 0, 1] },
      { op: "removeFaces", faces: [f[8]] },
    ]
  ) assertRefused(doc, edit, "locked");
  assertThrowsCleanly(doc, () => doc.import(triangle, { replace: true }), "locked");
  assert.ok(doc.canEdit({ op: "collapseEdge", edge: [v[5], v[1]], t: 0 }));
});

Deno.test("import adds, replaces, repairs and refuses", () => {
  const { doc, mesh, f } = documentOf(cube);
  assert.deepEqual([doc.import(triangle).warnings, mesh.faceCount], [[], 7]);
  const fin = doc.import({
    positions: [...tetrahedron.positions, [9, 9, 9]],
    faces: [...tetrahedron.faces, [0, 1, 4]],
  }, { replace: true });
  assert.deepEqual([fin.warnings.length > 0, mesh.faces(), mesh.check(), doc.trace(f[0]).status], [
    true,
    fin.faces,
    [],
    "gone",
  ]);
  assert.equal(mesh.faceCount, 5);
  const bad: [unknown, RegExp][] = [
    [
      { positions: [[0, 0, NaN], [1, 0, 0], [0, 1, 0]], faces: [[0, 1, 2]] },
      /Vertex 0 has the coordinate NaN/,
    ],
    [{ ...triangle, faces: [[0, 1, 9]] }, /uses vertex 9/],
    [{ ...decorated(triangle), uvs: Float64Array.of(0, 0, Infinity, 0, 0, 0) }, /not finite/],
    [{ positions: [], faces: [] }, /no vertices/],
    [{ polygons: triangle }, /pass the polygons/],
    [undefined, /pass the polygons/],
  ];
  for (const [given, message] of bad) {
    assertThrowsCleanly(
      doc,
      () => doc.import(given as never),
      "invalid-input",
      message,
    );
  }
});
