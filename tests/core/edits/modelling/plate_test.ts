import assert from "node:assert/strict";
import loadManifold from "manifold-3d";
import { MeshDocument, readMesh, writeMesh } from "../../../../core/mod.ts";
import { assertNear, euler } from "../../assertions.ts";

const VOLUME = 14_057.5;
const page = (shapes: string) =>
  new TextEncoder().encode(
    `<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="50mm" viewBox="0 0 100 50">
      <g fill="none" stroke="red">${shapes}</g></svg>`,
  );
const RECTANGLE = `<rect width="100" height="50"/>`, HOLE = `<circle cx="50" cy="25" r="10"/>`;

async function imported(svg: Uint8Array) {
  const doc = new MeshDocument(), { faces } = doc.import((await readMesh(svg, { format: "svg" })).polygons);
  return { doc, faces };
}

/** Reads a binary STL without our reader, joining corners only where their bits are equal. */
async function judged(stl: Uint8Array) {
  const view = new DataView(stl.buffer, stl.byteOffset),
    indices = new Map<string, number>(),
    positions: number[] = [];
  const triVerts = Uint32Array.from({ length: 3 * view.getUint32(80, true) }, (_, corner) => {
    const at = 96 + 50 * Math.floor(corner / 3) + 12 * (corner % 3);
    const point = [0, 4, 8].map((offset) => view.getFloat32(at + offset, true));
    if (!indices.has(String(point))) indices.set(String(point), positions.push(...point) / 3 - 1);
    return indices.get(String(point))!;
  });
  const library = await loadManifold();
  library.setup();
  const solid = new library.Manifold(
    new library.Mesh({ numProp: 3, vertProperties: Float32Array.from(positions), triVerts }),
  );
  const verdict = { genus: solid.genus(), volume: solid.volume() };
  solid.delete();
  return verdict;
}

for (const way of ["drawn with its hole", "with the hole placed as a cut-out"]) {
  Deno.test(`a 100 by 50 mm plate ${way} is watertight, and its top goes back to SVG`, async () => {
    const cut = way.includes("cut-out"),
      { doc, faces } = await imported(page(cut ? RECTANGLE : RECTANGLE + HOLE));
    if (cut) {
      doc.edit({
        op: "cutOut",
        face: faces[0],
        drawing: (await readMesh(page(HOLE), { format: "svg" })).polygons,
      });
    }
    const { mesh } = doc, [top] = doc.edit({ op: "thicken", faces, thickness: 3 }).faces;
    assert.deepEqual([mesh.check(), mesh.isClosed(), euler(mesh)], [[], true, 0]);
    assertNear(mesh.volume(), VOLUME, VOLUME / 1000);

    const { genus, volume } = await judged(await writeMesh(mesh, { format: "stl" }));
    assert.equal(genus, 1);
    assertNear(volume, mesh.volume(), 0.01);
    await assert.rejects(
      judged(await writeMesh(mesh, { format: "stl", faces: mesh.faces().slice(1) })),
      /manifold/i,
    );

    const again = await imported(await writeMesh(mesh, { format: "svg", faces: [top] }));
    assertNear(again.doc.mesh.area(), mesh.area(top), 0.01);
    assert.deepEqual(again.faces.map((face) => again.doc.mesh.holesOfFace(face).length), [1]);
  });
}
