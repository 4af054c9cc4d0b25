/** Tools that replace or move every corner, against a peer's concurrent work. */
import assert from "node:assert/strict";
import { assertNear } from "../assertions.ts";
import { moving } from "../motions.ts";
import {
  alone,
  assertSameShape,
  CUBE,
  moveAll,
  moveFace,
  type Order,
  ORDERS,
  perform,
  type Step,
  subdivide,
  twoPeople,
} from "./case_steps.ts";

const bevelAll: Step = (mesh) => ({ op: "bevel", edges: mesh.edges(), width: 0.25 });
const smoothAll: Step = (mesh) => ({ op: "subdivide", faces: mesh.faces(), smooth: true });
const loopCut: Step = (mesh) => ({ op: "loopCut", edge: mesh.edges()[0], t: 0.3 });
const subdivideAll: Step = (mesh) => ({ op: "subdivide", faces: mesh.faces() });
const chop: Step = (mesh) => (
  {
    op: "bisect",
    faces: mesh.faces(),
    plane: { point: [0, 0, 0.3], normal: [0, 0, 1] },
    keep: "below",
    fill: true,
  }
);
const move = moveAll(moving([10, 0, 0]));

function meet(stepOfA: Step, stepOfB: Step, order: Order) {
  const { a, b, top, exchange } = twoPeople(CUBE, order);
  const ids = [...perform(a, top, [stepOfA]), ...perform(b, top, [stepOfB])];
  exchange();
  return { doc: a, isReviewed: ids.some((id) => a.outcome(id).review) };
}

for (const order of ORDERS) {
  Deno.test(`a part moves although a bevel has replaced all its vertices: ${order}`, () => {
    const { doc, isReviewed } = meet(bevelAll, move, order);
    assertSameShape(doc.mesh, alone(CUBE, [bevelAll, move]));
    assert.deepEqual([doc.conflicts.list(), isReviewed], [[], false]);
  });

  Deno.test(`a smooth subdivision that a peer's move has ruined needs a look: ${order}`, () => {
    assert(meet(smoothAll, moveFace(moving([0, 0, -1.2])), order).isReviewed);
    assert(!meet(smoothAll, move, order).isReviewed);
  });
}

for (const [name, step] of Object.entries({ loopCut, subdivide, subdivideAll, smoothAll })) {
  Deno.test(`a bevel that cannot be drawn moves no corner, and can be brought back: ${name}`, () => {
    const { doc } = meet(step, bevelAll, "A first");
    assertSameShape(doc.mesh, alone(CUBE, [step]));
    const [conflict] = doc.conflicts.list();
    doc.conflicts.resolve(conflict.id, "mine");
    assertNear(doc.mesh.volume(), alone(CUBE, [bevelAll]).volume());
  });
}

Deno.test("a move is not lost when a cut takes away its first vertices", () => {
  const { doc } = meet(move, chop, "A first");
  assertSameShape(doc.mesh, alone(CUBE, [chop, move]));
  assert.deepEqual(doc.conflicts.list(), []);
});
