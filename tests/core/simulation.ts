/** One random session of several peers, with every promise checked along the way. */
import assert from "node:assert/strict";
import { EditError, type EditResult, type Mesh, type MeshDocument } from "../../core/mod.ts";
import { Network, replayed } from "./network.ts";
import { Random } from "./random.ts";
import { randomEdit } from "./random_edits.ts";
import { cube, decorated, frame, grid, octahedron, torus } from "./shapes.ts";

const SHAPES = [
  octahedron,
  cube,
  frame,
  grid(3),
  grid(2, false),
  torus(5, 4),
  decorated(grid(3)),
  decorated(cube),
];

export type Sealing = "none" | "seals" | "checkpoints";

/** What a listener knows of a mesh if it reads only what change events list. */
class Mirror {
  readonly #mesh: Mesh;
  #known = new Map<string, string>();

  constructor(doc: MeshDocument) {
    this.#mesh = doc.mesh;
    doc.on("change", ({ reset, vertices, faces }) => {
      if (reset) return void (this.#known = this.#readAll());
      for (const { added, removed, changed } of [vertices, faces]) {
        for (const id of removed) assert.ok(this.#known.delete(id), `${id} was removed but not known`);
        for (const id of added) assert.ok(!this.#known.has(id), `${id} was added twice`);
        for (const id of changed) {
          assert.notEqual(this.#known.get(id) ?? this.#read(id), this.#read(id), `${id} did not change`);
        }
        for (const id of [...added, ...changed]) this.#known.set(id, this.#read(id));
      }
    });
  }

  #read(id: string): string {
    const mesh = this.#mesh;
    if (mesh.hasVertex(id)) return JSON.stringify([mesh.position(id), mesh.vertexColor(id)]);
    const corners = mesh.edgesOfFace(id).map(([vertex]) => [vertex, mesh.uv(id, vertex)]);
    return JSON.stringify([
      corners,
      mesh.holesOfFace(id),
      mesh.faceColor(id),
      mesh.faceGroup(id),
      mesh.isLocked(id),
    ]);
  }

  #readAll(): Map<string, string> {
    return new Map([...this.#mesh.vertices(), ...this.#mesh.faces()].map((id) => [id, this.#read(id)]));
  }

  verify(): void {
    assert.deepEqual(this.#known, this.#readAll());
  }
}

function act(doc: MeshDocument, random: Random): EditResult | undefined {
  const roll = random.next();
  if (roll > 0.18) return randomEdit(doc, random);
  try {
    if (roll < 0.005) return doc.import(random.pick(SHAPES), { replace: random.chance(0.5) });
    if (roll < 0.03) return doc.gesture(() => randomEdit(doc, random) && randomEdit(doc, random));
    return roll < 0.13 ? doc.undo() : doc.redo();
  } catch (error) {
    if (!(error instanceof EditError)) throw error;
  }
}

/** Returns how many edits ended in each status. */
export function simulate(seed: number, sealing: Sealing, steps = 120): Record<string, number> {
  const random = new Random(seed), network = new Network(random, 2 + random.below(4), sealing !== "none");
  const { peers, sealer } = network, mirror = new Mirror(peers[0]);
  const results: EditResult[] = [peers[0].import(random.pick(SHAPES))], final = new Map<string, string>();
  network.deliverAll();
  const haste = random.between(0, 3) * peers.length, kept = random.pick([0, 5, 1000]);

  for (let step = 0; step < steps; step++) {
    const doc = random.pick(peers), result = act(doc, random);
    if (result) results.push(result);
    assert.deepEqual(doc.mesh.check(), []);
    for (let left = random.between(0, haste); left > 0.5; left--) {
      assert.deepEqual(network.deliverOne()?.mesh.check() ?? [], []);
    }
    if (!sealer || random.chance(0.8)) continue;
    if (sealing === "checkpoints" && random.chance(0.3)) sealer.compact(kept);
    else sealer.seal(1 + random.below(12));
    for (const { id } of results) {
      if (!final.has(id) && sealer.isSealed(id)) final.set(id, sealer.doc.outcome(id).status);
    }
  }
  network.deliverAll();
  mirror.verify();

  const fresh = replayed(peers[0]), tally: Record<string, number> = {};
  for (const doc of [...peers, ...sealer ? [sealer.doc] : []]) {
    assert.equal(doc.status, "ready");
    assert.equal(doc.mesh.hash(), fresh.mesh.hash());
    assert.deepEqual(doc.mesh.toPolygons(), fresh.mesh.toPolygons());
  }
  for (const { id, vertices, faces } of results) {
    const outcome = fresh.outcome(id), forgotten = outcome.code === "forgotten";
    tally[outcome.status] = (tally[outcome.status] ?? 0) + 1;
    assert.ok(
      outcome.status !== "waiting" && outcome.code !== "failed" && outcome.code !== "malformed",
      outcome.reason,
    );
    if (!forgotten) assert.equal(outcome.status, final.get(id) ?? outcome.status, "a sealed outcome changed");
    for (const doc of peers) assert.deepEqual(doc.outcome(id), outcome);
    for (const made of [...vertices, ...faces]) {
      const { status, targets, reason } = fresh.trace(made);
      assert.deepEqual(peers[1].trace(made), fresh.trace(made));
      assert.ok(
        status === "gone"
          ? reason
          : targets.every((target) => fresh.mesh.hasVertex(target) || fresh.mesh.hasFace(target)),
      );
    }
  }
  return tally;
}
