import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import { assertMesh, facesOf } from "../repair/figures.ts";
import { cube, flat, soupOf } from "../repair/shapes.ts";
import { assertRefused, decode, encode, patched, read } from "./sample_files.ts";

const XYZ = "property float x\nproperty float y\nproperty float z\n";
const FACES = "element face 1\nproperty list uchar int vertex_indices\n";
const TRIANGLE =
  `ply\nformat ascii 1.0\nelement vertex 3\n${XYZ}${FACES}end_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n`;

Deno.test("unknown properties and elements are passed over and named, in any order and type", async () => {
  const { polygons, warnings } = await read(
    "ply\nformat ascii 1.0\nCreated by a scanner\ncomment TextureFile skin.png\n" +
      "element face 1\nproperty list uint8 float weights\nproperty list uint8 uint32 vertex_index\n" +
      "element vertex 3\nproperty int16 z\nproperty float confidence\nproperty float64 y\nproperty float x\n" +
      "property ushort red\nproperty ushort green\nproperty ushort blue\n" +
      "element edge 1\nproperty int a\nelement camera 1\nproperty float zoom\nend_header\n" +
      "2 .5 .5 3 0 1 2\n7 nan 0 0 65535 0 0\n7 1 0 1 0 0 0\n7 1 1 0 0 0 0\n1\n2\n",
  );
  assert.deepEqual([...polygons.positions], [0, 0, 7, 1, 0, 7, 0, 1, 7]);
  assert.equal(polygons.vertexColors![0], 1);
  assert.match(warnings.join(), /"weights".*"confidence".*1 line.*"camera".*"skin.png"/);
});

Deno.test("triangle strips are unrolled", async () => {
  const header =
    `ply\nformat ascii 1.0\nelement vertex 5\n${XYZ}element tristrips 1\nproperty list int int vertex_indices\n`;
  const { polygons } = await read(
    `${header}end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 2 0\n8 0 1 2 3 -1 2 3 4\n`,
    { strict: true },
  );
  assert.deepEqual(facesOf(polygons).flat(), [[0, 1, 2], [2, 1, 3], [2, 3, 4]]);
});

Deno.test("binary data may begin with a line feed, after any line ending", async () => {
  const triangle = soupOf([flat(1 + 10 * 2 ** -23, 0, 2, 0, 0, 1)]);
  const bytes = await writeMesh(triangle, { format: "ply" }),
    size = decode(bytes).indexOf("end_header\n") + 11;
  assert.equal(bytes[size], 10);
  for (const ending of ["\n", "\r\n", "\r"]) {
    const file = Uint8Array.of(
      ...encode(decode(bytes.subarray(0, size)).replaceAll("\n", ending)),
      ...bytes.subarray(size),
    );
    assert.deepEqual((await read(file)).polygons, triangle);
  }
});

Deno.test("a face of more than 255 corners is written whole", async () => {
  const disc = soupOf([Array.from({ length: 300 }, (_, i) => [Math.cos(i / 48), Math.sin(i / 48), 0])]);
  assertMesh((await read(await writeMesh(disc, { format: "ply" }))).polygons, { faces: 1, boundary: 300 });
});

Deno.test("a bad PLY is refused with its line or offset", async () => {
  const faults: [string, string, RegExp, number][] = [
    ["face 1", "face 1000000000", /claims 1,000,000,000 faces, which is over the limit/, 7],
    ["face 1", "face 3", /claims 3 faces, but the file ends after 1/, 13],
    ["vertex 3", "vertex 4", /Check the header's counts/, 13],
    ["3 0 1 2", "3 0 1 3", /vertex 3, but the file has 3/, 13],
    ["3 0 1 2", "3 0 1 -1", /vertex -1/, 13],
    ["3 0 1 2", "4000000000 0 1 2", /claims to have 4000000000 items/, 13],
    ["1 0 0", "1 NaN 0", /"y" is "NaN"/, 11],
    ["float z", "real z", /"real" is not a number type/, 6],
    ["float z", "float w", /no property "z"/, 3],
    ["end_header\n", "", /data begins before/, 9],
  ];
  for (const [from, to, message, line] of faults) {
    await assertRefused(TRIANGLE.replace(from, to), {}, message, { line });
  }
  const bytes = await writeMesh(cube(), { format: "ply" }), end = bytes.length;
  await assertRefused(bytes.subarray(0, end - 1), {}, /6 faces, but the file ends after 5/, {
    offset: end - 1,
  });
  await assertRefused(patched(bytes, (view) => view.setInt32(end - 4, 8, true)), {}, /vertex 8/, {
    offset: end - 17,
  });
  await assertRefused(patched(bytes, (view) => view.setFloat32(end - 106, NaN, true)), {}, /NaN/, {
    offset: end - 114,
  });
});
