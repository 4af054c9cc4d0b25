import assert from "node:assert/strict";
import { writeMesh } from "../../../core/formats/public.ts";
import { assertMesh } from "../repair/figures.ts";
import { cube } from "../repair/shapes.ts";
import { assertRefused, encode, patched, read } from "./sample_files.ts";

const binary = await writeMesh(cube(), { format: "stl" });
binary.set(encode("solid made by CAD\n"));
const facet = (z: number) =>
  `facet normal nan nan nan\nouter loop\nvertex 0 0 ${z}\nvertex 1 0 ${z}\nvertex 0 1 ${z}\nendloop\nendfacet\n`;

Deno.test("a binary STL may start with solid, lack its count, or have bytes left over", async () => {
  assertMesh((await read(binary)).polygons, { vertices: 8, volume: 1 });
  const uncounted = await read(patched(binary, (view) => view.setUint32(80, 0)));
  const padded = await read(Uint8Array.of(...binary, 1, 2, 3));
  for (const { polygons } of [uncounted, padded]) assertMesh(polygons, { faces: 12 });
  assert.match(uncounted.warnings[0] + padded.warnings[0], /claims no triangles.*3 bytes after/);
});

Deno.test("colours are read as VisCAM and as Magics pack them", async () => {
  const viscam = patched(binary, (view) => view.setUint16(132, 0x8000 | 31, true));
  assert.deepEqual([...(await read(viscam)).polygons.faceColors!.subarray(0, 6)], [0, 0, 1, NaN, NaN, NaN]);
  const magics = patched(viscam, (view) => view.setUint16(182, 31, true));
  magics.set([...encode("COLOR="), 0, 255, 0, 255], 20);
  assert.deepEqual([...(await read(magics)).polygons.faceColors!.subarray(0, 6)], [0, 1, 0, 1, 0, 0]);
});

Deno.test("several solids become groups, however their lines are broken", async () => {
  const oneLine = facet(1).replaceAll("\n", " ").replace("endloop", "end loop");
  const { polygons } = await read(
    `solid left part\0\0\n${facet(0)}endsolid left part\nsolid right\n${oneLine}\nend solid`,
  );
  assertMesh(polygons, { faces: 2, area: 1 });
  assert.deepEqual(polygons.groups, { names: ["left part", "right"], ofFace: Int32Array.of(0, 1) });
});

Deno.test("a bad STL is refused with its line or offset", async () => {
  await assertRefused(binary.subarray(0, 300), {}, /claims 12 triangles, but the file ends after 4/, {
    offset: 300,
  });
  await assertRefused(
    patched(binary, (view) => view.setUint32(80, 1e9, true)),
    {},
    /claims 1,000,000,000 triangles/,
  );
  await assertRefused(patched(binary, (view) => view.setFloat32(150, NaN, true)), {}, /NaN/, { offset: 146 });
  await assertRefused("solid\n", {}, /truncated/, { line: 1 });
  await assertRefused(`solid\n${facet(0).slice(0, 52)}`, {}, /truncated/, { line: 5 });
  await assertRefused(`solid\n${facet(NaN)}endsolid`, {}, /not a finite number/, { line: 4 });
  await assertRefused(`solid\n${facet(0).replace("vertex 1 0 0\n", "")}endsolid`, {}, /fewer than three/, {
    line: 6,
  });
});
