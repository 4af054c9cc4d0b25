import assert from "node:assert/strict";
import { type Edit, rotation, type Vec3 } from "../../../core/mod.ts";
import { translation } from "../random_edits.ts";
import { cube, documentOf, grid, triangle } from "../shapes.ts";
import { assertNear, eventsOf } from "./observing.ts";

const SPOTS: Vec3[] = [[0.1, 0.2, 1], [0.8, 0.15, 1], [0.45, 0.6, 1], [0.9, 0.95, 1]];

/** The unit cube, with an anchor and some points on its top. */
function pinnedCube() {
  const { doc, mesh, v, f } = documentOf(cube), top = f[1];
  const points = SPOTS.map((position) => doc.anchor({ face: top, position }));
  return { doc, mesh, v, f, top, points, face: doc.anchor({ face: top }) };
}

const IN_PLACE: Record<string, (top: string) => Edit> = {
  subdivide: (top) => ({ op: "subdivide", faces: [top] }),
  triangulate: (top) => ({ op: "triangulate", faces: [top] }),
  inset: (top) => ({ op: "inset", faces: [top], distance: 0.25 }),
  duplicate: (top) => ({ op: "duplicate", faces: [top] }),
  replaceFaces: (top) => ({
    op: "replaceFaces",
    faces: [top],
    polygons: {
      positions: [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1], [0.3, 0.4, 1]],
      faces: [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    },
  }),
};

for (const [op, editOf] of Object.entries(IN_PLACE)) {
  Deno.test(`${op} leaves points where they are, and a face anchor on the same area`, () => {
    const { doc, mesh, top, points, face } = pinnedCube();
    doc.edit(editOf(top));
    points.forEach(({ position, frame }, i) => {
      assertNear(position, SPOTS[i]);
      assert.ok(rotation.nearlyEqual(frame!.rotation, [0, 0, 0, 1]));
    });
    assertNear([face.targets.reduce((area, target) => area + mesh.area(target), 0)], [1]);
  });
}

Deno.test("points rise with an extruded cap, turn and grow with it, and stay when it is cut up", () => {
  const { doc, top, points, face } = pinnedCube();
  doc.edit({ op: "extrude", faces: [top], distance: 5, direction: [0.6, 0, 0.8] });
  assert.deepEqual(face.targets, [top]);
  points.forEach(({ position }, i) => assertNear(position, [SPOTS[i][0] + 3, SPOTS[i][1], 5]));
  doc.edit({ op: "transform", faces: [top], matrix: [0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
  const turned = SPOTS.map(([x, y]) => [-2 * y, 2 * (x + 3), 5]);
  points.forEach(({ position }, i) => assertNear(position, turned[i]));
  doc.undo();
  doc.edit({ op: "subdivide", faces: [top] });
  points.forEach(({ position }, i) => assertNear(position, [SPOTS[i][0] + 3, SPOTS[i][1], 5]));
});

Deno.test("a point on a triangle's cap stays when the cap is scaled and then split", () => {
  const { doc, mesh, f } = documentOf(triangle), point = doc.anchor({ position: [0.6, 0.3, 0] });
  doc.edit({ op: "extrude", faces: f, distance: 2 });
  doc.edit({ op: "transform", faces: f, matrix: [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
  assertNear(point.position, [0.3, 0.15, 2]);
  doc.edit({ op: "splitEdge", edge: mesh.edgesOfFace(f[0])[0] });
  assertNear(point.position, [0.3, 0.15, 2]);
});

Deno.test("points stay when a cap that was scaled is inset", () => {
  const { doc, top, points } = pinnedCube();
  doc.edit({ op: "extrude", faces: [top], distance: 1 });
  doc.edit({ op: "transform", faces: [top], matrix: [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
  doc.edit({ op: "inset", faces: [top], distance: 0.1 });
  points.forEach(({ position }, i) => assertNear(position, [SPOTS[i][0] / 2, SPOTS[i][1] / 2, 2]));
});

Deno.test("a point rises with the inner face of an inset when that is extruded", () => {
  const { doc, top, points } = pinnedCube(),
    [inner] = doc.edit({ op: "inset", faces: [top], distance: 0.25 }).faces;
  doc.edit({ op: "extrude", faces: [inner], distance: 2 });
  points.forEach(({ position }, i) => assertNear(position, i === 2 ? [0.45, 0.6, 3] : SPOTS[i]));
});

Deno.test("a point in a subdivided face rises with the new vertices", () => {
  const { doc, mesh, f } = documentOf(triangle), point = doc.anchor({ position: [0.25, 0.1, 0] });
  const m = doc.edit({ op: "subdivide", faces: f }).vertices.find((vertex) =>
    mesh.position(vertex)[1] === 0
  )!;
  doc.edit({ op: "transform", vertices: [m], matrix: translation([0, 0, 1]) });
  assertNear(point.position, [0.25, 0.1, 0.5]);
});

Deno.test("a point is lost in a hole that is cut under it, and found when that is closed", () => {
  const { doc, top, points, face } = pinnedCube();
  doc.edit({
    op: "cutHole",
    face: top,
    outline: [[0.3, 0.4, 1], [0.6, 0.4, 1], [0.6, 0.8, 1], [0.3, 0.8, 1]],
  });
  assert.deepEqual([face.valid, points.map(({ valid }) => valid)], [true, [true, true, false, true]]);
  doc.edit({ op: "removeHole", face: top });
  points.forEach(({ position }, i) => assertNear(position, SPOTS[i]));
});

Deno.test("a dissolve merges face anchors, and leaves a point of the edge on the face", () => {
  const { doc, v, f } = documentOf(grid(1)), face = doc.anchor({ face: f[0] }), events = eventsOf(face);
  const points = [doc.anchor({ position: [0.7, 0.2, 0] }), doc.anchor({ edge: [v[0], v[3]], t: 0.25 })];
  const { faces } = doc.edit({ op: "dissolveEdge", edge: [v[0], v[3]] });
  assert.deepEqual([face.targets, events, points.map(({ targets }) => targets)], [faces, ["merged"], [
    faces,
    faces,
  ]]);
  assertNear(points[0].position, [0.7, 0.2, 0]);
  assertNear(points[1].position, [0.25, 0.25, 0]);
});

Deno.test("a point keeps its place when its part is turned over, and when that is then split", () => {
  const { doc, v, f } = documentOf(grid(1)), point = doc.anchor({ position: [0.7, 0.2, 0] });
  doc.edit({ op: "reverse", faces: f });
  assertNear(rotation.apply(point.frame!.rotation, [0, 0, 1]), [0, 0, -1]);
  doc.edit({ op: "splitEdge", edge: [v[0], v[1]], t: 0.3 });
  assertNear(point.position, [0.7, 0.2, 0]);
  doc.edit({ op: "flipEdge", edge: [doc.mesh.vertices().at(-1)!, v[3]] });
  assertNear(point.position, [0.7, 0.2, 0]);
});

Deno.test("a point keeps its place when a vertex of its face is split in two, and the face after that", () => {
  const { doc, mesh, v } = documentOf(grid(2));
  const points = [[1.4, 1.2, 0], [0.6, 0.8, 0], [1.2, 1.4, 0], [0.8, 0.6, 0]].map((at) =>
    doc.anchor({ position: at as Vec3 })
  );
  doc.edit({ op: "splitVertex", vertex: v[4], between: [v[1], v[7]], to: [1.1, 1, 0] });
  const places = points.map(({ position }) => position!);
  for (const t of [0.3, 0.6]) {
    for (const { targets } of points) {
      for (const edge of mesh.edgesOfFace(targets[0] as string)) doc.edit({ op: "splitEdge", edge, t });
    }
  }
  points.forEach(({ position }, i) => assertNear(position, places[i]));
});
