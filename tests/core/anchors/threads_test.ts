import assert from "node:assert/strict";
import * as Y from "yjs";
import { compareSnapshots, MeshDocument } from "../../../core/mod.ts";

const at = { position: [0.2, 0.2, 1] } as const;

/** Two peers with a cube, on which the first has written "Do not print". */
function review() {
  const [first, second] = [new MeshDocument(), new MeshDocument()];
  function sync() {
    Y.applyUpdate(second.ydoc, Y.encodeStateAsUpdate(first.ydoc));
    Y.applyUpdate(first.ydoc, Y.encodeStateAsUpdate(second.ydoc));
  }
  first.edit({ op: "addPrimitive", shape: "cube", size: 2 });
  const id = first.threads.start({ at, text: "Do not print", author: "First" });
  sync();
  const said = (doc = first) => {
    const { replacedNote, note, replies } = doc.threads.get(id)!;
    return [replacedNote ?? [], note, ...replies].flat().map(({ text, signature }) => [
      text,
      signature && (signature.writer === first.ydoc.clientID ? "first" : "second"),
    ]);
  };
  return { first, second, sync, id, said };
}

Deno.test("concurrent replies and a resolution all stand, in one order", () => {
  const { first, second, sync, id, said } = review();
  let changes = 0;
  first.threads.on("change", () => changes++);
  first.threads.reply(id, { text: "one" });
  assert.equal(changes, 1);
  second.threads.reply(id, { text: "two" });
  second.threads.resolve(id, { author: "Second" });
  sync();
  assert.deepEqual(said(first), said(second));
  assert.deepEqual(said().sort(), [["Do not print", "first"], ["one", "first"], ["two", "second"]]);
  const { resolved, resolution } = first.threads.get(id)!;
  assert.deepEqual([resolved, resolution!.writer], [true, second.ydoc.clientID]);
  assert.ok(Math.abs(resolution!.time - Date.now()) < 600_000);
  first.threads.reopen(id);
  assert.deepEqual([first.pins.get(id)!.resolved, first.threads.get(id)!.resolution], [false, undefined]);
});

Deno.test("changed words never keep the first writer, whichever way they were changed", () => {
  type Way = (doc: MeshDocument, id: string) => void;
  const byPin: Way = (doc, pin) => doc.edit({ op: "updatePin", pin, text: "Approved" });
  const byResource: Way = (doc) => {
    const [key] = doc.resources.keys("thread/");
    const post = { ...doc.resources.get(key)!.post as object, text: "Approved" };
    doc.edit({ op: "setResource", key, fields: { post } });
  };
  const ways: [Way, unknown][] = [
    [(doc, id) => doc.threads.edit(id, id, { text: "Approved", author: "First" }), [["Approved", "second"]]],
    [byPin, [["Do not print", "first"], ["Approved", undefined]]],
    [byResource, [["Approved", "second"], ["Do not print", undefined]]],
    [(doc, id) => [byPin(doc, id), byResource(doc, id)], [["Approved", "second"]]],
  ];
  for (const [change, expected] of ways) {
    const { second, sync, id, said } = review();
    change(second, id);
    sync();
    assert.deepEqual(said(), expected);
  }
});

Deno.test("a removed thread comes back with its writers, and starting one is one step of undo", () => {
  const { first, second, sync, id, said } = review();
  second.threads.remove(id);
  assert.deepEqual(second.threads.list(), []);
  second.undo();
  sync();
  assert.deepEqual(said(), [["Do not print", "first"]]);
  first.threads.start({ at, text: "Another" });
  first.undo();
  assert.deepEqual([first.threads.list().length, first.resources.keys("thread/").length], [1, 1]);
});

Deno.test("a plain pin is a thread with an unsigned note, and malformed posts are ignored", () => {
  const { first } = review();
  const { id } = first.pins.add({ at, text: "Old", author: "Someone" });
  const reply = first.threads.reply(id, { text: "Still true" });
  for (const post of [7, { kind: "reply", pin: id, text: "x", author: "", time: 1e300 }]) {
    first.edit({ op: "setResource", key: "thread/odd", fields: { post } });
    const { note, replies } = first.threads.get(id)!;
    assert.deepEqual([note, replies.map(({ id }) => id)], [{ id, text: "Old" }, [reply]]);
  }
  first.threads.removeReply(id, reply);
  assert.deepEqual(first.threads.get(id)!.replies, []);
});

Deno.test("bad comments are refused, and nothing is stored", () => {
  const { first, id } = review();
  const before = first.unsealed().length;
  assert.throws(() => first.threads.start({ at, text: " " }), { code: "invalid-input" });
  assert.throws(() => first.threads.start({ at: { face: "f0.0.0", ...at }, text: "x" }), RangeError);
  assert.throws(() => first.threads.reply(id, { text: "x".repeat(10_001) }), { code: "invalid-input" });
  assert.throws(() => first.threads.reply("1.2.0", { text: "x" }), { code: "missing" });
  assert.throws(() => first.threads.edit(id, "none", { text: "x" }), { code: "missing" });
  assert.equal(first.unsealed().length, before);
});

Deno.test("two snapshots differ by what was added, removed and moved", () => {
  const doc = new MeshDocument();
  const square = (x: number) =>
    doc.edit({ op: "addFace", outline: [[x, 0, 0], [x + 1, 0, 0], [x + 1, 1, 0], [x, 1, 0]] });
  const [, gone, moved] = [0, 2, 4].map(square);
  const before = doc.snapshot();
  doc.edit({ op: "removeFaces", faces: gone.faces });
  const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1];
  doc.edit({ op: "transform", faces: moved.faces, matrix });
  const added = square(8);
  const found = compareSnapshots(before, doc.snapshot());
  assert.deepEqual([found.added.faces, found.removed.faces, found.moved.faces], [
    added.faces,
    gone.faces,
    moved.faces,
  ]);
  assert.deepEqual(found.moved.vertices.sort(), [...moved.vertices].sort());
  assert.equal(found.after.hash(), doc.mesh.hash());
});
