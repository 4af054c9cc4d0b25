import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import { traceEdge } from "../../../core/replay/trace.ts";
import { peer, Sealer, send, sync } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators, translation } from "../random_edits.ts";
import { documentOf, torus, triangle } from "../shapes.ts";

Deno.test("an edge whose old record leads back to itself is lost, not followed in a circle", () => {
  const { doc, v } = documentOf(triangle),
    { vertices: [m] } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  doc.edit({ op: "collapseEdge", edge: [v[0], m] });
  doc.import(triangle, { replace: true });
  const { state, kernel: { vertices } } = bindingOf(doc);
  assert.deepEqual(
    traceEdge(state, vertices.findName(v[0]), vertices.findName(v[1])).map(({ fate }) => fate),
    ["collapsed", "lost"],
  );
});

Deno.test("under a moving horizon, slots and lineage stop growing", () => {
  const doc = peer(1, { undoLimit: 0 }),
    sealer = new Sealer(),
    random = new Random(1),
    sizes: number[][] = [];
  doc.import(torus(8, 8));
  for (let round = 0; round < 30; round++) {
    for (let i = 0; i < 60; i++) randomEdit(doc, random, [Object.values(remeshingGenerators)[i % 3]]);
    sealer.horizon = doc.sealed.edits;
    sealer.sealInTurn(doc);
    const { kernel, lineage, timeline } = bindingOf(doc).state;
    sizes.push([kernel.faces.size, kernel.vertices.size, lineage.length, timeline.length - timeline.horizon]);
  }
  assert.deepEqual(doc.mesh.check(), []);
  sizes[29].forEach((size, i) => assert.ok(size < sizes[4][i] * 1.5, `${sizes[4]} grew to ${sizes[29]}`));
});

Deno.test("an edit that names a long line of heirs stops following them at its budget", () => {
  const left = peer(1, { undoLimit: 0 }), right = peer(2, { undoLimit: 0 }), count = 2000;
  const corners = Array.from({ length: count }, (_, i) => i);
  const { vertices } = left.import({ positions: corners.map((i) => [i, i * i, 0]), faces: [corners] });
  sync(left, right);
  const { id } = right.edit({ op: "transform", vertices, matrix: translation([0, 0, 1]) });
  for (let i = 3; i < count; i++) left.edit({ op: "collapseEdge", edge: [vertices[i], vertices[i - 1]] });
  const sealer = new Sealer(), { kernel } = bindingOf(left);
  sealer.sealInTurn(left);
  const before = kernel.work;
  send(right, left);
  assert.equal(left.outcome(id).code, "too-much-work");
  // The budget is about 1.9 million, and following every line to its end takes 6 million.
  assert.ok(kernel.work - before < 2_000_000, `it did ${kernel.work - before} units of work`);
});
