import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import type { Polygons } from "../../../core/mesh/polygons.ts";
import { corpus, readCorpus } from "../../corpus.ts";
import { assertMesh, assertNear, figuresOf } from "../repair/figures.ts";
import { cube } from "../repair/shapes.ts";
import { fuzz } from "./fuzzing.ts";
import { dracoCube, meshoptCube } from "./packages.ts";
import { assertRefused, caseFile, decode, read } from "./sample_files.ts";

type Json = ReturnType<typeof JSON.parse>;

function sizeOf({ positions }: Polygons) {
  return [0, 1, 2].map((axis) => {
    const values = positions.filter((_, i) => i % 3 === axis);
    return Number((Math.max(...values) - Math.min(...values)).toFixed(5));
  });
}

/** Reads a glTF of the polygons after a change, for which `add` stores floats and gives their accessor. */
async function readChanged(
  polygons: Polygons,
  change: (json: Json, primitive: Json, add: (type: string, values: number[]) => number) => unknown,
) {
  const json = JSON.parse(decode(await writeMesh(polygons, { format: "gltf" })));
  change(json, json.meshes[0].primitives[0], (type, values) => {
    const bytes = new Uint8Array(Float32Array.from(values).buffer);
    const buffer = json.buffers.push({ uri: `data:;base64,${btoa(String.fromCharCode(...bytes))}` }) - 1;
    const bufferView = json.bufferViews.push({ buffer, byteLength: bytes.length }) - 1;
    const count = values.length / Number(type[3]);
    return json.accessors.push({ bufferView, type, componentType: 5126, count }) - 1;
  });
  return read(JSON.stringify(json));
}

const eight = (...values: number[]) => Array(8).fill(values).flat();
const tinted = (...color: number[]) => ({ ...cube(), vertexColors: Float64Array.from(eight(...color)) });

Deno.test("Draco and meshopt files open without a warning", async () => {
  const files = [
    dracoCube(),
    dracoCube({ isSequential: true }),
    meshoptCube(),
    meshoptCube("KHR_meshopt_compression"),
  ];
  for (const [i, file] of (await Promise.all(files)).entries()) {
    const { polygons, warnings } = await read(file);
    assertMesh(polygons, { vertices: 8, faces: 12, boundary: 0, volume: 1 });
    assert.deepEqual([warnings, polygons.vertexColors], [[], i < 2 ? polygons.positions : undefined]);
  }
});

Deno.test("the Draco decoder is asked for only when a file needs it", async () => {
  const dracoWasm = () => Promise.reject(new Error("offline"));
  assertMesh((await read(await meshoptCube(), { dracoWasm })).polygons, { volume: 1 });
  await assertRefused(await dracoCube(), { dracoWasm }, /could not be loaded.*offline/, {
    code: "unsupported",
  });
});

Deno.test("a Draco engine has its area", { ignore: !corpus }, async () => {
  const companion = (name: string) => readCorpus(`assets/draco/${name}`);
  const { polygons } = await read(companion("2CylinderEngine.gltf"), { companion });
  assertNear(figuresOf(polygons).area, 2_663_685, 1e-5);
});

Deno.test("damaged compressed, skinned and instanced files give a valid mesh or a clear error", async () => {
  await fuzz(await meshoptCube(), { share: 0.5 });
  await fuzz(await dracoCube(), { share: 0.5 });
  await fuzz(caseFile("blender_skinned_cube.glb"), { share: 0.5 });
  await fuzz(caseFile("gpu_instances.gltf"), { share: 0.5 });
});

Deno.test("GPU instances are placed within their node", async () => {
  const { polygons } = await read(caseFile("gpu_instances.gltf"));
  assertMesh(polygons, { faces: 12, volume: 500 });
  assert.deepEqual([sizeOf(polygons), polygons.positions[0]], [[50, 10, 10], 20]);
  const turned = await readChanged(cube(), (json, _, add) => {
    const attributes = {
      TRANSLATION: add("VEC3", [0, 0, 0, 0, 0, 5]),
      ROTATION: add("VEC4", [0, 0, 0, 1, 0, 0, Math.SQRT1_2, Math.SQRT1_2]),
      SCALE: add("VEC3", [1, 1, 1, 3, -1, 1]),
    };
    Object.assign(json.nodes[0], {
      scale: [2, 1, 1],
      extensions: { EXT_mesh_gpu_instancing: { attributes } },
    });
  });
  assert.deepEqual([sizeOf(turned.polygons), turned.report.flippedFaces], [[2, 3, 6], 0]);
});

Deno.test("a skin's joints place its mesh, by their weights, and its node does not", async () => {
  assert.deepEqual(sizeOf((await read(caseFile("blender_skinned_cube.glb"))).polygons), [1, 1, 1]);
  const { polygons, report } = await readChanged(cube(), (json, { attributes }, add) => {
    json.nodes = [{ mesh: 0, skin: 0, scale: [9, 9, 9] }, { scale: [-2, 1, 1] }, { scale: [-6, 1, 1] }];
    json.skins = [{ joints: [1, 2] }];
    attributes.JOINTS_0 = attributes.JOINTS_1 = add("VEC4", eight(0, 1, 0, 0));
    attributes.WEIGHTS_0 = add("VEC4", eight(0.75, 0, 0, 0));
    attributes.WEIGHTS_1 = add("VEC4", eight(0, 0.25, 0, 0));
  });
  assert.deepEqual([sizeOf(polygons), report.flippedFaces], [[3, 1, 1], 0]);
});

Deno.test("morph targets take the node's weights, or else the mesh's", async () => {
  for (
    const [ofMesh, ofNode, size] of [[undefined, undefined, 1], [[0.5], undefined, 1.5], [[0.5], [2], 3]]
  ) {
    const { polygons } = await readChanged(cube(), (json, primitive, add) => {
      primitive.targets = [{ POSITION: primitive.attributes.POSITION }];
      primitive.targets.push({ POSITION: add("VEC3", eight(NaN, 0, 0)) });
      json.meshes[0].weights = ofMesh;
      json.nodes[0].weights = ofNode;
    });
    assert.deepEqual(sizeOf(polygons), [size, size, size]);
  }
});

Deno.test("vertex colours are multiplied by the base colour, in linear values", async () => {
  const colorsWith = async (polygons: Polygons, baseColorFactor: number[]) => {
    const read = await readChanged(
      polygons,
      (json) => json.materials[0].pbrMetallicRoughness = { baseColorFactor },
    );
    const { vertexColors, faceColors } = read.polygons;
    return [vertexColors, faceColors].map((colors) =>
      colors && [...colors.subarray(0, 3)].map((x) => Math.round(255 * x))
    );
  };
  assert.deepEqual(await colorsWith(tinted(0, 0, 1), [1, 1, 1, 1]), [[0, 0, 255], undefined]);
  assert.deepEqual(await colorsWith(tinted(188 / 255, 1, 0), [0.5, 0.5, 1, 1]), [[137, 188, 0], undefined]);
  assert.deepEqual(await colorsWith(tinted(1, 1, 1), [1, 0, 0, 1]), [undefined, [255, 0, 0]]);
});

Deno.test("blue vertices painted red are written as red, and come back as both", async () => {
  const painted = { ...tinted(0, 0, 1), faceColors: Float64Array.from(eight(1, 0, 0).slice(6)) };
  const { polygons } = await readChanged(painted, (json, { attributes }) => {
    assert.deepEqual(json.materials[0].pbrMetallicRoughness.baseColorFactor, [1, 0, 0, 1]);
    assert.equal(attributes.COLOR_0, undefined);
  });
  assert.deepEqual([polygons.vertexColors, [...polygons.faceColors!.subarray(0, 3)]], [painted.vertexColors, [
    1,
    0,
    0,
  ]]);
});

Deno.test("a damaged attribute, material, morph target or skin costs only itself", async () => {
  const faults: [Parameters<typeof readChanged>[1], RegExp][] = [
    [(_, { attributes }, add) => attributes.TEXCOORD_0 = add("VEC2", eight(NaN, 0)), /damaged UVs/],
    [(_, { attributes }, add) => attributes.TEXCOORD_0 = add("VEC2", [0, 0]), /damaged UVs/],
    [(_, { attributes }) => attributes.TEXCOORD_0 = 99, /damaged UVs/],
    [(_, { attributes }, add) => attributes.COLOR_0 = add("VEC3", eight(0, Infinity, 0)), /damaged colours/],
    [
      (json, { attributes }, add) => json.accessors[attributes.COLOR_0 = add("VEC3", [0, 0, 0])].count = 1e9,
      /colours/,
    ],
    [(_, primitive) => primitive.material = 7, /damaged materials/],
    [(json) => json.materials[0].pbrMetallicRoughness.baseColorFactor = ["red"], /damaged colours/],
    [
      (json, primitive) => [primitive.targets, json.nodes[0].weights] = [[{ POSITION: 99 }], [1]],
      /damaged morph/,
    ],
    [(json) => [json.skins, json.nodes[0].skin] = [[{ joints: [9] }], 0], /damaged skins/],
  ];
  for (const [change, warning] of faults) {
    const { polygons, warnings } = await readChanged(cube(), change);
    assertMesh(polygons, { boundary: 0, volume: 1 });
    assert.match(warnings.join(), warning);
  }
});
