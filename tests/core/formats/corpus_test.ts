import assert from "node:assert/strict";
import { MeshDocument, readMesh, type ReadOptions, writeMesh } from "../../../core/mod.ts";
import { corpus, readCorpus } from "../../corpus.ts";
import { assertNear } from "../repair/figures.ts";
import { decoratedBox, FORMS } from "./sample_files.ts";

/** Faces as written and area, both from a reader independent of ours, and what the warnings must say. */
const MODELS: [name: string, faces: number, area: number, warning?: RegExp][] = [
  ["spot.obj", 5856, 5.7095188, /^$/],
  ["fandisk.obj", 12946, 60.669109, /^$/],
  ["suzanne.obj", 500, 12.304154],
  ["stanford-bunny.obj", 69451, 0.05712879, /1,113 vertices that no face uses/],
  ["beetle.obj", 2053, 0.5351292, /47 non-manifold edges/],
  ["nefertiti.obj", 99938, 363182.11, /^$/],
  ["formats/box_UTF16BE.obj", 6, 6],
  ["formats/concave_polygon.obj", 1, 0.2454966, /keyhole/],
  ["formats/cube_with_vertexcolors.obj", 12, 6],
  ["formats/testmixed.obj", 6, 6, /6 lines.*24 points/],
  ["formats/point_cloud.obj", 0, 0, /no faces/],
  ["formats/Cube.off", 6, 6, /^$/],
  ["formats/cube_binary.ply", 12, 6, /^$/],
  ["formats/cube_uv.ply", 6, 24],
  ["formats/Spider_binary.stl", 1368, 56.94758, /degenerate/],
  ["formats/sphereWithHole.stl", 285, 27.41872, /^$/],
  ["formats/triangle_with_two_solids.stl", 2, 2.5, /^$/],
  ["formats/BoxTextured.glb", 12, 6, /^$/],
];

async function open(bytes: Uint8Array, options?: ReadOptions) {
  const read = await readMesh(bytes, options), document = new MeshDocument();
  assert.deepEqual(document.import(read.polygons).warnings, []);
  assert.deepEqual(document.mesh.check(), []);
  return { ...read, document, mesh: document.mesh };
}

for (const [name, faces, area, warning = /(?:)/] of MODELS) {
  Deno.test(`${name} opens with its area and no face lost`, { ignore: !corpus }, async () => {
    const { mesh, report, warnings } = await open(readCorpus(name));
    assert.equal(mesh.faceCount + report.degenerateFaces, faces);
    assertNear(mesh.area(), area, name.startsWith("formats/") ? 1e-5 : 1e-7);
    assert.match(warnings.join(" "), warning);
  });
}

Deno.test("real models keep their connectivity", { ignore: !corpus }, async () => {
  const expected = {
    "spot.obj": [2930, 8784, 0],
    "suzanne.obj": [507, 1005, 42],
    "stanford-bunny.obj": [34834, 104288, 223],
    "formats/BoxTextured.glb": [8, 18, 0],
  };
  for (const [name, figures] of Object.entries(expected)) {
    const { mesh } = await open(readCorpus(name), { dropUnusedVertices: true, strict: true });
    assert.deepEqual([mesh.vertexCount, mesh.edgeCount, [...mesh.boundaryEdges()].length], figures);
  }
});

Deno.test(
  "a real CAD part stays closed, with its area and volume, through every format",
  { ignore: !corpus },
  async () => {
    const original = await open(readCorpus("fandisk.obj"));
    for (const options of Object.values(FORMS)) {
      const { mesh } = await open(await writeMesh(original.mesh, options), { strict: true });
      assert.deepEqual([mesh.vertexCount, mesh.faceCount, mesh.isClosed()], [6475, 12946, true]);
      assertNear(mesh.area(), 60.669109, 1e-6);
      assertNear(mesh.volume(), 20.243375, 1e-6);
    }
  },
);

Deno.test("attributes survive import, an edit and export, and chosen faces can be written alone", async () => {
  const { document, mesh } = await open(await writeMesh(decoratedBox(), { format: "obj" }));
  const lid = [...mesh.faces()].filter((face) => mesh.faceGroup(face) === "lid #2");
  document.edit({ op: "splitEdge", edge: [...mesh.edgesOfFace(lid[0])][0], t: 0.25 });
  for (const format of ["obj", "ply"]) {
    const { polygons } = await readMesh(await writeMesh(mesh, { format })), expected = mesh.toPolygons();
    assert.equal(polygons.positions.length, 27);
    assert.deepEqual([polygons.uvs, polygons.faceColors], [expected.uvs, expected.faceColors]);
    assert.deepEqual(Float32Array.from(polygons.vertexColors!), Float32Array.from(expected.vertexColors!));
  }
  const part = await open(await writeMesh(mesh, { format: "glb", faces: lid }));
  assert.deepEqual([part.mesh.area(), part.polygons.groups!.names], [7.5, ["lid #2"]]);
});
