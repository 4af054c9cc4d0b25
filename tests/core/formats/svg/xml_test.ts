import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assertRefused, page, read, SQUARE } from "./drawings.ts";

const withEntities = (entities: string, body: string) => `<!DOCTYPE svg [${entities}]>${page(body)}`;

Deno.test("any encoding, line ending and padding gives the same drawing", async () => {
  const text = (encoding: string) =>
    `<?xml version="1.0" encoding="${encoding}"?>\n${
      page(`<style>.é{fill:none}</style>\n${SQUARE}<circle class="é" r="30"/><circle class="è" r="0"/>`)
    }`;
  const files = [
    Buffer.from(`\ufeff${text("UTF-8")}`),
    Buffer.from(`\ufeff${text("UTF-16")}`, "utf16le"),
    Buffer.from(text("UTF-8"), "utf16le").swap16(),
    Buffer.from(text("ISO-8859-1"), "latin1"),
    Buffer.from(text("UTF-8"), "latin1"),
    Buffer.from(text("no-such"), "latin1"),
    Buffer.from(`\n  ${text("UTF-8")}\n\x1a`.replaceAll("\n", "\r")),
  ];
  for (const bytes of files) assert.equal((await read(bytes)).area, 100);
});

Deno.test("a prefix for SVG's namespace, or no namespace at all, makes no difference", async () => {
  const size = 'width="10mm" viewBox="0 0 10 10"';
  assert.equal(
    (await read(
      `<s:svg xmlns:s="http://www.w3.org/2000/svg" ${size}><s:rect width="2" height="3"/><x:rect width="9" height="9"/></s:svg>`,
    )).area,
    6,
  );
  assert.equal(
    (await read(`<svg ${size}><defs><rect id="r" width="2" height="3"/></defs><use xlink:href="#r"/></svg>`))
      .area,
    6,
  );
});

Deno.test("internal entities expand, and external ones are never loaded", async () => {
  const entities =
    `<!-- <!ENTITY side "9"> --><!ENTITY one "&#x31;"><!ENTITY side '&one;&#48;'><!ENTITY more SYSTEM "more.xml">`;
  const { area, warnings } = await read(
    withEntities(entities, '<rect width="&side;" height="&side;"/>&more;'),
  );
  assert.deepEqual([area, warnings], [100, ["Not kept: external entities, which are never loaded."]]);
  await assertRefused(
    read(withEntities("<!ENTITY part \"<circle r='1'/>\">", "&part;")),
    "unsupported",
    /holds elements/,
  );
});

Deno.test("entity expansion is bounded, however it is nested or repeated", async () => {
  for (const seed of ["ha", ""]) {
    const levels = Array.from({ length: 12 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join(
      "",
    );
    await assertRefused(
      read(withEntities(`<!ENTITY e0 "${seed}">${levels}`, "&e12;")),
      "too-large",
      /expands too far/,
    );
  }
  await assertRefused(
    read(withEntities('<!ENTITY a "&b;"><!ENTITY b "&a;">', "&a;")),
    "too-large",
    /expands too far/,
  );
  await assertRefused(
    read(withEntities(`<!ENTITY a "${"x".repeat(50_000)}">`, "&a;".repeat(1000))),
    "too-large",
    /expands too far/,
  );
});

Deno.test("damaged XML is refused with its line", async () => {
  await assertRefused(read(page(`\n<g>\n${SQUARE}`)), "malformed", /^Line 3: the XML is damaged/);
  await assertRefused(read(page(SQUARE).slice(0, -9)), "malformed", /XML is damaged/);
  await assertRefused(read(page("&constructor;")), "malformed", /undefined entity/);
  await assertRefused(read("<drawing/>"), "malformed", /not SVG: its root element is "drawing"/);
  await assertRefused(read(page("<g>".repeat(5000) + "</g>".repeat(5000))), "too-large", /nest over 256/);
});
