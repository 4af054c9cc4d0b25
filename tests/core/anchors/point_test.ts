import assert from "node:assert/strict";
import { type Mesh, type ReadonlyVec3, rotation } from "../../../core/mod.ts";
import { Random } from "../random.ts";
import { randomEdit, remeshingGenerators, translation } from "../random_edits.ts";
import { cube, documentOf, grid, torus, triangle } from "../shapes.ts";
import { assertNear, eventsOf, restored } from "./observing.ts";

function turnAboutX(angle: number): number[] {
  return [
    1,
    0,
    0,
    0,
    0,
    Math.cos(angle),
    Math.sin(angle),
    0,
    0,
    -Math.sin(angle),
    Math.cos(angle),
    0,
    0,
    0,
    0,
    1,
  ];
}

function liesOn(mesh: Mesh, face: string, [x, y]: ReadonlyVec3): boolean {
  return mesh.edgesOfFace(face).map((edge) => edge.map((end) => mesh.position(end)))
    .every(([a, b]) => (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]) > -1e-9);
}

Deno.test("points and their frames stay put through any splits and flips of a flat mesh", () => {
  for (let seed = 0; seed < 5; seed++) {
    const { doc, mesh, v } = documentOf(grid(3)), random = new Random(seed);
    const anchors = [
      ...Array.from(
        { length: 6 },
        () => doc.anchor({ position: [random.between(0, 3), random.between(0, 3), 0] }),
      ),
      doc.anchor({ edge: [v[5], v[10]], t: 0.3 }),
      doc.anchor({ edge: [v[6], v[5]], t: 0.5 }),
    ];
    const frames = anchors.map(({ frame }) => frame!);
    let turns = 0;
    anchors.forEach((anchor) => anchor.on("frame", () => turns++));
    for (let step = 0; step < 200; step++) {
      const edge = random.pick(mesh.edges()),
        tips = mesh.facesOfEdge(edge).map((face) => mesh.oppositeVertex(face, edge)!);
      const [a, b, c, d] = [...edge, ...tips].map((vertex) => mesh.position(vertex));
      const side = (p: ReadonlyVec3) => (d[0] - c[0]) * (p[1] - c[1]) - (d[1] - c[1]) * (p[0] - c[0]);
      if (d && side(a) * side(b) < -1e-6 && random.chance(0.8)) doc.edit({ op: "flipEdge", edge });
      else doc.edit({ op: "splitEdge", edge, t: random.pick([0.5, 0.3]) });
      anchors.forEach(({ position, targets: [target] }, i) => {
        assertNear(position, frames[i].position);
        if (typeof target === "string") {
          assert.ok(liesOn(mesh, target, position!), `seed ${seed}, step ${step}`);
        }
      });
    }
    assert.equal(turns, 0);
  }
});

Deno.test("a point moves with a vertex that a split made under it", () => {
  const { doc, v, f } = documentOf(triangle);
  const onFace = doc.anchor({ face: f[0], position: [0.25, 0.25, 0] }),
    onEdge = doc.anchor({ edge: [v[0], v[1]], t: 0.25 });
  const [m] = doc.edit({ op: "splitEdge", edge: [v[0], v[1]] }).vertices;
  assert.deepEqual([onFace.kind, onEdge.kind, onEdge.targets], ["facePoint", "edgePoint", [[v[0], m]]]);
  doc.edit({ op: "moveVertex", vertex: m, to: [0.7, -0.4, 1] });
  assertNear(onFace.position, [0.35, 0.05, 0.5]);
  assertNear(onEdge.position, [0.35, -0.2, 0.5]);
});

Deno.test("after a flip, a point rises with the corner that it has gained, and with a later split's vertex", () => {
  const { doc, v } = documentOf(grid(1)), anchor = doc.anchor({ position: [0.4, 0.2, 0] });
  const onEdge = doc.anchor({ edge: [v[0], v[3]], t: 0.25 });
  const { faces } = doc.edit({ op: "flipEdge", edge: [v[0], v[3]] });
  assert.ok(faces.includes(onEdge.targets[0] as string));
  doc.edit({ op: "moveVertex", vertex: v[2], to: [0, 1, 1] });
  assertNear(anchor.position, [0.4, 0.2, 0.2]);
  const [m] = doc.edit({ op: "splitEdge", edge: [v[1], v[2]] }).vertices;
  doc.edit({ op: "moveVertex", vertex: m, to: [1, 1, 2] });
  assertNear(anchor.position, [0.6, 0.4, 0.8]);
  assertNear(onEdge.position, [0.5, 0.5, 1]);
});

Deno.test("a point on a collapsed face or edge goes on with what is left of that", () => {
  const { doc, mesh, v } = documentOf(grid(3)), onFace = doc.anchor({ position: [1.75, 1.25, 0] });
  const onEdge = doc.anchor({ edge: [v[5], v[6]], t: 0.2 }), events = eventsOf(onEdge);
  doc.edit({ op: "collapseEdge", edge: [v[5], v[6]] });
  assertNear(onFace.position, [1.625, 1.25, 0]);
  assert.ok(mesh.hasFace(onFace.targets[0] as string));
  assert.deepEqual([onEdge.targets, onEdge.position, events], [[v[5]], [1.5, 1, 0], ["merged"]]);
  assert.deepEqual(restored(doc, onEdge).targets, [v[5]]);
  assert.ok(rotation.nearlyEqual(onFace.frame!.rotation, [0, 0, 0, 1]));
});

Deno.test("remeshing a closed surface loses no point", () => {
  for (let seed = 0; seed < 30; seed++) {
    const { doc } = documentOf(seed === 0 ? torus(12, 8) : cube), random = new Random(seed);
    const anchors = Array.from(
      { length: 24 },
      (_, i) => doc.anchor({ position: random.point(3), kind: i % 4 ? "facePoint" : "edgePoint" }),
    );
    for (let step = 0; step < (seed === 0 ? 300 : 50); step++) {
      randomEdit(doc, random, Object.values(remeshingGenerators));
      assert.equal(anchors.filter(({ valid }) => !valid).length, 0, `seed ${seed}, step ${step}`);
    }
  }
});

Deno.test("a point is lost with the piece under it, and not with another", () => {
  const { doc, v } = documentOf(triangle),
    [near, far] = [0.1, 0.8].map((x) => doc.anchor({ position: [x, 0.1, 0] }));
  doc.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  doc.edit({ op: "removeFaces", faces: near.targets as string[] });
  assert.deepEqual([near.valid, near.frame, near.position], [false, undefined, undefined]);
  assertNear(far.position, [0.8, 0.1, 0]);
});

Deno.test("a point on a polygon survives a new corner and a cut across", () => {
  const { doc, mesh, v, f } = documentOf(cube), anchor = doc.anchor({ face: f[1], position: [0.2, 0.7, 1] });
  const [m] = doc.edit({ op: "splitEdge", edge: [v[4], v[5]] }).vertices;
  assertNear(anchor.position, [0.2, 0.7, 1]);
  doc.edit({ op: "splitFace", face: f[1], between: [m, v[7]] });
  doc.edit({ op: "transform", faces: mesh.faces(), matrix: translation([1, 2, 3]) });
  assertNear(anchor.position, [1.2, 2.7, 4]);
  assert.ok(mesh.verticesOfFace(anchor.targets[0]).includes(v[6]));
});

Deno.test("a frame turns with the surface, all the way round, without a jump", () => {
  const { doc, mesh, v } = documentOf(grid(2));
  const anchors = [doc.anchor({ position: [0.7, 0.2, 0] }), doc.anchor({ edge: [v[3], v[4]], t: 0.5 })];
  const heard: unknown[] = [];
  anchors[0].on("frame", (frame) => heard.push(frame));
  for (let step = 1; step <= 24; step++) {
    doc.edit({ op: "transform", vertices: mesh.vertices(), matrix: turnAboutX(Math.PI / 12) });
    const half = step * Math.PI / 24;
    for (const { frame } of anchors) {
      assert.ok(
        rotation.nearlyEqual(frame!.rotation, [Math.sin(half), 0, 0, Math.cos(half)]),
        `step ${step}`,
      );
    }
    assert.equal(heard.at(-1), anchors[0].frame);
  }
  assert.equal(heard.length, 24);
});

Deno.test("a frame's Z is the normal on every side of a cube, and between two sides on an edge", () => {
  const { doc, mesh, v, f } = documentOf(cube);
  for (const face of f) {
    const { frame } = doc.anchor({ face, position: mesh.centroid(face) });
    assertNear(rotation.apply(frame!.rotation, [0, 0, 1]), mesh.normal(face));
  }
  const { frame } = doc.anchor({ edge: [v[5], v[7]], t: 0.5 });
  assertNear(rotation.apply(frame!.rotation, [0, 0, 1]), [Math.SQRT1_2, 0, Math.SQRT1_2]);
  assertNear(rotation.apply(frame!.rotation, [1, 0, 0]), [0, 1, 0]);
});
