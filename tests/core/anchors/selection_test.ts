import assert from "node:assert/strict";
import { toBase64 } from "lib0/buffer";
import { applyAwarenessUpdate, Awareness, encodeAwarenessUpdate } from "y-protocols/awareness";
import { decodeSelection, encodeSelection } from "../../../core/anchors/selection/selection_codec.ts";
import type { Elements, PolygonLists, SelectionChange, ShareOptions } from "../../../core/mod.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators } from "../random_edits.ts";
import { documentOf, grid } from "../shapes.ts";
import { reexported } from "./observing.ts";

function listsOf(selection: Elements | undefined) {
  return { vertices: selection?.vertices, edges: selection?.edges, faces: selection?.faces };
}

function showPresence(from: Awareness, to: Awareness): void {
  applyAwarenessUpdate(to, encodeAwarenessUpdate(from, [from.clientID]), "network");
}

/** Two peers with one shape. The left's presence reaches the right at once; edits go only when they are sent. */
function pair(shape: PolygonLists, options?: ShareOptions) {
  const [left, right] = [1, 2].map((id) => {
    const doc = peer(id), awareness = new Awareness(doc.ydoc), selection = doc.selection();
    return { doc, awareness, selection, shared: doc.shareSelection(selection, awareness, options) };
  });
  const { vertices: v, faces: f } = left.doc.import(shape), sent: number[] = [];
  sync(left.doc, right.doc);
  left.awareness.on("update", () => {
    sent.push(JSON.stringify(left.awareness.getLocalState()).length);
    showPresence(left.awareness, right.awareness);
  });
  return {
    left,
    right,
    v,
    f,
    sent,
    [Symbol.dispose]: () => [left, right].forEach(({ awareness }) => awareness.destroy()),
  };
}

Deno.test("a selection is a set that follows edits and tells the difference", () => {
  const { doc, v, f } = documentOf(grid(2)), changes: SelectionChange[] = [];
  const selection = doc.selection({
    vertices: [v[8]],
    edges: [[v[1], v[0]], [v[0], v[1]]],
    faces: [f[0], f[0]],
  });
  selection.on("change", (change) => changes.push(change));
  assert.deepEqual([selection.size, selection.has([v[1], v[0]]), selection.has(f[1])], [3, true, false]);
  doc.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 1] });
  const { faces, vertices: [m] } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual(changes, [{
    added: { vertices: [], edges: [[v[0], m], [v[1], m]], faces },
    removed: { vertices: [], edges: [[v[0], v[1]]], faces: [f[0]] },
  }]);
  selection.remove({ faces: [faces[0]], edges: [[m, v[0]]] });
  selection.add({ faces: [f[5]] });
  assert.deepEqual(listsOf(selection), { vertices: [v[8]], edges: [[v[1], m]], faces: [f[5], faces[1]] });
  selection.set({ faces: [f[5]] });
  selection.set({ faces: [f[5]] });
  assert.deepEqual([selection.size, changes.length], [1, 4]);
  assert.throws(
    () => selection.add({ faces: [f[1], v[0]] }),
    /TypeError.*faces\.1: expected the id of a face/,
  );
  selection.clear();
  assert.equal(selection.size, 0);
});

Deno.test("two selected vertices that merge count once, and part again by undo", () => {
  const { doc, v } = documentOf(grid(3)), selection = doc.selection({ vertices: [v[5], v[6]] });
  doc.edit({ op: "collapseEdge", edge: [v[5], v[6]] });
  assert.deepEqual(selection.vertices, [v[5]]);
  doc.undo();
  assert.deepEqual(selection.vertices, [v[5], v[6]]);
});

Deno.test("what was removed is selected again after an undo, unless the selection was set meanwhile", () => {
  const { doc, f } = documentOf(grid(2)), selection = doc.selection({ faces: [f[0]] });
  doc.edit({ op: "removeFaces", faces: [f[0]] });
  doc.undo();
  assert.deepEqual(selection.faces, [f[0]]);
  doc.redo();
  selection.clear();
  doc.undo();
  assert.deepEqual(selection.faces, []);
});

Deno.test("a peer sees another's selection in terms of its own mesh, whichever of them is ahead", () => {
  using room = pair(grid(2));
  const { left, right, v, f } = room, heard: number[] = [];
  right.shared.on("change", ({ peer }) => heard.push(peer));
  left.selection.set({ faces: [f[0]] });
  const split = right.doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  assert.deepEqual([right.shared.peers.get(1)?.faces, heard], [split.faces, [1, 1]]);

  const { vertices } = left.doc.edit({ op: "splitEdge", edge: [v[7], v[8]] });
  left.selection.add({ vertices });
  assert.deepEqual(right.shared.peers.get(1)?.vertices, []);
  sync(left.doc, right.doc);
  assert.deepEqual(listsOf(right.shared.peers.get(1)), { vertices, edges: [], faces: split.faces });
  assert.deepEqual(listsOf(right.shared.peers.get(1)), listsOf(left.selection));

  heard.length = 0;
  left.selection.destroy();
  assert.deepEqual([right.shared.peers.size, heard], [0, [1]]);
});

Deno.test("a shared selection agrees after random remeshing by both, and after a re-import", () => {
  using room = pair(grid(4));
  const { left, right, v, f } = room, random = new Random(2);
  left.selection.set({ faces: [f[10], f[11], f[20]], edges: [[v[6], v[7]]], vertices: [v[18]] });
  for (let step = 0; step < 40; step++) {
    for (const { doc } of [left, right]) randomEdit(doc, random, Object.values(remeshingGenerators));
    sync(left.doc, right.doc);
    assert.deepEqual(right.shared.peers.get(1)?.faces ?? [], left.selection.faces);
  }
  const { faces } = left.doc.import(grid(4), { replace: true });
  left.selection.set({ faces: [faces[3]] });
  sync(left.doc, right.doc);
  const again = right.doc.import(reexported(grid(4), ([x, y]) => [2 * x, 2 * y, 0]), { replace: true });
  sync(left.doc, right.doc);
  assert.deepEqual(right.shared.peers.get(1)?.faces, [again.faces[28]]);
});

Deno.test("a large selection is small in presence, and edits do not send it again", () => {
  using room = pair(grid(60));
  const { left, right, f, sent } = room,
    random = new Random(4),
    { splitEdge, flipEdge } = remeshingGenerators;
  left.selection.set({ faces: f });
  for (let step = 0; step < 30; step++) randomEdit(right.doc, random, [splitEdge, flipEdge]);
  sync(left.doc, right.doc);
  assert.deepEqual(left.selection.faces, left.doc.mesh.faces().sort());
  assert.deepEqual(right.shared.peers.get(1)?.faces, left.selection.faces);
  assert.ok(sent.length === 1 && sent[0] < 100, `${sent}`);

  // Without the lineage, a newcomer needs the present ids.
  const sealer = new Sealer();
  sealer.sealInTurn(left.doc);
  sealer.compact(0);
  send(sealer.doc, left.doc);
  const newcomer = replayed(sealer.doc), awareness = new Awareness(newcomer.ydoc);
  showPresence(left.awareness, awareness);
  const shown = newcomer.shareSelection(newcomer.selection(), awareness).peers.get(1);
  awareness.destroy();
  assert.deepEqual([shown?.faces, left.selection.size], [left.selection.faces, left.doc.mesh.faceCount]);
});

Deno.test("destroying a document ends its sharing", () => {
  using room = pair(grid(2));
  const { left, right, f } = room;
  left.selection.set({ faces: [f[0]] });
  assert.equal(right.shared.peers.size, 1);
  left.doc.destroy();
  assert.equal(right.shared.peers.size, 0);
});

Deno.test("a selection that does not fit is shared in part, and says so", () => {
  using room = pair(grid(20), { limit: 300 });
  const { left, right, sent } = room;
  left.selection.set({ edges: left.doc.mesh.edges() });
  const { partial, edges } = right.shared.peers.get(1)!;
  assert.ok(partial && edges.length > 20 && edges.every((edge) => left.selection.has(edge)));
  assert.ok(sent[0] < 350);
});

Deno.test("any half of 100,000 faces fits into presence whole, and reads back", () => {
  const random = new Random(6);
  const faces = Array.from({ length: 100_000 }, (_, i) => `fzzzz.0.${i.toString(36)}`).filter(() =>
    random.chance(0.5)
  );
  const { elements, partial } = encodeSelection({ vertices: [], edges: [], faces }, 20_000);
  assert.deepEqual([partial, decodeSelection(elements)], [false, new Set(faces)]);
});

Deno.test("garbage in presence shows as no selection", () => {
  using room = pair(grid(2));
  const { left, right, v, f } = room, random = new Random(8);
  const billionFaces = toBase64(Uint8Array.of(1, 0, 1, 1, 0, 0, 0, 2, 0, 255, 255, 255, 255, 3, 0, 0));
  for (
    const garbage of [7, "text", [], { elements: 5 }, { elements: "%%%" }, { elements: "" }, {
      elements: billionFaces,
    }]
  ) {
    left.selection.set({ faces: [f[0]] });
    assert.equal(right.shared.peers.size, 1);
    left.awareness.setLocalStateField("selection", garbage);
    assert.equal(right.shared.peers.size, 0);
  }
  const { elements } = encodeSelection(
    { vertices: [v[1]], edges: [[v[0], v[4]]], faces: [f[0], f[2], f[7]] },
    1000,
  );
  for (let i = 0; i < 300; i++) {
    const at = random.below(elements.length);
    const mutated = elements.slice(0, at) + random.pick([..."ABCQgw/+19"]) + elements.slice(at + 1);
    left.awareness.setLocalStateField("selection", { elements: mutated });
    assert.ok(right.shared.peers.get(1)?.faces.every((face) => right.doc.mesh.hasFace(face)) ?? true);
  }
});
