import assert from "node:assert/strict";
import { assertRefused, page, read } from "./drawings.ts";

const many = (count: number, each: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => each(i)).join("");
const multiplied = (seed: string) =>
  page(
    `<defs><g id="g0">${seed}</g>${
      many(20, (i) => `<g id="g${i + 1}">${`<use href="#g${i}"/>`.repeat(10)}</g>`)
    }</defs><use href="#g20"/>`,
  );

Deno.test("clones of clones are bounded, whether or not they draw anything", async () => {
  await assertRefused(
    read(multiplied(`<g class="${"x".repeat(1000)}"/>`)),
    "too-large",
    /clones and style rules/,
  );
  await assertRefused(read(multiplied('<circle r="90"/>')), "too-large", /million corners/);
  const chain = many(1000, (i) => `<use id="u${i}" href="#u${i + 1}"/>`);
  await assertRefused(read(page(chain)), "too-large", /clones nest/);
});

Deno.test("a scribble with millions of crossings is refused before it is clipped", async () => {
  const points = many(5001, (i) => `${90 * Math.cos(i * 3.1)},${90 * Math.sin(i * 3.1)} `);
  await assertRefused(read(page(`<polygon points="${points}"/>`)), "too-large", /cross or crowd/);
});

Deno.test("a sheet with 900 holes is well within the bounds, cut or painted", async () => {
  const holes = (paint: string) =>
    many(900, (i) => `<circle cx="${i % 30 * 3 + 2}" cy="${Math.floor(i / 30) * 3 + 2}" r="1" ${paint}/>`);
  for (const paint of ['fill="none" stroke="red"', 'fill="white"']) {
    assert.deepEqual((await read(page(`<rect width="95" height="95"/>${holes(paint)}`))).holes, [900]);
  }
});
