import assert from "node:assert/strict";
import { validateBytes } from "gltf-validator";
import { Box3, type BufferGeometry, Mesh, type Object3D, Triangle } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { OBJLoader } from "three/addons/loaders/OBJLoader.js";
import { PLYLoader } from "three/addons/loaders/PLYLoader.js";
import { STLLoader } from "three/addons/loaders/STLLoader.js";
import { readMesh, writeMesh } from "../../../core/formats/public.ts";
import type { Polygons } from "../../../core/mesh/polygons.ts";
import { corpus, readCorpus } from "../../corpus.ts";
import { assertNear, figuresOf } from "../repair/figures.ts";
import { cube, flat, soupOf } from "../repair/shapes.ts";
import { decode, decoratedBox, FORMS } from "./sample_files.ts";

const LOADERS: Record<string, (buffer: ArrayBuffer) => Object3D | Promise<Object3D>> = {
  obj: (buffer) => new OBJLoader().parse(decode(new Uint8Array(buffer))),
  stl: (buffer) => new Mesh(new STLLoader().parse(buffer)),
  ply: (buffer) => new Mesh(new PLYLoader().parse(buffer)),
  glb: async (buffer) => (await new GLTFLoader().parseAsync(buffer, "")).scene,
  gltf: async (buffer) => (await new GLTFLoader().parseAsync(buffer, "")).scene,
};

async function assertThreeAgrees(polygons: Polygons, triangulate = false) {
  const expected = figuresOf(polygons), bounds = new Box3().setFromArray(polygons.positions);
  for (const options of Object.values(FORMS).filter(({ format }) => format! in LOADERS)) {
    const scene = await LOADERS[options.format!](
      (await writeMesh(polygons, { ...options, triangulate })).buffer,
    );
    let area = 0, volume = 0;
    const box = new Box3();
    scene.updateMatrixWorld();
    scene.traverse((object) => {
      if (!(object instanceof Mesh)) return;
      const geometry: BufferGeometry = object.geometry, { index, attributes: { position } } = geometry;
      for (let first = 0; first < (index ?? position).count; first += 3) {
        const [i, j, k] = [first, first + 1, first + 2].map((corner) => index?.getX(corner) ?? corner);
        const triangle = new Triangle().setFromAttributeAndIndices(position, i, j, k);
        for (const point of [triangle.a, triangle.b, triangle.c]) {
          box.expandByPoint(point.applyMatrix4(object.matrixWorld));
        }
        area += triangle.getArea();
        volume += triangle.a.dot(triangle.b.cross(triangle.c)) / 6;
      }
    });
    assertNear(area, expected.area, 1e-6);
    assertNear(volume, expected.volume, 1e-6);
    assert.ok(box.min.distanceTo(bounds.min) + box.max.distanceTo(bounds.max) < 1e-5);
  }
}

async function assertValidGltf(polygons: Polygons) {
  for (const format of ["glb", "gltf"]) {
    const { issues } = await validateBytes(await writeMesh(polygons, { format }));
    assert.equal(issues.numErrors + issues.numWarnings, 0, JSON.stringify(issues.messages));
  }
}

const distant = { ...cube(), positions: cube().positions.map((value) => value + 64) };

Deno.test("three.js reads our exports with the same area, volume and bounds", async () => {
  for (const polygons of [cube(), decoratedBox(), distant]) await assertThreeAgrees(polygons);
  // Its loaders cut any polygon into a fan, or skip it.
  await assertThreeAgrees(soupOf([flat(2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0)]), true);
});

Deno.test("three.js sees the same colours and UVs in our GLB", async () => {
  const triangle = {
    ...soupOf([flat(0, 0, 1, 0, 0, 1)]),
    uvs: Float64Array.of(0, 0.25, 1, 0, 0, 1),
    faceColors: Float64Array.of(1, 0.4, 0.2),
  };
  const [mesh] = (await LOADERS.glb((await writeMesh(triangle, { format: "glb" })).buffer)).children;
  assert.ok(mesh instanceof Mesh);
  assert.deepEqual([mesh.material.color.getHexString(), mesh.geometry.attributes.uv.getY(0)], [
    "ff6633",
    0.75,
  ]);
});

Deno.test("the Khronos validator finds nothing wrong in our glTF", async () => {
  for (const polygons of [cube(), decoratedBox(), distant, soupOf([])]) await assertValidGltf(polygons);
});

Deno.test("other readers accept our exports of real models", { ignore: !corpus }, async () => {
  for (const name of ["spot.obj", "beetle.obj", "formats/Spider_binary.stl"]) {
    const { polygons } = await readMesh(readCorpus(name));
    await assertThreeAgrees(polygons);
    await assertValidGltf(polygons);
  }
});
