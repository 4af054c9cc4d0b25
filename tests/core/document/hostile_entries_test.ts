/** Without the server's guard, any bytes can reach a page. */
import * as Y from "yjs";
import { checkpointOf } from "../../../core/document/internals.ts";
import { appendEntry, PAGES } from "../../../core/document/pages.ts";
import type { MeshDocument } from "../../../core/mod.ts";
import { ByteWriter } from "../../../core/replay/bytes.ts";
import { decodeEntry, type EditEntry, writeEditHeader } from "../../../core/replay/entry.ts";
import { formatEditId } from "../../../core/replay/timeline.ts";
import { patch, triangulate } from "../../../core/replay/v2/patch/apply.ts";
import { RULES_VERSION } from "../../../core/replay/versions.ts";
import { peer, replayed, Sealer, send } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit } from "../random_edits.ts";
import { cube, decorated, grid, triangle } from "../shapes.ts";
import assert from "node:assert/strict";

function mutated(bytes: Uint8Array, random: Random): Uint8Array {
  const copy = [...bytes];
  for (let left = random.below(3); left >= 0; left--) {
    const at = random.below(copy.length), roll = random.next();
    if (roll < 0.7) copy[at] = random.chance(0.5) ? copy[at] ^ 1 << random.below(8) : random.below(24);
    else if (roll < 0.85) copy.splice(at, 1);
    else copy.splice(at, 0, random.below(256));
  }
  return Uint8Array.from(copy);
}

function lastEntry(doc: MeshDocument): EditEntry {
  const page = [...doc.ydoc.getMap<Y.Array<Uint8Array>>(PAGES).values()].at(-1)!;
  return decodeEntry(page.get(page.length - 1)) as EditEntry;
}

Deno.test("mutated edits of every operation apply or are skipped, alike on every peer, and never break the mesh", () => {
  const codes = new Set<string | undefined>();
  for (let seed = 0; seed < Number(Deno.env.get("MESHLOOM_FUZZ_SEEDS") ?? 30); seed++) {
    const random = new Random(seed), victim = peer(1);
    victim.import(random.pick([decorated(grid(3)), cube]));
    for (let round = 0; round < 8; round++) {
      // The forger's draft is a real edit of the present mesh, under the id that the forgeries will have.
      const author = 10 + round, drafter = peer(author), forger = new Y.Doc();
      send(victim, drafter);
      if (!randomEdit(drafter, random)) continue;
      if (random.chance(0.15)) drafter.undo();
      const { bytes, bodyOffset, seen } = lastEntry(drafter);
      forger.clientID = author;
      for (let sequence = 0; sequence < 8; sequence++) {
        const writer = new ByteWriter();
        writeEditHeader(writer, RULES_VERSION, { author, sequence, base: 0, seen });
        writer.raw(mutated(bytes.subarray(bodyOffset), random));
        appendEntry(forger, sequence, writer.finish());
        Y.applyUpdate(victim.ydoc, Y.encodeStateAsUpdate(forger));
        const { code, reason } = victim.outcome(formatEditId({ author, sequence }));
        assert.notEqual(code, "failed", `seed ${seed}: ${reason}`);
        assert.deepEqual(victim.mesh.check(), [], `seed ${seed}`);
        codes.add(code);
      }
    }
    const sealer = new Sealer(), hash = victim.mesh.hash();
    assert.equal(replayed(victim).mesh.hash(), hash, `seed ${seed}`);
    send(victim, sealer.doc);
    sealer.compact(1000);
    sealer.compact(1000);
    assert.equal(replayed(sealer.doc).mesh.hash(), hash, `seed ${seed}`);
  }
  for (const code of [undefined, "malformed", "missing"]) {
    assert.ok(codes.has(code), `no edit ended as ${code}`);
  }
});

Deno.test("a mutated checkpoint gives a valid mesh or none", () => {
  const source = peer(1), sealer = new Sealer(), random = new Random(7), sizes = new Set<boolean>();
  source.import(decorated(grid(2)));
  for (let i = 0; i < 12; i++) randomEdit(source, random);
  sealer.sealInTurn(source);
  const part = checkpointOf(source).at(-1)!;
  for (let i = 0; i < 600; i++) {
    const forger = new Y.Doc(), victim = peer(2);
    appendEntry(forger, 0, mutated(part, random));
    Y.applyUpdate(victim.ydoc, Y.encodeStateAsUpdate(forger));
    assert.deepEqual(victim.mesh.check(), []);
    for (const id of [...source.mesh.faces(), ...source.mesh.vertices()]) victim.trace(id);
    sizes.add(victim.mesh.faceCount > 0);
  }
  assert.equal(sizes.size, 2);
});

Deno.test("an edit in someone else's name, a second edit of one number, and junk in the pages are ignored", () => {
  const victim = peer(1), author = peer(2), forger = new Y.Doc();
  author.edit({ op: "addVertex", position: [1, 2, 3] });
  const { bytes } = lastEntry(author), other = bytes.with(-1, 0);
  appendEntry(forger, 0, other);
  forger.getMap(PAGES).set("junk", "text");
  forger.getMap(PAGES).set("mixed", Y.Array.from([1, "two", new Uint8Array(0)]));
  appendEntry(author.ydoc, 1, other);
  Y.applyUpdate(victim.ydoc, Y.encodeStateAsUpdate(forger));
  assert.equal(victim.mesh.vertexCount, 0);
  send(author, victim);
  for (const { mesh } of [victim, replayed(victim)]) {
    assert.deepEqual(mesh.vertices().map((vertex) => mesh.position(vertex)), [[1, 2, 3]]);
  }
});

Deno.test("a triangulation that cuts up a triangle is skipped once a peer has split that triangle", () => {
  const [victim, drafter] = [peer(1), peer(2)];
  const { vertices: [a, b], faces: [face] } = victim.import(triangle);
  send(victim, drafter);
  victim.edit({ op: "splitEdge", edge: [a, b] });
  const { id } = drafter.edit({ op: "poke", faces: [face] });
  const { bytes, bodyOffset } = lastEntry(drafter);
  assert.equal(bytes[bodyOffset], patch.code);
  const forger = new Y.Doc();
  forger.clientID = 2;
  appendEntry(forger, 0, bytes.with(bodyOffset, triangulate.code));
  Y.applyUpdate(victim.ydoc, Y.encodeStateAsUpdate(forger));
  assert.deepEqual([victim.status, victim.outcome(id).code, victim.mesh.faceCount], ["ready", "changed", 2]);
});
