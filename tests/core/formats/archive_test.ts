import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { writeMesh } from "../../../core/formats/public.ts";
import { assertMesh } from "../repair/figures.ts";
import { cube } from "../repair/shapes.ts";
import { assertRefused, caseFile, encode, FORMS, patched, read } from "./sample_files.ts";

const STL = await writeMesh(cube(), { format: "stl" });
const OBJ = caseFile("kd255.obj");
const MTL = caseFile("kd255.mtl");

Deno.test("every format opens from ZIP, from gzip and from both", async () => {
  for (const options of Object.values(FORMS)) {
    const bytes = await writeMesh(cube(), options), name = `cube.${options.format}`;
    const zip = zipSync({ [`a/${name}`]: bytes, "README.txt": encode("Hi"), [`__MACOSX/a/._${name}`]: STL });
    const joined = Uint8Array.of(...gzipSync(bytes.subarray(0, 50)), ...gzipSync(bytes.subarray(50)));
    for (const file of [zip, gzipSync(bytes), joined, gzipSync(zip), zipSync({ [`${name}.gz`]: joined })]) {
      const { polygons, format, warnings } = await read(file);
      assertMesh(polygons, { boundary: 0, volume: 1 });
      assert.deepEqual([format, warnings], [options.format, []]);
    }
  }
});

Deno.test("a ZIP's companions come from the archive alone, and a gzip's from beside it", async () => {
  const asked: string[] = [], companion = (name: string) => (asked.push(name), MTL);
  const redOf = async (file: Uint8Array) => (await read(file, { companion })).polygons.faceColors?.[0];
  const other = encode("newmtl a\nKd 1 0 0");
  assert.equal(await redOf(zipSync({ "kd255.mtl": other, "a/m.obj": OBJ, "a/KD255.MTL": MTL })), 200 / 255);
  assert.equal(await redOf(zipSync({ "../../m.obj": OBJ, "/materials\\kd255.mtl": MTL })), 200 / 255);
  assert.equal(await redOf(zipSync({ "m.obj": OBJ })), undefined);
  assert.deepEqual(asked, []);
  assert.equal(await redOf(gzipSync(OBJ)), 200 / 255);
});

Deno.test("of several models, one is chosen by name", async () => {
  const zip = zipSync({ "files/lid.stl": STL, "files/base.obj": OBJ });
  await assertRefused(zip, {}, /several models: "files\/lid.stl", "files\/base.obj"/);
  for (const options of [{ entry: "files/lid.stl" }, { entry: "Lid.stl" }, { format: "stl" }]) {
    assert.equal((await read(zip, options)).format, "stl");
  }
  await assert.rejects(read(zip), { entries: ["files/lid.stl", "files/base.obj"], format: undefined });
  await assertRefused(zip, { entry: "top.stl" }, /no "top.stl"/);
  const { format, warnings } = await read(
    zipSync({ "a.stl": STL, "a.obj": OBJ, "logo.svg": encode("<svg/>") }),
  );
  assert.deepEqual([format, warnings[0]], ["obj", 'Read "a.obj" from the archive, and not "a.stl".']);
});

Deno.test("a bad archive is refused with the cause", async () => {
  const zip = zipSync({ "a.stl": STL }, { level: 0 }), gzip = new Uint8Array(gzipSync(STL, { level: 0 }));
  const directory = zip.length - 22 - 46 - "a.stl".length;
  const withDirectory = (at: number, value: number) =>
    patched(zip, (view) => {
      view.setUint16(directory + at, value, true);
      view.setUint16(at - 2, value, true);
    });
  await assertRefused(patched(zip, (view) => view.setUint8(200, 7)), {}, /"a.stl" is damaged/);
  await assertRefused(zip.subarray(0, 400), {}, /truncated/);
  await assertRefused(withDirectory(8, 1), {}, /password/, { code: "unsupported" });
  await assertRefused(withDirectory(10, 12), {}, /Deflate/, { code: "unsupported" });
  await assertRefused(patched(gzip, (view) => view.setUint8(200, 7)), {}, /damaged/);
  await assertRefused(gzip.subarray(0, 400), {}, /truncated/);
  await assertRefused(zipSync({}), {}, /empty/);
  await assertRefused(zipSync({ "a.txt": STL, "b.png": STL }), {}, /holds no file of.*"a.txt", "b.png"/);
  await assertRefused(zipSync({ "a.obj": encode("v 1 x 2") }), { name: "b.zip" }, /^b.zip\/a.obj, line 1/);
  await assertRefused(gzipSync(gzipSync(gzipSync(gzip))), {}, /nest over 3/, { code: "too-large" });
});
