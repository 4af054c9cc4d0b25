import assert from "node:assert/strict";
import { page, read, SQUARE } from "./drawings.ts";

const drawing = (css: string, attributes = "") =>
  read(
    page(
      `${SQUARE}<g class="outer"><a><g id="inner"><polygon id="p" class="a  b" points="20 0 22 0 20 1" ${attributes}/></g></a></g>
    <defs><style>${css}</style></defs>`,
    ),
  );
const isDrawn = async (css: string, attributes?: string) => (await drawing(css, attributes)).area === 101;

Deno.test("rules select by name, class, id and nesting", async () => {
  for (
    const selector of [
      "polygon",
      ".b",
      "#p",
      "polygon.a.b",
      ".x, .a",
      ".outer .a",
      "#inner > *",
      "svg > g polygon",
      ".outer > a g > .a",
      ".outer",
    ]
  ) {
    assert.equal(await isDrawn(`${selector} { fill: none }`), false, selector);
  }
  for (const selector of [".A", ".a.c", "circle.a", ".outer > .a", "#inner .outer .a", "svg > a .a"]) {
    assert.equal(await isDrawn(`${selector} { fill: none }`), true, selector);
  }
});

Deno.test("the cascade: attribute, then rules by specificity and order, then style, then important", async () => {
  assert.equal(await isDrawn(".a{fill:red}", 'fill="none"'), true);
  assert.equal(await isDrawn(".b{fill:red} .a{fill:none}"), false);
  assert.equal(await isDrawn("#p{fill:red} polygon.a.b{fill:none}"), true);
  assert.equal(await isDrawn("#p{fill:red}", 'style="FILL : none ;"'), false);
  assert.equal(await isDrawn(".a{fill:red !important}", 'style="fill:none"'), true);
  assert.equal(await isDrawn(".outer{fill:none}", 'fill="red"'), true);
  assert.equal(await isDrawn(".outer{fill:none}", 'fill="inherit"'), false);
});

Deno.test("comments, fonts, strings and broken declarations do not derail it", async () => {
  assert.equal(await isDrawn("/* .a{fill:none} */ .a{font-family:'x;fill:none'}"), true);
  assert.equal(await isDrawn("@font-face{src:url(data:a;b)} .a{??;fill:/* gone */none}"), false);
});

Deno.test("rules that matter and are not applied are named", async () => {
  assert.match((await drawing("[id]{fill:none}")).warnings.join(), /select by anything but/);
  assert.match(
    (await drawing("@import 'more.css'; @media print{.a{fill:none}}")).warnings.join(),
    /@import.*@media/,
  );
  assert.deepEqual((await drawing("a:hover{cursor:pointer}")).warnings, []);
});
