import assert from "node:assert/strict";
import * as fc from "fast-check";
import { EntryList } from "../../../server/rooms/entry_list.ts";

Deno.test("entries of any size come back whole, and views outlive growth and compaction", async () => {
  const sizes = fc.array(fc.oneof(fc.nat(60), fc.constantFrom(4096, 4097, 20_000)), { maxLength: 80 });
  await fc.assert(
    fc.property(sizes, fc.nat(80), (sizes, gone) => {
      const entries = sizes.map((size, i) => new Uint8Array(size).fill(i + 1)), list = new EntryList();
      const views = entries.map((entry, i) => (list.push(entry), list.at(i))), rest = list.from(gone);
      rest.push(Uint8Array.of(255));
      assert.deepEqual(views, entries);
      assert.deepEqual(
        Array.from({ length: rest.length }, (_, i) => rest.at(i)),
        [...entries.slice(gone), Uint8Array.of(255)],
      );
    }),
    { seed: 1 },
  );
});
