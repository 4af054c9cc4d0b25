/** Edits whose outcome must say that they need a look. */
import assert from "node:assert/strict";
import type { Edit, PolygonLists } from "../../../core/mod.ts";
import { type Motion, moving, turning } from "../motions.ts";
import { peer, replayed, Sealer } from "../network.ts";
import { simulateModelling } from "../simulated_modelling.ts";
import { flawedFaces } from "../shape_checker.ts";
import { documentOf, grid, triangle } from "../shapes.ts";
import {
  alone,
  CUBE,
  CYLINDER,
  GRID,
  inset,
  merged,
  moveCorner,
  ORDERS,
  pierce,
  scaleFace,
  type Shape,
  type Step,
} from "./case_steps.ts";

/** Two triangles on the edge from vertex 0 to vertex 1. Their quad is concave if `notch` is above 0. */
function dart(notch: number): PolygonLists {
  return { positions: [[0, notch, 0], [0, 3, 0], [-2, 0, 0], [2, 0, 0]], faces: [[0, 1, 2], [1, 0, 3]] };
}

/** A fan around vertex 0, whose ring has its points at these distances. */
function fan(...radii: number[]): PolygonLists {
  const ring = radii.map((radius, i) => turning([0, 0, 1], 360 * i / radii.length)([radius, 0, 0]));
  return {
    positions: [[0, 0, 0], ...ring],
    faces: ring.map((_, i) => [0, i + 1, (i + 1) % ring.length + 1]),
  };
}

const flip = (v: string[]): Edit => ({ op: "flipEdge", edge: [v[0], v[1]] });
const collapse = (v: string[]): Edit => ({ op: "collapseEdge", edge: [v[1], v[0]], t: 0 });
const fill = (v: string[]): Edit => ({ op: "fill", edge: [v[0], v[1]] });
const holed: PolygonLists = { ...grid(3, false), faces: grid(3, false).faces.toSpliced(4, 1) };

const LONE_EDITS: [name: string, shape: PolygonLists, edit: (v: string[]) => Edit, folds: boolean][] = [
  ["flipping the inner edge of a dart", dart(1), flip, true],
  ["flipping the inner edge of a shallow dart", dart(0.1), flip, true],
  ["flipping the inner edge of a kite", dart(-1), flip, false],
  ["collapsing into a concave ring", fan(3, 0.5, 3, 0.5, 3, 0.5, 3, 0.5), collapse, true],
  ["collapsing into a ring with one notch", fan(2, 0.4, 2, 2, 2, 2), collapse, true],
  ["collapsing into a convex ring", fan(2, 2, 2, 2, 2, 2), collapse, false],
  ["filling the outer rim of a sheet of quads", grid(2, false), fill, true],
  ["filling the outer rim of a sheet of triangles", grid(3), fill, true],
  ["filling a hole in a sheet", holed, (v) => fill(v.slice(5)), false],
  ["splitting an edge", triangle, (v) => ({ op: "splitEdge", edge: [v[0], v[1]] }), false],
];
const PLACES: [name: string, motion: Motion][] = [
  ["level", moving([0, 0, 0])],
  ["aslant", turning([1, 2, 3], 130, [40, 0, -10])],
];

for (const [name, shape, edit, folds] of LONE_EDITS) {
  for (const [place, motion] of PLACES) {
    Deno.test(`${name} applies, and ${folds ? "needs a" : "needs no"} look: ${place}`, () => {
      const { doc, mesh, v } = documentOf({
        ...shape,
        positions: shape.positions.map((point) => motion([...point])),
      });
      const { min, max } = mesh.bounds()!;
      const { id } = doc.edit(edit(v));
      const review = doc.outcome(id).review;
      assert.equal(doc.outcome(id).status, "applied");
      assert.equal(review !== undefined, folds);
      assert.deepEqual(replayed(doc).outcome(id).review, review);
      if (!review) return;
      assert.match(review.reason, /\w+ \w+/);
      assert.ok(review.position.every((value, axis) => value > min[axis] - 1e-9 && value < max[axis] + 1e-9));
    });
  }
}

/** Each person's result is sound alone. */
const CLASHES: [name: string, shape: Shape, a: Step[], b: Step[]][] = [
  ["a hole in a face that shrinks", CUBE, [pierce(0.3, [0.7, 0.7, 0])], [scaleFace(0.4)]],
  ["a hole under a margin", CYLINDER, [pierce(0.4, [1.3, 0, 0])], [inset(0.6)]],
  ["two holes that overlap", CUBE, [pierce(0.6)], [pierce(0.6, [0.3, 0.2, 0])]],
  ["insets wider together than the face", CUBE, [inset(0.6)], [inset(0.7)]],
  ["a hole that a corner passes", GRID, [pierce(0.2, [0.3, 0.3, 0])], [moveCorner([-0.4, -0.4, 0])]],
];

for (const [name, shape, a, b] of CLASHES) {
  for (const order of ORDERS) {
    Deno.test(`a merge is sound, or an edit needs a look: ${name}, ${order}`, () => {
      for (const steps of [a, b]) assert.deepEqual(flawedFaces(alone(shape, steps)), []);
      const { mesh, outcomes } = merged(shape, a, b, order);
      if (!outcomes.some(({ review }) => review)) assert.deepEqual(flawedFaces(mesh), []);
    });
  }
}

Deno.test("a warp needs a look only if a merge made it, its author is told, and a checkpoint keeps that", () => {
  for (const version of [1, 2] as const) {
    const [a, b] = [1, 2].map((id) => peer(id, { preferVersion: version })),
      sealer = new Sealer(),
      told: string[] = [];
    const { vertices: v } = a.import(grid(3, false));
    sealer.sealInTurn(a, b);
    b.on("review", ({ id, reason }) => told.push(`${id} ${reason}`));
    a.edit({ op: "moveVertex", vertex: v[15], to: [3, 3, 1] });
    const meant = b.edit({ op: "moveVertex", vertex: v[0], to: [0, 0, 1] });
    const folding = b.edit({ op: "moveVertex", vertex: v[3], to: [1, 2, 0] });
    sealer.sealInTurn(a, b);
    sealer.compact(1000);
    const { review } = b.outcome(folding.id);
    assert.deepEqual([b.outcome(meant.id).review, told.length, told[0].split(" ")[0]], [
      undefined,
      1,
      folding.id,
    ]);
    assert.deepEqual([replayed(sealer.doc).outcome(folding.id).review, review?.position.length], [review, 3]);
  }
});

Deno.test("in simulated modelling every damaged merge has an edit that needs a look, and few edits do", () => {
  let damagedMerges = 0;
  const outcomes = Array.from({ length: 8 }, (_, seed) => {
    const { docs: [doc], edits, damaged } = simulateModelling({ seed, people: 4, edits: 100 });
    const ofMerge = edits.map(({ id }) => doc.outcome(id));
    if (damaged.length > 0 && ++damagedMerges) {
      assert.ok(ofMerge.some(({ review }) => review?.reason.includes("someone else")), `seed ${seed}`);
    }
    return ofMerge;
  }).flat();
  assert.ok(damagedMerges > 0);
  assert.ok(outcomes.filter(({ review }) => review).length < 0.03 * outcomes.length);
});
