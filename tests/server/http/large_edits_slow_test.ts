import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkSyntax, readJson } from "../../../server/http/json_pieces.ts";
import { megabytes, startMeshloom } from "../../bench/server_processes.ts";
import { Caller } from "../caller.ts";
import { TRIANGLE } from "../modelling.ts";
import { runServer } from "../running.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const MEGABYTES = 30;
const fill = (unit: string) => unit.repeat(MEGABYTES * 1e6 / unit.length);

const BODIES: Record<string, () => string> = {
  "cut short": () => `[${fill("{},")}`,
  "wrong at its end": () => `[${fill("[1234567,2345678,3456789],")}oops]`,
  "deeply nested": () => "[".repeat(15e6) + "]".repeat(15e6),
  "no edits": () => `[${fill("{},")}{}]`,
  "too many edits": () => `[${fill(`${JSON.stringify(TRIANGLE)},`)}[]]`,
  "an unknown field": () => `{"op":"addVertex","position":[0,0,0],"junk":[${fill("12345678,")}0]}`,
  "a list with a wrong last item": () => `{"faces":[${fill('"f1z141z3.0.1",')}0],"op":"removeFaces"}`,
  "one string": () => `{"op":"${fill("x")}"}`,
};

Deno.test("a bad body of 30 MB is refused within three times its size", {
  ignore: Deno.build.os !== "linux",
}, async (t) => {
  await using server = await startMeshloom();
  using caller = new Caller(server.http);
  await caller.json("POST /api/rooms/a/edits", TRIANGLE);
  // All bodies are set against this one figure, since garbage from one would hide what the next takes.
  const before = megabytes(server.pid, "now");
  async function assertCheap(status: number, route: string, body: Uint8Array | ReadableStream) {
    const response = await fetch(server.http + route, { method: "POST", body: body as BodyInit });
    assert.equal(response.status, status, await response.text());
    const growth = megabytes(server.pid, "peak") - before;
    assert(growth < 3 * MEGABYTES, `${growth} MB`);
  }
  for (const [name, text] of Object.entries(BODIES)) {
    await t.step(name, () => assertCheap(400, "/api/rooms/a/edits", encode(text())));
  }
  const body = encode(BODIES["cut short"]());
  await t.step("of unknown length", () => assertCheap(400, "/api/rooms/a/edits", new Blob([body]).stream()));
  for (const route of ["versions", "restore", "copy", "prune"]) {
    await t.step(route, () => assertCheap(413, `/api/rooms/a/${route}`, body));
  }
});

Deno.test("large edits of the right form are taken, and a wrong item is named", async () => {
  await using server = await runServer();
  const outline = Array.from({ length: 3000 }, (_, i) => [Math.cos(i / 500), Math.sin(i / 500), 0]);
  const fields = { text: 'a "quoted", [bracketed] \\ text'.repeat(1000), list: Array(9000).fill({}) };
  const edits = [{ outline, op: "addFace" }, Array(500).fill(TRIANGLE), {
    op: "setResource",
    key: "app/a",
    fields,
  }];
  await server.json(
    "POST /api/rooms/a/edits",
    encode(`\ufeff ${JSON.stringify({ op: "batch", edits }, null, 2)}\n`),
  );
  assert.equal((await server.json("GET /api/rooms/a")).faces, 501);
  const wrong = { op: "addFace", outline: [...outline, "x", 5] };
  assert.match(
    await server.refused("400 invalid-input", "POST /api/rooms/a/edits", wrong),
    /outline\.300[01]/,
  );
});

Deno.test("reading in pieces takes and refuses the same texts as JSON.parse", async () => {
  const damage = fc.option(fc.tuple(fc.nat(), fc.constantFrom("", ...'"\\,:[]{} x')));
  await fc.assert(
    fc.asyncProperty(fc.jsonValue({ maxDepth: 3 }), damage, async (value, damage) => {
      const unit = JSON.stringify(value);
      const list = Array(Math.ceil(9000 / unit.length)).fill(unit).join();
      let text = `{"a":[[${list}], ${list}], "b" : ${unit}}`;
      if (damage) {
        // Half of the damage falls near an end, where the large values are cut.
        const at = damage[0] % 2
          ? damage[0] % text.length
          : (text.length + damage[0] % 30 - 15) % text.length;
        text = text.slice(0, at) + damage[1] + text.slice(at + 1);
      }
      const passes = (check: () => unknown) => Promise.resolve().then(check).then(() => true, () => false);
      assert.equal(
        await passes(() => checkSyntax(readJson(encode(text)))),
        await passes(() => JSON.parse(text)),
      );
    }),
    { seed: 18, numRuns: 300 },
  );
});
