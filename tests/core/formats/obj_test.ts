import assert from "node:assert/strict";
import * as fc from "fast-check";
import { MAX_FACES, writeMesh } from "../../../core/formats/public.ts";
import { facesOf } from "../repair/figures.ts";
import { assertRefused, decode, decoratedBox, encode, read } from "./sample_files.ts";

const TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

Deno.test("numbers are rounded exactly as Number rounds them", async () => {
  const digits = fc.stringMatching(/^[0-9]{1,18}$/),
    exponent = fc.option(fc.integer({ min: -340, max: 280 }));
  const word = fc.tuple(
    fc.constantFrom("", "-", "+"),
    digits,
    fc.nat(18),
    fc.oneof(exponent, fc.integer({ min: -25, max: 25 })),
  )
    .map(([sign, digits, at, power]) =>
      `${sign}${digits.slice(0, at)}.${digits.slice(at)}${power === null ? "" : `e${power}`}`
    );
  const words = [
    ...await fc.sample(word, { seed: 1, numRuns: 9000 }),
    "9007199254740993",
    "9007199254740993e-5",
    "1e23",
  ];
  const { polygons } = await read(words.map((each, i) => i % 3 === 0 ? `\nv ${each}` : ` ${each}`).join(""));
  assert.deepEqual([...polygons.positions], words.map(Number));
});

Deno.test("every corner form, negative and forward indices, and weights", async () => {
  const uvs = "vt 0 0\nvt 1\nvt 0 1 0\nvn 0 0 1\n";
  const mapped = ["1/1 2/2 3/3", "1/1/1 2/2/1 3/3/1", "-3/-3/-1 -2/-2/-1 -1/-1/-1", "1/1/ 2/2/ 3/3/"];
  for (
    const face of [...mapped, "1 2 3", "1//1 2//1 3//1", "1/ 2/ 3/", "1/0/1 2/0/1 3/0/1", "1.0 2.0 3.0e+00"]
  ) {
    const { polygons } = await read(`${TRIANGLE}${uvs}f ${face}\nv 5 5 5 1.0\n`);
    assert.deepEqual(facesOf(polygons), [[[0, 1, 2]]]);
    assert.deepEqual(polygons.uvs, mapped.includes(face) ? Float64Array.of(0, 0, 1, 0, 0, 1) : undefined);
  }
  assert.deepEqual(facesOf((await read(`f 1 2 3\n${TRIANGLE}`)).polygons), [[[0, 1, 2]]]);
});

Deno.test("a face takes its group's name, or else its object's", async () => {
  const face = `${TRIANGLE}f -3 -2 -1\n`;
  const { polygons } = await read(
    `${face}o Lid\n${face}g Lid \\\n top #1\n${face}g\n${face}g unused\no Base\n${face}`,
  );
  assert.deepEqual(polygons.groups, {
    names: ["Lid", "Lid top #1", "Base"],
    ofFace: Int32Array.of(-1, 0, 1, 0, 2),
  });
});

Deno.test("vertex colours may run to 1 or to 255", async () => {
  const { polygons } = await read("v 0 0 0\nv 1 0 0 255 51 0\n");
  assert.deepEqual([...polygons.vertexColors!], [NaN, NaN, NaN, 1, 0.2, 0]);
});

Deno.test("materials give face colours when their library is supplied, and a warning when it is not", async () => {
  const file = `mtllib my parts.mtl b.mtl\n${TRIANGLE}usemtl Red paint\nf 1 2 3\n`;
  const library = encode("newmtl Red paint\r\nKd 0.8 0 0.1\r\nmap_Kd rust.png\r\n");
  const found = await read(file, { companion: (name) => name === "my parts.mtl" ? library : undefined });
  assert.deepEqual([found.polygons.faceColors, found.warnings], [Float64Array.of(0.8, 0, 0.1), [
    'Not kept: the textures "rust.png", which are missing.',
  ]]);
  assert.match((await read(file)).warnings[0], /"Red paint".*"my parts.mtl", "b.mtl" is missing/);
  const shiny = await read(file, { companion: () => encode("newmtl Red paint\nKd 1\nNs 200\n") });
  assert.deepEqual([shiny.warnings, shiny.polygons.assets!.materials![0].roughness], [
    [],
    1 - Math.sqrt(0.2),
  ]);
  const damaged = await read(file, { companion: () => encode("newmtl a\nKd red\n") });
  assert.match(damaged.warnings[0], /damaged colours in "my parts.mtl", first on line 2/);
});

Deno.test("face colours are also written as a library for other programs", async () => {
  const companions = new Map<string, Uint8Array>();
  const obj = await writeMesh(decoratedBox(), {
    name: "out/my box.obj",
    onCompanion: (name, bytes) => companions.set(name, bytes),
  });
  assert.match(decode(obj), /^mtllib my_box.mtl$/m);
  assert.match(decode(companions.get("my_box.mtl")!), /^newmtl rgb_ff0000\nKd 1 0 0$/m);
  const { polygons } = await read(obj, { companion: (name) => companions.get(name) });
  assert.deepEqual(polygons.faceColors, decoratedBox().faceColors);
});

Deno.test("whatever is not kept is named", async () => {
  const { warnings } = await read(
    `${TRIANGLE}f 1 2 3\nl 1 2\np 1 2\ncurv 0 1 1 2\nvn 0 0 1\nvt 0 0\nlod 3\n`,
  );
  for (
    const loss of [
      "1 line",
      "2 points",
      "free-form",
      "normals",
      "texture coordinates",
      '"lod", first on line 10',
    ]
  ) {
    assert.ok(warnings.some((warning) => warning.includes(loss)), loss);
  }
});

Deno.test("a bad OBJ is refused with its line", async () => {
  const faults = {
    "f 1 2 900\n": /^bracket.obj, line 4: the face uses vertex 900, but the file has 3\.$/,
    "f 1 2 99999999999\n": /vertex 99999999999/,
    "f 0 1 2\n": /counts from 1/,
    "f -1 -2 -4\n": /vertex -4, but only 3 come before/,
    "f 1 2 x\n": /found "x"/,
    "f 1 2 2.5\n": /whole number/,
    "f 1 2": /truncated/,
    "v 1 2": /truncated/,
    "v 1 2\nv 1 2 3\n": /line ends where a coordinate should be/,
    "v 1 nan 2\n": /"nan", which is not a finite number/,
    "v 1 -1.#IND00 2\n": /not a finite number/,
    "v 1 1e999 2\n": /not a finite number/,
    "v 1 0x10 2\n": /found "0x10"/,
    "v 1 234.5 2 345.5 6\n": /a vertex has three coordinates/,
    "v 1 2 3 v 4 5 6\n": /second vertex/,
    "v1 2 3\n": /space after the keyword/,
  };
  for (const [line, message] of Object.entries(faults)) {
    await assertRefused(TRIANGLE + line, { name: "bracket.obj" }, message, { line: 4, code: "malformed" });
  }
  await assertRefused(TRIANGLE + "f 1 2 3\n".repeat(MAX_FACES + 1), {}, /limit of 1,500,000 faces/, {
    code: "too-large",
  });
});
