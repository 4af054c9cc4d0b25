import assert from "node:assert/strict";
import { readMesh, writeMesh } from "../../../core/mod.ts";
import { decode } from "../../core/formats/sample_files.ts";
import { assertMesh } from "../../core/repair/figures.ts";
import { cube, cubeAt, soupOf } from "../../core/repair/shapes.ts";
import { folderWith } from "./local_files.ts";

const painted = (library: string) =>
  `mtllib ${library}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\nl 1 2\n`;
const RED = "newmtl red\nKd 1 0 0\n";

Deno.test("convert reads the .mtl beside an OBJ, writes one, and reports as JSON", async () => {
  using folder = folderWith({ "in/a.obj": painted("C:\\Models\\PAINT.MTL"), "in/paint.mtl": RED });
  const { code, stdout, stderr } = await folder.run("convert in/a.obj b.obj --json");
  const { files, faces, warnings } = JSON.parse(stdout);
  assert.deepEqual([code, stderr, files, faces, warnings], [0, "", ["b.obj", "b.mtl"], 1, [
    "Not kept: 1 line.",
  ]]);
  assert.match(decode(folder.read("b.mtl")), /Kd 1 0 0/);
});

Deno.test("a model cannot name a file outside its folder", async () => {
  using folder = folderWith({ "in/a.obj": painted("../paint.mtl"), "paint.mtl": RED });
  const { code, stderr } = await folder.run("convert in/a.obj b.ply");
  assert.equal(code, 0);
  assert.match(stderr, /paint.mtl" is missing/);
});

Deno.test("convert works in a pipe, and prints nothing but the file", async () => {
  using folder = folderWith({});
  const { stdout } = await folder.run("convert - - --format off", await writeMesh(cube(), { format: "glb" }));
  const { polygons, warnings } = await readMesh(new TextEncoder().encode(stdout));
  assertMesh(polygons, { vertices: 8, volume: 1 });
  assert.deepEqual(warnings, []);
});

Deno.test("convert splits components into numbered files", async () => {
  using folder = folderWith({
    "two.stl": await writeMesh(soupOf([[0, 0, 0], [1, 1, 0]].flatMap(cubeAt)), { format: "stl" }),
  });
  assert.equal((await folder.run("convert two.stl part.ply --split-components")).code, 0);
  for (const name of ["part-1.ply", "part-2.ply"]) {
    assertMesh((await readMesh(folder.read(name))).polygons, { boundary: 0, volume: 1 });
  }
});

Deno.test("a failed conversion leaves the output alone, and the exit code says why", async () => {
  using folder = folderWith({ "bad.obj": "v 0 0 0\nf 1 2 3\n", "out.stl": "precious" });
  const bad = await folder.run("convert bad.obj out.stl");
  assert.deepEqual([bad.code, bad.stderr], [
    1,
    "error: bad.obj, line 2: the face uses vertex 3, but the file has 1.\n",
  ]);
  assert.equal(decode(folder.read("out.stl")), "precious");
  assert.equal((await folder.run("convert bad.obj out.xyz")).code, 2);
  assert.equal((await folder.run("convert gone.obj out.stl")).code, 5);
});
