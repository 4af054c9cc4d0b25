import assert from "node:assert/strict";
import { openingsAt } from "../../client/editor/tools/openings.ts";
import { SAMPLES } from "../../client/editor/tools/samples.ts";
import { MeshDocument, type Vec3 } from "../../core/mod.ts";

const HANDLES = { House: 0, Gear: 1, Vase: 0, Knot: 1 };

for (const [name, handles] of Object.entries(HANDLES)) {
  Deno.test(`the sample ${name} is a closed solid on the ground that needs no repair`, () => {
    const doc = new MeshDocument();
    const { mesh } = doc;
    assert.deepEqual(doc.import(SAMPLES[name as keyof typeof SAMPLES]()).warnings, []);
    const holes = mesh.faces().flatMap((face) => mesh.holesOfFace(face)).length;
    assert.equal(mesh.vertexCount - mesh.edgeCount + mesh.faceCount - holes, 2 - 2 * handles);
    assert(mesh.isClosed() && mesh.volume() > 1000);
    assert(Math.abs(mesh.bounds()!.min[2]) < 0.5);
  });
}

Deno.test("two holes that touch at a corner are two openings, and are filled together", () => {
  const doc = new MeshDocument();
  const { mesh } = doc;
  const cells = Array.from({ length: 16 }, (_, cell) => cell + (cell >> 2)).filter((at) =>
    at !== 6 && at !== 12
  );
  doc.import({
    positions: Array.from({ length: 25 }, (_, at): Vec3 => [at % 5, Math.floor(at / 5), 0]),
    faces: cells.map((at) => [at, at + 1, at + 6, at + 5]),
  });
  const inner = mesh.edges().filter((edge) =>
    mesh.pointOnEdge(edge, 0.5).slice(0, 2).every((x) => x > 0 && x < 4)
  );
  const openings = openingsAt(mesh, inner);
  assert.deepEqual(openings.map(({ isWhole }) => isWhole), [true, true]);
  doc.edit(openings.map(({ edge }) => ({ op: "fill", edge })));
  assert.deepEqual([mesh.faceCount, mesh.area()], [16, 16]);
});
