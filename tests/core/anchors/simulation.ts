/** One random session of several peers who edit, undo, anchor and pin, with what anchors promise checked all along. */
import assert from "node:assert/strict";
import {
  type Anchor,
  type AnchorPlace,
  EditError,
  type MeshDocument,
  type PointPlace,
} from "../../../core/mod.ts";
import { Network, replayed } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdge, randomEdit, randomFace, randomPatch } from "../random_edits.ts";
import { cube, frame, grid, octahedron, torus } from "../shapes.ts";
import type { Sealing } from "../simulation.ts";
import { assertNear, isInMesh, restored, stateOf } from "./observing.ts";

const SHAPES = [octahedron, cube, frame, grid(3), grid(2, false), torus(5, 4)];

function randomPoint({ mesh }: MeshDocument, random: Random): PointPlace {
  const face = randomFace(mesh, random), corner = mesh.position(random.pick(mesh.verticesOfFace(face)));
  const [x, y, z] = mesh.centroid(face).map((value, axis) => 0.7 * value + 0.3 * corner[axis]);
  return random.chance(0.6)
    ? { face, position: [x, y, z] }
    : { edge: randomEdge(mesh, random), t: random.pick([0.5, 0.3]) };
}

function randomPlace(doc: MeshDocument, random: Random): AnchorPlace {
  const { mesh } = doc;
  if (random.chance(0.4)) return randomPoint(doc, random);
  return random.pick([{ vertex: random.pick(mesh.vertices()) }, { edge: randomEdge(mesh, random) }, {
    face: randomFace(mesh, random),
  }]);
}

function act(doc: MeshDocument, random: Random): void {
  const roll = random.next(), pin = random.pick(doc.pins.list());
  try {
    if (roll > 0.3 || doc.mesh.faceCount === 0) randomEdit(doc, random);
    else if (roll < 0.01) doc.import(random.pick(SHAPES), { replace: random.chance(0.7) });
    else if (roll < 0.13) doc.undo();
    else if (roll < 0.18) doc.redo();
    else if (roll < 0.25 || !pin) doc.pins.add({ at: randomPoint(doc, random), text: "note" });
    else if (roll < 0.28) {
      doc.pins.update(pin.id, random.pick([{ resolved: true }, { at: randomPoint(doc, random) }]));
    } else if (roll < 0.29) doc.pins.remove(pin.id);
    else doc.refreshPins();
  } catch (error) {
    if (!(error instanceof EditError)) throw error;
  }
}

function pinsOf(doc: MeshDocument) {
  return doc.pins.list().map((pin) => ({ ...pin, anchor: stateOf(pin.anchor) }));
}

/** Compares an anchor with one that is worked out afresh from its JSON. */
function checkAnchor(doc: MeshDocument, anchor: Anchor): void {
  const copy = restored(doc, anchor);
  assert.ok(anchor.targets.every((target) => isInMesh(doc.mesh, target)), "a target is not in the mesh");
  assert.deepEqual([copy.targets, copy.score], [anchor.targets, anchor.score]);
  if (anchor.valid) assertNear(copy.position, anchor.position!);
  if (anchor.frame) assertNear([Math.hypot(...anchor.frame.rotation)], [1]);
  copy.destroy();
}

export function simulateAnchors(seed: number, sealing: Sealing, steps = 80): void {
  try {
    run(new Random(seed), sealing, steps);
  } catch (cause) {
    throw new Error(`Seed ${seed} fails with sealing "${sealing}".`, { cause });
  }
}

function run(random: Random, sealing: Sealing, steps: number): void {
  const network = new Network(random, 2 + random.below(2), sealing !== "none"), { peers, sealer } = network;
  peers[0].import(random.pick(SHAPES));
  network.deliverAll();
  const haste = random.between(0, 3) * peers.length, kept = random.pick([0, 5, 1000]);
  /** Each JSON, with the anchor that every peer made of it at once, whether or not it had the target yet. */
  const shared: { json: ReturnType<Anchor["toJSON"]>; exact: boolean; anchors: Anchor[] }[] = [];
  /** What listeners believe each anchor's targets to be. */
  const heard = new Map<Anchor, Anchor["targets"]>();
  const selections = peers.map((doc) =>
    doc.selection({ faces: randomPatch(doc.mesh, random), edges: [randomEdge(doc.mesh, random)] })
  );

  for (let step = 0; step < steps; step++) {
    const at = random.below(peers.length), doc = peers[at];
    if (doc.mesh.faceCount > 0 && random.chance(step < 10 ? 0.8 : 0.1)) {
      const exact = random.chance(0.5), json = doc.anchor(randomPlace(doc, random), { exact }).toJSON();
      const anchors = peers.map((each) => each.anchor(json));
      for (const anchor of anchors) {
        heard.set(anchor, anchor.targets);
        anchor.on("change", ({ targets }) => heard.set(anchor, targets));
      }
      shared.push({ json, exact, anchors });
    }
    act(doc, random);
    for (let left = random.between(0, haste); left > 0.5; left--) network.deliverOne();
    for (const { anchors } of shared) checkAnchor(doc, anchors[at]);
    for (const [anchor, targets] of heard) assert.deepEqual(targets, anchor.targets);
    const { edges, faces } = selections[at];
    assert.ok([...edges, ...faces].every((target) => isInMesh(doc.mesh, target)));
    if (!sealer || random.chance(0.8)) continue;
    if (sealing === "checkpoints" && random.chance(0.3)) {
      doc.refreshPins();
      sealer.seal();
      sealer.compact(kept);
    } else sealer.seal(1 + random.below(12));
  }
  network.deliverAll();

  const fresh = replayed(peers[0]);
  for (const doc of [...peers, ...sealer ? [sealer.doc] : []]) assert.deepEqual(pinsOf(doc), pinsOf(fresh));
  for (const { json, exact, anchors } of shared) {
    const expected = stateOf(fresh.anchor(json));
    peers.forEach((doc, i) => {
      assert.deepEqual(stateOf(doc.anchor(json)), expected);
      assert.deepEqual(fresh.anchor(anchors[i].toJSON()).targets, anchors[i].targets);
      // One that neither guessed nor outlived its lineage still has the record that it started with.
      if (exact && sealing !== "checkpoints") assert.deepEqual(stateOf(anchors[i]), expected);
    });
  }
}
