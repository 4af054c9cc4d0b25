/**
 * Merges that must keep both people's work. The first case of each kind is on the cube of size 2, and the others vary
 * it. Most expect, face for face, what one person would get from the same steps with nothing to merge.
 */
import assert from "node:assert/strict";
import { type Edit, type Mesh, MeshDocument, type Vec3 } from "../../../core/mod.ts";
import { assertNear } from "../assertions.ts";
import { moving, turning } from "../motions.ts";
import { dot, flawedFaces, length, loopsOf, minus } from "../shape_checker.ts";
import {
  alone,
  assertSameShape,
  built,
  CUBE,
  cut,
  CYLINDER,
  extrude,
  GRID,
  inset,
  merged,
  moveAll,
  moveCorner,
  moveFace,
  OCTAHEDRON,
  type Order,
  ORDERS,
  perform,
  pierce,
  PLANE,
  scaleFace,
  type Shape,
  type Step,
  subdivide,
  thicken,
  TORUS,
  twoPeople,
} from "./case_steps.ts";

/** A name, the shape, A's steps, B's steps, and the volume of the right result where it is easily worked out. */
type Case = [name: string, shape: Shape, a: Step[], b: Step[], volume?: number];
type Judge = (merge: ReturnType<typeof merged>, theCase: Case, order: Order) => void;

function kind(title: string, judge: Judge, cases: Case[]): void {
  for (const theCase of cases) {
    const [name, shape, a, b] = theCase;
    for (const order of ORDERS) {
      Deno.test(`${title}: ${name}, ${order}`, () => judge(merged(shape, a, b, order), theCase, order));
    }
  }
}

function assertNoneSkipped({ outcomes }: ReturnType<typeof merged>): void {
  assert.deepEqual(outcomes.filter(({ status }) => status !== "applied" && status !== "merged"), []);
}

/** Everything applies, and the mesh is what these steps give one person. */
function asIfAlone(sequence: (a: Step[], b: Step[], order: Order) => Step[]): Judge {
  return (merge, [, shape, a, b, volume], order) => {
    const expected = alone(shape, sequence(a, b, order));
    if (volume !== undefined) assertNear(expected.volume(), volume, 1e-9);
    assertNoneSkipped(merge);
    assertSameShape(merge.mesh, expected);
  };
}

const inTurn = asIfAlone((a, b, order) => order === "A first" ? [...a, ...b] : [...b, ...a]);
const aThenB = asIfAlone((a, b) => [...a, ...b]);
const bThenA = asIfAlone((a, b) => [...b, ...a]);

const repeat = (count: number, ...steps: Step[]): Step[] => Array.from({ length: count }, () => steps).flat();
const onAll = (edit: object): Step => (mesh) => ({ ...edit, faces: mesh.faces() } as Edit);
/** Leaves the old vertices where they are, so that only what is built on them differs. */
const thickenBehind = onAll({ op: "thicken", thickness: 0.5, side: "down" });
const byTen = moveAll(moving([10, 0, 0]));
const aslant = moveAll(moving([-3, 7, 5]));
const quarterTurn = moveAll(turning([1, 0, 0], 90));
const oddTurn = moveAll(turning([1, 2, 3], 130, [4, 0, -1]));

kind("a long chain outlives a hairline inset", inTurn, [
  ["cube", CUBE, [inset(0.005)], repeat(50, inset(0.01), extrude(0.1))],
  ["cylinder", CYLINDER, [inset(0.001)], repeat(10, inset(0.05), extrude(0.2))],
  ["triangle", OCTAHEDRON, [inset(0.002)], repeat(10, inset(0.01), extrude(0.1))],
  ["grid, inset twice", GRID, repeat(2, inset(0.004)), repeat(10, inset(0.02), extrude(-0.1))],
]);

kind("the second inset takes the inner face", inTurn, [
  ["cube", CUBE, [inset(0.2)], [inset(0.3)], 8],
  ["cylinder", CYLINDER, [inset(0.1)], [inset(0.6)]],
  ["torus", TORUS, [inset(0.05)], [inset(0.12)]],
  ["grid", GRID, [inset(0.3)], [inset(0.1)]],
]);

const extrudeEdge: Step = (mesh) => ({
  op: "extrudeEdges",
  edges: mesh.boundaryEdges().filter((edge) => mesh.pointOnEdge(edge, 0.5)[0] > 0.9),
  distance: 1,
});

kind("a move of a part takes along what was built on it", aThenB, [
  ["cube, extruded twice", CUBE, [extrude(1), extrude(0.5)], [byTen], 14],
  ["plane, thickened", PLANE, [thicken], [byTen], 2],
  ["plane, edge extruded", PLANE, [extrudeEdge], [byTen]],
  ["cylinder, turned", CYLINDER, [inset(0.5), extrude(2)], [oddTurn]],
  ["torus", TORUS, [extrude(0.5), inset(0.1), extrude(0.5)], [aslant]],
  ["grid, thickened and turned", GRID, [thickenBehind], [quarterTurn], 4.5],
]);

const duplicate = onAll({ op: "duplicate", offset: [9, 0, 0] });
const mirror = onAll({ op: "mirror", plane: { point: [5, 0, 0], normal: [1, 0, 0] } });
const paint = onAll({ op: "paint", color: [1, 0, 0] });
const remove = onAll({ op: "removeFaces" });
const tower = [extrude(0.5), inset(0.1), extrude(0.5)];

kind("a copy of a part has what was built on it before", inTurn, [
  ["cube, duplicated", CUBE, [extrude(1)], [duplicate]],
  ["cube, mirrored", CUBE, [extrude(1)], [mirror]],
  ["cylinder, duplicated", CYLINDER, tower, [duplicate]],
  ["torus, mirrored", TORUS, tower, [mirror]],
]);

kind("painting a part paints what was built on it", aThenB, [
  ["cube", CUBE, [extrude(1)], [paint], 12],
  ["octahedron", OCTAHEDRON, tower, [paint]],
  ["grid, thickened", GRID, [thicken], [paint]],
]);

kind("deleting a part deletes what was built on it", ({ mesh }) => {
  assert.deepEqual([mesh.vertexCount, mesh.faceCount], [0, 0]);
}, [
  ["cube", CUBE, [extrude(1)], [remove]],
  ["torus", TORUS, tower, [remove]],
  ["plane, edge extruded", PLANE, [extrudeEdge], [remove]],
]);

kind("a pivot goes with its part", bThenA, [
  ["cube", CUBE, [byTen], [scaleFace(0.5)], 14 / 3],
  ["cylinder, turned", CYLINDER, [oddTurn], [scaleFace(1.5)]],
  ["cylinder, lid twisted", CYLINDER, [aslant], [moveFace(turning([0, 0, 1], 10))]],
  ["grid", GRID, [aslant, quarterTurn], [scaleFace(0.3)]],
]);

kind("a vertex's new position goes with its part", bThenA, [
  ["cube", CUBE, [byTen], [moveCorner([0, 0, 0.1])]],
  ["octahedron, turned", OCTAHEDRON, [quarterTurn], [moveCorner([0.3, 0, 0.1])]],
  ["torus, turned", TORUS, [oddTurn], [moveCorner([0.2, 0.1, 0])]],
  ["grid", GRID, [aslant], [moveCorner([0, 0, -0.5])]],
]);

kind("a direction turns with its part", bThenA, [
  ["cube, top pulled", CUBE, [quarterTurn], [moveFace(moving([0, 0, 1]))], 12],
  ["cube, top extruded along Z", CUBE, [quarterTurn], [extrude(1, [0, 0, 1])], 12],
  ["cube, upside down", CUBE, [moveAll(turning([0, 1, 0], 180))], [extrude(1, [0, 0, 1])], 12],
  ["cylinder, lid pulled aslant", CYLINDER, [oddTurn], [moveFace(moving([0.5, 0, 2]))]],
  ["grid, extruded aslant", GRID, [moveAll(turning([0, 1, 0], -45))], [extrude(1, [1, 0, 2])]],
]);

kind("a cut and an extrusion give a cut cap", aThenB, [
  ["cube", CUBE, [extrude(1)], [cut], 12],
  ["cylinder, extruded twice", CYLINDER, [extrude(1), extrude(0.5)], [cut]],
  ["grid, sunk", GRID, [extrude(-1)], [cut]],
]);

const hasVertexAt = (mesh: Mesh, point: Vec3): boolean =>
  mesh.vertices().some((vertex) => length(minus(mesh.position(vertex), point)) < 1e-9);

kind("subdividing a whole part applies", (merge, [, shape, a, b]) => {
  const { mesh } = merge;
  const ofA = alone(shape, a);
  assertNoneSkipped(merge);
  assert.deepEqual([mesh.isClosed(), flawedFaces(mesh)], [true, []]);
  assertNear([mesh.volume(), mesh.area()], [ofA.volume(), ofA.area()], 1e-9);
  // Each person's points are there, but for those of B's on the top, which A may have lifted.
  const ofB = alone(shape, b);
  const doc = new MeshDocument();
  const top = shape(doc);
  const isBelowTop = (point: Vec3) => dot(minus(point, doc.mesh.centroid(top)), doc.mesh.normal(top)) < -1e-9;
  const pointsOf = (other: Mesh) => other.vertices().map((vertex) => other.position(vertex));
  const wanted = [...pointsOf(ofA), ...pointsOf(ofB).filter(isBelowTop)];
  assert.deepEqual(wanted.filter((point) => !hasVertexAt(mesh, point)), []);
}, [
  ["cube, extruded", CUBE, [extrude(1)], [onAll({ op: "subdivide" })]],
  ["cube, subdivided", CUBE, [subdivide], [onAll({ op: "subdivide" })]],
  ["cylinder, inset", CYLINDER, [inset(0.4)], [onAll({ op: "subdivide" })]],
  ["octahedron, extruded", OCTAHEDRON, [extrude(0.5)], [onAll({ op: "subdivide" })]],
  ["torus, subdivided", TORUS, [subdivide], [onAll({ op: "subdivide" })]],
]);

/** B saw the top in one piece, so their edits take in the margin of an inset that came first. */
const withMargin = (step: Step): Step => (mesh, face) => {
  const level = [face, ...mesh.neighborsOfFace(face)];
  return { ...step(mesh, face), faces: level } as Edit;
};
const onWholeTop = asIfAlone((a, b, order) =>
  order === "A first" ? [...a, ...b.map(withMargin)] : [...b, ...a]
);

kind("a move of a cap finds the cap", onWholeTop, [
  ["cube", CUBE, [extrude(1), inset(0.2)], [extrude(0.5), moveFace(moving([0, 0, 0.25]))]],
  ["cylinder", CYLINDER, [extrude(0.3), inset(0.5)], [extrude(1), moveFace(moving([0.2, 0, 0.5]))]],
  ["triangle, scaled", OCTAHEDRON, [extrude(1), inset(0.1)], [extrude(0.4), scaleFace(0.5)]],
]);

kind("an inset follows a corner that moves inward", (merge, [, shape, a, b]) => {
  const { mesh } = merge;
  const ofB = alone(shape, b);
  const level = (other: Mesh) => other.faces().filter((face) => other.normal(face)[2] > 1 - 1e-9);
  const areaOf = (other: Mesh) => level(other).reduce((sum, face) => sum + other.area(face), 0);
  const flawsOf = (other: Mesh) => flawedFaces(other).map(({ flaw }) => flaw);
  assertNoneSkipped(merge);
  assert.deepEqual(flawsOf(mesh), flawsOf(ofB));
  // Every piece faces up, and together they cover just what B saw.
  assert.equal(level(mesh).length, level(alone(shape, a)).length);
  assertNear(areaOf(mesh), areaOf(ofB), 1e-9);
}, [
  ["cube", CUBE, [inset(0.1)], [moveCorner([-0.3, -0.3, 0])]],
  ["cube, along a side", CUBE, [inset(0.05), inset(0.05)], [moveCorner([-0.6, 0, 0])]],
  ["cylinder", CYLINDER, [inset(0.1)], [moveCorner([-0.3, -0.3, 0])]],
  ["grid", GRID, [inset(0.05)], [moveCorner([-0.3, -0.2, 0])]],
]);

kind("a cut through a hole gives both, or one is skipped", ({ mesh, outcomes }, [, shape, a, b]) => {
  const [ofA, ofB] = outcomes.map(({ status }) => status);
  assert.deepEqual(flawedFaces(mesh), []);
  if (ofA === "skipped") return assertSameShape(mesh, alone(shape, b));
  if (ofB === "skipped") return assertSameShape(mesh, alone(shape, a));
  assertNear(mesh.area(), alone(shape, a).area(), 1e-9);
  assert.ok(mesh.faceCount >= alone(shape, b).faceCount);
}, [
  ["cube", CUBE, [pierce(0.5)], [cut]],
  ["cube, clipping a corner of the hole", CUBE, [pierce(0.5, [0.3, 0, 0])], [cut]],
  ["cylinder", CYLINDER, [pierce(1, [0.2, 0, 0])], [cut]],
  ["grid, subdivided", GRID, [pierce(0.3, [0.05, 0, 0])], [subdivide]],
]);

const reverse = onAll({ op: "reverse" });

kind("an edit on a reversed part goes where its author saw it go", bThenA, [
  ["cube", CUBE, [reverse], [extrude(0.5)], -10],
  ["torus", TORUS, [reverse], tower],
  ["grid, sunk", GRID, [reverse], [extrude(-0.5)]],
  ["cylinder, turned too", CYLINDER, [reverse, oddTurn], [extrude(1)]],
]);

const UNDONE_MOVES: [name: string, shape: Shape, move: Step, build: Step[]][] = [
  ["cube, extruded", CUBE, byTen, [extrude(1)]],
  ["cube, inset", CUBE, byTen, [inset(0.2)]],
  ["cube, subdivided", CUBE, byTen, [subdivide]],
  ["cube, pierced", CUBE, byTen, [pierce(0.5)]],
  ["cylinder, turned", CYLINDER, oddTurn, tower],
  ["torus", TORUS, aslant, tower],
  ["grid, turned and thickened", GRID, quarterTurn, [thickenBehind]],
];

for (const [name, shape, move, build] of UNDONE_MOVES) {
  for (const order of ORDERS) {
    Deno.test(`undoing a move takes along what was built since: ${name}, ${order}`, () => {
      const { a, b, top, exchange } = twoPeople(shape, order);
      perform(a, top, [move]);
      exchange();
      perform(b, top, build);
      exchange();
      a.undo();
      exchange();
      assertSameShape(a.mesh, alone(shape, build));
    });
  }
}

const CAN = built({ op: "addPrimitive", shape: "cylinder", size: [40, 40, 30] });
const PRISM = built({ op: "addPrimitive", shape: "cylinder", size: [30, 20, 10], segments: 5 });
/** Each shape loses its top first. The last figure is how far the new faces must lie in front of the old. */
const OFFSETS: [name: string, shape: Shape, edit: object, distance: number][] = [
  ["cylinder, thickened", CAN, { op: "thicken", thickness: 2 }, 2],
  ["cylinder, thickened inward", CAN, { op: "thicken", thickness: 2, side: "down" }, -2],
  ["cylinder, extruded as a region", CAN, { op: "extrude", distance: 2 }, 2],
  ["uneven prism, thickened", PRISM, { op: "thicken", thickness: 1 }, 1],
  ["octahedron, thickened", OCTAHEDRON, { op: "thicken", thickness: 0.1 }, 0.1],
];

for (const [name, shape, edit, distance] of OFFSETS) {
  Deno.test(`an offset reaches its distance from every face: ${name}`, () => {
    const doc = new MeshDocument();
    const { mesh } = doc;
    doc.edit({ op: "removeFaces", faces: [shape(doc)] });
    const planes = mesh.faces().map((face) => ({ point: mesh.centroid(face), normal: mesh.normal(face) }));
    doc.edit({ ...edit, faces: mesh.faces() } as Edit);
    const outlines = mesh.faces().map((face) => loopsOf(mesh, face)[0]);
    const missed = planes.filter(({ point, normal }) =>
      !outlines.some((outline) =>
        outline.every((corner) => Math.abs(dot(minus(corner, point), normal) - distance) < 1e-6)
      )
    );
    assert.deepEqual(missed, []);
  });
}
