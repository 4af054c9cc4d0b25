import assert from "node:assert/strict";
import * as Y from "yjs";
import { appendEntry } from "../../../core/document/pages.ts";
import { checkpointOf } from "../../../core/document/internals.ts";
import { type FaceId, type MeshDocument, MissingHistoryError, type Vec3 } from "../../../core/mod.ts";
import { decodeEntry } from "../../../core/protocol.ts";
import { assertNear, assertThrowsCleanly } from "../assertions.ts";
import { matrixOf, moving, turning } from "../motions.ts";
import { peer, replayed, Sealer, send, sync } from "../network.ts";
import { dot } from "../shape_checker.ts";
import { grid } from "../shapes.ts";

const UP: Vec3 = [0, 0, 1];
const RIGHT: Vec3 = [1, 0, 0];

/** Ann and Bob share a cube of size 2, and go offline. `merge` seals their work, Bob's first if `bobFirst`. */
function cubeRoom(bobFirst = false, preferVersion: 1 | 2 = 2) {
  const [ann, bob] = [1, 2].map((id) => peer(id, { preferVersion }));
  const sealer = new Sealer();
  ann.edit({ op: "addPrimitive", shape: "cube", size: 2 });
  sealer.sealInTurn(ann, bob);
  const facing = (way: Vec3) => ann.mesh.faces().find((face) => dot(ann.mesh.normal(face), way) > 0.9)!;
  const merge = () => bobFirst ? sealer.sealInTurn(bob, ann) : sealer.sealInTurn(ann, bob);
  return { ann, bob, sealer, merge, top: facing(UP), side: facing(RIGHT) };
}

/** Raises a face by 1, insets it and raises it by 1 again. On the top of the cube that adds a volume of 5. */
function buildTower(doc: MeshDocument, face: FaceId): string[] {
  const first = doc.edit({ op: "extrude", faces: [face], distance: 1 });
  const second = doc.edit({ op: "inset", faces: [first.faces[0]], distance: 0.5 });
  const inner = doc.mesh.faces().find((face) => Math.abs(doc.mesh.area(face) - 1) < 1e-9)!;
  return [first.id, second.id, doc.edit({ op: "extrude", faces: [inner], distance: 1 }).id];
}

function assertSolid({ mesh }: MeshDocument, volume: number): void {
  assert.deepEqual(mesh.check(), []);
  assert.deepEqual(mesh.edges().filter((edge) => mesh.facesOfEdge(edge).length < 2), []);
  assertNear(mesh.volume(), volume);
}

for (const bobFirst of [false, true]) {
  const order = bobFirst ? "removed by a later delete" : "skipped after a delete";

  Deno.test(`a tower that is ${order} is one conflict, and each resolution can be undone`, () => {
    const { ann, bob, merge, top } = cubeRoom(bobFirst);
    let events = 0;
    ann.on("conflicts", () => events++);
    const cause = ann.edit({ op: "removeFaces", faces: ann.mesh.faces() }).id;
    const edits = buildTower(bob, top);
    const seen = bob.mesh.hash();
    merge();
    const [conflict, ...more] = ann.conflicts.list();
    assert.deepEqual(
      [conflict.edits, conflict.last, conflict.cause, conflict.kind, more, events],
      [edits, edits[2], cause, bobFirst ? "removed" : "skipped", [], 1],
    );
    assert.equal(ann.asSeenBy(conflict.last).mesh.hash(), seen);
    for (const keep of ["theirs", "mine", "both"] as const) {
      const before = ann.unsealed().length;
      ann.conflicts.resolve(conflict.id, keep);
      assert.deepEqual([ann.conflicts.list(), ann.unsealed().length], [[], before + 1]);
      assertSolid(ann, keep === "theirs" ? 0 : 13);
      assert.equal(ann.mesh.hash() === seen, keep === "mine");
      ann.undo();
      assert.deepEqual([ann.conflicts.list(), ann.mesh.faceCount], [[conflict], 0]);
    }
    assert.equal(events, 7);
  });

  Deno.test(`work that is ${order} comes back where the part has gone, and other work stays`, () => {
    const { ann, bob, merge, top, side } = cubeRoom(bobFirst);
    ann.edit({ op: "removeFaces", faces: [top] });
    bob.edit({ op: "paint", faces: [top], color: [1, 0, 0] });
    bob.edit({ op: "inset", faces: [top], distance: 0.5 });
    merge();
    ann.edit({ op: "extrude", faces: [side], distance: 1 });
    ann.edit({ op: "transform", faces: ann.mesh.faces(), matrix: matrixOf(turning(RIGHT, 90)) });
    ann.edit({ op: "transform", faces: ann.mesh.faces(), matrix: matrixOf(moving([10, 0, 0])) });
    const [{ id }, ...more] = ann.conflicts.list();
    assert.deepEqual(more, []);
    ann.conflicts.resolve(id, "mine");
    assertSolid(ann, 12);
    const red = ann.mesh.faces().filter((face) => ann.mesh.faceColor(face)?.[0] === 1);
    assertNear(ann.mesh.centroid(red.find((face) => Math.abs(ann.mesh.area(face) - 1) < 1e-9)!), [10, -1, 0]);
  });
}

Deno.test("using mine takes in their split of a shared edge, also once its lineage is pruned", () => {
  for (const isPruned of [false, true]) {
    const { ann, bob, sealer, merge, top, side } = cubeRoom();
    const edge = ann.mesh.edgesOfFace(top).find((edge) => ann.mesh.facesOfEdge(edge).includes(side))!;
    ann.edit({ op: "removeFaces", faces: [top] });
    const [middle] = ann.edit({ op: "splitEdge", edge }).vertices;
    ann.edit({ op: "extrude", faces: [side], distance: 1 });
    buildTower(bob, top);
    merge();
    if (isPruned) sealer.compact(0);
    merge();
    bob.conflicts.resolve(bob.conflicts.list()[0].id, "mine");
    assertSolid(bob, 17);
    assert(bob.mesh.hasVertex(middle));
  }
});

Deno.test("using mine overrides what they built in the same place, and the preview says what", () => {
  const { ann, bob, merge, top } = cubeRoom();
  const corners = ann.mesh.verticesOfFace(top);
  ann.edit({ op: "removeFaces", faces: [top] });
  const lid = ann.edit({ op: "addFace", outline: corners }).faces;
  const theirs = ann.edit({ op: "extrude", faces: lid, distance: 5 }).faces;
  buildTower(bob, top);
  merge();
  const [{ id }] = bob.conflicts.list();
  const preview = bob.conflicts.preview(id);
  assert.deepEqual(preview.theirs.toSorted(), theirs.toSorted());
  assert.equal(Math.max(...preview.mine.positions), 3);
  bob.conflicts.resolve(id, "mine");
  assertSolid(bob, 13);
  assert.equal(bob.mesh.vertexCount, 20);
});

Deno.test("an import that replaces a sphere which it had not seen is a conflict, and the sphere can stay too", () => {
  const { ann, bob, merge } = cubeRoom(true);
  const sphere = bob.edit({ op: "addPrimitive", shape: "sphere" });
  const cause = ann.import({ positions: [[5, 0, 0], [6, 0, 0], [5, 1, 0]], faces: [[0, 1, 2]] }, {
    replace: true,
  });
  merge();
  const [conflict] = bob.conflicts.list();
  assert.deepEqual([conflict.edits, conflict.cause], [[sphere.id], cause.id]);
  bob.conflicts.resolve(conflict.id, "mine");
  assert.deepEqual(bob.mesh.faces().toSorted(), [...sphere.faces, ...cause.faces].toSorted());
});

for (const bobFirst of [false, true]) {
  Deno.test(`moves that an import replaces are one conflict (${bobFirst ? "removed" : "skipped"})`, () => {
    const { ann, bob, merge, top } = cubeRoom(bobFirst);
    const edits = bob.mesh.verticesOfFace(top).map((vertex) => {
      const [x, y] = bob.mesh.position(vertex);
      return bob.edit({ op: "moveVertex", vertex, to: [x, y, 2] }).id;
    });
    const cause = ann.import({ positions: [[5, 0, 0]], faces: [] }, { replace: true }).id;
    merge();
    assert.deepEqual(ann.conflicts.list().map(({ edits, cause }) => [edits, cause]), [[edits, cause]]);
    ann.conflicts.resolve(ann.conflicts.list()[0].id, "mine");
    assertSolid(ann, 12);
  });
}

Deno.test("the part of an edit that was left out comes back, and separate chains stay apart", () => {
  const { ann, bob, merge, top, side } = cubeRoom();
  const left = ann.mesh.faces().find((face) => ann.mesh.normal(face)[0] < -0.9)!;
  ann.edit({ op: "removeFaces", faces: [side] });
  ann.edit({ op: "removeFaces", faces: [top] });
  const partial = bob.edit({ op: "extrude", faces: [left, side], distance: 1 }).id;
  const skipped = bob.edit({ op: "extrude", faces: [top], distance: 1 }).id;
  merge();
  const conflicts = bob.conflicts.list();
  assert.deepEqual(conflicts.map(({ kind, edits }) => [kind, edits]), [["partial", [partial]], ["skipped", [
    skipped,
  ]]]);
  for (const { id } of conflicts) bob.conflicts.resolve(id, "mine");
  assertSolid(bob, 20);
});

Deno.test("edits that merge, and deletes of work that was seen, make no conflict", () => {
  const { ann, bob, sealer, merge, top, side } = cubeRoom();
  ann.edit({ op: "extrude", faces: [side], distance: 1 });
  buildTower(bob, top);
  merge();
  ann.edit({ op: "removeFaces", faces: ann.mesh.faces() });
  merge();
  assert.deepEqual([ann.conflicts.list(), checkpointOf(sealer.doc).length], [[], 1]);
});

Deno.test("more of a chain that arrives after a resolution opens its conflict again", () => {
  const { ann, bob, sealer, merge, top } = cubeRoom();
  ann.edit({ op: "removeFaces", faces: [top] });
  sealer.sealInTurn(ann);
  bob.edit({ op: "extrude", faces: [top], distance: 1 });
  send(bob, ann);
  const [{ id }] = ann.conflicts.list();
  ann.conflicts.resolve(id, "theirs");
  const later = bob.edit({ op: "extrude", faces: [top], distance: 1 }).id;
  merge();
  assert.deepEqual(ann.conflicts.list().map(({ id, edits }) => [id, edits]), [[id, [later]]]);
  ann.conflicts.resolve(id, "mine");
  assertSolid(ann, 16);
});

Deno.test("two people who both use mine get it once, and no new conflict", () => {
  const { ann, bob, merge, top } = cubeRoom();
  ann.edit({ op: "removeFaces", faces: [top] });
  buildTower(bob, top);
  merge();
  for (const doc of [ann, bob]) doc.conflicts.resolve(doc.conflicts.list()[0].id, "mine");
  merge();
  assertSolid(bob, 13);
  assert.deepEqual(bob.conflicts.list(), []);
});

Deno.test("a conflict outlives compaction past the horizon, beside checkpoints of version 1", () => {
  const { ann, bob, sealer, merge, top } = cubeRoom(false, 1);
  ann.edit({ op: "removeFaces", faces: [top] });
  buildTower(bob, top);
  merge();
  const listed = bob.conflicts.list();
  for (let i = 0; i < 3; i++) {
    ann.edit({ op: "addVertex", position: [i, 9, 9] });
    merge();
    sealer.compact(0);
  }
  const newcomer = replayed(sealer.doc);
  assert.equal(newcomer.outcome(listed[0].last).code, "forgotten");
  assert.deepEqual([newcomer.conflicts.list(), listed.length], [listed, 1]);
  assert.deepEqual(checkpointOf(newcomer).map((bytes) => [bytes[0] >> 2, decodeEntry(bytes).kind]), [
    [1, "appendix"],
    [1, "checkpoint"],
  ]);
  assert.throws(() => newcomer.conflicts.resolve(listed[0].id, "mine"), MissingHistoryError);
  assert.throws(() => newcomer.asSeenBy(listed[0].last), MissingHistoryError);
  newcomer.conflicts.resolve(listed[0].id, "theirs");
  assert.deepEqual(newcomer.conflicts.list(), []);
});

Deno.test("bad input is refused, and a rebuilt version cannot be edited", () => {
  const { ann, bob, merge, top } = cubeRoom();
  ann.edit({ op: "removeFaces", faces: [top] });
  const [first] = buildTower(bob, top);
  merge();
  assertThrowsCleanly(bob, () => bob.conflicts.resolve("none", "mine"), "missing");
  assertThrowsCleanly(bob, () => bob.conflicts.resolve(first, "ours" as "mine"), "invalid-input");
  assert.throws(() => bob.asSeenBy("not an id"), RangeError);
  assert.throws(() => bob.asSeenBy(first, { history: Uint8Array.of(9) }), /not a room's history/);
  const past = bob.asSeenBy(first);
  assertSolid(past, 12);
  assert.equal(past.whyNot({ op: "addVertex", position: [0, 0, 0] })?.code, "read-only");
});

Deno.test("attribute channels come back with the work", () => {
  const { ann, bob, merge, top } = cubeRoom();
  ann.edit({ op: "removeFaces", faces: [top] });
  const { vertices: [vertex] } = bob.edit({ op: "extrude", faces: [top], distance: 1 });
  bob.edit({ op: "setAttributes", channel: "weight", vertices: [vertex], value: 7 });
  bob.edit({ op: "setAttributes", channel: "wear", corners: [[top, vertex]], value: 3 });
  const channels = bob.mesh.toPolygons().channels!.map(({ name }) => name);
  assert.equal(channels.length, 2);
  merge();
  for (const keep of ["mine", "both"] as const) {
    ann.conflicts.resolve(ann.conflicts.list()[0].id, keep);
    assert.deepEqual(ann.mesh.toPolygons().channels?.map(({ name }) => name), channels);
    ann.undo();
  }
});

Deno.test("a damaged appendix harms no mesh", () => {
  const { ann, bob, sealer, merge, top } = cubeRoom();
  ann.edit({ op: "removeFaces", faces: [top] });
  buildTower(bob, top);
  merge();
  const [appendix, part] = checkpointOf(sealer.doc);
  for (let at = 1; at < appendix.length; at += 3) {
    const newcomer = peer(3);
    const server = new Y.Doc();
    [appendix.with(at, appendix[at] ^ 0x55), part].forEach((bytes, index) =>
      appendEntry(server, index, bytes)
    );
    Y.applyUpdate(newcomer.ydoc, Y.encodeStateAsUpdate(server));
    assert.deepEqual([newcomer.status, newcomer.mesh.hash()], ["ready", ann.mesh.hash()]);
    assert(newcomer.conflicts.list().length > 0);
  }
});

Deno.test("a tool's work on a face that a peer has deleted is a conflict, also if its other faces are there", () => {
  for (const [author, remover] of [[2, 3], [3, 2]]) {
    const [origin, mine, theirs] = [1, author, remover].map((client) => peer(client));
    const { faces } = origin.import(grid(6, false));
    sync(origin, mine, theirs);
    const { id } = mine.edit({ op: "poke", faces: [faces[7], faces[28]] });
    theirs.edit({ op: "removeFaces", faces: [faces[7]] });
    sync(mine, theirs);
    assert.deepEqual(mine.conflicts.list().map(({ edits }) => edits), [[id]]);
    mine.conflicts.resolve(mine.conflicts.list()[0].id, "mine");
    assert.equal(mine.mesh.faceCount, 42);
  }
});
