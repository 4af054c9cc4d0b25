import assert from "node:assert/strict";
import { editorRoutes } from "../../server/http/editor_routes.ts";

Deno.test("the pages and their assets come from this server alone, under a strict policy", async () => {
  const app = editorRoutes();
  for (const path of ["/", "/r/bracket"]) {
    const page = await app.request(path), policy = page.headers.get("Content-Security-Policy")!;
    assert.match(policy, /default-src 'none'; script-src 'self' 'wasm-unsafe-eval';.*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /'unsafe|\*|https?:/);
    assert.equal(page.headers.get("Referrer-Policy"), "no-referrer");
    const links = [...(await page.text()).matchAll(/(?:src|href)="(.*?)"/g)].map(([, link]) => link);
    assert.deepEqual(links, ["/assets/icon.svg", "/assets/editor.css", "/assets/editor.js"]);
    for (const link of links) assert((await (await app.request(link)).bytes()).length > 100, link);
  }
  assert.equal((await app.request("/assets/main.tsx")).status, 404);
});

Deno.test("an asset is compressed on request, and not sent again while it is unchanged", async () => {
  const app = editorRoutes(), plain = await app.request("/assets/editor.js");
  const packed = await app.request("/assets/editor.js", { headers: { "Accept-Encoding": "gzip, br" } });
  assert.equal(
    await new Response(packed.body!.pipeThrough(new DecompressionStream("gzip"))).text(),
    await plain.text(),
  );
  const again = await app.request("/assets/editor.js", {
    headers: { "If-None-Match": plain.headers.get("ETag")! },
  });
  assert.equal(again.status, 304);
});

Deno.test("allowed origins may frame the editor", async () => {
  const page = await editorRoutes(["https://app.example.com"]).request("/");
  assert.match(page.headers.get("Content-Security-Policy")!, /frame-ancestors https:\/\/app\.example\.com$/);
});
