import assert from "node:assert/strict";
import {
  applyDiff,
  diffMesh,
  type MeshDocument,
  type PolygonLists,
  type Polygons,
  readMesh,
  writeMesh,
} from "../../../core/mod.ts";
import { assertNear } from "../assertions.ts";
import { peer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, translation } from "../random_edits.ts";
import { cube, decorated, documentOf, frame, grid, octahedron, torus } from "../shapes.ts";
import { facesOnlyIn, scrambled } from "./other_programs.ts";

/** The mesh of a document after some edits in another program, which knows nothing of its ids. */
function changedCopy(doc: MeshDocument, change: (copy: MeshDocument) => void, seed = 1): Polygons {
  const copy = peer(99);
  send(doc, copy);
  change(copy);
  return scrambled(copy.mesh.toPolygons(), new Random(seed));
}

function push(doc: MeshDocument, changed: Polygons) {
  const diff = diffMesh(doc.mesh, changed, { triangulated: false });
  applyDiff(doc, diff);
  assert.deepEqual(facesOnlyIn(doc.mesh.toPolygons(), changed), []);
  assert.deepEqual([doc.mesh.vertexCount, doc.mesh.faceCount], [
    changed.positions.length / 3,
    changed.faceStarts.length - 1,
  ]);
  return diff;
}

Deno.test("a round trip through a format, renumbered or not, is no change", async () => {
  for (const shape of [cube, frame, torus(8, 6), decorated(grid(3, false))]) {
    const { doc, mesh, v } = documentOf(shape);
    doc.edit({ op: "transform", vertices: v, matrix: translation([1 / 3, 1000 / 7, -2 / 9]) });
    for (const format of ["obj", "ply", "off", "stl", "glb", "3mf"]) {
      const { polygons } = await readMesh(await writeMesh(mesh, { format }), { format });
      assert.deepEqual(diffMesh(mesh, polygons).edits, [], format);
      assert.deepEqual(diffMesh(mesh, scrambled(polygons, new Random(2))).edits, [], format);
    }
  }
});

Deno.test("other diagonals are no change in a format of triangles, and are one where polygons could have stayed", () => {
  const { doc, mesh } = documentOf(grid(2, false));
  const lists = grid(2, false) as { positions: PolygonLists["positions"]; faces: number[][] };
  const cut = documentOf({ ...lists, faces: lists.faces.flatMap(([a, b, c, d]) => [[a, b, d], [b, c, d]]) });
  assert.deepEqual(diffMesh(mesh, cut.mesh.toPolygons()).edits, []);
  push(doc, cut.mesh.toPolygons());
  assert.equal(mesh.faceCount, 8);
});

Deno.test("whatever was changed, the push gives that shape, a second finds nothing, and one undo takes it back", () => {
  for (let seed = 0; seed < Number(Deno.env.get("MESHLOOM_FUZZ_SEEDS") ?? 40); seed++) {
    const random = new Random(seed);
    const { doc, mesh } = documentOf(random.pick([cube, octahedron, grid(3), grid(4, false), torus(6, 5)]));
    const hash = mesh.hash();
    const changed = changedCopy(doc, (copy) => {
      for (let left = random.below(6); left >= 0; left--) randomEdit(copy, random);
    }, seed);
    const { edits } = push(doc, changed);
    assert.deepEqual(diffMesh(mesh, changed, { triangulated: false }).edits, [], `seed ${seed}`);
    if (edits.length > 0) doc.undo();
    assert.equal(mesh.hash(), hash, `seed ${seed}`);
  }
});

Deno.test("a part that is moved, turned or scaled keeps every id", () => {
  const [cos, sin] = [Math.cos(2), Math.sin(2)];
  const matrices = [
    translation([1, 0, 0]),
    translation([50, -3, 0.25]),
    [cos, sin, 0, 0, -sin, cos, 0, 0, 0, 0, 1, 0, 9, 9, 9, 1],
    [3, 0, 0, 0, 0, 3, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1],
  ];
  const uneven = (lists: PolygonLists): PolygonLists => ({
    ...lists,
    positions: lists.positions.map((
      [x, y, z],
    ) => [x + y * z / 5 + y / 7, 2 * y + x * z / 3, 3 * z + x * y / 2]),
  });
  for (const shape of [uneven(cube), uneven(torus(7, 5))]) {
    for (const matrix of matrices) {
      const { doc, mesh, v, f } = documentOf(shape);
      const expected = peer(5);
      send(doc, expected);
      expected.edit({ op: "transform", faces: f, matrix });
      push(doc, scrambled(expected.mesh.toPolygons(), new Random(3)));
      assert.deepEqual(mesh.faces(), f);
      for (const vertex of v) assertNear(mesh.position(vertex), expected.mesh.position(vertex), 1e-5);
    }
  }
});

Deno.test("a cube that is moved by its own width, or a grid by one cell, is only moved", () => {
  for (const [shape, renumbers] of [[cube, true], [grid(3), false]] as const) {
    const { doc, mesh, f } = documentOf(shape);
    const moved = mesh.toPolygons();
    moved.positions = moved.positions.map((value, i) => i % 3 === 0 ? value + 1 : value);
    push(doc, renumbers ? scrambled(moved, new Random(4)) : moved);
    assert.deepEqual(mesh.faces(), f);
  }
});

Deno.test("a vertex that is moved in a file of triangles moves, and its quads stay", async () => {
  const { doc, mesh, v, f } = documentOf(grid(3, false));
  const { polygons } = await readMesh(await writeMesh(mesh, { format: "stl" }));
  const at = Array.from({ length: 16 }, (_, i) => 3 * i).find((i) =>
    polygons.positions[i] === 1 && polygons.positions[i + 1] === 1
  )!;
  polygons.positions[at + 2] = 4;
  applyDiff(doc, diffMesh(mesh, scrambled(polygons, new Random(5))));
  assert.deepEqual([mesh.faces(), mesh.position(v[5])], [f, [1, 1, 4]]);
});

Deno.test("of two parts in the same place, only the changed one is touched", () => {
  const { doc, mesh, f } = documentOf(cube);
  doc.import(cube);
  const { regions } = push(doc, changedCopy(doc, (copy) => void copy.edit({ op: "poke", faces: [f[0]] })));
  assert.deepEqual(regions.map(({ removed, added }) => [removed.length, added.length]), [[1, 4]]);
  assert.equal(mesh.components().length, 2);
});

Deno.test("unchanged faces keep their ids and pins, and new ones get the colour that the file dropped", () => {
  const { doc, mesh, f } = documentOf(grid(4, false));
  doc.edit({ op: "paint", faces: [f[5]], color: [1, 0, 0], group: "lid" });
  const anchors = [0, 5].map((i) => doc.anchor({ face: f[i], position: mesh.centroid(f[i]) }));
  push(doc, changedCopy(doc, (copy) => void copy.edit({ op: "extrude", faces: [f[5]], distance: 3 })));
  assert.ok(f.every((face) => mesh.hasFace(face)));
  assert.deepEqual(anchors.map(({ position }) => position), [[0.5, 0.5, 0], [1.5, 1.5, 3]]);
  assert.equal(
    mesh.faces().filter((face) => mesh.faceGroup(face) === "lid" && mesh.faceColor(face)?.[0] === 1).length,
    5,
  );
});

Deno.test("a push merges with a peer's move, colour and split, in both orders", () => {
  for (const [pusher, other] of [[2, 3], [3, 2]]) {
    const { doc: origin, v, f } = documentOf(cube);
    const [mine, theirs] = [peer(pusher), peer(other)];
    for (const doc of [mine, theirs]) send(origin, doc);
    const edge = origin.mesh.edgesOfFace(f[0])[0];
    push(mine, changedCopy(origin, (copy) => void copy.edit({ op: "loopCut", edge })));
    theirs.edit([
      { op: "paint", faces: [f[0]], color: [0, 0, 1] },
      { op: "transform", vertices: v, matrix: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 10, 0, 0, 1] },
      { op: "splitEdge", edge, t: 0.25 },
    ]);
    sync(mine, theirs);
    const { mesh } = mine;
    assert.deepEqual([mesh.faceCount, mesh.vertexCount, mesh.isClosed()], [10, 13, true]);
    assertNear(mesh.volume(), 8);
    assert.equal(mesh.faces().filter((face) => mesh.faceColor(face)).length, 2);
  }
});

Deno.test("a region that cannot merge is a conflict, and costs no other region", () => {
  const { doc: origin, f } = documentOf(grid(6, false));
  const [theirs, mine] = [peer(2), peer(3)];
  for (const doc of [mine, theirs]) send(origin, doc);
  theirs.edit({ op: "removeFaces", faces: [f[7]] });
  push(mine, changedCopy(origin, (copy) => void copy.edit({ op: "poke", faces: [f[7], f[28]] })));
  sync(mine, theirs);
  assert.deepEqual([mine.mesh.faceCount, mine.conflicts.list().length], [38, 1]);
});

Deno.test("changed colours, UVs and group names are applied, and only those", () => {
  const { doc, mesh, v, f } = documentOf(decorated(grid(2, false)));
  const changed = mesh.toPolygons();
  changed.faceColors!.set([0, 1, 0], 3);
  changed.faceColors![0] += 1 / 600;
  changed.vertexColors!.set([1, 0, 1], 0);
  changed.uvs!.set([0.75, 0.5], 0);
  changed.groups!.ofFace[3] = changed.groups!.names.push("new") - 1;
  const diff = diffMesh(mesh, changed);
  assert.deepEqual([diff.regions, diff.repainted.sort()], [[], [f[0], f[1], f[3]].sort()]);
  applyDiff(doc, diff);
  assert.deepEqual(
    [
      mesh.faceColor(f[0]),
      mesh.faceColor(f[1]),
      mesh.vertexColor(v[0]),
      mesh.uv(f[0], v[0]),
      mesh.faceGroup(f[3]),
    ],
    [[0.25, 0.25, 0.25], [0, 1, 0], [1, 0, 1], [0.75, 0.5], "new"],
  );

  const renamed = { ...mesh.toPolygons(), groups: { names: ["Cube"], ofFace: new Int32Array(4) } };
  assert.deepEqual(diffMesh(mesh, renamed).edits, []);
});

Deno.test("a push that touches a locked face is refused whole", () => {
  const { doc, mesh, f } = documentOf(grid(6, false));
  const changed = changedCopy(doc, (copy) => void copy.edit({ op: "poke", faces: [f[7], f[28]] }));
  doc.edit({ op: "lock", faces: [f[28]] });
  const hash = mesh.hash();
  assert.throws(() => applyDiff(doc, diffMesh(mesh, changed)), { code: "locked" });
  assert.equal(mesh.hash(), hash);
});

Deno.test("an empty mesh can be filled, and a full one emptied", () => {
  const doc = peer(1);
  const empty = doc.mesh.toPolygons();
  push(doc, documentOf(cube).mesh.toPolygons());
  push(doc, empty);
});

Deno.test("a face and its hole are not unchanged when each has become a face", () => {
  const { doc } = documentOf(frame);
  push(doc, documentOf({ ...frame, faces: [[0, 1, 2, 3], [4, 5, 6, 7]] }).mesh.toPolygons());
});
