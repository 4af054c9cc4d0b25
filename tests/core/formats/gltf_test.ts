import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import { assertMesh, facesOf } from "../repair/figures.ts";
import { cube, flat, soupOf } from "../repair/shapes.ts";
import { assertRefused, decode, patched, read } from "./sample_files.ts";

const CUBE = decode(await writeMesh(cube(), { format: "gltf" }));

function changed(change: (json: ReturnType<typeof JSON.parse>) => unknown, text = CUBE) {
  const json = JSON.parse(text);
  change(json);
  return JSON.stringify(json);
}

Deno.test("node transforms apply to each instance, and mirrored ones stay outward", async () => {
  const shearedMirror = [-1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1];
  const file = changed((json) =>
    json.nodes = [
      { children: [1, 2], scale: [2, 1, 1], translation: [10, 0, 0] },
      { mesh: 0, name: "mirrored", matrix: shearedMirror },
      { mesh: 0, name: "twice mirrored", scale: [-1, -3, 1], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2] },
    ]
  );
  const { components, polygons } = await read(file, { splitComponents: true, strict: true });
  assertMesh(components![0], { boundary: 0, volume: 2 });
  assertMesh(components![1], { boundary: 0, volume: 6 });
  assert.deepEqual(polygons.groups!.names, ["mirrored", "twice mirrored"]);
  assert.deepEqual(new Set(components![0].positions.filter((_, i) => i % 3 === 0)), new Set([8, 9, 10, 11]));
});

Deno.test("strips, fans and primitives with no indices are read", async () => {
  const square = decode(await writeMesh(soupOf([flat(0, 0, 1, 0, 1, 1, 0, 1)]), { format: "gltf" }));
  const inMode = (mode: number) =>
    read(
      changed((json) => Object.assign(json.meshes[0].primitives[0], { mode, indices: undefined }), square),
    );
  assert.deepEqual(facesOf((await inMode(5)).polygons).flat(), [[0, 1, 2], [2, 1, 3]]);
  assert.deepEqual(facesOf((await inMode(6)).polygons).flat(), [[0, 1, 2], [0, 2, 3]]);
  await assert.rejects(inMode(4), /4 corners, which make no whole number/);
});

Deno.test("whatever is not kept is named, and a missing image does no harm", async () => {
  const { polygons, warnings } = await read(changed((json) => {
    const [primitive] = json.meshes[0].primitives;
    json.meshes[0].primitives.push({ ...primitive, mode: 0 }, { ...primitive, mode: 1, targets: [{}] });
    json.meshes.push(json.meshes[0]);
    json.scenes.push({});
    Object.assign(json, { images: [{ uri: "skin.png" }], animations: [{}, {}], skins: [{}], cameras: [{}] });
    json.extensionsRequired = json.extensionsUsed = ["KHR_lights_punctual"];
  }));
  assertMesh(polygons, { volume: 1 });
  const losses = [
    "1 image that no material uses",
    "2 animations",
    "1 skin",
    "1 camera",
    "1 scene",
    "points",
    "lines",
    "morph",
    "KHR_lights",
    "not in the scene",
  ];
  for (const loss of losses) assert.ok(warnings.some((warning) => warning.includes(loss)), loss);
});

Deno.test("a separate buffer comes from the caller, and a URL is never asked for", async () => {
  const bytes = Uint8Array.from(atob(JSON.parse(CUBE).buffers[0].uri.split(",")[1]), (c) => c.charCodeAt(0));
  const asked: string[] = [], companion = (name: string) => (asked.push(name), bytes);
  const at = (uri: string) => changed((json) => json.buffers[0].uri = uri);
  assertMesh((await read(at("my%20cube.bin"), { companion })).polygons, { volume: 1 });
  await assertRefused(at("cube.bin"), {}, /separate file, "cube.bin"/);
  await assertRefused(at("https://example.invalid/cube.bin"), { companion }, /separate file/);
  assert.deepEqual(asked, ["my cube.bin"]);
});

Deno.test("a bad glTF is refused with the cause", async () => {
  const position = JSON.parse(CUBE).meshes[0].primitives[0].attributes.POSITION;
  const faults: [Parameters<typeof changed>[0], RegExp][] = [
    [(json) => json.accessors[position].count = 1e9, /needs 12,000,000,000 bytes/],
    [
      (json) => Object.assign(json.accessors[position], { count: 1e9, bufferView: undefined }),
      /far more than the file holds/,
    ],
    [(json) => json.accessors[position].count = 7, /uses vertex 7, but has 7/],
    [(json) => json.bufferViews[0].byteLength = 1e6, /Buffer view 0 needs/],
    [(json) => json.nodes[0].mesh = 4, /Node 0 uses mesh 4, but the file has 1/],
    [(json) => json.nodes[0].children = [0], /not a tree/],
    [(json) => json.nodes[0].scale = [1, "x", 1], /not a finite position/],
    [(json) => json.meshes[0].primitives = 3, /does not follow the glTF schema/],
    [(json) => json.extensionsRequired = ["EXT_unheard_of"], /EXT_unheard_of.*not supported/],
    [(json) => json.asset.version = "1.0", /only glTF 2/],
    [(json) => {
      json.meshes[0].primitives = Array(400).fill(json.meshes[0].primitives[0]);
      json.nodes = Array(400).fill({ mesh: 0 });
      delete json.scenes;
    }, /1,920,000 faces, which is over the limit/],
  ];
  for (const [change, message] of faults) await assertRefused(changed(change), {}, message);
  await assertRefused(CUBE.slice(0, 200), {}, /truncated/, { line: 1 });
  const glb = await writeMesh(cube(), { format: "glb" });
  await assertRefused(glb.subarray(0, 500), {}, /truncated/, { offset: 500 });
  await assertRefused(patched(glb, (view) => view.setUint32(12, 4e9, true)), {}, /past the end/, {
    offset: 12,
  });
});
