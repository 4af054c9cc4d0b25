import assert from "node:assert/strict";
import {
  checkPrintability,
  type Edit,
  type Mesh,
  MeshDocument,
  nearestOnMesh,
  readMesh,
  type Vec3,
} from "../../../../core/mod.ts";
import { corpus, readCorpus } from "../../../corpus.ts";
import { assertNear, assertRefused, euler } from "../../assertions.ts";
import { replayed } from "../../network.ts";
import { length, minus } from "../../shape_checker.ts";
import { documentOf, grid } from "../../shapes.ts";
import { admesh, assertWatertight, box, shapeOf } from "./solids.ts";

/** Of radius 1, in quads, with a UV seam. */
function ball(segments = 32): MeshDocument {
  const doc = new MeshDocument();
  doc.edit({ op: "addPrimitive", shape: "sphere", size: 2, segments, rings: segments / 2 });
  return doc;
}

const radii = (mesh: Mesh) => mesh.vertices().map((vertex) => length(mesh.position(vertex)));
const near = (mesh: Mesh, point: Vec3, reach: number) =>
  mesh.faces().filter((face) => length(minus(mesh.centroid(face), point)) < reach);

/** Makes the edit, and checks that peers get the same, and that it can be undone and redone. */
function editAndUndo(doc: MeshDocument, edit: Edit): void {
  const before = shapeOf(doc.mesh);
  doc.edit(edit);
  const after = shapeOf(doc.mesh);
  assert.deepEqual(doc.mesh.check(), []);
  assert.equal(replayed(doc).mesh.hash(), doc.mesh.hash());
  doc.undo();
  assert.deepEqual(shapeOf(doc.mesh), before);
  doc.redo();
  assert.deepEqual(shapeOf(doc.mesh), after);
}

Deno.test("a hole in a ball is filled with a round patch, and only up to the size given", () => {
  const doc = ball(), { mesh } = doc;
  doc.edit({ op: "removeFaces", faces: [...near(mesh, [0, 1, 0], 0.55), ...near(mesh, [0, -1, 0], 0.2)] });
  assertRefused(doc, { op: "fillHoles", maxEdges: 3 }, "no-hole", /above the size/);
  editAndUndo(doc, { op: "fillHoles", maxSize: 0.8 });
  assert.equal(mesh.boundaryLoops().length, 1);
  editAndUndo(doc, { op: "fillHoles" });
  assert.deepEqual([euler(mesh), checkPrintability(mesh).problems], [2, []]);
  // A flat patch would come as near as 0.82.
  assert.ok(radii(mesh).every((radius) => Math.abs(radius - 1) < 0.025), `${Math.min(...radii(mesh))}`);
  assert.ok(nearestOnMesh(mesh, [0, 1, 0])!.distance < 0.03);
});

Deno.test("an open box gets a flat lid, and the outline of a sheet is no hole", () => {
  const doc = new MeshDocument();
  doc.edit({ op: "removeFaces", faces: box(doc, [0, 0, 0], 2).slice(0, 1) });
  doc.edit({ op: "fillHoles" });
  assert.deepEqual([doc.mesh.faceCount, doc.mesh.volume()], [6, 8]);
  assertRefused(documentOf(grid(3)).doc, { op: "fillHoles" }, "no-hole");
});

Deno.test("loose vertices and small parts go", () => {
  const doc = ball(8), count = doc.mesh.vertexCount;
  doc.edit({ op: "addVertex", position: [5, 5, 5] });
  box(doc, [3, 0, 0], 0.1);
  editAndUndo(doc, { op: "removeLoose" });
  assert.equal(doc.mesh.vertexCount, count + 8);
  assertRefused(doc, { op: "removeLoose", maxFaces: 5 }, "nothing-to-do");
  editAndUndo(doc, { op: "removeLoose", maxSize: 0.2 });
  assert.equal(doc.mesh.vertexCount, count);
});

const REDUCTIONS: Edit[] = [{ op: "decimate", ratio: 0.3 }, { op: "remesh", edgeLength: 0.25 }];

for (const edit of REDUCTIONS) {
  Deno.test(`${edit.op} keeps the shape, boundary, seam, colours, locks and anchors`, () => {
    const doc = ball(), { mesh } = doc;
    doc.edit({ op: "removeFaces", faces: mesh.faces().filter((face) => mesh.centroid(face)[2] > 0.83) });
    doc.edit({
      op: "paint",
      faces: mesh.faces().filter((face) => mesh.centroid(face)[2] < 0),
      color: [1, 0, 0],
    });
    const locked = near(mesh, [0, 1, 0], 0.2);
    doc.edit({ op: "lock", faces: locked });
    const placesOf = (vertices: string[]) => vertices.map((vertex) => `${mesh.position(vertex)}`).sort();
    const fixed = () =>
      placesOf([...mesh.boundaryLoops().flat(), ...locked.flatMap((face) => mesh.verticesOfFace(face))]);
    const [fixedBefore, area] = [fixed(), mesh.area()];
    const anchors = mesh.faces().filter((_, i) => i % 7 === 0).map((face) => {
      const position = mesh.centroid(face);
      return { position, anchor: doc.anchor({ face, position }) };
    });
    doc.edit(edit);
    for (const { position, anchor } of anchors) {
      assert.ok(
        anchor.position && length(minus(anchor.position, position)) < 0.35,
        `${anchor.status} ${anchor.position} ${position}`,
      );
    }
    doc.undo();
    editAndUndo(doc, edit);
    assert.deepEqual(fixed(), fixedBefore);
    assertNear(mesh.area() / area, 1, 0.03);
    assert.ok(radii(mesh).every((radius) => Math.abs(radius - 1) < 0.04));
    for (const face of mesh.faces()) {
      assert.equal(mesh.faceColor(face) !== undefined, mesh.centroid(face)[2] < 0);
      for (const corner of mesh.verticesOfFace(face)) {
        const [x, y, z] = mesh.position(corner), [u, v] = mesh.uv(face, corner)!;
        assertNear(v, Math.acos(-z / length([x, y, z])) / Math.PI, 0.04);
        if (Math.abs(z) < 0.9) assertNear(Math.sin(Math.PI * u - Math.atan2(y, x) / 2), 0, 0.1);
      }
      const us = mesh.verticesOfFace(face).map((corner) => mesh.uv(face, corner)![0]);
      assert.ok(Math.max(...us) - Math.min(...us) < 0.6, "a face reaches across the seam");
    }
  });
}

Deno.test("a box keeps its corners and its volume when it is remeshed and decimated again", () => {
  const doc = new MeshDocument(), { mesh } = doc;
  const source = new MeshDocument();
  box(source, [0, 0, 0], [4, 2, 1]);
  doc.import({ ...source.mesh.toPolygons(), uvs: undefined });
  doc.edit({ op: "remesh", edgeLength: 0.2 });
  assertNear(mesh.volume(), 8, 1e-12);
  const lengths = mesh.edges().map((edge) => mesh.edgeLength(edge));
  assert.ok(lengths.filter((one) => one > 0.14 && one < 0.28).length > 0.95 * lengths.length);
  doc.edit({ op: "decimate", faceCount: 12 });
  assert.equal(mesh.faceCount, 12);
  assertNear(mesh.volume(), 8, 1e-4);
  assertRefused(doc, { op: "decimate", faceCount: 12 }, "nothing-to-do");
  assertRefused(doc, { op: "decimate" }, "invalid-input", /ratio or a faceCount/);
  assertRefused(doc, { op: "remesh", edgeLength: 1e-5 }, "too-large");
});

Deno.test("the bunny, filled and reduced to 5,000 faces, is watertight for admesh", {
  ignore: !corpus || !admesh,
}, async () => {
  const doc = new MeshDocument(undefined, { undoLimit: 0 });
  doc.import((await readMesh(readCorpus("stanford-bunny.obj"), { format: "obj" })).polygons);
  doc.edit([{ op: "fillHoles" }, { op: "decimate", faceCount: 5000 }]);
  assert.deepEqual([doc.mesh.faceCount, doc.mesh.isClosed()], [5000, true]);
  await assertWatertight(doc.mesh);
});
