import assert from "node:assert/strict";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { areaOf, assertRefused, page, read, SQUARE } from "./drawings.ts";

const BIG = 'width="80" height="80"';
const CLIPPED = `<rect ${BIG} clip-path="url(#c)"/>`;

async function assertAreas(cases: [string, number][], tolerance = 1e-6) {
  for (const [body, expected] of cases) {
    const { area, warnings } = await read(page(body));
    assert.ok(Math.abs(area - expected) <= tolerance, `${area}, not ${expected}, for ${body}`);
    assert.deepEqual(warnings, [], body);
  }
}

Deno.test("clipping paths are applied", async () => {
  await assertAreas([[`<clipPath id="c"><circle cx="50" cy="50" r="20"/></clipPath>${CLIPPED}`, 1257]], 2.5);
  await assertAreas([
    [`<g clip-path="url(#c)">${SQUARE}</g><clipPath id="c"><rect ${BIG} fill="white"/></clipPath>`, 100],
    [`<clipPath id="c" fill="none">${SQUARE}<rect x="5" width="10" height="10"/></clipPath>${CLIPPED}`, 150],
    [
      `<clipPath id="c" transform="scale(2)">${SQUARE}</clipPath><g transform="scale(0.5 1)">${CLIPPED}</g>`,
      200,
    ],
    [`<clipPath id="c" clip-rule="evenodd"><path d="M0 0h9v9h-9zM1 1h2v2h-2z"/></clipPath>${CLIPPED}`, 77],
    [
      `<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height=".25"/></clipPath>${CLIPPED}`,
      800,
    ],
    [
      `<defs><rect id="r" width="4" height="5"/></defs><clipPath id="c"><use href="#r"/></clipPath>${CLIPPED}`,
      20,
    ],
    [
      `<clipPath id="d">${SQUARE}</clipPath><clipPath id="c" clip-path="url('#d')"><rect x="7" ${BIG}/></clipPath>${CLIPPED}`,
      30,
    ],
    [`<clipPath id="c" clip-path="url(#c)">${SQUARE}</clipPath>${CLIPPED}`, 100],
    [`<clipPath id="c"/>${CLIPPED}${SQUARE}`, 100],
    [CLIPPED, 6400],
  ]);
});

Deno.test("a cut line is cut only where it is shown", async () => {
  const line = `<rect ${BIG} fill="none" stroke="red" clip-path="url(#c)"/>`;
  await assertAreas([[`<clipPath id="c"><rect ${BIG}/></clipPath>${line}`, 6400]]);
  await assertRefused(read(page(`<clipPath id="c">${SQUARE}</clipPath>${line}`)), "empty", /1 open path/);
});

Deno.test("clipping that cannot be applied is named", async () => {
  for (
    const body of [
      `<clipPath id="c"><text>A</text></clipPath>${CLIPPED}`,
      `<rect ${BIG} clip-path="circle()"/>`,
    ]
  ) {
    const { area, warnings } = await read(page(body));
    assert.equal(area, 6400);
    assert.match(warnings.join(), /Clipping.*not applied/);
  }
});

Deno.test("a nested viewport clips, unless its overflow is visible", () =>
  assertAreas([
    [`<svg x="10" y="10" width="20" height="20"><rect ${BIG}/></svg>`, 400],
    [`<svg width="20" height="20" overflow="visible"><rect ${BIG}/></svg>`, 6400],
    [
      `<svg width="20" height="10" viewBox="0 0 10 10" preserveAspectRatio="xMinYMin slice">${SQUARE}</svg>`,
      200,
    ],
    [`<symbol id="s"><rect ${BIG}/></symbol><use href="#s" x="5" width="3" height="4"/>`, 12],
  ]));

Deno.test("font-relative lengths follow the font's size", async () => {
  const square = (side: string, more = "") => `<rect width="${side}" height="${side}" ${more}/>`;
  await assertAreas([
    [square("2em", 'font-size="30"'), 3600],
    [square("1em"), 256],
    [`<g font-size="10"><g style="font-size: 150%">${square("1em", 'font-size="2em"')}</g></g>`, 900],
    [`<g style="font: italic 700 8px/2 serif">${square("4ex")}</g>`, 256],
    [`<g font-size="x-large">${square("1em", 'font-size="nonsense"')}</g>`, 576],
  ]);
  const root = 'width="99mm" height="99mm" viewBox="0 0 99 99" font-size="5"';
  assert.equal((await read(page(square("2rem", 'font-size="30"'), root))).area, 100);
});

Deno.test("CSS overrules the attributes of a shape", async () => {
  await assertAreas([
    [
      `<style>#b{width:40px;height:40px}</style>${SQUARE}<rect id="b" x="50" y="50" width="20" height="20"/>`,
      1700,
    ],
    [`<path d="M0 0h1v1z" style="d: path('M0 0h6v6z')"/>`, 18],
    [`<g style="width: 50px">${SQUARE}</g>`, 100],
  ]);
  assertNear((await read(page('<circle r="1" style="r: 1em; cx: 10%; font-size: 5px"/>'))).box, [
    15,
    -5,
    25,
    5,
  ]);
  const { warnings } = await read(page('<rect width="1" height="1" style="x: calc(1px + 2px)"/>'));
  assert.match(warnings.join(), /not applied: "x: calc/);
});

Deno.test("near-white is paper, and light grey is not", async () => {
  const on = (color: string) => areaOf(`<rect ${BIG} fill="${color}"/><circle cx="50" cy="50" r="20"/>`);
  assertNear([await on("#fefefe"), await on("#fdfcfa"), await on("#eee")], [1257, 1257, 6400], 2.5);
});

Deno.test("a shape that is filled with an image counts as an image", async () => {
  const patterns = [
    '<pattern id="p"><image href="a.png"/></pattern>',
    '<defs><pattern id="q"><use href="#i"/></pattern><pattern id="p" xlink:href="#q"/><image id="i"/></defs>',
  ];
  for (const pattern of patterns) {
    const { area, warnings } = await read(page(`${pattern}<rect ${BIG} fill="url(#p)"/>${SQUARE}`));
    const warning =
      "Not kept: 1 image. Trace an image to cut it, or give a plain fill to a shape that is filled with one.";
    assert.deepEqual([area, warnings], [100, [warning]]);
    await assert.rejects(read(page(`${pattern}<rect ${BIG} fill="url(#p)"/>`)), {
      code: "empty",
      format: "svg",
      message: `The drawing has no closed, visible shapes. ${warning}`,
    });
  }
  await assertAreas([[`<pattern id="p">${SQUARE}</pattern><rect ${BIG} fill="url(#p)"/>`, 6400]]);
});
