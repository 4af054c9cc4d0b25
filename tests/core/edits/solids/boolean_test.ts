import assert from "node:assert/strict";
import {
  checkPrintability,
  type Edit,
  EditError,
  loadSolids,
  MeshDocument,
  nearestOnMesh,
  type Vec3,
} from "../../../../core/mod.ts";
import { assertNear, assertRefused, euler } from "../../assertions.ts";
import { matrixOf, moving, turning } from "../../motions.ts";
import { peer, replayed, sync } from "../../network.ts";
import { Random } from "../../random.ts";
import { flawedFaces } from "../../shape_checker.ts";
import { admesh, assertWatertight, box, circle, faceToward, polygonArea, shapeOf } from "./solids.ts";

await loadSolids();

Deno.test("booleans of two boxes have the volumes and the polygons that they should", () => {
  const expected = { union: [15, 12], difference: [7, 9], intersection: [1, 6] };
  for (const kind of ["union", "difference", "intersection"] as const) {
    const doc = new MeshDocument();
    const faces = box(doc, [0.1, 0.1, 0.1], 2), tool = box(doc, [1.1, 1.1, 1.1], 2);
    const before = shapeOf(doc.mesh);
    doc.edit({ op: "boolean", kind, faces, tool });
    assertNear(doc.mesh.volume(), expected[kind][0], 1e-13);
    assert.equal(doc.mesh.faceCount, expected[kind][1]);
    assert.equal(euler(doc.mesh), 2);
    assert.equal(doc.mesh.vertexCount, { union: 20, difference: 14, intersection: 8 }[kind]);
    assert.equal(faces.filter((face) => doc.mesh.hasFace(face)).length, kind === "intersection" ? 0 : 3);
    assert.equal(replayed(doc).mesh.hash(), doc.mesh.hash());
    doc.undo();
    assert.deepEqual(shapeOf(doc.mesh), before);
  }
});

Deno.test("difference plus intersection gives the volume back, for flush, touching and tilted solids too", () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed), doc = new MeshDocument();
    const isOnGrid = seed % 3 > 0;
    const [faces, tool] = [0, 1].map(() => {
      const steps = (least: number) => [0, 1, 2].map(() => 0.3 * (least + random.below(3))) as Vec3;
      if (isOnGrid) {
        const size = steps(1), center = steps(0).map((low, axis) => low + size[axis] / 2) as Vec3;
        return doc.edit({
          op: "addPrimitive",
          shape: random.pick(["cube", "cube", "cylinder"]),
          center,
          size,
          segments: 8,
        }).faces;
      }
      const shape = random.pick(["cube", "cylinder", "cone", "sphere", "torus"] as const);
      const { faces } = doc.edit({
        op: "addPrimitive",
        shape,
        center: random.point(0.4),
        segments: 7,
        rings: 5,
      });
      doc.edit({
        op: "transform",
        faces,
        matrix: matrixOf(turning(random.point(), random.between(0, 180), [0, 0, 0])),
      });
      return faces;
    });
    if (seed % 3 === 2) {
      doc.edit({
        op: "transform",
        faces: doc.mesh.faces(),
        matrix: matrixOf(turning(random.point(), 37, [5, 1, 2])),
      });
    }
    const [own, ofTool] = [faces, tool].map((part) => {
      const alone = new MeshDocument();
      alone.import(doc.mesh.toPolygons(part));
      return alone.mesh.volume();
    });
    const [difference, intersection, union] = (["difference", "intersection", "union"] as const).map(
      (kind) => {
        const copy = replayed(doc);
        try {
          copy.edit({ op: "boolean", kind, faces, tool });
        } catch (error) {
          assert.ok(
            error instanceof EditError && /outside|nothing-to-do/.test(error.code),
            `seed ${seed}: ${error}`,
          );
          return error.code === "outside" ? 0 : own + ofTool;
        }
        assert.deepEqual([copy.mesh.check(), copy.mesh.isClosed()], [[], true], `seed ${seed}, ${kind}`);
        if (seed % 3 < 2) {
          assert.deepEqual(flawedFaces(copy.mesh).map(({ flaw }) => flaw), [], `seed ${seed}, ${kind}`);
        }
        return copy.mesh.volume();
      },
    );
    assert.ok(
      Math.abs(difference + intersection - own) < 1e-9,
      `seed ${seed}: ${difference + intersection - own}`,
    );
    assert.ok(
      Math.abs(union + intersection - own - ofTool) < 1e-9,
      `seed ${seed}: ${union + intersection - own - ofTool}`,
    );
  }
});

function bracket() {
  const doc = new MeshDocument();
  const top = faceToward(doc, box(doc, [0, 0, 2.5], [60, 20, 5]), [0, 0, 1]);
  for (const x of [15, -15]) {
    doc.edit({ op: "cutHole", face: top, outline: circle([x, 0, 5], 2.1, 48), through: true });
  }
  return { doc, top };
}

Deno.test("a bracket with two drilled holes is exact, and made of whole polygons", () => {
  const { doc: { mesh }, top } = bracket();
  assertNear(mesh.volume(), 5 * (1200 - 2 * polygonArea(2.1, 48)), 1e-9);
  assert.deepEqual([mesh.faceCount, mesh.vertexCount, euler(mesh)], [6 + 2 * 48, 8 + 4 * 48, -2]);
  assert.deepEqual(mesh.bounds(), { min: [-30, -10, 0], max: [30, 10, 5] });
  assert.equal(mesh.holesOfFace(top).length, 2);
  for (const [x, y, z] of mesh.vertices().map((vertex) => mesh.position(vertex))) {
    assert.ok(z === 0 || z === 5);
    if (Math.abs(x) < 30) assertNear(Math.hypot(Math.abs(x) - 15, y), 2.1, 1e-12);
  }
  assert.ok(checkPrintability(mesh).printable);
});

Deno.test(
  "admesh finds the bracket watertight",
  { ignore: !admesh },
  () => assertWatertight(bracket().doc.mesh),
);

Deno.test("pockets in a tilted plate leave no skin, also when they are just as deep as the plate", () => {
  for (let seed = 0; seed < 12; seed++) {
    const doc = new MeshDocument(), depth = seed % 2 ? 2 : 5;
    const faces = box(doc, [0, 0, 0], [60, 20, 5]), face = faceToward(doc, faces, [0, 0, 1]);
    doc.edit({
      op: "transform",
      faces,
      matrix: matrixOf(turning(new Random(seed).point(), 50, [100, 0, 7])),
    });
    const square = (
      half: number,
    ): [number, number][] => [[-half, -half], [half, -half], [half, half], [-half, half]];
    doc.edit({ op: "cutOut", face, drawing: [{ outline: square(4), holes: [square(1)] }], depth });
    assertNear(doc.mesh.volume(), 6000 - 60 * depth, 1e-8);
    assert.deepEqual([doc.mesh.faceCount, doc.mesh.vertexCount], [16, 24]);
    assert.equal(doc.mesh.components().length, depth === 2 ? 1 : 2);
  }
});

Deno.test("a cut across an edge makes a notch, and overlapping shapes cut as one", () => {
  const doc = new MeshDocument();
  const face = faceToward(doc, box(doc, [0, 0, 0], [10, 10, 2]), [0, 0, 1]);
  doc.edit({
    op: "cutOut",
    face,
    through: true,
    drawing: [[[3, -1], [6, -1], [6, 1], [3, 1]], [[1, 0], [4, 0], [4, 2], [1, 2]]],
  });
  assertNear(doc.mesh.volume(), 2 * (100 - 4 - 6 + 1), 1e-12);
  assert.ok(checkPrintability(doc.mesh).printable);
});

Deno.test("a cavity belongs to its solid, though only the outside is named", () => {
  const doc = new MeshDocument();
  const faces = box(doc, [0, 0, 0], 4), face = faceToward(doc, faces, [0, 0, 1]);
  doc.edit({ op: "boolean", kind: "difference", faces, tool: box(doc, [0, 0, 0], 2) });
  assert.deepEqual([doc.mesh.volume(), checkPrintability(doc.mesh).problems], [56, []]);
  doc.edit({ op: "cutHole", face, outline: circle([0, 0, 2], 0.5, 6), through: true });
  assertNear(doc.mesh.volume(), 56 - 2 * polygonArea(0.5, 6), 1e-12);
  assert.equal(doc.mesh.components().length, 1);
});

Deno.test("a boolean keeps colours, UVs and anchors, and merges with a peer's paint and move", () => {
  const [one, other] = [peer(1), peer(2)];
  const faces = box(one, [0, 0, 0], 2), tool = box(one, [0, 0, 1], [0.5, 3, 1]);
  const top = faceToward(one, faces, [0, 0, 1]);
  one.edit({ op: "paint", faces: tool, color: [0, 0, 1] });
  sync(one, other);
  const corners = one.mesh.verticesOfFace(top);
  const uvAt = (x: number, y: number, axis: number) =>
    corners.reduce((sum, corner) => {
      const [cornerX, cornerY] = one.mesh.position(corner);
      return sum + (1 + x * cornerX) * (1 + y * cornerY) / 4 * one.mesh.uv(top, corner)![axis];
    }, 0);
  const uv = [uvAt(0.25, 1, 0), uvAt(0.25, 1, 1)];
  const anchor = one.anchor({ face: top, position: [0.7, 0.2, 1] });
  one.edit({ op: "boolean", kind: "difference", faces, tool });
  assertNear(anchor.position!, [0.7, 0.2, 1], 1e-12);
  const piece = nearestOnMesh(one.mesh, [0.7, 0.2, 1])!.face;
  const corner = one.mesh.verticesOfFace(piece).find((vertex) =>
    one.mesh.position(vertex).join() === "0.25,1,1"
  )!;
  assertNear(one.mesh.uv(piece, corner)!, uv, 1e-12);
  other.edit({ op: "paint", faces: [top], color: [1, 0, 0] });
  other.edit({ op: "transform", faces: [...faces, ...tool], matrix: matrixOf(moving([5, 0, 0])) });
  sync(one, other);
  assert.equal(one.mesh.hash(), other.mesh.hash());
  assertNear(one.mesh.volume(), 7.5, 1e-12);
  const painted = (color: string) =>
    one.mesh.faces().filter((face) => `${one.mesh.faceColor(face)}` === color).length;
  assert.deepEqual([painted("1,0,0"), painted("0,0,1")], [2, 3]);
});

Deno.test("a boolean that cannot be done says why", () => {
  const doc = new MeshDocument();
  const faces = box(doc, [0, 0, 0], 2), tool = box(doc, [1, 1, 1], 2), far = box(doc, [9, 0, 0], 1);
  const edit: Edit = { op: "boolean", kind: "intersection", faces, tool };
  assertRefused(doc, { ...edit, tool: far }, "outside", /nothing would be left/);
  assertRefused(doc, { ...edit, tool: faces }, "invalid-input", /separate parts/);
  assertRefused(doc, {
    op: "cutHole",
    face: far[0],
    outline: circle([9, 0, 0], 0.1, 5).map(([x, y]) => [x, y, x + y - 9]),
    through: true,
    depth: 1,
  }, "invalid-input");
  doc.edit({ op: "lock", faces });
  assertRefused(doc, edit, "locked");
  doc.edit({ op: "reverse", faces: far });
  assertRefused(doc, { ...edit, tool: far }, "orientation", /inside out/);
  const lid = faceToward(doc, tool, [0, 0, 1]);
  doc.edit({ op: "removeFaces", faces: [lid] });
  assertRefused(
    doc,
    { ...edit, tool: tool.filter((face) => face !== lid) },
    "boundary",
    /the tool is open .* at \(\d, \d, 2\)/,
  );
});

Deno.test("mirroring across a face joins the halves into one solid", () => {
  const { doc } = bracket(), { mesh } = doc;
  const [volume, count] = [mesh.volume(), mesh.faceCount];
  doc.edit({
    op: "mirror",
    faces: mesh.faces(),
    plane: { point: [30, 0, 0], normal: [1, 0, 0] },
    join: true,
  });
  assertNear(mesh.volume(), 2 * volume, 1e-9);
  assert.deepEqual([mesh.faceCount, mesh.components().length], [2 * count - 2, 1]);
  assert.ok(checkPrintability(mesh).printable);
  doc.undo();
  assert.equal(mesh.faceCount, count);
});
