import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FormatError } from "../../../../core/formats/public.ts";
import { loopsOf, signedArea } from "../../../../core/geometry/outline.ts";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { assertRefused, readDrawing } from "../svg/drawings.ts";
import { block, dxfOf, readDxf, SHAPES, square } from "./documents.ts";

for (const [name, [entities, expected, expectedBox]] of Object.entries(SHAPES)) {
  Deno.test(`DXF: ${name}`, async () => {
    const { area, box, warnings } = await readDxf(dxfOf(entities), { tolerance: 1e-4 });
    assertNear([area, box], [expected, expectedBox], 0.01);
    assert.deepEqual(warnings, []);
    assertNear((await readDxf(dxfOf(entities))).area / expected, 1, 0.005);
  });
}

const BLOCKS = block("Tile", square(1, 1, 2), "10 1 20 1") + block("Pair", "0 INSERT 2 TILE 70 2 44 5");

Deno.test("blocks are placed, scaled, turned, mirrored, repeated and nested", async () => {
  const cases: [string, number, number[]][] = [
    ["2 Tile 10 10 20 20 41 3 42 2 50 90", 24, [6, 20, 10, 26]],
    ["2 Tile 10 10 230 -1", 4, [-12, 0, -10, 2]],
    ["2 Tile 41 2 70 3 71 2 44 10 45 5", 48, [0, 0, 24, 7]],
    ["2 Pair 41 -2 50 90", 16, [-2, -14, 0, 0]],
  ];
  for (const [insert, ...expected] of cases) {
    const { area, box } = await readDxf(dxfOf(`0 INSERT ${insert}`, { blocks: BLOCKS }));
    assertNear([area, box], expected);
  }
});

Deno.test("the unit comes from the header or the option, and a guess is named", async () => {
  const sideOf = async (unit: number, option?: string) =>
    (await readDxf(dxfOf(square(0, 0, 2), { unit }), { unit: option })).box[2];
  assertNear([await sideOf(1), await sideOf(5), await sideOf(6), await sideOf(1, "mm")], [50.8, 20, 2000, 2]);
  assert.match((await readDxf(dxfOf(square(0, 0, 2), { unit: 0 }))).warnings.join(), /no unit.*2 x 2/);
  await assertRefused(sideOf(4, "cubit"), "unsupported", /no unit "cubit"/);
});

Deno.test("layers and colours choose what is cut", async () => {
  const text = dxfOf(
    square(0, 0, 10, "8 Outline") + "0 INSERT 2 Tile 8 Marks 10 1 20 1" + square(5, 5, 1, "8 Old") +
      square(7, 7, 1, "8 Frozen") + "0 LINE 8 Axes 6 CENTER 20 4 11 10 21 4",
    {
      blocks: BLOCKS,
      layers: "0 LAYER 2 Outline 62 1 0 LAYER 2 Marks 62 5 0 LAYER 2 Old 62 -1 0 LAYER 2 Frozen 70 1",
    },
  );
  const { area, warnings } = await readDxf(text);
  assert.equal(area, 96);
  assert.match(
    warnings.join(),
    /1 construction line.*hidden layers "Old", "Frozen".*"#ff0000", "#0000ff".*2 layers/,
  );
  for (
    const options of [{ layers: ["outline"] }, { excludeLayers: ["Marks"] }, { cutColors: ["red"] }, {
      excludeColors: ["blue"],
    }]
  ) {
    assert.equal((await readDxf(text, options)).area, 100);
  }
  assert.equal((await readDxf(text, { layers: ["Outline", "Old"] })).area, 99);
  await assertRefused(
    readDxf(text, { layers: ["Cut"] }),
    "empty",
    /Nothing is on the layers "CUT".*"Outline"/,
  );
});

Deno.test("whatever a DXF shows that is not kept is named", async () => {
  const entities = square(0, 0, 10) + square(1, 1, 1, "67 1") +
    "0 TEXT 1 Lid 0 HATCH 0 DIMENSION 0 CIRCLE 40 1 210 1 230 0 0 INSERT 2 Gone 0 INSERT 2 Self 0 LINE 10 20 11 30";
  const { area, warnings } = await readDxf(dxfOf(entities, { blocks: block("Self", "0 INSERT 2 Self") }));
  assert.equal(area, 100);
  assert.match(
    warnings.join(),
    /paper space.*of text.*tilted.*"HATCH", "DIMENSION".*"Gone", "Self".*from \(20, 0\) to \(30, 0\)/,
  );
});

Deno.test("a DXF is told by its content, in any encoding and with any line ends", async () => {
  const text = `999\nmade by hand\n${dxfOf(square(0, 0, 10, "8 Découpe"))}`;
  const spellings = [
    text.replaceAll("\n", " \r\n  "),
    text.replaceAll("\n", "\r"),
    `\ufeff\n${text.replace("0\nEOF\n", "")}\x1a`,
    text.replace("é", "\\U+00E9"),
    Uint8Array.from(text, (letter) => letter.charCodeAt(0)),
    new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer),
  ];
  for (const spelling of spellings) {
    const { format, area } = await readDrawing(spelling, { dxf: { layers: ["découpe"] } });
    assert.deepEqual([format, area], ["dxf", 100]);
  }
});

Deno.test("a damaged DXF is refused with its cause and line", async () => {
  await assertRefused(readDxf(dxfOf("0 CIRCLE 40 2,5")), "malformed", /^Line 30: .*"2,5".*decimal point/);
  await assertRefused(readDxf(dxfOf("0 CIRCLE 40 1e300")), "malformed", /^Line 27: .*too large/);
  await assertRefused(readDxf(dxfOf("0 CIRCLE 5")), "malformed", /where a group code should/);
  await assertRefused(readDxf(dxfOf("0 SPLINE 71 3 10 0 20 0")), "malformed", /do not fit together/);
  await assertRefused(readDxf(dxfOf(square(0, 0, 1)).slice(0, -15)), "malformed", /cut short/);
  await assertRefused(readDxf("AutoCAD Binary DXF\r\n\x1a\0"), "unsupported", /Save it as ASCII/);
});

Deno.test("a mutated DXF gives proper faces or a clear error", async () => {
  const samples = Object.values(SHAPES).map(([entities]) =>
    dxfOf(`${square(-20, -20, 40)} ${entities} 0 INSERT 2 Pair 8 A 41 1 50 30`, {
      blocks: BLOCKS,
      layers: "0 LAYER 2 A 62 3",
    })
  );
  const tokens =
    "0 -1 1 2 10 20 42 62 70 230 1e-9 1e9 1e-320 1e308 NaN __proto__ SECTION ENDSEC BLOCK VERTEX SPLINE INSERT Pair"
      .split(" ");
  const mutation = fc.tuple(fc.nat(), fc.constantFrom(...tokens), fc.nat(9));
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.property(
      fc.constantFrom(...samples),
      fc.array(mutation, { minLength: 1, maxLength: 5 }),
      async (text, mutations) => {
        const lines = text.split("\n");
        for (const [at, token, kind] of mutations) {
          if (kind < 2) lines.splice(at % lines.length, kind + 1);
          else lines[at % lines.length | Number(kind > 3)] = token;
        }
        try {
          const { regions, polygons } = await readDxf(lines.join("\n"));
          assert.ok(polygons.positions.every(Number.isFinite));
          for (const region of regions) {
            loopsOf(region).forEach((loop, i) => assert.equal(signedArea(loop) > 0, i === 0));
          }
          outcomes.read++;
        } catch (error) {
          if (!(error instanceof FormatError)) throw error;
          assert.match(error.message, /^[A-Z].{15,}\.$/);
          outcomes.refused++;
        }
      },
    ),
    { seed: 16, numRuns: 1500 },
  );
  assert.ok(outcomes.read > 300 && outcomes.refused > 300, JSON.stringify(outcomes));
});

Deno.test("a damaged colour or thickness costs no part", async () => {
  for (const damage of ["62 nan", "420 red", "39 1.#INF", "48 1,5"]) {
    const { area, warnings } = await readDxf(dxfOf(square(0, 0, 10, damage)));
    assert.equal(area, 100);
    assert.match(warnings.join(), /^Not kept: damaged [a-z ]+, first on line \d+\.$/);
  }
});
