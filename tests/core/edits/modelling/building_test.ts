import assert from "node:assert/strict";
import { type Edit, MeshDocument } from "../../../../core/mod.ts";
import { assertNear, assertRefused, counts } from "../../assertions.ts";
import { cube, decorated, documentOf, frame, grid, triangle } from "../../shapes.ts";
import { assertMapped, assertSolid, primitive, square } from "./samples.ts";

Deno.test("primitives fill their box, face outward and have UVs", () => {
  const polygon = 16 * Math.sin(2 * Math.PI / 32);
  assertSolid(primitive("cube", { size: [2, 3, 4] }).mesh, 24);
  assertSolid(primitive("cylinder", { size: 2 }).mesh, 2 * polygon);
  assertSolid(primitive("cone", { size: 2 }).mesh, 2 * polygon / 3);
  assertSolid(primitive("sphere", { size: 2, segments: 4, rings: 2 }).mesh, 4 / 3);
  // A square tube of area 2 whose middle runs round a square with a diagonal of 6.
  assertSolid(primitive("torus", { size: [8, 8, 2], segments: 4, rings: 4 }).mesh, 2 * 3 * 4, 1);
  assertNear(primitive("circle", { size: 2 }).mesh.area(), polygon);
  assert.deepEqual(counts(primitive("plane", { segments: 3, rings: 2 }).mesh), [12, 17, 6]);
  for (const shape of ["cube", "plane", "circle", "cylinder", "cone", "sphere", "torus"] as const) {
    const { mesh, f } = primitive(shape, { center: [10, 20, 30], size: [8, 6, 2] }),
      height = mesh.isClosed() ? 1 : 0;
    assert.deepEqual(mesh.bounds(), { min: [6, 17, 30 - height], max: [14, 23, 30 + height] }, shape);
    assert.ok(f.every((face) => mesh.verticesOfFace(face).every((vertex) => mesh.uv(face, vertex))), shape);
    if (!mesh.isClosed()) assertNear(mesh.normal(f[0]), [0, 0, 1]);
  }
});

Deno.test("a primitive that cannot be made says why", () => {
  const doc = new MeshDocument(), op = "addPrimitive";
  assertRefused(doc, { op, shape: "sphere", segments: 257 }, "invalid-input", /segments/);
  assertRefused(doc, { op, shape: "cone", segments: 2 }, "invalid-input", /at least 3 segments/);
  assertRefused(doc, { op, shape: "torus", rings: 2 }, "invalid-input", /at least 3 rings/);
  assertRefused(doc, { op, shape: "torus", size: [2, 2, 1] }, "invalid-input", /half as high/);
  assertRefused(doc, { op, shape: "cube", size: [1, 0, 1] }, "invalid-input", /above 0/);
  assertRefused(doc, { op, shape: "cube", size: 1e308, center: [1.7e308, 0, 0] }, "invalid-input");
});

Deno.test("extruding lifts a face under its id, along its normal or a direction", () => {
  const { doc, mesh, f } = documentOf(cube), anchor = doc.anchor({ face: f[1] });
  const { faces, vertices } = doc.edit({ op: "extrude", faces: [f[1]], distance: 2 });
  assert.deepEqual([faces[0], faces.length, vertices.length, anchor.targets], [f[1], 5, 4, [f[1]]]);
  assertSolid(mesh, 3);
  doc.edit({ op: "extrude", faces: [f[1]], distance: 5, direction: [6, 0, 8] });
  assertNear(mesh.centroid(f[1]), [3.5, 0.5, 7]);
  assertSolid(mesh, 7);
  doc.edit({ op: "extrude", faces: [f[0]], distance: -0.5 });
  assertSolid(mesh, 6.5);
  assertRefused(doc, { op: "extrude", faces: [f[1]], distance: 1, direction: [0, 0, 0] }, "degenerate");
});

Deno.test("walls stand on outlines and holes, with UVs at true length and the attributes of their face", () => {
  const { doc, mesh, f } = documentOf(decorated(frame));
  const [cap, ...walls] = doc.edit({ op: "extrude", faces: f, distance: 3, direction: [1, 2, 2] }).faces;
  assert.equal(walls.length, 8);
  for (const wall of walls) {
    assert.deepEqual([mesh.faceColor(wall), mesh.faceGroup(wall)], [mesh.faceColor(cap), "even"]);
    const corners = mesh.verticesOfFace(wall);
    for (const [a, b] of corners.flatMap((a) => corners.map((b) => [a, b]))) {
      const gap = (p: number[], q: number[]) => Math.hypot(...p.map((value, i) => value - q[i]));
      assertNear(gap(mesh.uv(wall, a)!, mesh.uv(wall, b)!), gap(mesh.position(a), mesh.position(b)));
    }
  }
  const onGround = walls.flatMap((wall) => mesh.verticesOfFace(wall).map((vertex) => mesh.uv(wall, vertex)!))
    .filter(([, v]) => v === 0);
  assert.deepEqual([...new Set(onGround.map(([u]) => u))].sort((a, b) => a - b), [0, 1, 2, 3, 4, 8, 12, 16]);
  assert.ok(mesh.verticesOfFace(cap).every((vertex) => mesh.vertexColor(vertex) && mesh.uv(cap, vertex)));
});

Deno.test("a region rises as one, and anchors inside it rise too", () => {
  const { doc, mesh, v, f } = documentOf(grid(2, false));
  const middle = doc.anchor({ vertex: v[4] }), spoke = doc.anchor({ edge: [v[4], v[1]] });
  assert.equal(doc.edit({ op: "extrude", faces: f, distance: 1 }).faces.length, 4 + 8);
  assert.deepEqual([mesh.vertexCount, middle.position, spoke.position], [17, [1, 1, 1], [1, 0.5, 1]]);
  doc.undo();
  assert.deepEqual([middle.targets, spoke.position], [[v[4]], [1, 0.5, 0]]);
  assert.equal(doc.edit({ op: "extrude", faces: f, distance: 1, individual: true }).faces.length, 4 + 16);
  assertNear(mesh.area(), 20);
});

Deno.test("faces that touch at a corner rise apart, and those round a ridge keep their distance", () => {
  const board = documentOf(grid(2, false));
  assert.equal(
    board.doc.edit({ op: "extrude", faces: [board.f[0], board.f[3]], distance: 1 }).vertices.length,
    8,
  );
  const { doc, mesh, f } = documentOf(cube);
  doc.edit({ op: "triangulate", faces: [f[1]] });
  doc.edit({ op: "extrude", faces: f, distance: 1 });
  assertSolid(mesh, 27);
});

Deno.test("boundary edges grow outward with mitred corners, or along a direction", () => {
  const { doc, mesh, v, f } = documentOf(grid(2, false));
  assertRefused(doc, { op: "extrudeEdges", edges: [[v[1], v[4]]], distance: 1 }, "not-boundary");
  const { faces, vertices } = doc.edit({ op: "extrudeEdges", edges: mesh.boundaryEdges(), distance: 0.5 });
  assert.deepEqual([faces.length, vertices.length, mesh.area()], [8, 8, 9]);
  for (const face of faces) assertNear(mesh.normal(face), mesh.normal(f[0]));
  doc.undo();
  doc.edit({
    op: "extrudeEdges",
    edges: [[v[1], v[0]], [v[0], v[1]], [v[1], v[2]]],
    distance: 3,
    direction: [0, 0, -2],
  });
  assert.deepEqual([mesh.faceCount, mesh.area(), mesh.bounds()!.min], [6, 10, [0, 0, -3]]);
});

Deno.test("an inset keeps area and mapping, and its face goes on as all the pieces", () => {
  const { doc, mesh, f } = documentOf(decorated(frame)), anchor = doc.anchor({ face: f[0] });
  assertRefused(doc, { op: "inset", faces: f, distance: 0.3 }, "too-wide");
  const { faces } = doc.edit({ op: "inset", faces: f, distance: 0.1 });
  assertNear([mesh.area(faces[0]), mesh.area(), faces.length], [3.8 ** 2 - 1.2 ** 2, 15, 9]);
  assert.deepEqual(anchor.targets, mesh.faces());
  assertMapped(mesh);
});

Deno.test("a region is inset as one or face by face, and never by more than it has room for", () => {
  const { doc, mesh, f } = documentOf(grid(2, false)),
    inner = (edit: Edit) => doc.edit(edit).faces.slice(0, 4).reduce((sum, face) => sum + mesh.area(face), 0);
  assertRefused(doc, { op: "inset", faces: [f[0]], distance: 0.5 }, "too-wide");
  assertRefused(doc, { op: "inset", faces: [f[0]], distance: 0.75 }, "too-wide");
  assertNear(inner({ op: "inset", faces: f, distance: 0.25 }), 2.25);
  doc.undo();
  assertNear(inner({ op: "inset", faces: f, distance: 0.25, individual: true }), 1);
  const solid = documentOf(cube);
  assertRefused(solid.doc, { op: "inset", faces: solid.f, distance: 0.1 }, "closed");
});

Deno.test("thickening makes a closed plate on either side or both, with a reversed back", () => {
  for (const [side, low, high] of [["up", 0, 2], ["down", -2, 0], ["both", -1, 1]] as const) {
    const { doc, mesh, f } = documentOf(frame);
    const [front, back] = doc.edit({ op: "thicken", faces: f, thickness: 2, side }).faces;
    assertSolid(mesh, 30, 1);
    assertNear([mesh.centroid(front)[2], mesh.centroid(back)[2], ...mesh.normal(back)], [
      high,
      low,
      0,
      0,
      -1,
    ]);
    assert.equal(front, f[0]);
  }
});

Deno.test("a bent sheet thickens evenly, and one that is joined to other faces does not", () => {
  const { doc, mesh, f } = documentOf(cube);
  assertRefused(doc, { op: "thicken", faces: [f[1]], thickness: 1 }, "attached");
  doc.edit({ op: "removeFaces", faces: [f[1]] });
  doc.edit({ op: "thicken", faces: mesh.faces(), thickness: 0.5 });
  assertSolid(mesh, 2 * 2 * 1.5 - 1);
  const board = documentOf(grid(2, false));
  board.doc.edit({ op: "removeFaces", faces: [board.f[1], board.f[2]] });
  assertRefused(board.doc, { op: "thicken", faces: board.mesh.faces(), thickness: 1 }, "pinched");
});

Deno.test("a duplicate has all the attributes but the lock", () => {
  const { doc, mesh, f } = documentOf(decorated(cube));
  doc.edit({ op: "lock", faces: f });
  const { faces } = doc.edit({ op: "duplicate", faces: f, offset: [0, 0, 5] });
  assert.deepEqual([counts(mesh), mesh.components().length], [[16, 24, 12], 2]);
  assertNear(mesh.volume(), 2);
  assert.deepEqual(faces.map((face) => mesh.faceGroup(face)), f.map((face) => mesh.faceGroup(face)));
  assert.ok(faces.every((face) => !mesh.isLocked(face)));
  assertMapped(mesh);
});

Deno.test("a mirror image faces outward, and closes a half along the plane", () => {
  const { doc, mesh, f } = documentOf(cube), plane = { point: [1, 9, 9], normal: [-3, 0, 0] } as const;
  doc.edit({ op: "mirror", faces: f, plane });
  assertNear([mesh.volume(), mesh.components().length, mesh.bounds()!.max[0]], [2, 2, 2]);
  doc.undo();
  doc.edit({ op: "removeFaces", faces: [f[5]] });
  assert.equal(doc.edit({ op: "mirror", faces: mesh.faces(), plane, weld: false }).vertices.length, 8);
  doc.undo();
  assert.equal(doc.edit({ op: "mirror", faces: mesh.faces(), plane }).vertices.length, 4);
  assertSolid(mesh, 2);
});

Deno.test("paint sets and clears the colour and the name separately", () => {
  const { doc, mesh, f: faces } = documentOf(triangle),
    look = () => [mesh.faceColor(faces[0]), mesh.faceGroup(faces[0])];
  doc.edit([{ op: "paint", faces, color: [1, 0, 0.5] }, { op: "lock", faces }, {
    op: "paint",
    faces,
    group: "lid",
  }]);
  assert.deepEqual([look(), mesh.isLocked(faces[0])], [[[1, 0, 0.5], "lid"], true]);
  doc.edit({ op: "paint", faces, color: null });
  assert.deepEqual(look(), [undefined, "lid"]);
  assertRefused(doc, { op: "paint", faces }, "invalid-input", /color, a group or both/);
  assertRefused(doc, { op: "paint", faces, color: [255, 0, 0] }, "invalid-input", /from 0 to 1/);
});

Deno.test("a lock refuses whatever would reshape the face, until it is lifted", () => {
  const { doc, mesh, v, f } = documentOf(grid(2, false)), [face] = f, faces = [face];
  const hole = doc.edit({ op: "cutHole", face, outline: square(0.1, 0.1, 0.2) }).vertices[0];
  const edits: Edit[] = [
    { op: "extrude", faces, distance: 1 },
    { op: "inset", faces, distance: 0.01 },
    { op: "thicken", faces: f, thickness: 1 },
    { op: "cutHole", face, outline: square(0.5, 0.5, 0.2) },
    { op: "cutOut", face, drawing: [[[0, 0], [0, 2], [2, 0]]] },
    { op: "removeHole", face },
    { op: "replaceFaces", faces, polygons: { positions: square(0, 0, 1), faces: [[0, 1, 2, 3]] } },
    { op: "triangulate", faces },
    { op: "subdivide", faces: [f[1]] },
    { op: "smooth", vertices: [hole], keepBoundary: false },
    { op: "dissolveEdge", edge: [v[1], v[4]] },
    { op: "dissolveVertex", vertex: v[0] },
    { op: "reverse", faces: [f[3]] },
    { op: "splitEdge", edge: [v[1], v[4]] },
    { op: "moveVertex", vertex: v[4], to: [1, 1, 1] },
    { op: "removeFaces", faces },
  ];
  doc.edit({ op: "lock", faces });
  for (const edit of edits) assertRefused(doc, edit, "locked");
  const built = doc.edit([
    { op: "extrudeEdges", edges: [[v[0], v[1]]], distance: 1 },
    { op: "fill", edge: mesh.edgesOfVertex(hole)[0] },
    { op: "extrude", faces: [f[1]], distance: 1 },
  ]);
  assert.ok(built.faces.every((made) => !mesh.isLocked(made)));
  doc.undo();
  doc.edit({ op: "unlock", faces });
  for (const edit of edits) assert.equal(doc.whyNot(edit), undefined, edit.op);
});
