import assert from "node:assert/strict";

const read = (path: string) => Deno.readTextFileSync(new URL(`../../../${path}`, import.meta.url));

Deno.test("the reference's table of error codes lists exactly the members of EditErrorCode", () => {
  const declared = [...read("core/mesh/error_code.ts").matchAll(/\| "([a-z-]+)"/g)].map(([, code]) => code);
  const table = read("docs/reference/api.md").split(/^\| `code` .*$/m)[1].split("\n\n")[0];
  const firstCells = table.split("\n").map((row) => row.split("|")[1] ?? "").join();
  const listed = [...firstCells.matchAll(/`([a-z-]+)`/g)].map(([, code]) => code);
  assert.ok(declared.includes("read-only"));
  assert.deepEqual(listed.sort(), declared.sort());
});
