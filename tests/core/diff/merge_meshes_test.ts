import assert from "node:assert/strict";
import { type Edit, mergeMeshes, type Polygons } from "../../../core/mod.ts";
import { assertNear } from "../assertions.ts";
import { peer, send } from "../network.ts";
import { Random } from "../random.ts";
import { documentOf, grid } from "../shapes.ts";
import { facesOnlyIn, scrambled } from "./other_programs.ts";

const { doc: base, v, f } = documentOf(grid(6, false));

function after(edits: Edit[], seed?: number): Polygons {
  const copy = peer(9);
  send(base, copy);
  for (const edit of edits) copy.edit(edit);
  return seed === undefined ? copy.mesh.toPolygons() : scrambled(copy.mesh.toPolygons(), new Random(seed));
}

function assertSameShape(actual: Polygons, expected: Polygons): void {
  assert.deepEqual([facesOnlyIn(actual, expected), facesOnlyIn(expected, actual)], [[], []]);
}

const poke: Edit = { op: "poke", faces: [f[7]] };
const tower: Edit = { op: "extrude", faces: [f[28]], distance: 2 };
const raise = (height: number): Edit => ({ op: "moveVertex", vertex: v[24], to: [3, 3, height] });

Deno.test("changes in different places are both there", () => {
  const { polygons, conflicts } = mergeMeshes(after([]), after([poke], 1), after([tower, raise(0.1)], 2));
  assert.deepEqual(conflicts, []);
  assertSameShape(polygons, after([poke, tower, raise(0.1)]));
});

Deno.test("a change that both sides made is made once", () => {
  const part: Edit = { op: "addPrimitive", shape: "cube", size: 1, center: [20, 0, 0] };
  const both = [poke, part, raise(0.1)];
  const { polygons, conflicts } = mergeMeshes(after([]), after(both, 1), after([...both, tower], 2));
  assert.deepEqual(conflicts, []);
  assertSameShape(polygons, after([...both, tower]));
});

Deno.test("at a conflict, our version stays and theirs comes as a part of its own", () => {
  const cases: [ours: Edit, theirs: Edit, place: number[]][] = [
    [raise(1), raise(-1), [3, 3]],
    [{ op: "removeFaces", faces: [f[7]] }, poke, [1.5, 1.5]],
    [poke, { op: "inset", faces: [f[7]], distance: 0.2 }, [1.5, 1.5]],
    [poke, { op: "removeFaces", faces: [f[7]] }, [1.5, 1.5]],
  ];
  for (const [ours, theirs, place] of cases) {
    const { polygons, conflicts } = mergeMeshes(after([]), after([ours], 1), after([theirs, tower], 2));
    assert.equal(conflicts.length, 1, `${ours.op} and ${theirs.op}`);
    assertNear(conflicts[0].position.slice(0, 2), place, 0.5);
    const { mesh } = documentOf(polygons);
    const inGroup = (group?: string) =>
      mesh.toPolygons(mesh.faces().filter((face) => mesh.faceGroup(face) === group));
    assertSameShape(inGroup(undefined), after([ours, tower]));
    assert.equal(inGroup("theirs").faceStarts.length - 1, facesOnlyIn(after([theirs]), after([])).length);
    assert.deepEqual(facesOnlyIn(inGroup("theirs"), after([theirs])), []);
  }
});

Deno.test("two colours for one face are a conflict, and colours for different faces are not", () => {
  const paint = (face: string, color: [number, number, number]): Edit => ({
    op: "paint",
    faces: [face],
    color,
  });
  const ours = after([paint(f[0], [1, 0, 0])]);
  const colorsOf = ({ faceColors }: Polygons) => [...faceColors!].filter((part) => !Number.isNaN(part));
  const clean = mergeMeshes(after([]), ours, after([paint(f[1], [0, 0, 1])]));
  assert.deepEqual([clean.conflicts, colorsOf(clean.polygons)], [[], [1, 0, 0, 0, 0, 1]]);
  const clash = mergeMeshes(after([]), ours, after([paint(f[0], [0, 0, 1])]));
  assert.deepEqual([clash.conflicts.length, colorsOf(clash.polygons)], [1, [1, 0, 0, 0, 0, 1]]);
});
