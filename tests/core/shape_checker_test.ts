import assert from "node:assert/strict";
import type { Vec3 } from "../../core/mod.ts";
import { matrixOf, moving, scaling, turning } from "./motions.ts";
import { areCongruent, type Flaw, flawedFaces, flawOf, type Loops } from "./shape_checker.ts";
import { cube, documentOf } from "./shapes.ts";
import { type ModellingTool, simulateModelling } from "./simulated_modelling.ts";

/** A loop in the plane z = 0, from x and y in turn. */
function flat(...numbers: number[]): Vec3[] {
  return Array.from({ length: numbers.length / 2 }, (_, i) => [numbers[2 * i], numbers[2 * i + 1], 0]);
}

const square = flat(0, 0, 4, 0, 4, 4, 0, 4);
const ell = flat(0, 0, 4, 0, 4, 1, 1, 1, 1, 4, 0, 4);
const hole = flat(2, 2, 2, 3, 3, 3, 3, 2);
/** Each corner lies a quarter of the height from the mean plane, and the diagonal is 5.66: 2% is a height of 0.455. */
const lifted = (height: number): Vec3[] => [...square.slice(0, 3), [0, 4, height]];

const FACES: [string, Loops, Flaw | undefined][] = [
  ["a square", [square], undefined],
  ["a concave face", [ell], undefined],
  ["a corner on a straight side", [flat(0, 0, 1, 0, 2, 0, 1, 1)], undefined],
  ["a thin margin", [flat(0, 0, 2, 0, 1.9999, 0.0001, 0.0001, 0.0001)], undefined],
  ["a hole inside", [square, hole], undefined],
  ["a warp just under 2%", [lifted(0.44)], undefined],
  ["a warp just over 2%", [lifted(0.47)], "warped"],
  ["a hole off the plane", [square, hole.map(moving([0, 0, 1]))], "warped"],
  ["corners in line", [flat(0, 0, 1, 0, 3, 0)], "no area"],
  ["corners at one point", [flat(1, 1, 1, 1, 1, 1)], "no area"],
  ["a wall without height", [flat(0, 0, 1, 0, 1, 0, 0, 0)], "no area"],
  ["an even bow tie", [flat(0, 0, 1, 1, 1, 0, 0, 1)], "crosses itself"],
  ["an uneven bow tie", [flat(0, 0, 3, 3, 3, 0, 0, 1)], "crosses itself"],
  ["holes that overlap", [square, hole, hole.map(moving([0.5, 0.5, 0]))], "crosses itself"],
  ["a hole far away", [square, hole.map(moving([9, 0, 0]))], "hole outside"],
  ["a hole across the outline", [square, hole.map(moving([1.5, 0, 0]))], "hole outside"],
  ["a hole in the notch of a concave face", [ell, hole], "hole outside"],
];

for (const [name, loops, flaw] of FACES) {
  Deno.test(`the shape checker finds ${flaw ? `"${flaw}"` : "no flaw"} in ${name}, at any place and size`, () => {
    const turn = turning([1, 2, 3], 70, [50, 0, 9]);
    for (const motion of [moving([0, 0, 0]), turn, scaling(1e-5, [0, 0, 0]), scaling(1e5, [1, 1, 1])]) {
      assert.equal(flawOf(loops.map((loop) => loop.map(motion))), flaw);
    }
  });
}

Deno.test("the shape checker names the flawed faces of a mesh", () => {
  const { doc, mesh, v, f } = documentOf(cube);
  assert.deepEqual(flawedFaces(mesh), []);
  doc.edit({ op: "moveVertex", vertex: v[7], to: [1, 1, 1.5] });
  assert.deepEqual(flawedFaces(mesh).map(({ face, flaw }) => [face, flaw]), [[f[1], "warped"]]);
});

Deno.test("a face is congruent to itself moved and turned, and to nothing larger or bent", () => {
  assert.ok(areCongruent([lifted(1)], [lifted(1).map(turning([1, 1, 0], 33, [7, 8, 9]))]));
  assert.ok(!areCongruent([lifted(1)], [lifted(1.01)]));
  assert.ok(!areCongruent([square], [square.map(scaling(1.01, [0, 0, 0]))]));
});

Deno.test("a flaw that its author saw is no damage, even when someone else turns the part", () => {
  let edits = 0;
  const warpThenTurn: ModellingTool = {
    weight: 1,
    plan: (mesh, face) =>
      edits++ === 0
        ? { op: "transform", vertices: [mesh.corner(face, 0)], matrix: matrixOf(moving([0.3, 0.3, 0.3])) }
        : { op: "transform", faces: mesh.faces(), matrix: matrixOf(turning([1, 2, 3], 40)) },
  };
  const { docs, damaged } = simulateModelling({ seed: 1, people: 2, edits: 1, mix: [warpThenTurn] });
  assert.notDeepEqual(flawedFaces(docs[0].mesh), []);
  assert.deepEqual(damaged, []);
});

Deno.test("a flaw that only the merge has is damage", () => {
  const nudge: ModellingTool = {
    weight: 1,
    plan: (mesh) => (
      { op: "transform", vertices: [mesh.vertices()[0]], matrix: matrixOf(moving([0.08, 0.08, 0.08])) }
    ),
  };
  const damage = (people: number) => simulateModelling({ seed: 1, people, edits: 1, mix: [nudge] }).damaged;
  assert.deepEqual(damage(1), []);
  assert.deepEqual(damage(2).map(({ flaw }) => flaw), ["warped", "warped", "warped"]);
});
