import assert from "node:assert/strict";
import { readMesh } from "../../../../core/formats/public.ts";
import { centroid, loopsOf, signedArea } from "../../../../core/geometry/outline.ts";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { areaOf, assertRefused, page, PLATES, read, SQUARE } from "./drawings.ts";

for (const [program, text] of Object.entries(PLATES)) {
  Deno.test(`a plate with a hole, as written by: ${program}`, async () => {
    const { area, holes, box, regions, warnings, polygons } = await read(text);
    assertNear(3 * area, 14_057.5, 14);
    assert.deepEqual([holes, warnings], [[1], []]);
    assertNear(box, [-50, -25, 50, 25]);
    assertNear(centroid(regions[0].holes[0]), [-20, 0], 0.01);
    assert.deepEqual(loopsOf(regions[0]).map((loop) => Math.sign(signedArea(loop))), [1, -1]);
    assert.ok(polygons.positions.every((value, i) => i % 3 < 2 || value === 0));
    assert.equal((await readMesh(new TextEncoder().encode(text))).format, "svg");
  });
}

Deno.test("the drawing is not mirrored: its top left is at -x, +y", async () => {
  assert.deepEqual((await read(page(SQUARE, 'width="100mm" height="60mm" viewBox="0 0 100 60"'))).box, [
    -50,
    20,
    -40,
    30,
  ]);
});

Deno.test("the root's size and view box give the scale", async () => {
  const px = 25.4 / 96;
  const sides: [string, number, number?][] = [
    ['width="2in" height="1in" viewBox="0,0,20,10"', 25.4],
    ['width="72pt" height="6pc" viewBox="0 0 10 10"', 25.4],
    ['width="4CM" viewBox="0 0 20 10"', 20],
    ['width="100%" height="40mm" viewBox="0 0 20 10"', 40],
    ['width="100mm" height="50mm"', 10 * px],
    ['width="200" height="100px" viewBox="0 0 20 10"', 100 * px],
    ['width="100%" height="100%" viewBox="0 0 20 10"', 10 * px],
    ['width="40mm" height="20mm" viewBox="0 0 10 10"', 20],
    ['width="40mm" height="20mm" viewBox="0 0 10 10" preserveAspectRatio="xMinYMin slice"', 40],
    ['width="40mm" height="20mm" viewBox="0 0 10 10" preserveAspectRatio="none"', 40, 20],
  ];
  for (const [root, width, height = width] of sides) {
    const { box } = await read(page(SQUARE, root));
    assertNear([box[2] - box[0], box[3] - box[1]], [width, height]);
  }
  const physical = await read(
    page('<rect x="50%" width="1cm" height="20%"/>', 'width="100mm" height="50mm"'),
  );
  assertNear(physical.box, [0, 15, 10, 25]);
});

Deno.test("a drawing in pixels says how large it came out, and takes a dpi", async () => {
  const text = page('<rect x="500" width="96" height="48"/>', "");
  const { box, warnings } = await read(text);
  assertNear(box, [-12.7, -6.35, 12.7, 6.35]);
  assert.match(warnings.join(), /no physical size.*25.4 x 12.7 mm/);
  assert.match((await read(`<!-- Adobe Illustrator -->${text}`)).warnings.join(), /dpi to 72/);
  const atHalf = await read(text, { dpi: 48 });
  assertNear(atHalf.box[2], 25.4);
  assert.deepEqual(atHalf.warnings, []);
  assertNear((await read(PLATES.plain, { dpi: 72 })).box, [-50, -25, 50, 25]);
});

Deno.test("every basic shape and path command has its area", async () => {
  const shapes: [string, number][] = [
    ['<rect width="20" height="10" rx="2"/>', 200 - 4 * (4 - Math.PI)],
    ['<rect width="20" height="10" ry="99"/>', 50 * Math.PI],
    ['<rect width="20" height="10" rx="0" ry="3"/>', 200],
    ['<circle r="5"/>', 25 * Math.PI],
    ['<ellipse rx="8" ry="2"/>', 16 * Math.PI],
    ['<polygon points="0,0 4,0 0-3"/>', 6],
    ['<polyline points="0 0,4 0,0 3"/>', 6],
    ['<path d="M0 0h10v10H0Zl-5 0 0-4z"/>', 110],
    ['<path d="M0 0Q3 6 6 0T12 0z"/>', 24],
    ['<path d="m0 0c0 5 5 5 5 0s5-5 5 0z"/>', 30],
    ['<path d="M0 0a5 5 0 0110 0z"/>', 12.5 * Math.PI],
    ['<path d="M0 0a4 2 90 1 1 0 8a4 2 90 1 1 0-8"/>', 8 * Math.PI],
    ['<path d="M000 000L010 0 1E1 .1e+02\u00a0.0.1e2z"/>', 100],
  ];
  for (const [shape, expected] of shapes) {
    assertNear(await areaOf(shape, { tolerance: 1e-4 }), expected, 0.01);
  }
  assertNear((await read(page('<path d="M0 0a5 5 0 0 1 10 0z"/>'))).box, [0, 0, 10, 5]);
});

Deno.test("curves are flattened to suit their size in millimetres, not in user units", async () => {
  const cornersOf = async (body: string, tolerance?: number) =>
    (await read(page(body), { tolerance })).regions[0].outline.length;
  assert.equal(
    await cornersOf('<circle r="0.01" transform="scale(1000)"/>'),
    await cornersOf('<circle r="10"/>'),
  );
  for (const radius of [0.05, 3, 80, 5000]) {
    assertNear(await areaOf(`<circle r="${radius}"/>`) / (Math.PI * radius ** 2), 1, 0.004);
    assert.ok(await cornersOf(`<circle r="${radius}"/>`) < 500);
  }
  assert.equal(await cornersOf('<circle r="10"/>', 1), 8);
  assertNear(await areaOf('<path d="M0 0a10 10 0 1 0 0.001 0z"/>'), 100 * Math.PI, 1);
  assert.ok(await cornersOf('<path d="M0 0a10 10 0 1 0 0.001 0z"/>') < 100);
});

Deno.test("transforms nest, in order", async () => {
  const boxes: [string, number[]][] = [
    [`<g transform="translate(20,5)"><g transform="scale(2 1) rotate(90)">${SQUARE}</g></g>`, [
      0,
      -15,
      20,
      -5,
    ]],
    [`<g transform="rotate(180, 10, 0)">${SQUARE}</g>`, [10, 0, 20, 10]],
    [`<g transform="skewX(45),translate(1-2)">${SQUARE}</g>`, [-1, -8, 19, 2]],
    [`<g transform="matrix(-1 0 0 1 0 0)skewY(45)">${SQUARE}</g>`, [-10, -20, 0, 0]],
    [`<g transform="scale(9)" style="transform: translateX(5px) rotate(0.5turn)">${SQUARE}</g>`, [
      -5,
      0,
      5,
      10,
    ]],
    [`<g style="transform: scale(2); transform-origin: 10px top">${SQUARE}</g>`, [-10, -20, 10, 0]],
    [
      `<svg x="10" width="40" height="20" viewBox="0 0 10 10" preserveAspectRatio="xMaxYMid">${SQUARE}</svg>`,
      [30, -20, 50, 0],
    ],
  ];
  for (const [body, expected] of boxes) {
    const { box, regions } = await read(page(body));
    assertNear(box, expected);
    assert.ok(signedArea(regions[0].outline) > 0);
  }
});

Deno.test("a use draws its original where it stands, in its own style", async () => {
  const defs =
    `<defs><g id="a">${SQUARE}</g><use id="b" href="#a" x="20"/></defs><symbol id="s" viewBox="0 0 10 10">${SQUARE}</symbol>`;
  assertNear((await read(page(`<use xlink:href="#b" y="5" transform="scale(2)"/>${defs}`))).box, [
    40,
    -30,
    60,
    -10,
  ]);
  assertNear((await read(page(`${defs}<use href="#s" x="1" width="30" height="30"/>`))).box, [1, -30, 31, 0]);
  assert.equal(await areaOf(`${defs}<use href="#a"/><use href="#b" fill="none"/>`), 100);
  assert.equal(await areaOf(`<g display="none"><g id="a">${SQUARE}</g></g><use href="#a"/>`), 100);
});

Deno.test("both fill rules", async () => {
  const nested = (rule: string, inner: string) =>
    areaOf(`<g fill-rule="${rule}"><path d="M0 0h10v10h-10z M2 2${inner}z"/></g>`);
  assert.deepEqual(
    await Promise.all([
      nested("nonzero", "h2v2h-2"),
      nested("nonzero", "v2h2v-2"),
      nested("evenodd", "h2v2h-2"),
    ]),
    [100, 96, 96],
  );
  assert.deepEqual((await read(page('<path d="M0 0L10 10V0L0 10z"/>'))).holes, [0, 0]);
});

Deno.test("hidden elements are left out", async () => {
  const big = (attributes = "") => `<rect width="50" height="50" ${attributes}/>`;
  const hidden = [
    big('display="none"'),
    big('visibility="hidden"'),
    big('style="opacity: 0"'),
    big('fill-opacity="0.0"'),
    big('fill="transparent"'),
    big('fill="rgba(1,2,3,0)" stroke="red" stroke-opacity="0"'),
    big('fill="NONE"'),
    `<g display="none">${big('display="inline"')}<text>gone</text></g>`,
    `<g visibility="collapse">${big()}</g>`,
    `<switch>${big('systemLanguage="xx"')}<g/>${big()}</switch>`,
    '<rect width="0" height="50"/><circle/><path/><path d=""/><polygon/>',
    ...["defs", "symbol", "clipPath", "mask", "pattern", "marker", "metadata"].map((name) =>
      `<${name}>${big()}</${name}>`
    ),
  ];
  for (const body of hidden) {
    const { area, warnings } = await read(page(SQUARE + body));
    assert.deepEqual([area, warnings], [100, []], body);
  }
  assert.equal(await areaOf(`<g visibility="hidden">${big('visibility="visible"')}</g>`), 2500);
});

Deno.test("whatever is seen but not kept is named", async () => {
  const { area, warnings } = await read(
    page(`<g mask="url(#m)">${SQUARE}</g><rect x="150" width="1" height="1"/>
    <text>A<tspan>B</tspan></text><text>C</text><image href="photo.png"/>
    <path d="M0 20h5v5" fill="none" stroke="red"/><line x1="30" x2="40" stroke="red"/>
    <use href="parts.svg#a"/><g id="loop"><use href="#loop"/></g>`),
  );
  assert.equal(area, 101);
  const expected = [
    /2 pieces of text/,
    /1 image/,
    /2 open paths/,
    /Masks/,
    /"parts.svg#a", "#loop"/,
    /1 face from beyond/,
  ];
  for (const pattern of expected) assert.match(warnings.join("\n"), pattern);
  await assertRefused(
    read(page("<text>Only words</text>")),
    "empty",
    /no closed, visible shapes.*Convert text to paths/,
  );
});

Deno.test("a value that cannot be read is refused with its element and line", async () => {
  const faults: [string, RegExp][] = [
    ['<rect\nwidth="10,5" height="3"/>', /<rect>: its width is "10,5".*decimal point/],
    ['<circle r="-1"/>', /r is "-1", but should be 0 or more/],
    ['<circle r="3furlong"/>', /unit "furlong"/],
    ['<circle r="1e999"/>', /too large/],
    ['<polygon points="0 0 1 1 2"/>', /pairs of numbers/],
    ['<path d="M0 0L1 NaN"/>', /path data is damaged/],
    ['<path d="M0 0h5v5z 3 4"/>', /Numbers follow Z/],
    ['<path d="L1 1 2 0"/>', /start with M/],
    ['<g transform="translate(1 2 3)"/>', /<g>: its transform/],
    ['<svg viewBox="0 0 0 5"/>', /viewBox/],
  ];
  for (const [body, message] of faults) {
    await assertRefused(read(page(`\n\n${body}`)), "malformed", new RegExp(`^Line 3: .*${message.source}`));
  }
  await assertRefused(
    read(page(SQUARE), { tolerance: 0 }),
    "unsupported",
    /tolerance must be a number above 0/,
  );
  await assertRefused(read(page(SQUARE), { dpi: NaN }), "unsupported", /dpi must be/);
});
