import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { writeMesh } from "../../../core/formats/public.ts";
import type { Vec3 } from "../../../core/geometry/vector.ts";
import { repairPolygons } from "../../../core/repair/repair.ts";
import { corpus, readCorpus } from "../../corpus.ts";
import { assertMesh, assertNear, figuresOf } from "../repair/figures.ts";
import { cube, cubeAt, soupOf } from "../repair/shapes.ts";
import { fuzz } from "./fuzzing.ts";
import { cubeMesh, modelPart, packageOf } from "./packages.ts";
import { assertRefused, caseFile, decode, encode, read } from "./sample_files.ts";

const CUBE = `<object id="1" name="Nut">${cubeMesh()}</object>`;
const COLORED =
  `<basematerials id="5"><base name="a" displaycolor="#FF0000"/><base name="b" displaycolor="#0000ff80"/>
</basematerials><mat:colorgroup id="6"><mat:color color="#00FF00"/><mat:color color="#FFFFFF"/><mat:color color="?"/>
</mat:colorgroup><mat:texture2dgroup id="7"><mat:tex2coord u="0.25" v="0.5"/></mat:texture2dgroup>
<mat:multiproperties id="8" pids="5 6 7"><mat:multi pindices="0 1"/></mat:multiproperties>
<object id="1" pid="5" pindex="0">${
    cubeMesh(
      "",
      'p1="1"',
      'pid="6" p1="0"',
      'pid="6" p1="0" p2="1" p3="1"',
      'pid="8" p1="0"',
      'p1="9"',
      'pid="6" p1="2"',
    )
  }</object>`;

Deno.test("every unit becomes millimetres, in translations too", async () => {
  const units = { micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 };
  for (const [unit, length] of Object.entries(units)) {
    const item = '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 2 0 0"/>';
    const { polygons } = await read(packageOf(modelPart(CUBE, item, `unit="${unit}"`)));
    assertMesh(polygons, { volume: length ** 3 });
    assertNear(polygons.positions[0], 2 * length);
  }
});

Deno.test("components in other parts are placed by every transform above them, and mirrored ones stay outward", async () => {
  const component = (transform: string) =>
    `<component prod:path="/3D/Objects/nut.model" objectid="1" transform="${transform}"/>`;
  const assembly = `<object id="1"><components>${component("2 0 0 0 1 0 0 0 1 5 0 0")}${
    component("-1 0 0 0 1 0 0 0 1 0 0 0")
  }</components></object><object id="2" type="other">${cubeMesh()}</object>`;
  const build = '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 7"/><item objectid="2"/>';
  const file = packageOf(modelPart(assembly, build, 'requiredextensions="prod"'), {
    "3D/Objects/nut.model": modelPart(CUBE, ""),
  });
  const { polygons, warnings } = await read(file, { strict: true });
  assertMesh(polygons, { vertices: 16, boundary: 0, volume: 3 });
  assert.deepEqual([...polygons.positions.subarray(21, 24)], [-1, 7, 8]);
  assert.deepEqual(polygons.groups!.names, ["Nut", "Nut 2"]);
  assert.match(warnings.join(), /type "other"/);
});

Deno.test("colours come from the object, the triangle or its corners, and damaged ones are left out", async () => {
  const { polygons, warnings } = await read(packageOf(modelPart(COLORED)));
  assertMesh(polygons, { volume: 1 });
  const none = [NaN, NaN, NaN];
  assert.deepEqual([...polygons.faceColors!].slice(0, 21), [
    1,
    0,
    0,
    0,
    0,
    1,
    0,
    1,
    0,
    ...none,
    1,
    1,
    1,
    ...none,
    ...none,
  ]);
  assert.deepEqual([...polygons.vertexColors!].slice(12), [0, 1, 0, ...none, 1, 1, 1, 1, 1, 1]);
  assert.deepEqual([...polygons.uvs!].slice(24, 26), [0.25, 0.5]);
  assert.match(warnings.join(), /transparency.*damaged colours.*damaged references/);
});

Deno.test("groups of whole solids are written as objects, and a cavity stays with its solid", async () => {
  const objectsOf = async (second: Vec3[][]) => {
    const large = cubeAt([0, 0, 0]).map((face) => face.map((point) => point.map((x) => 4 * x) as Vec3));
    const { polygons } = repairPolygons(soupOf([...large, ...second]), { weld: true });
    polygons.groups = { names: ['<a> & "b"', "側面"], ofFace: new Int32Array(12).fill(1, 6) };
    const bytes = await writeMesh(polygons, { format: "3mf" }), back = (await read(bytes)).polygons;
    assertMesh(back, { volume: figuresOf(polygons).volume });
    assert.deepEqual(back.groups, { names: polygons.groups.names, ofFace: new Int32Array(24).fill(1, 12) });
    return decode(unzipSync(bytes)["3D/3dmodel.model"]).match(/<object /g)!.length;
  };
  assert.equal(await objectsOf(cubeAt([5, 0, 0])), 2);
  assert.equal(await objectsOf(cubeAt([1, 1, 1]).map((face) => face.toReversed())), 1);
});

Deno.test("vertex colours come back", async () => {
  const vertexColors = Float64Array.from({ length: 24 }, (_, i) => 10 * i / 255);
  const { polygons } = await read(await writeMesh({ ...cube(), vertexColors }, { format: "3mf" }));
  assert.deepEqual([polygons.vertexColors, polygons.faceColors], [vertexColors, undefined]);
});

Deno.test("a bad 3MF is refused with the cause", async () => {
  const faults: [Uint8Array, RegExp][] = [
    [
      modelPart(CUBE.replace('v1="0"', 'v1="8"')),
      /Line 4: in "3D\/My part.model", a triangle uses vertex "8"/,
    ],
    [modelPart(CUBE.replace('x="1"', 'x="1,5"')), /coordinate is "1,5"/],
    [modelPart(CUBE.replace('x="1"', 'x=""')), /coordinate is missing/],
    [modelPart(CUBE, '<item objectid="4"/>'), /object 4 is used/],
    [modelPart(CUBE, '<item objectid="1" transform="1 0 0"/>'), /not twelve/],
    [modelPart(CUBE, '<item objectid="1" prod:path="/../../etc/a.model"/>'), /not in the package/],
    [modelPart('<object id="1"><components><component objectid="1"/></components></object>'), /of itself/],
    [modelPart(CUBE, undefined, 'unit="ell"'), /unit "ell"/],
    [modelPart(CUBE, undefined, 'requiredextensions="b"'), /extension "beamlattice/],
    [modelPart(CUBE).subarray(0, 500), /XML is damaged/],
    [encode('<!DOCTYPE model [<!ENTITY a "b">]><model/>'), /document type/],
  ];
  for (const [part, message] of faults) await assertRefused(packageOf(part), {}, message);
});

Deno.test("a damaged model part gives a valid mesh or a clear error", async () => {
  const assembly =
    '<object id="2"><components><component objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 0"/>' +
    "</components></object>";
  await fuzz(modelPart(COLORED + assembly, '<item objectid="2"/>'), { pack: packageOf });
});

Deno.test("a plate from OpenSCAD opens closed", async () => {
  assertMesh((await read(caseFile("openscad_plate.3mf"), { strict: true })).polygons, { boundary: 0 });
});

Deno.test("the 3MF Consortium's samples have their areas", { ignore: !corpus }, async () => {
  const areas = {
    box: 2200,
    multiple_cylinders: 11_233.07,
    cube_gears: 41_919.32,
    pyramid_vertexcolor: 346.410,
    sphere_prod: 1253.983,
  };
  for (const [name, area] of Object.entries(areas)) {
    assertMesh((await read(readCorpus(`3mf/${name}.3mf`))).polygons, { area, boundary: 0 }, 1e-6);
  }
});
