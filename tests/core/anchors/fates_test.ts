import assert from "node:assert/strict";
import { bindingOf } from "../../../core/document/internals.ts";
import type { MeshDocument } from "../../../core/mod.ts";
import { faceFate, triangleFate } from "../../../core/replay/fates.ts";
import { Fate, type FateRecord } from "../../../core/replay/lineage.ts";
import { Random } from "../random.ts";
import { randomEdge } from "../random_edits.ts";
import { documentOf, torus } from "../shapes.ts";
import { stateOf } from "./observing.ts";

const OPERATIONS = ["splitEdge", "flipEdge", "collapseEdge"] as const;

function torusDocument(): MeshDocument {
  return documentOf(torus(6, 5)).doc;
}

/** The records of one split, flip or collapse, with those of faces moved to the other side of the rest. */
function reordered(records: FateRecord[], statesCauses: boolean): FateRecord[] {
  const others = records.filter(({ kind }) => kind < Fate.faceReplaced);
  const { kind, vertices } = others.at(-1)!;
  const faces = records.filter(({ kind }) => kind >= Fate.faceReplaced).map((record, side) => {
    const cause = kind === Fate.edgeSplit && side === 1 ? [vertices[1], vertices[0], vertices[2]] : vertices;
    return { ...record, vertices: statesCauses ? cause : [] };
  });
  return kind === Fate.vertexAbsorbed ? [...others, ...faces] : [...faces, ...others];
}

/** Where points are after random remeshing, by the lineage as written and by the same lineage in another order. */
function resolveInBothOrders(seed: number, statesCauses: boolean) {
  const doc = torusDocument();
  const random = new Random(seed);
  const stored = doc.mesh.faces().map((face) => {
    const anchor = doc.anchor({ face, position: doc.mesh.centroid(face) }, { exact: true });
    const json = anchor.toJSON();
    anchor.destroy();
    return json;
  });
  const { lineage } = bindingOf(doc).state;
  const start = lineage.length;
  const rewritten: FateRecord[] = [];
  for (let i = 0; i < 60; i++) {
    const op = random.pick(OPERATIONS);
    const edge = randomEdge(doc.mesh, random);
    const edit = op === "flipEdge" ? { op, edge } : { op, edge, t: 0.3 };
    if (!doc.canEdit(edit)) continue;
    const before = lineage.length;
    doc.edit(edit);
    rewritten.push(
      ...reordered(lineage.recordsFrom(before).map((record) => lineage.read(record)), statesCauses),
    );
  }
  const resolveAll = () => stored.map((json) => stateOf(doc.anchor(json)));
  const asWritten = resolveAll();
  lineage.rollBack(start);
  for (const { kind, step, vertices, faces, value } of rewritten) {
    lineage.append(kind, step, vertices, faces, value);
  }
  return [asWritten, resolveAll()];
}

Deno.test("points resolve alike in any order of records, if the records of faces state their causes", () => {
  for (let seed = 0; seed < 5; seed++) {
    const [asWritten, inOtherOrder] = resolveInBothOrders(seed, true);
    assert.deepEqual(inOtherOrder, asWritten);
  }
  const [asWritten, unstated] = resolveInBothOrders(0, false);
  assert.notDeepEqual(unstated, asWritten);
});

for (const op of OPERATIONS) {
  Deno.test(`the fate of each triangle at a version 1 ${op} names the edge and the pieces`, () => {
    const doc = torusDocument();
    const { mesh } = doc;
    const { state } = bindingOf(doc);
    const { vertices, faces } = state.kernel;
    const edge = mesh.edgesOfFace(mesh.faces()[0])[0];
    const triangles = mesh.faces()
      .filter((face) => edge.every((end) => mesh.verticesOfFace(face).includes(end)))
      .map((face) => ({
        face: faces.findName(face),
        corners: mesh.verticesOfFace(face).map((id) => vertices.findName(id)),
      }));
    assert.equal(triangles.length, 2);
    doc.edit({ op, edge });

    const hasCorner = (face: number, vertex: number) =>
      mesh.verticesOfFace(faces.name(face)).includes(vertices.name(vertex));
    for (const { face, corners } of triangles) {
      const fate = triangleFate(state, face, corners)!;
      assert.equal(fate.type, { splitEdge: "halved", flipEdge: "flipped", collapseEdge: "collapsed" }[op]);
      assert.deepEqual(fate.corners, corners);
      if (fate.type === "collapsed") {
        assert.deepEqual(vertices.names([fate.heir, fate.absorbed]), edge);
        assert.equal(faceFate(state, face).type, "collapsed");
      } else {
        assert.deepEqual(vertices.names([fate.a, fate.b]).sort(), edge.toSorted());
        assert.ok(hasCorner(fate.atA, fate.a) && !hasCorner(fate.atA, fate.b));
        assert.ok(hasCorner(fate.atB, fate.b) && !hasCorner(fate.atB, fate.a));
      }
    }
  });
}
