/** Drawings that Inkscape and OpenSCAD write while the tests run, ours as they read them, and other people's. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { centroid } from "../../../../core/geometry/outline.ts";
import { MeshDocument, writeMesh } from "../../../../core/mod.ts";
import { corpus, readCorpus } from "../../../corpus.ts";
import { findProgram } from "../../../programs.ts";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { page, PLATES, read, readDrawing } from "../svg/drawings.ts";
import { inkscape, runOnFiles, slotOnA4 } from "./programs.ts";

const openscad = findProgram("openscad");
const admesh = findProgram("admesh");
const PLATE_AREA = 5000 - 100 * Math.PI;

async function admeshReport(stl: Uint8Array) {
  const { printed } = await runOnFiles(admesh!, { "in.stl": stl }, ["in.stl"]);
  return (label: string) => Number(printed.match(new RegExp(`${label}\\s*:\\s*([-\\d.]+)`))![1]);
}

Deno.test("Inkscape's SVG, with its curves, clips and an A4 page", { ignore: !inkscape }, async () => {
  const source = page(
    `<clipPath id="c"><rect width="100" height="50"/></clipPath><rect id="plate" width="130" height="50" clip-path="url(#c)"/>
    <g transform="translate(0,-247)"><circle cx="30" cy="272" r="10" fill="none" stroke="red" stroke-width="0.1"/></g>`,
    'width="100mm" height="50mm" viewBox="0 0 100 50"',
  );
  const args = ["in.svg", "--actions=select-all:all;object-to-path", "--export-filename=out.svg"];
  const { output } = await runOnFiles(inkscape!, { "in.svg": source }, args, "out.svg");
  assert.match(new TextDecoder().decode(output), /sodipodi:namedview/);
  const { area, box, regions, warnings } = await readDrawing(output, {});
  assertNear(area, PLATE_AREA, 1);
  assertNear([box, centroid(regions[0].holes[0])], [-50, -25, 50, 25, -20, 0], 0.01);
  assert.deepEqual(warnings, []);
  assertNear((await read(await slotOnA4())).box, [-85, 92.5, -79, 118.5], 0.01);
});

Deno.test("OpenSCAD's SVG and DXF", { ignore: !openscad }, async () => {
  const model =
    "difference() { square([100, 50]); translate([30, 25]) circle(10, $fn = 360); } translate([30, 25]) square(2);";
  for (const name of ["out.svg", "out.dxf"]) {
    const { output } = await runOnFiles(openscad!, { "in.scad": model }, ["in.scad", "-o", name], name);
    const { area, holes, box } = await readDrawing(output, {});
    assertNear([area, box[2] - box[0], box[3] - box[1]], [PLATE_AREA + 4, 100, 50], 0.05);
    assert.deepEqual(holes, [1, 0]);
  }
});

Deno.test("OpenSCAD reads our DXF with the same area", { ignore: !openscad || !admesh }, async () => {
  const { polygons, area } = await read(PLATES.plain);
  const files = {
    "in.dxf": await writeMesh(polygons, { format: "dxf" }),
    "in.scad": 'linear_extrude(1) import("in.dxf");',
  };
  const { output } = await runOnFiles(openscad!, files, ["in.scad", "-o", "out.stl"], "out.stl");
  assertNear((await admeshReport(output))("Volume"), area, 0.05);
});

Deno.test("other people's drawings have their parts and holes", { ignore: !corpus }, async () => {
  const expected: [string, number[], RegExp][] = [
    ["ABox.svg", [7, 7, 7, 7, 0, 0], /280 loops smaller than the cut/],
    ["LaptopStand.svg", [0, 0, 0], /Closed 2 gaps/],
    ["FlexBox.svg", [0, 0, 0, 0], /196 open paths/],
    ["Clock.svg", [5, 0, 1, 0, 0, 0, 0, 0], /3 colors/],
    ["wrench.dxf", [1], /^$/],
    ["1002_tray_bottom.DXF", [23], /^$/],
    // Its blocks each hold a closed polyline that runs half a millimetre out and back.
    ["insert.dxf", [0, 0], /^Not kept: 2 open paths, from \(467.5, 342\) to \(467, 342\)/],
  ];
  for (const [name, holes, warning] of expected) {
    const drawing = await readDrawing(readCorpus(join("drawings", name)), {});
    assert.deepEqual(drawing.holes, holes, name);
    assert.match(drawing.warnings.join(), warning);
  }
  const engraved = await read(readCorpus("drawings/Clock.svg"), { cutColors: ["black", "blue"] });
  assert.deepEqual(engraved.holes, [5, 1, 0, 0, 0, 0, 0]);
});

Deno.test(
  "a finger-jointed box thickens into an STL that admesh finds whole",
  { ignore: !corpus || !admesh },
  async () => {
    const { polygons, area } = await read(readCorpus("drawings/ABox.svg"));
    const doc = new MeshDocument();
    doc.edit({ op: "thicken", faces: doc.import(polygons).faces, thickness: 3 });
    const figure = await admeshReport(await writeMesh(doc.mesh, { format: "stl" }));
    const faults = [
      "Total disconnected facets",
      "Degenerate facets",
      "Edges fixed",
      "Facets removed",
      "Facets added",
      "Facets reversed",
      "Backwards edges",
    ];
    assert.deepEqual(faults.map(figure), faults.map(() => 0));
    assert.equal(figure("Number of parts"), 6);
    assertNear(figure("Volume") / (3 * area), 1, 1e-4);
  },
);
