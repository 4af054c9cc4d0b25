import assert from "node:assert/strict";
import { peerOf } from "../../../core/document/internals.ts";
import { traceEdge } from "../../../core/edits/trace.ts";
import { peer, Sealer } from "../network.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators } from "../random_edits.ts";
import { documentOf, torus, triangle } from "../shapes.ts";

Deno.test("an edge whose old record leads back to itself is lost, not followed in a circle", () => {
  const { doc, v } = documentOf(triangle),
    { vertices: [m] } = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  doc.edit({ op: "collapseEdge", edge: [v[0], m] });
  doc.import(triangle, { replace: true });
  const { state, kernel: { vertices } } = peerOf(doc);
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
    const { kernel, lineage, timeline } = peerOf(doc).state;
    sizes.push([kernel.faces.size, kernel.vertices.size, lineage.length, timeline.length - timeline.horizon]);
  }
  assert.deepEqual(doc.mesh.check(), []);
  sizes[29].forEach((size, i) => assert.ok(size < sizes[4][i] * 1.5, `${sizes[4]} grew to ${sizes[29]}`));
});
