import assert from "node:assert/strict";
import * as fc from "fast-check";
import { formats, readMesh, writeMesh, type WriteOptions } from "../../../core/formats/public.ts";
import { type Polygons, polygonsFromLists } from "../../../core/mesh/polygons.ts";
import { assertMesh, facesOf, pointAt } from "../repair/figures.ts";
import { cube, flat, soupOf } from "../repair/shapes.ts";
import { decoratedBox, FORMS } from "./sample_files.ts";

async function roundTrip(polygons: Polygons, options: WriteOptions) {
  const lost: string[] = [];
  const bytes = await writeMesh(polygons, { ...options, onWarning: (warning) => lost.push(warning) });
  return { ...await readMesh(bytes), lost: lost.join(" ") };
}

/** Each attribute of a box by side and corner, so that neither order nor triangulation matters. */
function attributesOf(box: Polygons) {
  const found = {
    "UVs": new Set(),
    "vertex colours": new Set(),
    "face colours": new Set(),
    "group names": new Set(),
  };
  const row = (values: Float64Array | undefined, width: number, i: number) =>
    values && [...values.subarray(width * i, width * (i + 1))].join();
  facesOf(box).forEach(([outline], face) => {
    const points = outline.map((vertex) => pointAt(box, vertex));
    const side = points[0].map((value, axis) => points.every((point) => point[axis] === value) ? value : "")
      .join();
    found["face colours"].add(`${side} ${row(box.faceColors, 3, face)}`);
    found["group names"].add(`${side} ${box.groups?.names[box.groups.ofFace[face]]}`);
    outline.forEach((vertex, i) => {
      found["UVs"].add(`${side} ${points[i]} ${row(box.uvs, 2, box.loopStarts[face] + i)}`);
      found["vertex colours"].add(`${points[i]} ${row(box.vertexColors, 3, vertex)}`);
    });
  });
  return found;
}

const CANNOT_HOLD: Record<string, string[]> = {
  "ASCII STL": ["UVs", "vertex colours", "face colours"],
  "binary STL": ["UVs", "vertex colours", "group names"],
  "OFF": ["UVs", "group names"],
  "3MF": ["UVs", "vertex colours"],
};

for (const [form, options] of Object.entries(FORMS)) {
  const onlyTriangles = /STL|GLB|glTF|3MF/.test(form);

  Deno.test(`${form} keeps area, volume and attributes, or names what it cannot hold`, async () => {
    const { polygons, format, warnings, lost } = await roundTrip(decoratedBox(), options);
    assertMesh(polygons, { vertices: 8, faces: onlyTriangles ? 12 : 6, boundary: 0, area: 17, volume: 3 });
    assert.deepEqual([format, warnings], [options.format, []]);
    assert.equal(lost.includes("Triangulated 6 faces"), onlyTriangles);
    const actual = attributesOf(polygons);
    for (const [attribute, expected] of Object.entries(attributesOf(decoratedBox()))) {
      assert.equal(lost.includes(attribute), CANNOT_HOLD[form]?.includes(attribute) ?? false, attribute);
      if (!lost.includes(attribute)) assert.deepEqual(actual[attribute as "UVs"], expected);
    }
  });

  Deno.test(`${form} triangulates a face with a hole`, async () => {
    const positions = flat(0, 0, 4, 0, 4, 4, 0, 4, 1, 1, 1, 2, 2, 2, 2, 1);
    const frame = polygonsFromLists({ positions, faces: [{ outline: [0, 1, 2, 3], holes: [[4, 5, 6, 7]] }] });
    const { polygons, lost } = await roundTrip(frame, options);
    assertMesh(polygons, { vertices: 8, faces: 8, boundary: 8, area: 15 });
    assert.match(lost, /Triangulated 1 face/);
  });

  Deno.test(`${form} keeps an isolated vertex or says that it does not, and writes an empty mesh`, async () => {
    const { polygons, lost } = await roundTrip({
      ...cube(),
      positions: Float64Array.of(...cube().positions, 5, 5, 5),
    }, options);
    assertMesh(polygons, { vertices: onlyTriangles ? 8 : 9 });
    assert.equal(/1 vertex that no face uses/.test(lost), onlyTriangles);
    await assert.rejects(roundTrip(soupOf([]), options), { code: "empty" });
  });
}

Deno.test("text formats, and binary PLY, give back every float64 exactly", async () => {
  const any = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const number = fc.oneof(any, fc.integer().map((n) => n / 997));
  await fc.assert(
    fc.asyncProperty(fc.array(number, { minLength: 30, maxLength: 30 }), async (numbers) => {
      const points = { ...soupOf([]), positions: Float64Array.from(numbers) };
      for (const form of ["OBJ", "OFF", "ASCII PLY", "little-endian PLY", "big-endian PLY"]) {
        assert.deepEqual((await roundTrip(points, FORMS[form])).polygons.positions, points.positions);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
  const triangle = soupOf([[[Math.PI, 1 / 3, 1e-300], [0.1 + 0.2, -Math.E, 5e-324], [
    7,
    Math.SQRT2,
    1 - 2 ** -53,
  ]]]);
  assert.deepEqual((await roundTrip(triangle, FORMS["ASCII STL"])).polygons, triangle);
  triangle.uvs = Float64Array.from({ length: 6 }, (_, i) => i / 7);
  triangle.vertexColors = Float64Array.from({ length: 9 }, (_, i) => i / 11);
  triangle.faceColors = Float64Array.of(1 / 7, 1e-7, 1);
  for (const form of ["OBJ", "OFF", "ASCII PLY"]) {
    assert.deepEqual((await roundTrip(triangle, FORMS[form])).polygons, triangle);
  }
});

Deno.test("a group name cannot break out of its line", async () => {
  for (
    const name of [
      "a\nv 9 9 9\rf 1 2 9",
      "tail\\",
      "# note",
      "end_header",
      " padded ",
      "\ud800",
      "x".repeat(1024),
    ]
  ) {
    const named = { ...cube(), groups: { names: [name], ofFace: new Int32Array(6) } };
    for (const form of ["OBJ", "ASCII STL", "ASCII PLY", "little-endian PLY", "GLB", "3MF"]) {
      const { polygons, lost } = await roundTrip(named, FORMS[form]);
      assertMesh(polygons, { vertices: 8, volume: 1 });
      const kept = polygons.groups!.names[0].toWellFormed() === name.toWellFormed();
      assert.equal(kept, !lost.includes("Group names were changed"), `${form}: ${name}`);
    }
  }
});

Deno.test("a model far from the origin keeps its shape in GLB, and binary STL warns", async () => {
  const distant = { ...cube(), positions: cube().positions.map((value) => value * 0.3 + 5e6) };
  const { polygons } = await roundTrip(distant, { format: "glb" });
  assertMesh(
    { ...polygons, positions: polygons.positions.map((value) => value - 5e6) },
    { volume: 0.027 },
    1e-6,
  );
  assert.match((await roundTrip(distant, { format: "stl" })).lost, /moved vertices by up to 0.2/);
  await assert.rejects(
    writeMesh({ ...cube(), positions: cube().positions.map((x) => x * 1e40) }, { format: "stl" }),
    /too large/,
  );
});

Deno.test("more face colours than GLB has materials for still come back", async () => {
  const strip = soupOf(Array.from({ length: 1100 }, (_, i) => flat(i, 0, i + 1, 0, i, 1)));
  strip.faceColors = Float64Array.from({ length: 3300 }, (_, i) => [i / 3 % 256, i / 3 >> 8, 0][i % 3] / 255);
  assert.deepEqual((await roundTrip(strip, { format: "glb" })).polygons.faceColors, strip.faceColors);
});

Deno.test("the format to write comes from the option or the name, and an unknown one is refused", async () => {
  for (const { name, extensions } of formats) {
    assert.equal(
      (await readMesh(
        await writeMesh(soupOf([flat(0, 0, 1, 0, 0, 1)]), { name: `PART${extensions[0].toUpperCase()}` }),
      )).format,
      name,
    );
  }
  await assert.rejects(writeMesh(cube(), { format: "fbx" }), {
    code: "unknown-format",
    message: /"fbx".*glb, gltf, obj/,
  });
  await assert.rejects(writeMesh(cube(), { name: "part" }), { code: "unknown-format" });
  await assert.rejects(writeMesh(cube(), { format: "stl", encoding: "binary-big-endian" }), {
    code: "unsupported",
  });
});

Deno.test("options and polygons that would give a misleading file are refused", async () => {
  await assert.rejects(writeMesh(cube(), { format: "stl", kerf: 0.1 }), /only as SVG/);
  await assert.rejects(
    writeMesh(cube(), { format: "obj", section: { point: [0, 0, 0.5], normal: [0, 0, 1] } }),
    /only as SVG/,
  );
  await assert.rejects(writeMesh(soupOf([flat(0, 0, 1, 0)]), { format: "stl" }), /fewer than three corners/);
});
