import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import { assertMesh } from "../repair/figures.ts";
import { cube } from "../repair/shapes.ts";
import { assertRefused, decode, decoratedBox, encode, FORMS, read } from "./sample_files.ts";

function wide(text: string, width: number, littleEndian: boolean) {
  const view = new DataView(new ArrayBuffer(width * text.length));
  for (let i = 0; i < text.length; i++) {
    view[width === 2 ? "setUint16" : "setUint32"](width * i, text.charCodeAt(i), littleEndian);
  }
  return new Uint8Array(view.buffer);
}

const ENCODINGS: Record<string, (text: string) => string | Uint8Array> = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => wide(`\ufeff${text}`, 2, true),
  "UTF-16BE": (text) => wide(`\ufeff${text}`, 2, false),
  "UTF-16 with no mark": (text) => wide(text, 2, true),
  "UTF-32": (text) => wide(`\ufeff${text}`, 4, true),
  "CR LF": (text) => text.replaceAll("\n", "\r\n"),
  "CR": (text) => text.replaceAll("\n", "\r"),
  "no last line ending": (text) => text.trimEnd(),
  "padding at the end": (text) => `${text}\x1a\0\0\0`,
};
const SPELLINGS: typeof ENCODINGS = {
  "tabs and indents": (text) =>
    text.replace(/^(?!g |solid|comment).*$/gm, (line) => ` \t${line.replaceAll(" ", "\t ")} `),
  "blank lines and comments": (text) => `\n# made by\n\n${text.replace(/(?<!comment.*)\n/g, " # note\n\n")}`,
  "continued lines": (text) => text.replace(/ (?=-?\d+\.\d)/g, " \\\r\n"),
  "upper case": (text) =>
    text.replace(/^(?!g |solid |comment).*$|^g |^solid /gm, (words) => words.toUpperCase()),
  "exponents": (text) =>
    text.replaceAll("-0.25", "-25E-002").replaceAll("1.75", "+.175e+1").replaceAll("2.75", "0.275D1"),
};

for (const form of ["OBJ", "ASCII STL", "ASCII PLY", "OFF", "glTF"]) {
  Deno.test(`${form} reads the same however its text was saved`, async () => {
    const text = decode(await writeMesh(decoratedBox(), FORMS[form])), expected = await read(text);
    for (const [variant, change] of Object.entries({ ...ENCODINGS, ...form !== "glTF" && SPELLINGS })) {
      assert.deepEqual(await read(change(text), { name: variant }), expected, variant);
    }
    if (form === "glTF") return;
    const { polygons, warnings } = await read(text.replace(/(?<=\d)\.(?=\d)/g, ","));
    assert.deepEqual(polygons, expected.polygons);
    assert.match(warnings.join(), /decimal comma/);
  });
}

Deno.test("a comma that may not be decimal is refused by name", async () => {
  await assertRefused("v 0.5 0 0\nv 1,5 0 0\n", {}, /"1,5" may have a decimal comma, but other numbers/, {
    line: 2,
  });
  await assertRefused("v 1,500 0 0\n", {}, /could also separate thousands/);
  await assertRefused("v 1,2,3\n", {}, /found "1,2,3".*decimal comma/);
  await assertRefused("v 1, 2, 3\n", {}, /found "1,".*decimal comma/);
  await assertRefused("v 1,2 3\n", {}, /taken as decimal commas/);
});

Deno.test("the content tells the format where the name is missing or wrong", async () => {
  for (const options of Object.values(FORMS)) {
    const bytes = await writeMesh(cube(), options), wrong = options.format === "obj" ? "stl" : "obj";
    // An odd offset, as in a slice of a larger buffer.
    const shifted = Uint8Array.of(0, ...bytes).subarray(1);
    for (const stated of [{ name: `part.${wrong}` }, { format: wrong }, { name: "download" }]) {
      const { format, polygons, warnings } = await read(shifted, stated);
      assertMesh(polygons, { volume: 1 });
      assert.equal(format, options.format);
      assert.equal(warnings.some((warning) => warning.includes("was read as")), stated.name !== "download");
    }
  }
});

Deno.test("files that hold no model are refused with the cause", async () => {
  await assertRefused("", { name: "a.obj" }, /^a.obj: the file is empty/, { code: "empty" });
  await assertRefused("# nothing\n", { format: "obj" }, /no vertices and no faces/, { code: "empty" });
  await assertRefused("Dear reader,\n", {}, /no known format/, { code: "unknown-format" });
  await assertRefused("Dear reader,\n", { format: "obj" }, /^Line 1: this is not an OBJ file/);
  await assertRefused("PK\x03\x04rest", { name: "a.stl" }, /ZIP archive/);
  await assertRefused(Uint8Array.of(0x1f, 0x8b, 8, 0), { name: "a.obj" }, /gzip/);
  await assertRefused("<!DOCTYPE html>\nv 1 2 3\n", { name: "a.stl" }, /web page/);
  await assertRefused("version https://git-lfs.github.com/spec/v1\n", { name: "a.glb" }, /Git LFS/);
  await assertRefused("v 0 0 0", { format: "3ds" }, /no format "3ds"/);
});

Deno.test("names in a legacy code page are read, with a warning if it is guessed", async () => {
  const file = Uint8Array.of(
    ...encode("v 0 0 0\nv 1 0 0\nv 0 1 0\ng "),
    0xc4,
    0xee,
    0xec,
    ...encode("\nf 1 2 3\n"),
  );
  const guessed = await read(file), told = await read(file, { codePage: "windows-1251" });
  assert.deepEqual([guessed.polygons.groups!.names, told.polygons.groups!.names, told.warnings], [["Äîì"], [
    "Дом",
  ], []]);
  assert.match(guessed.warnings[0], /Windows-1252/);
  await assertRefused(file, { codePage: "klingon" }, /no code page "klingon"/);
});

Deno.test("welding is on for soups and off for indexed formats, unless asked, and strict refuses", async () => {
  const stl = await writeMesh(cube(), { format: "stl" }), loose = await read(stl, { weld: false });
  assertMesh(loose.polygons, { vertices: 36 });
  const obj = await writeMesh(loose.polygons, { format: "obj" });
  assertMesh((await read(obj)).polygons, { vertices: 36 });
  assertMesh((await read(obj, { weld: true })).polygons, { vertices: 8, boundary: 0 });
  assertMesh((await read(stl, { strict: true })).polygons, { vertices: 8 });
  const twice = `${decode(obj)}f 1 2 3\n`;
  await assertRefused(twice, { name: "a.obj", strict: true }, /^a.obj: .*1 duplicate face/, {
    code: "needs-repair",
  });
});

Deno.test("progress rises to 1", async () => {
  const fractions: number[] = [];
  await read("v 0 0 0\n".repeat(70_000), { onProgress: (fraction) => fractions.push(fraction) });
  assert.ok(fractions.length > 4);
  assert.deepEqual([fractions, fractions.at(-1)], [fractions.toSorted((a, b) => a - b), 1]);
});
