/** Attribute channels through booleans, decimating and remeshing. A value that is linear in space must stay so. */
import assert from "node:assert/strict";
import { type Edit, loadSolids, type Mesh, MeshDocument, type Vec3 } from "../../../../core/mod.ts";
import { assertNear } from "../../assertions.ts";
import { peer, replayed, sync } from "../../network.ts";
import { box } from "./solids.ts";

await loadSolids();

const heatAt = ([x, y, z]: Vec3) => x + 2 * y + 3 * z;
const cornersOf = (mesh: Mesh) =>
  mesh.faces().flatMap((face) =>
    mesh.edgesOfFace(face).map(([vertex]) => [face, vertex] as [string, string])
  );

/** Sets linear values on vertices and corners, a text on faces, and a sharp mark on the edges in the plane x = 0. */
function mark(doc: MeshDocument): void {
  const { mesh } = doc;
  const vertices = mesh.vertices(), corners = cornersOf(mesh);
  const heatOf = (vertex: string) => heatAt(mesh.position(vertex));
  const edges = mesh.edges().filter((edge) => edge.every((end) => Math.abs(mesh.position(end)[0]) < 1e-9));
  doc.edit([
    { op: "setAttributes", channel: "heat", vertices, values: vertices.map(heatOf) },
    { op: "setAttributes", channel: "glow", corners, values: corners.map(([, vertex]) => heatOf(vertex)) },
    { op: "setAttributes", channel: "finish", faces: mesh.faces(), value: "matt" },
    { op: "setAttributes", channel: "sharp", edges, value: 1 },
  ]);
}

function assertMarked({ mesh }: MeshDocument, sharpLength: number, tolerance: number): void {
  for (const [face, vertex] of cornersOf(mesh)) {
    const expected = heatAt(mesh.position(vertex));
    assertNear(Number(mesh.attribute("heat", { vertex })?.[0]), expected, tolerance);
    assertNear(Number(mesh.attribute("glow", { corner: [face, vertex] })?.[0]), expected, tolerance);
    assert.equal(mesh.attribute("finish", { face }), "matt");
  }
  const sharp = mesh.edges().filter((edge) => mesh.attribute("sharp", { edge }));
  for (const end of sharp.flat()) assertNear(mesh.position(end)[0], 0, 1e-9);
  assertNear(sharp.reduce((sum, edge) => sum + mesh.edgeLength(edge), 0), sharpLength, 1e-9);
}

const ON_A_SHEET: [string, Edit][] = [
  ["decimating", { op: "decimate", ratio: 0.2 }],
  ["remeshing finer", { op: "remesh", edgeLength: 0.17 }],
  ["remeshing coarser", { op: "remesh", edgeLength: 1.1 }],
];
for (const [name, edit] of ON_A_SHEET) {
  Deno.test(`${name} keeps channels on vertices, corners, edges and faces`, () => {
    const doc = new MeshDocument();
    doc.edit({ op: "addPrimitive", shape: "plane", size: 4, segments: 8 });
    mark(doc);
    doc.edit(edit);
    assertMarked(doc, 4, 1e-6);
    assert.equal(replayed(doc).mesh.hash(), doc.mesh.hash());
    doc.undo();
    assertMarked(doc, 4, 1e-12);
  });
}

Deno.test("a boolean keeps channels on vertices, corners, edges and faces", () => {
  const doc = new MeshDocument();
  const faces = box(doc, [1, 0, 0], 2), tool = box(doc, [0.25, 1, 0], 1);
  mark(doc);
  doc.edit({ op: "boolean", kind: "difference", faces, tool });
  assertMarked(doc, 7, 1e-9);
});

Deno.test("a decimation says plainly that it clashed with a peer's inset", () => {
  const reasons = new Set();
  for (let index = 0; index < 200; index += 37) {
    const one = peer(1), other = peer(2);
    one.edit({ op: "addPrimitive", shape: "sphere", segments: 16, rings: 8 });
    one.edit({ op: "triangulate", faces: one.mesh.faces() });
    sync(one, other);
    one.edit({ op: "inset", faces: [one.mesh.faces()[index]], distance: 0.005 });
    const { id } = other.edit({ op: "decimate", ratio: 0.2 });
    sync(one, other);
    const outcome = one.outcome(id);
    if (outcome.status === "skipped") reasons.add(outcome.reason);
    assert.deepEqual([one.mesh.check(), one.mesh.hash()], [[], other.mesh.hash()]);
  }
  assert.deepEqual([...reasons], [
    "Cannot apply the edit: someone else has since built on faces that it would remove; run it again.",
  ]);
});
