/** Objects, materials, images, normals and units, from a file through a document and back. */
import assert from "node:assert/strict";
import { validateBytes } from "gltf-validator";
import { Matrix4, type Mesh } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { bindingOf } from "../../../core/document/internals.ts";
import {
  type Asset,
  cornerNormals,
  MeshDocument,
  type MeshDocumentOptions,
  type ReadOptions,
  writeMesh,
  type WriteOptions,
} from "../../../core/mod.ts";
import { assertNear } from "../assertions.ts";
import { assertMesh } from "../repair/figures.ts";
import { cube } from "../repair/shapes.ts";
import { caseFile, decode, encode, read } from "./sample_files.ts";

/** One red pixel. */
const PNG = Uint8Array.from(
  atob("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP4z8DwHwAFAAH/VscvDQAAAABJRU5ErkJggg=="),
  (character) => character.charCodeAt(0),
);
const TETRAHEDRON = "v 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\n";
const FACES = "f 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";

async function opened(file: string | Uint8Array, options: ReadOptions = {}, doc = new MeshDocument()) {
  const { polygons, warnings } = await read(file, options);
  const result = doc.import(polygons);
  await result.texturesStored;
  return { doc, warnings: [...warnings, ...result.warnings] };
}

async function written(source: Parameters<typeof writeMesh>[0], options: WriteOptions) {
  const warnings: string[] = [];
  const files = new Map<string, Uint8Array>();
  const bytes = await writeMesh(source, {
    onWarning: (warning) => warnings.push(warning),
    onCompanion: (name, bytes) => files.set(name, bytes),
    ...options,
  });
  if (options.format?.startsWith("gl")) {
    const { issues } = await validateBytes(bytes);
    assert.deepEqual(issues.messages.filter(({ severity }: { severity: number }) => severity === 0), []);
  }
  return {
    bytes,
    files,
    warnings,
    back: (await read(bytes, { companion: (name) => files.get(name) })).polygons,
  };
}

const versionOf = (doc: MeshDocument) => bindingOf(doc).state.version;
const namesOf = (records: { name?: string }[] = []) => records.map(({ name }) => name);
const twoObjects = (doc?: MeshDocument) => opened(caseFile("two_objects.obj"), { companion: caseFile }, doc);
const greatest = ({ positions }: Asset, axis: number) =>
  Math.max(...positions.filter((_, i) => i % 3 === axis));

/** The assembly of two bolts, changed. */
// deno-lint-ignore no-explicit-any
function bolts(change: (json: any) => void = () => {}) {
  const json = JSON.parse(decode(caseFile("named_double_sided.gltf")));
  change(json);
  return JSON.stringify(json);
}

Deno.test("two objects and their material come back in every format that holds them", async () => {
  const { doc, warnings } = await twoObjects();
  assert.deepEqual(warnings, []);
  for (const format of ["obj", "glb", "gltf", "3mf"]) {
    const { back, warnings } = await written(format === "glb" ? doc : doc.mesh, { format });
    assert.deepEqual(namesOf(back.assets!.objects), ["Left", "Right"]);
    assert.deepEqual(back.groups!.names, ["Left", "Right"]);
    assertNear([...back.faceColors!.subarray(0, 3)], [0.5, 0.1, 0.02], format === "3mf" ? 0.004 : 1e-9);
    if (format === "3mf") assert.equal(warnings[0], "Not written to 3MF: 1 material.");
    else assert.deepEqual([namesOf(back.assets!.materials), warnings], [["Brass"], []]);
  }
  assert.deepEqual((await written(doc, { format: "ply" })).warnings, [
    "Not written to PLY: 2 objects, 1 material.",
  ]);
  const alone = await written(doc, { format: "obj", onCompanion: undefined });
  assert.deepEqual([...alone.back.faceColors!.subarray(0, 3)], [0.5, 0.1, 0.02]);
  assert.match(alone.warnings[0], /Not written: materials/);
});

Deno.test("a hierarchy comes back with its origins, and objects that touch are not welded", async () => {
  const { doc } = await opened(
    bolts((json) => {
      json.nodes[0].translation = [0, 5, 0];
      json.nodes[2].translation = [10, 0, 0];
    }),
    { tolerance: 1e-3 },
  );
  const { back } = await written(doc, { format: "glb" });
  assertMesh(back, { vertices: 8, faces: 8, boundary: 0 });
  assert.equal((await read(bolts((json) => delete json.nodes[2].translation))).report.weldedVertices, 0);
  assert.deepEqual(back.assets!.objects, [
    { key: "0", name: "Assembly", origin: [0, 5, 0] },
    { key: "1", name: "Bolt", parent: "0", origin: [0, 5, 0] },
    { key: "2", name: "Bolt", parent: "0", origin: [10, 5, 0] },
  ]);
  assert.deepEqual(back.assets!.materials!.map(({ name, doubleSided }) => [name, doubleSided]), [[
    "Brass",
    true,
  ]]);
  assert.match(
    (await written(doc, { format: "obj" })).warnings.join(),
    /hierarchy.*origins.*without faces.*double-sided/,
  );
});

Deno.test("every slot, sampler, transform and extension of a material comes back, with its image", async () => {
  const transform = { KHR_texture_transform: { offset: [0.5, 0], rotation: 1, scale: [2, 3] } };
  const material = {
    name: "All",
    pbrMetallicRoughness: {
      baseColorFactor: [0.5, 0.1, 0.02, 0.5],
      metallicFactor: 0.25,
      roughnessFactor: 0.5,
      baseColorTexture: { index: 0, extensions: transform },
      metallicRoughnessTexture: { index: 1 },
    },
    normalTexture: { index: 1, scale: 2 },
    occlusionTexture: { index: 1, texCoord: 1, strength: 0.5 },
    emissiveTexture: { index: 0 },
    emissiveFactor: [1, 0, 0],
    alphaMode: "MASK",
    alphaCutoff: 0.25,
    extensions: {
      KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatNormalTexture: { index: 1, scale: 3 } },
    },
    extras: { finish: "satin" },
  };
  const shared = {
    materials: [material],
    textures: [{ source: 0, sampler: 0 }, { source: 0 }],
    samplers: [{ magFilter: 9728, wrapS: 33648 }],
  };
  const file = bolts((json) => Object.assign(json, shared, { images: [{ uri: "red%20dot.png" }] }));
  const { doc, warnings } = await opened(file, {
    companion: (name) => name === "red dot.png" ? PNG : undefined,
  });
  assert.deepEqual(warnings, []);
  const { materials, textures, samplers } = JSON.parse(
    decode((await written(doc, { format: "gltf" })).bytes),
  );
  assert.deepEqual({ materials, textures, samplers }, shared);
  for (const format of ["glb", "gltf", "obj"]) {
    assert.deepEqual((await written(doc, { format })).back.assets!.images!.map(({ bytes }) => bytes), [PNG]);
  }
  const stranger = new MeshDocument(doc.ydoc);
  assert.match((await written(stranger, { format: "glb" })).warnings.join(), /"red dot" is not available/);
  assert.match((await read(file, { companion: () => encode("SECRET=1") })).warnings.join(), /not images/);
});

Deno.test("a damaged material costs only its damaged fields", async () => {
  const { doc, warnings } = await opened(bolts(({ materials: [material] }) => {
    Object.assign(material, { alphaMode: 7, normalTexture: { index: 9 }, emissiveFactor: [2] });
  }));
  assert.deepEqual(warnings, ["Not kept: damaged textures.", "Not kept: damaged materials."]);
  assert.deepEqual(doc.assets.materials().map(({ name, alphaMode }) => [name, alphaMode]), [[
    "Brass",
    "OPAQUE",
  ]]);
});

Deno.test("MTL maps onto a material and back, and its images are companions", async () => {
  const library = "newmtl Old brick\nKd 1 1 1\nKs 0.5 0.5 0.5\nNs 250\nd 0.5\n" +
    "map_Kd -s 2 4 -clamp on tex/red dot.png\nbump -bm 0.5 tex/red dot.png\nmap_Ks tex/red dot.png\n";
  const companion = (name: string) => ({ "a.mtl": encode(library), "tex/red dot.png": PNG })[name];
  const { doc, warnings } = await opened(`mtllib a.mtl\n${TETRAHEDRON}usemtl Old brick\n${FACES}`, {
    companion,
  });
  const [material] = doc.assets.materials();
  assert.deepEqual([warnings, material.roughness, material.baseColor[3], material.normalTexture!.strength], [
    [],
    0.5,
    0.5,
    0.5,
  ]);
  assert.deepEqual(material.baseColorTexture!.transform, { offset: [0, -3], scale: [2, 4] });
  const { files, back } = await written(doc, { name: "out/wall.obj" });
  assert.deepEqual([...files.keys()], ["wall_red_dot.png", "wall.mtl"]);
  const comparable = (each: object) =>
    JSON.parse(JSON.stringify({ ...each, key: 0 }).replaceAll("wall_red_dot", "red dot"));
  assert.deepEqual(comparable(back.assets!.materials![0]), comparable(material));
  assert.match((await written(doc, { format: "glb" })).warnings.join(), /"map_Ks"/);
});

Deno.test("paint gives a copy of a material, and a change of material reaches faces that only repeated its colour", async () => {
  const { doc } = await twoObjects();
  const [painted, reassigned] = doc.mesh.faces();
  doc.edit({ op: "setAttributes", channel: "color", faces: [painted], value: [0, 0, 1] });
  doc.assets.addMaterial({ name: "Steel" }, [reassigned]);
  doc.assets.updateMaterial(doc.assets.materialOf(painted)!, { baseColor: [0, 1, 0, 1] });
  for (const format of ["glb", "obj"]) {
    const { materials } = (await written(doc, { format })).back.assets!;
    assert.deepEqual(Object.fromEntries(materials!.map(({ name, baseColor }) => [name, baseColor])), {
      Brass: [0, 1, 0, 1],
      Steel: [1, 1, 1, 1],
      Brass_rgb_0000ff: [0, 0, 1, 1],
    });
  }
});

Deno.test("further UV sets, alpha and vertex colours under a material come back from GLB", async () => {
  const box = cube();
  const { back } = await written({
    ...box,
    vertexColors: new Float64Array(24).fill(0.2),
    channels: [
      {
        name: "uv1",
        domain: "corner",
        interpolation: "linear",
        width: 2,
        values: new Float64Array(48).fill(0.25),
      },
      {
        name: "alpha",
        domain: "vertex",
        interpolation: "linear",
        width: 1,
        values: new Float64Array(8).fill(0.5),
      },
      {
        name: "material",
        domain: "face",
        interpolation: "nearest",
        width: 1,
        values: new Float64Array(6),
        texts: ["m"],
      },
    ],
    assets: { materials: [{ key: "m", name: "Grey", baseColor: [0.5, 0.5, 0.5, 1] }] },
  }, { format: "glb" });
  const distinct = back.channels!.map(({ name, values }) => [name, ...new Set(values)]);
  assert.deepEqual(distinct, [["material", 0], ["uv1", 0.25], ["alpha", 0.5]]);
  assert.deepEqual([[...new Set(back.vertexColors)], namesOf(back.assets!.materials)], [[0.2], ["Grey"]]);
});

Deno.test("normals follow a node that mirrors and stretches", async () => {
  const tilted = "o Leaf\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvn 1 0 1\nf 1//1 2//1 3//-1\n";
  const json = JSON.parse(decode((await written((await opened(tilted)).doc, { format: "gltf" })).bytes));
  json.nodes[0].matrix = new Matrix4().makeScale(-3, 1, 4).elements;
  assertNear(
    [...cornerNormals((await read(JSON.stringify(json))).polygons).subarray(0, 3)],
    [-0.8, 0, 0.6],
    1e-6,
  );
});

Deno.test("faces are smooth within a smoothing group, and not between two", async () => {
  const grouped = `${TETRAHEDRON}s 1\nf 1 2 3\nf 1 4 2\ns 2\nf 1 3 4\ns off\nf 2 4 3\n`;
  const normals = cornerNormals((await written((await opened(grouped)).doc, { format: "obj" })).back);
  const third = Math.sqrt(1 / 3);
  assertNear([...normals.subarray(0, 3)], [1, 0, 0], 1e-5);
  assertNear([...normals.subarray(18, 21)], [-third, third, third], 1e-5);
});

Deno.test("a plain file is an edit of version 1, and says what that costs", async () => {
  const smooth = TETRAHEDRON + TETRAHEDRON.replaceAll("v", "vn") + FACES.replace(/\d/g, "$&//$&");
  const cases: [string | Uint8Array, RegExp][] = [
    ["v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n", /^$/],
    [smooth, /^Not kept: normals/],
    [
      `mtllib two_objects.mtl\n${TETRAHEDRON}usemtl Brass\n${FACES}`,
      /^Not kept: all but the colour of 1 material/,
    ],
    [await writeMesh(cube(), { format: "glb" }), /^$/],
    [await writeMesh(cube(), { format: "3mf" }), /^$/],
  ];
  for (const [file, warning] of cases) {
    const { doc, warnings } = await opened(file, { companion: caseFile });
    assert.deepEqual([versionOf(doc), doc.assets.space()], [1, {}]);
    assert.match(warnings.join(), warning);
  }
  const doc = new MeshDocument();
  assert.deepEqual(doc.import((await read(smooth)).polygons, { keepAssets: true }).warnings, []);
  assert.equal(versionOf(doc), 2);
});

Deno.test("a document that prefers version 1 stays there, unless it is new or is asked", async () => {
  const { polygons } = await read(caseFile("two_objects.obj"), { companion: caseFile });
  const cases: [
    MeshDocumentOptions["preferVersion"],
    hasMesh: boolean,
    keepAssets: boolean | undefined,
    version: number,
  ][] = [
    [1, false, undefined, 1],
    [1, false, true, 2],
    ["document", true, undefined, 1],
    ["document", false, undefined, 2],
    [2, true, undefined, 2],
    [2, false, false, 1],
  ];
  for (const [preferVersion, hasMesh, keepAssets, version] of cases) {
    const doc = new MeshDocument(undefined, { preferVersion });
    if (hasMesh) doc.import(cube());
    const { warnings, faces } = doc.import(polygons, { keepAssets });
    assert.deepEqual([versionOf(doc), doc.assets.objects().length], [version, version === 2 ? 2 : 0]);
    assert.match(
      warnings.join(),
      version === 2 ? /^$/ : /^Not kept: 2 objects, all but the colour of 1 material/,
    );
    assert.deepEqual(doc.mesh.toPolygons(faces).groups!.names, ["Left", "Right"]);
  }
});

Deno.test("units and axes are converted only when the document has them or an option asks", async () => {
  const space = { unit: "mm", upAxis: "z" } as const;
  const plain = (await opened(caseFile("z_up_post.stl"))).doc;
  assert.equal(greatest((await written(plain, { format: "glb" })).back, 2), 50);
  const room = (await opened(caseFile("z_up_post.stl"), space)).doc;
  assert.deepEqual(room.assets.space(), space);
  assertNear(greatest((await written(plain, { format: "glb", ...space })).back, 1), 0.05, 1e-8);
  const { bytes, back } = await written(room, { format: "glb" });
  assertNear(greatest(back, 1), 0.05, 1e-8);
  assertNear(greatest((await written(room, { format: "obj", unit: "cm" })).back, 2), 5, 1e-8);

  assertNear(greatest((await written((await opened(bytes)).doc, { format: "3mf" })).back, 1), 0.05, 1e-8);
  assertNear(greatest((await read(bytes, space)).polygons, 2), 50, 1e-5);
  const { faces } = room.import(back);
  assertNear(greatest(room.mesh.toPolygons(faces), 2), 50, 1e-5);
  await assert.rejects(read(bytes, { unit: "yard" as "m" }), /no unit "yard"/);
});

Deno.test("an extension that needs tangents gets them, along u", async () => {
  const { polygons } = await read("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 0 1\nvt 1 0\nf 1/1 2/2 3/3\n");
  const doc = new MeshDocument();
  const extensions = { KHR_materials_anisotropy: { anisotropyStrength: 1 } };
  doc.assets.addMaterial({ extensions }, doc.import(polygons).faces);
  const { scene } = await new GLTFLoader().parseAsync(
    (await written(doc, { format: "glb" })).bytes.buffer,
    "",
  );
  const { tangent } = (scene.children[0] as Mesh).geometry.attributes;
  assertNear([0, 1, 2, 3].map((part) => tangent.getComponent(0, part)), [0, 1, 0, -1]);
});
