import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { assertRefused } from "../assertions.ts";
import { peer, replayed, Sealer, sync } from "../network.ts";

const set = (
  fields: Record<string, string | number | null | number[]>,
  key = "app/order",
) => ({ op: "setResource", key, fields } as const);

Deno.test("concurrent changes of different fields all stand, the later of one field wins, and its writer is known", () => {
  const a = peer(1), b = peer(2), heard: string[][] = [];
  a.edit(set({ copies: 1, colour: "red", size: [1, 2] }));
  sync(a, b);
  a.on("resources", (keys) => heard.push(keys));
  a.edit(set({ copies: 2, colour: "blue" }));
  b.edit([set({ copies: 3, size: null }), set({ done: 1 }, "other")]);
  sync(a, b);
  for (const { resources } of [a, b]) {
    assert.deepEqual([resources.get("app/order"), resources.keys("app/")], [{ colour: "blue", copies: 3 }, [
      "app/order",
    ]]);
    assert.deepEqual(["colour", "copies", "size"].map((field) => resources.writerOf("app/order", field)), [
      1,
      2,
      undefined,
    ]);
  }
  assert.deepEqual(heard, [["app/order"], ["app/order", "other"]]);
});

Deno.test("resources are undone with the rest of their edit, unless someone has changed them", () => {
  const a = peer(1), b = peer(2);
  a.edit(set({ copies: 1 }));
  a.edit([{ op: "addVertex", position: [0, 0, 0] }, { op: "removeResource", key: "app/order" }]);
  a.undo();
  assert.deepEqual([a.mesh.vertexCount, a.resources.get("app/order")], [0, { copies: 1 }]);
  sync(a, b);
  b.edit(set({ copies: 5 }));
  sync(a, b);
  assert.throws(() => a.undo(), { code: "undo-conflict" });
  assert.deepEqual(a.resources.get("app/order"), { copies: 5 });
});

Deno.test("a checkpoint keeps resources, and a refused edit leaves the document at version 1", () => {
  const a = peer(1), sealer = new Sealer();
  assertRefused(a, set({ text: "x".repeat(1_000_000) }), "too-large", /"text" takes 1000002 characters/);
  assertRefused(a, { op: "removeResource", key: "none" }, "missing", /no resource "none"/);
  assertRefused(a, set({ count: NaN }), "invalid-input", /fields.count/);
  assert.deepEqual([a.canEdit(set({ copies: 1 })), bindingOf(a).state.version], [true, 1]);
  a.edit(set({ copies: 1 }));
  sealer.sealInTurn(a);
  for (let i = 0; i < 2; i++) sealer.compact(0);
  const { resources } = replayed(sealer.doc);
  assert.deepEqual([resources.get("app/order"), resources.writerOf("app/order", "copies")], [
    { copies: 1 },
    1,
  ]);
});
