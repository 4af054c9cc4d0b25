import assert from "node:assert/strict";
import * as fc from "fast-check";
import { writeMesh } from "../../../../core/formats/public.ts";
import { area, bounds } from "../../../../core/geometry/outline.ts";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { assertRefused, page, read } from "../svg/drawings.ts";

const sheet = (body: string, width = 0.2) =>
  page(
    `<g fill="none" stroke="red" stroke-width="${width}">${body}</g>`,
    'width="100mm" height="100mm" viewBox="0 0 100 100"',
  );
const path = (data: string) => `<path d="${data}"/>`;
const box = (x: number, y: number, width: number, height: number) =>
  path(`M${x} ${y}h${width}v${height}h${-width}z`);
const PLATE = box(10, 10, 80, 80);
const areasOf = async (body: string) => (await read(sheet(body))).regions.map(area).sort((a, b) => b - a);

Deno.test("the loops that allow for the kerf at inner corners are no holes, wherever the line starts", async () => {
  const steps = [
    "L40.1 60",
    "C40 60 40.1 60.1 40.1 60",
    "L40.1 40.1",
    "C40.1 40 40 40.1 40.1 40.1",
    "L60 40.1",
    "C60.1 40.1 60 40 60 40.1",
    "L60 60",
    "C60 60.1 60.1 60 60 60",
  ];
  for (const first of steps.keys()) {
    const start = steps.at(first - 1)!.match(/[\d.]+ [\d.]+$/)![0];
    const line = path(`M${start}${[...steps.slice(first), ...steps.slice(0, first)].join("")}Z`);
    for (const tolerance of [undefined, 0.0005]) {
      const { holes, area, warnings, regions } = await read(sheet(PLATE + line), { tolerance });
      assert.deepEqual([holes, regions[0].holes[0].length], [[1], 4]);
      assertNear(area, 6400 - 19.9 ** 2, 1e-6);
      assert.deepEqual(warnings, ["Not kept: 4 loops smaller than the cut."]);
    }
    assertNear(await areasOf(line), [19.9 ** 2], 1e-6);
  }
});

Deno.test("a speck is no hole or part, but a pinhole is, however bold the stroke", async () => {
  const specks = box(50, 50, 0.15, 0.15) + box(2, 2, 0.15, 0.15);
  assert.deepEqual((await read(sheet(PLATE + specks))).holes, [0]);
  assert.deepEqual((await read(sheet(PLATE + specks), { cutWidth: 0 })).holes, [1, 0]);
  assert.deepEqual((await read(sheet(PLATE + box(50, 50, 0.5, 0.5), 3))).holes, [1]);
  assert.deepEqual((await read(sheet(box(0, 0, 0.08, 0.08) + box(0.02, 0.02, 0.02, 0.02)))).holes, [1]);
});

Deno.test("a gap narrower than the stroke closes, and the warning says where", async () => {
  const drawing = sheet(path("M10 10H90V90H10V10.07") + '<circle cx="50" cy="50" r="10"/>');
  const { area, holes, warnings } = await read(drawing);
  assertNear(area, 6086, 1);
  assert.deepEqual([holes, warnings], [[1], ["Closed 1 gap in the cut lines: 0.07 mm at (10, 10.03)."]]);
  assertNear((await read(drawing, { gap: 0 })).area, 314, 1);
});

Deno.test("a wider gap is named, and an option closes it", async () => {
  const drawing = sheet(path("M10 10H90V90H50") + path("M49.9 90H10V12"));
  await assertRefused(read(drawing), "empty", /1 open path, with a gap of 2 mm at \(10, 11\)/);
  const { area, warnings } = await read(drawing, { gap: 2.5 });
  assertNear(area, 6400);
  assert.match(warnings.join(), /Closed 2 gaps.*2 mm at \(10, 11\), 0.1 mm at \(49.95, 90\)/);
  await assertRefused(read(drawing, { gap: -1 }), "unsupported", /gap must be a number of 0 or more/);
});

Deno.test("holes that overlap make one hole", async () => {
  const { area, holes } = await read(sheet(PLATE + box(20, 45, 60, 10) + box(45, 20, 10, 60)));
  assert.deepEqual([area, holes], [5300, [1]]);
  const star = path("M50 20L68 75L21 41H79L32 75Z");
  assert.deepEqual((await read(sheet(PLATE + star))).holes, [1]);
  assertNear(await areasOf(PLATE + box(5, 30, 20, 10) + box(7, 35, 20, 10)), [6400 - 150 - 170 + 75, 65]);
});

Deno.test("a plate loses just the squares that any of its holes covers", async () => {
  // Of one area and different shapes, so that none lies within another.
  const hole = fc.tuple(fc.integer({ min: 15, max: 40 }), fc.integer({ min: 15, max: 40 }));
  const sizes = [[4, 36], [6, 24], [12, 12], [24, 6], [36, 4]];
  await fc.assert(
    fc.property(fc.array(hole, { minLength: 5, maxLength: 5 }), async (places) => {
      const covered = new Set<string>();
      places.forEach(([x, y], i) => {
        for (let k = 0; k < 144; k++) {
          covered.add(`${x + k % sizes[i][0]} ${y + Math.floor(k / sizes[i][0])}`);
        }
      });
      const holes = places.map(([x, y], i) => box(x, y, sizes[i][0], sizes[i][1])).join("");
      assertNear((await read(sheet(PLATE + holes))).area, 6400 - covered.size, 1e-6);
    }),
    { seed: 16, numRuns: 100 },
  );
});

Deno.test("open lines free what they enclose by crossing, branching or ending on a line", async () => {
  const cases: [string, number[]][] = [
    [path("M5 10H95M5 90H95M10 5V95M90 5V95"), [6400]],
    [path("M5 10H90V90H10V5"), [6400]],
    [path("M10 10H50V50H10V10.1M50 10H70V50H50"), [1600, 800]],
    [box(10, 10, 40, 40) + path("M50 20H70V40H50"), [1600, 400]],
    [PLATE + path("M38 40H62M38 60H62M40 38V62M60 38V62"), [6000]],
    [PLATE + path("M30 5V95"), [4800, 1600]],
    [PLATE + path("M30 10.1V89.9"), [4800, 1600]],
    [PLATE + box(40, 40, 20, 20) + path("M50 10V40M50 60V90"), [3000, 3000]],
    [PLATE + box(60, 40, 20, 20) + path("M30 10V90"), [4400, 1600]],
    [box(10, 10, 30, 30) + path("M20 10V40M30 10V40M10 20H40M10 30H40"), Array(9).fill(100)],
  ];
  for (const [body, expected] of cases) {
    assertNear(await areasOf(body), expected, 1e-6);
    assert.doesNotMatch((await read(sheet(body))).warnings.join(), /open path/, body);
  }
});

Deno.test("the cuts of a living hinge free nothing", async () => {
  const { regions, warnings } = await read(
    sheet(PLATE + path("M40 10V48M40 52V90M41 14V86M42 10V48M42 52V90")),
  );
  assert.deepEqual(regions.map(({ outline, holes }) => [outline.length, holes.length]), [[4, 0]]);
  assert.match(warnings.join(), /5 open paths, from \(41, 14\) to \(41, 86\)/);
});

Deno.test("dense hatching is left out, and does not cost the part", async () => {
  const hatch = Array.from({ length: 400 }, (_, i) => `M20 ${20 + i / 7}h60M${20 + i / 7} 20v60`).join("");
  const { area, warnings } = await read(sheet(PLATE + path(hatch)));
  assert.equal(area, 6400);
  assert.match(warnings.join(), /cross too often.*open path/);
});

Deno.test("lines of several colours are named, and an option chooses those that cut", async () => {
  const drawing = sheet(PLATE + '<circle stroke="#00f" cx="50" cy="50" r="20"/>');
  const all = await read(drawing);
  assert.deepEqual(all.holes, [1]);
  assert.match(all.warnings.join(), /2 colors.*"#ff0000", "#0000ff".*engraved, choose the colors to cut/);
  const chosen = await read(drawing, { cutColors: ["red"] });
  assert.deepEqual([chosen.area, chosen.warnings], [6400, []]);
  await assertRefused(
    read(drawing, { cutColors: ["lime"] }),
    "empty",
    /Nothing was cut for "#00ff00".*"#ff0000"/,
  );
});

Deno.test("parts are written in place on request, as SVG and as DXF", async () => {
  const first = await read(sheet(box(10, 60, 30, 30) + box(60, 10, 10, 10)));
  for (const format of ["svg", "dxf"]) {
    const again = async (inPlace: boolean) =>
      await read(await writeMesh(first.polygons, { format, inPlace }));
    assert.deepEqual((await again(true)).regions.map(bounds), first.regions.map(bounds));
    assert.notDeepEqual((await again(false)).box, first.box);
  }
  const folded = {
    ...first.polygons,
    positions: first.polygons.positions.map((v, i, all) => i % 3 === 2 && i > 11 ? all[i - 1] : v),
  };
  await assertRefused(writeMesh(folded, { format: "svg", inPlace: true }), "unsupported", /all face one way/);
});

Deno.test("a line that comes back the way it went is cut as one open line", async () => {
  const cases: [string, number[]][] = [
    [PLATE + path("M10 30H90Z"), [4800, 1600]],
    [PLATE + path("M10 30H90H10"), [4800, 1600]],
    [PLATE + path("M10 50H50V90V50H10"), [4800, 1600]],
    [PLATE + path("M10 50H50V90V50H90H50Z"), [3200, 1600, 1600]],
    [path("M10 10H90ZM90 10V90ZM90 90H10ZM10 90V10Z"), [6400]],
    // A bow tie has no signed area either.
    [path("M10 10L90 90V10L10 90Z"), [1600, 1600]],
  ];
  for (const [body, areas] of cases) assertNear(await areasOf(body), areas, 1e-3);
  const { warnings } = await read(sheet(PLATE + path("M20 50H60Z")));
  assert.match(warnings.join(), /1 open path, from \(20, 50\) to \(60, 50\)/);
});
