import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import { MeshDocument } from "../../../core/mod.ts";
import { assertMesh } from "../repair/figures.ts";
import { caseFile, decode, encode, read } from "./sample_files.ts";

const POINTS = ["0 0 0", "10 0 0", "0 10 0", "0 0 10"];
const FACES = ["0 2 1", "0 1 3", "0 3 2", "1 2 3"];
const TETRAHEDRON = { vertices: 4, faces: 4, boundary: 0, volume: 1000 / 6 };

/** Lines with something after each: one text for all, or one each. */
function lines(starts: string[], ends: string | string[], prefix = "") {
  return starts.map((start, i) => `${prefix}${start} ${typeof ends === "string" ? ends : ends[i] ?? ""}\n`)
    .join("");
}

function obj(afterVertices: string | string[], rest = "f 1 3 2\n") {
  return `${lines(POINTS, afterVertices, "v ")}f 1 2 4\nf 1 4 3\nf 2 3 4\n${rest}`;
}

function ply(properties: string[], afterVertices: string | string[], faceProperty = "", afterFaces = "") {
  return `ply\nformat ascii 1.0\nelement vertex 4\n${
    lines(["float x", "float y", "float z", ...properties], "", "property ")
  }element face 4\nproperty list uchar int vertex_indices\n${faceProperty}end_header\n` +
    lines(POINTS, afterVertices) + lines(FACES, afterFaces, "3 ");
}

function off(keyword: string, afterVertices: string | string[], afterFaces: string | string[] = "") {
  return `${keyword}\n4 4 0\n${lines(POINTS, afterVertices)}${lines(FACES, afterFaces, "3 ")}`;
}

const rgb = (type: string) => ["red", "green", "blue"].map((channel) => `${type} ${channel}`);

Deno.test("a damaged attribute gives a warning and the whole model", async () => {
  const stl = decode(caseFile("no_endsolid.stl"));
  const damaged: [string | Uint8Array, RegExp][] = [
    [caseFile("nan_uv.obj"), /damaged UVs, first on line 6/],
    [caseFile("ind_uv_unused.obj"), /damaged UVs, first on line 6/],
    [caseFile("nan_colour.obj"), /damaged colours, first on line 3/],
    [caseFile("extra_values.ply"), /extra values.*line 17/],
    [stl, /without "endsolid"/],
    [`${stl.replace("vertex 0 10 0", "vertex 0 10 0 1")}endsolid`, /extra values.*line 5/],
    [obj("1 2"), /extra values/],
    [obj("1 0 0 1 1 1 1"), /extra values/],
    [obj("red green blue"), /damaged colours/],
    [obj("1e999 0 0"), /damaged colours/],
    [obj("", "vt\nvt0 0\nvt 0 0\nf 1/1 3/2 2/3\n"), /damaged UVs/],
    ...["9", "-9", "x", "99999999999", "1.5"].map((index): [string, RegExp] => [
      obj("", `vt 0 0\nf 1/1/x 3/${index}/1 2/1\n`),
      /damaged UV indices, first on line 9/,
    ]),
    [obj("", "v 0.5 0 0\nvt 0,5 0\nf 1/1 3/1 2/1\n"), /decimal comma/],
    [ply(["float s", "float t"], ["0 0", "nan 0", "1 1", "0 inf"]), /damaged UVs/],
    [ply(rgb("uchar"), ["1 2 3", "1 2", "", "1 x 3"]), /missing values.*damaged colours/],
    [ply([], "", "property list uchar float texcoord\n", "4 0 0 1 1"), /damaged UVs/],
    [ply([], "", "property list uchar float texcoord\n", "6 0 0"), /damaged UVs/],
    [off("STOFF", ["0 0", "nan 0", "1", ""]), /damaged UVs/],
    [off("COFF", "1 nan 0 1"), /damaged colours/],
    [off("OFF", "", ["1 0", "1 0 0 1 7"]), /damaged colours.*extra values/],
    [off("OFF", "").replace("4 4", "4 5"), /last line/],
    [ply([], "").replace("face 4", "face 5"), /last line/],
    [`g ${"x".repeat(5000)}\n${obj("")}`, /names were cut/],
  ];
  for (const [file, warning] of damaged) {
    const { polygons, warnings } = await read(file, { dropUnusedVertices: true });
    assertMesh(polygons, TETRAHEDRON);
    assert.match(warnings.join(" "), warning);
    new MeshDocument().import(polygons);
  }
});

Deno.test("the values beside a damaged one are kept", async () => {
  const { vertexColors } = (await read(caseFile("nan_colour.obj"))).polygons;
  assert.deepEqual([...vertexColors!], [0.2, 0.6, 0.4, 0.2, 0.6, 0.4, NaN, NaN, NaN, 0.2, 0.6, 0.4]);
  assert.deepEqual([...(await read(caseFile("nan_uv.obj"))).polygons.uvs!].slice(0, 6), [
    0,
    0,
    NaN,
    NaN,
    1,
    1,
  ]);
  const { faceColors } = (await read(caseFile("extra_values.ply"))).polygons;
  assert.deepEqual([...faceColors!].slice(9), [200 / 255, 100 / 255, 50 / 255]);
});

Deno.test("a colour's scale is guessed from many values, and with a warning", async () => {
  const bytes = [200 / 255, 100 / 255, 50 / 255], green = [0.2, 0.6, 0.4];
  const cases: [string | Uint8Array, number[], RegExp][] = [
    [caseFile("one_bright_vertex.obj"), green, /^Colours outside the range from 0 to 1 were clamped to it.$/],
    [obj(["0.2 0.6 0.4", "255 255 255", "0.2 0.6 0.4", "1 1 1"]), green, /clamped/],
    [obj(["7 0 0", "0 0 0", "0 0 0", "0 0 0"]), [1, 0, 0], /clamped/],
    [obj("200 100 50"), bytes, /from 0 to 255, not to 1/],
    [obj(["200 100 50", "9000 0 0", "1 1 1", "9 9 9"]), bytes, /from 0 to 255, not to 1.*clamped/],
    [caseFile("kd255.obj"), bytes, /from 0 to 255, not to 1/],
    [ply(rgb("ushort"), "200 100 50"), bytes, /from 0 to 255, not to 65535/],
    [ply(rgb("ushort"), "13107 39321 26214"), green, /^$/],
    [ply(rgb("ushort"), ["255 0 0", "0 0 0", "0 0 0", "0 0 0"]), [255 / 65535, 0, 0], /^$/],
    [ply(rgb("float"), "200 100 50"), bytes, /from 0 to 255/],
    [ply(rgb("uchar"), "0.2 0.6 0.4"), green, /from 0 to 1, not to 255/],
    [ply(rgb("uchar"), "1 1 0"), [1 / 255, 1 / 255, 0], /^$/],
    [off("COFF", "200 100 50 255"), bytes, /^$/],
    [off("COFF", ["0.2 0.6 0.4", "2.1 0 0", "1 0 0", "0 1 0"]), green, /clamped/],
  ];
  for (const [file, first, warning] of cases) {
    const { polygons, warnings } = await read(file, { companion: caseFile });
    assert.deepEqual([...(polygons.vertexColors ?? polygons.faceColors)!.subarray(0, 3)], first);
    assert.match(warnings.join(" "), warning);
  }
});

Deno.test("one material that runs to 255 leaves the others as they are", async () => {
  const library = "newmtl a\nKd 0.2 0.6 0.4\nnewmtl b\nKd 51 153 102\nnewmtl c\nKd nan 0 0\n";
  const file = `mtllib a.mtl\nusemtl a\n${obj("", "usemtl b\nf 1 3 2\n")}`;
  const { polygons } = await read(file, { companion: () => encode(library) });
  assert.deepEqual([...polygons.faceColors!].slice(6), [0.2, 0.6, 0.4, 0.2, 0.6, 0.4]);
});

Deno.test("an OBJ with some vertex colours is written with one on every vertex", async () => {
  const warnings: string[] = [];
  const { polygons } = await read(caseFile("some_vertex_colours.obj"));
  const text = decode(await writeMesh(polygons, { format: "obj", onWarning: (each) => warnings.push(each) }));
  assert.deepEqual([text.match(/^v .* 1 1 1$/gm)!.length, text.match(/^v .* 0.2 0.6 0.4$/gm)!.length], [
    4,
    4,
  ]);
  assert.match(warnings.join(), /written as white/);
});

Deno.test("seams that a format forces are closed, and other cuts stay", async () => {
  const file = caseFile("blender_default_cube.ply");
  const { polygons } = await read(file, { strict: true }),
    torn = (await read(file, { weld: false })).polygons;
  assertMesh(polygons, { vertices: 8, faces: 6, boundary: 0, volume: 8 });
  assertMesh(torn, { vertices: 14 });
  assert.deepEqual([polygons.uvs, polygons.uvs!.length], [torn.uvs, 48]);
  assertMesh((await read(await writeMesh(torn, { format: "off" }))).polygons, { vertices: 8, boundary: 0 });
  assertMesh((await read(await writeMesh(torn, { format: "ply" }))).polygons, { vertices: 14 });
  const plain = await writeMesh({ ...torn, uvs: undefined }, { format: "off" });
  assertMesh((await read(plain)).polygons, { vertices: 14 });
});

Deno.test("an STL that faces mostly inward opens facing outward", async () => {
  assertMesh((await read(caseFile("mostly_inward.stl"))).polygons, { boundary: 0, volume: 1000 });
});
