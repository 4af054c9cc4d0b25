import assert from "node:assert/strict";
import { area } from "../../../../core/geometry/outline.ts";
import { assertNear } from "../../geometry/sample_shapes.ts";
import { areaOf, assertRefused, page, read } from "./drawings.ts";

const box = (x: number, y: number, side: number, paint = "") =>
  `<rect x="${x}" y="${y}" width="${side}" height="${side}" ${paint}/>`;
const CUT = 'fill="none" stroke="red"';
const areasOf = async (...shapes: string[]) => (await read(page(shapes.join("")))).regions.map(area);

Deno.test("filled shapes that overlap become one face, and the reader says so", async () => {
  const { area, holes, warnings } = await read(page(box(0, 0, 10) + box(5, 5, 10, 'fill="red"')));
  assert.deepEqual([area, holes], [175, [0]]);
  assert.match(warnings.join(), /Merged 2 filled shapes.*colors of the shapes/);
});

Deno.test("white is paper: it erases what is beneath, and not what is above", async () => {
  const shapes = [
    box(-50, -50, 100, 'fill="#FFF"'),
    box(0, 0, 10),
    box(2, 2, 6, 'fill="white"'),
    box(4, 4, 2),
  ];
  assert.deepEqual(await areasOf(...shapes), [64, 4]);
  assert.match((await read(page(shapes.join("")))).warnings.join(), /2 white shapes as bare paper/);
  assert.equal(await areaOf(shapes.join(""), { keepWhite: true }), 10_000);
  assert.deepEqual(await areasOf(shapes[2]), [36]);
  assert.deepEqual(await areasOf(shapes[0], box(0, 0, 10, CUT)), [100]);
});

Deno.test("cut lines alternate between part and hole as they nest, in any order", async () => {
  assert.deepEqual(
    await areasOf(box(4, 4, 2, CUT), box(0, 0, 10, CUT), box(2, 2, 6, CUT), box(20, 0, 3, CUT)),
    [64, 4, 9],
  );
});

Deno.test("a cut line makes a hole or a notch in a filled shape, and a part beside it", async () => {
  assert.deepEqual(await areasOf(box(2, 2, 2, CUT), box(0, 0, 10), box(20, 0, 3, CUT)), [96, 9]);
  assert.deepEqual(await areasOf(box(0, 0, 10), box(9, 4, 2, CUT)), [98, 2]);
});

Deno.test("a line that is drawn twice, or round a fill, is one cut", async () => {
  assert.deepEqual(await areasOf(box(0, 0, 10, CUT).repeat(2), box(2, 2, 2, CUT).repeat(2)), [96]);
  assert.deepEqual(await areasOf(box(0, 0, 10), box(0, 0, 10, CUT)), [100]);
  assertNear(await areasOf('<circle r="10"/>', `<path d="M6 8A10 10 0 0 0-6-8A10 10 0 0 0 6 8" ${CUT}/>`), [
    100 * Math.PI,
  ], 1);
  assert.deepEqual((await read(page(`<circle r="10" ${CUT}/><circle r="9.8" ${CUT}/>`))).holes, [1]);
});

Deno.test("parts that share a cut stay two parts", async () => {
  assert.deepEqual(await areasOf(box(0, 0, 10, CUT), box(10, 0, 10, CUT), box(12, 2, 2, CUT)), [100, 96]);
});

Deno.test("a fill on a cut part is an engraving, but one in its hole is a part", async () => {
  const { regions, warnings } = await read(
    page(box(0, 0, 20, CUT) + box(1, 1, 2) + box(10, 10, 8, CUT) + box(12, 12, 3)),
  );
  assert.deepEqual(regions.map(area), [336, 9]);
  assert.match(warnings.join(), /1 filled shape inside cut lines/);
});

Deno.test("a stroke that returns to its start is closed, and pieces join even where they branch", async () => {
  assert.deepEqual(await areasOf(`<polyline points="0 0 4 0 0 3 0 0" ${CUT}/>`), [6]);
  const pieces = `<path d="M0 0h10M0 10h10V0M0 0v10.001" ${CUT}/>`;
  assertNear(await areasOf(pieces), [100], 0.01);
  assertNear(await areasOf(pieces, pieces), [100], 0.01);
  assertNear(await areasOf(pieces, `<path d="M0 0L10 0v-5" ${CUT}/>`), [100], 0.01);
});

Deno.test("a colour is left out however either side spells it", async () => {
  const spellings = [
    "red",
    " RED ",
    "#F00",
    "#ff0000",
    "#ff000080",
    "rgb(255, 0, 0)",
    "rgb(100% 0% 0% / 50%)",
    "hsl(0, 100%, 50%)",
    "hwb(0 0% 0%)",
    "oklch(0.628 0.2577 29.23)",
  ];
  for (const spelling of spellings) {
    assert.equal(
      await areaOf(box(0, 0, 10) + box(20, 0, 3, `fill="${spelling}"`), { excludeColors: ["red"] }),
      100,
      spelling,
    );
    assert.equal(
      await areaOf(box(0, 0, 10) + box(2, 2, 3, CUT), { excludeColors: [spelling] }),
      100,
      spelling,
    );
  }
  const inherited = `<g color="blue">${box(20, 0, 3, 'fill="currentColor"')}</g>`;
  assert.equal(await areaOf(box(0, 0, 10) + inherited, { excludeColors: ["#00f"] }), 100);
});

Deno.test("a shape whose fill is left out is still cut along its stroke", async () => {
  assert.equal(
    await areaOf(box(0, 0, 10, CUT) + box(2, 2, 2, 'stroke="red"'), { excludeColors: ["black"] }),
    96,
  );
});

Deno.test("a colour to leave out that is misspelt or absent is not passed over", async () => {
  await assertRefused(read(page(box(0, 0, 1)), { excludeColors: ["rde"] }), "unsupported", /no color "rde"/);
  const { warnings } = await read(page(box(0, 0, 1, 'fill="#fe0000"')), { excludeColors: ["red"] });
  assert.deepEqual(warnings, ['Nothing was left out for "#ff0000". The drawing has "#fe0000".']);
});

Deno.test("gradients and unknown colours are paint", async () => {
  const { area, warnings } = await read(
    page(box(0, 0, 10, 'fill="url(#shine)"') + box(20, 0, 1, 'fill="var(--part)"')),
  );
  assert.equal(area, 101);
  assert.match(warnings.join(), /Unknown colors.*var\(--part\)/);
});
