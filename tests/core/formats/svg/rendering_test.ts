import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FormatError } from "../../../../core/formats/public.ts";
import { signedDistance } from "../../../../core/geometry/outline_queries.ts";
import { chromiumPath, launchChromium } from "../../../browser.ts";
import { between } from "../../geometry/sample_shapes.ts";
import { page, read } from "./drawings.ts";

/** Fills a template's gaps with generated text. */
const spell = (strings: TemplateStringsArray, ...gaps: fc.Arbitrary<unknown>[]) =>
  fc.tuple(...gaps).map((values) => String.raw(strings, ...values));
const listOf = (item: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(" "));
const number = (min: number, max: number) => between(min, max).map((value) => value.toFixed(2));
const pick = fc.constantFrom;

const at = number(-50, 50), size = number(10, 70), xy = spell`${at} ${at}`;
const length = fc.oneof(size, spell`${number(5, 30)}%`, spell`${number(3, 15)}mm`);
const command = fc.oneof(
  spell`${pick("L", "l", "T", "t", "M", "m")}${xy}`,
  spell`${pick("H", "h", "V", "v")}${at}`,
  spell`${pick("Q", "q", "S", "s")}${xy},${xy}`,
  spell`${pick("C", "c")}${xy} ${xy} ${xy}`,
  spell`${pick("A", "a")}${size} ${size} ${at} ${pick("00", "01", "10", "11")}${xy}`,
  pick("z"),
);
const step = fc.oneof(
  spell`translate(${xy})`,
  spell`rotate(${number(-180, 180)} ${xy})`,
  spell`scale(${pick(-1, 0.5, 1.5)},${number(0.5, 1.5)})`,
  spell`skew${pick("X", "Y")}(${at})`,
);
const style = spell`transform="${listOf(step, 0, 2)}" ${
  pick(
    "",
    "",
    'fill="white"',
    'fill="black"',
    'fill-rule="evenodd"',
    'class="a"',
    'class="b"',
    'style="fill:#000"',
  )
}`;
const shape = fc.oneof(
  spell`<path ${style} d="M${xy} ${listOf(command, 2, 8)}"/>`,
  spell`<rect ${style} x="${at}" y="${at}" width="${length}" height="${length}" ${
    pick("rx", "ry")
  }="${size}"/>`,
  spell`<circle ${style} cx="${at}" r="${length}"/>`,
  spell`<ellipse ${style} cy="${at}" rx="${length}" ry="${length}"/>`,
  spell`<${pick("polygon", "polyline")} ${style} points="${listOf(xy, 3, 7)}"/>`,
);
const ratio = pick("none", "xMidYMid", "xMinYMax", "xMaxYMin slice");
const port = spell`overflow="visible" viewBox="${xy} 90 60" preserveAspectRatio="${ratio}"`;
const item = fc.oneof(
  shape,
  spell`<g ${style}>${listOf(shape, 1, 2)}</g>`,
  spell`<svg x="${at}" width="${length}" height="${length}" ${port}>${shape}</svg>`,
  spell`<use ${style} href="#${pick("g", "s")}" x="${at}" y="${at}" width="${length}" height="${length}"/>`,
);
const body = spell`<style>.a{fill-rule:evenodd} g>.b{fill:#fff} .b .a{display:none}</style>
  <defs><g id="g">${shape}</g></defs><symbol id="s" ${port}>${shape}</symbol><circle r="20"/>${
  listOf(item, 1, 4)
}`;

/** Runs in the page: how dark the middle pixel of each 10 x 10 cell is. */
async function render(text: string) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const context = new OffscreenCanvas(400, 400).getContext("2d", { willReadFrequently: true })!;
  context.fillStyle = "white";
  context.fillRect(0, 0, 400, 400);
  context.drawImage(image, 0, 0, 400, 400);
  const { data } = context.getImageData(0, 0, 400, 400);
  return Array.from(
    { length: 1600 },
    (_, i) => 255 - data[4 * (400 * (10 * Math.floor(i / 40) + 5) + 10 * (i % 40) + 5)],
  );
}

Deno.test(
  "random drawings are material exactly where Chromium paints them",
  { ignore: !chromiumPath },
  async () => {
    const browser = await launchChromium();
    try {
      const tab = await browser.newPage();
      for (const text of (await fc.sample(body, { seed: 6, numRuns: 60 })).map((each) => page(each))) {
        const { regions } = await read(text).catch((error) => {
          if (error instanceof FormatError && error.code === "empty") return { regions: [] };
          throw error;
        });
        (await tab.evaluate(render, text)).forEach((darkness, i) => {
          const point = [5 * (i % 40) + 2.75 - 100, 100 - 5 * Math.floor(i / 40) - 2.75] as const;
          const distance = Math.min(...regions.map((region) => signedDistance(region, point)));
          if (Math.abs(distance) > 0.75) assert.equal(distance < 0, darkness > 127, `At ${point} in ${text}`);
        });
      }
    } finally {
      await browser.close();
    }
  },
);
