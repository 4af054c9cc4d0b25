import assert from "node:assert/strict";
import { copyUpTo } from "../../../client/updates.ts";
import { MeshDocument } from "../../../core/mod.ts";
import { parseEditId, Reissue } from "../../../core/protocol.ts";
import { assertSameShape } from "../edits/case_steps.ts";
import { peer, replayed, sync } from "../network.ts";
import { Random } from "../random.ts";
import { allGenerators } from "../random_edits.ts";
import { grid } from "../shapes.ts";

function reissued(doc: MeshDocument, first: string) {
  const reissue = new Reissue(doc, [parseEditId(first)]);
  const moved = new MeshDocument(copyUpTo(doc.ydoc, reissue.cuts));
  return { moved, edits: reissue.into(moved) };
}

Deno.test("edits of every kind, undos and other authors' included, make the same shape under new ids", () => {
  const generators = allGenerators();
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed);
    const docs = [peer(7000 + seed), peer(0xf000_0000 + seed)];
    docs[0].import(grid(4));
    const first = docs[0].edit({ op: "addVertex", position: [9, 9, 9] }).id;
    for (const doc of docs) {
      sync(...docs);
      for (let made = 0; made < 12;) {
        const edit = random.pick(generators)(doc.mesh, random);
        if (!edit || !doc.canEdit(edit)) continue;
        doc.edit(edit);
        if (++made % 4 === 0) doc.undo();
        if (made % 8 === 0) doc.redo();
      }
    }
    const { moved, edits } = reissued(docs[1], first);
    assert.equal(edits.size, 33);
    for (const [id, newId] of edits) {
      assert.deepEqual(
        moved.outcome(newId).status,
        docs[1].outcome(id).status,
        `seed ${seed}: ${moved.outcome(newId).reason}`,
      );
    }
    assertSameShape(moved.mesh, docs[1].mesh);
    assert.equal(replayed(moved).mesh.hash(), moved.mesh.hash());
  }
});

Deno.test("a pin keeps its face and its changes under new ids, and its text stays as it was", () => {
  for (const author of [parseInt("abc123", 36), parseInt("vbc123", 36), parseInt("fbc123", 36)]) {
    const doc = peer(author);
    const { id, faces: [face] } = doc.edit({ op: "addFace", outline: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] });
    const pin = doc.pins.add({ at: { face, position: [0.2, 0.2, 0] }, text: "First" });
    doc.pins.update(pin.id, { text: `See ${face} here` });
    const { moved } = reissued(doc, id);
    const [{ text, anchor }] = moved.pins.list();
    assert.deepEqual([text, anchor.targets, anchor.foundBy], [`See ${face} here`, moved.mesh.faces(), "id"]);
  }
});
