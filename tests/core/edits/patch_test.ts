/** The patch edit, through a loop cut as a tool author would write one. */
import assert from "node:assert/strict";
import { type Edge, type Edit, type Mesh, type MeshDocument, PatchBuilder } from "../../../core/mod.ts";
import { assertNear, assertRefused } from "../assertions.ts";
import { peer, replayed, Sealer } from "../network.ts";
import { translation } from "../random_edits.ts";
import { flawedFaces } from "../shape_checker.ts";

const RED = [1, 0, 0] as const;

/** Halves the quads of the ring that crosses an edge, or only the first few of them. */
function loopCut(mesh: Mesh, edge: Edge, most = Infinity): Edit {
  const patch = new PatchBuilder(mesh, "ringCut"), done = new Set<string>();
  for (
    let face = mesh.faceOfHalfEdge(edge);
    face && !done.has(face) && done.size < most;
    face = mesh.faceOfHalfEdge(edge)
  ) {
    const [a, b] = edge, [c, d] = mesh.oppositeEdge(face, edge)!;
    const near = patch.pointOnEdge([a, b], 0.5), far = patch.pointOnEdge([c, d], 0.5);
    patch.splitFace(face, [[a, near, far, d], [near, b, c, far]]);
    done.add(face);
    edge = [d, c];
  }
  return patch.build();
}

/** The same as bare polygons, for `replaceFaces`. */
function loopCutByPositions(mesh: Mesh, edge: Edge, most = Infinity): Edit {
  const { remove, points, faces } = loopCut(mesh, edge, most) as Extract<Edit, { op: "patch" }>;
  const positions = points!.map((point) => mesh.pointOnEdge((point as { edge: Edge }).edge, 0.5));
  const indexOf = (corner: unknown) =>
    typeof corner === "number" ? corner : positions.push(mesh.position(corner as string)) - 1;
  return {
    op: "replaceFaces",
    faces: remove!,
    polygons: { faces: faces!.map(({ outline }) => outline.map(indexOf)), positions },
  };
}

function cubeOf(doc: MeshDocument) {
  const { faces: [top, , front], vertices } = doc.edit({ op: "addPrimitive", shape: "cube", size: 2 });
  const at = (...place: number[]) =>
    vertices.find((vertex) => String(doc.mesh.position(vertex)) === String(place))!;
  const upright: Edge = [at(1, -1, -1), at(1, -1, 1)];
  return { top, front, upright };
}

function twoPeers(patchFirst: boolean) {
  const author = peer(1), other = peer(2), sealer = new Sealer(), cube = cubeOf(author);
  sealer.sealInTurn(author, other);
  const meet = () => {
    sealer.sealInTurn(...patchFirst ? [author, other] : [other, author]);
    assert.deepEqual([author.mesh.check(), replayed(other).mesh.hash()], [[], author.mesh.hash()]);
    assert.deepEqual([
      author.mesh.isClosed(),
      flawedFaces(author.mesh).filter(({ flaw }) => flaw !== "warped"),
    ], [true, []]);
  };
  return { author, other, mesh: author.mesh, meet, ...cube };
}

for (const [how, cut] of Object.entries({ "a built patch": loopCut, replaceFaces: loopCutByPositions })) {
  Deno.test(`${how}: a point on an edge becomes a corner of the neighbour, so the solid stays closed`, () => {
    const doc = peer(1), { upright } = cubeOf(doc), before = doc.mesh.hash();
    const { faces, vertices } = doc.edit(cut(doc.mesh, upright, 1));
    assert.deepEqual([faces.length, vertices.length, doc.mesh.isClosed(), doc.mesh.volume()], [
      2,
      2,
      true,
      8,
    ]);
    assert.deepEqual(doc.mesh.faces().map((face) => doc.mesh.verticesOfFace(face).length).sort(), [
      4,
      4,
      4,
      4,
      4,
      5,
      5,
    ]);
    assert.equal(doc.undo() && doc.mesh.hash(), before);
  });

  for (const patchFirst of [false, true]) {
    const name = (what: string) => `${how}, ${patchFirst ? "before" : "after"} ${what}`;

    Deno.test(name("a move of a corner: its points follow"), () => {
      const { author, other, mesh, meet, upright } = twoPeers(patchFirst);
      const { vertices: [middle] } = author.edit(cut(mesh, upright));
      other.edit({ op: "moveVertex", vertex: upright[1], to: [2, -1, 3] });
      meet();
      assertNear(mesh.position(middle), [1.5, -1, 1]);
    });

    Deno.test(name("painting one face: just its two pieces are red"), () => {
      const { author, other, mesh, meet, upright, front } = twoPeers(patchFirst);
      author.edit(cut(mesh, upright));
      other.edit({ op: "paint", faces: [front], color: RED });
      meet();
      assert.deepEqual(
        mesh.faces().filter((face) => mesh.faceColor(face)).map((face) => mesh.centroid(face)).sort(),
        [[0, -1, -0.5], [0, -1, 0.5]],
      );
    });

    Deno.test(name("a split of an inner edge: the vertex stays"), () => {
      const { author, other, mesh, meet, upright } = twoPeers(patchFirst);
      author.edit(cut(mesh, upright));
      const { vertices: [vertex] } = other.edit({ op: "splitEdge", edge: upright, t: 0.25 });
      meet();
      assert.deepEqual([mesh.position(vertex), mesh.facesOfVertex(vertex).length, mesh.faceCount], [
        [1, -1, -0.5],
        2,
        10,
      ]);
    });

    Deno.test(name("an extrusion of one face: the cap is cut"), () => {
      const { author, other, mesh, meet, upright, front } = twoPeers(patchFirst);
      author.edit(cut(mesh, upright));
      other.edit({ op: "extrude", faces: [front], distance: 1 });
      meet();
      assertNear(mesh.volume(), 12);
      assert.deepEqual(author.trace(front).targets.map((face) => mesh.centroid(face)).sort(), [
        [0, -2, -0.5],
        [0, -2, 0.5],
      ]);
    });
  }

  Deno.test(`${how}: a face that a peer has pierced is left out, and the others are cut`, () => {
    const { author, other, mesh, meet, upright, front } = twoPeers(false);
    const { id } = author.edit(cut(mesh, upright));
    const { vertices: [rim] } = other.edit({
      op: "cutHole",
      face: front,
      outline: [[0, -1, -0.5], [0.5, -1, 0.5], [-0.5, -1, 0.5]],
    });
    other.edit({ op: "fill", edge: other.mesh.edgesOfVertex(rim)[0] });
    meet();
    assert.deepEqual([author.outcome(id).status, mesh.holesOfFace(front).length, mesh.faceCount], [
      "applied",
      1,
      10,
    ]);
  });
}

Deno.test("a patch is named after its tool, keeps UVs, and the same one from two people happens once", () => {
  const { author, other, mesh, meet, upright, front } = twoPeers(true), ops: string[] = [];
  author.on("change", ({ edits }) => ops.push(...edits.map(({ op }) => op)));
  const { vertices: [middle] } = author.edit(loopCut(mesh, upright)),
    again = other.edit(loopCut(other.mesh, upright));
  meet();
  assert.deepEqual([ops, author.outcome(again.id).status, mesh.faceCount], [["ringCut"], "merged", 10]);
  assert.deepEqual(author.trace(front).targets.map((face) => mesh.uv(face, middle)), [[1, 0.5], [1, 0.5]]);
});

Deno.test("free points and moves go with a part that a peer has turned, and a reshaped face keeps its id", () => {
  const { author, other, mesh, meet, top, upright } = twoPeers(false), patch = new PatchBuilder(mesh);
  const corners = mesh.verticesOfFace(top), tip = patch.freePoint([0, 0, 2]);
  patch.reshapeFace(top, [corners[0], corners[1], tip]);
  for (const i of [1, 2, 3]) patch.addFace({ outline: [corners[i], corners[(i + 1) % 4], tip], source: top });
  patch.moveVertex(upright[0], [1, -1, -2]);
  const { vertices: [made], faces } = author.edit(patch.build());
  other.edit({
    op: "transform",
    faces: other.mesh.faces(),
    matrix: [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 10, 0, 0, 1],
  });
  meet();
  assertNear([...mesh.position(made), ...mesh.position(upright[0])], [10, -2, 0, 11, 2, -1]);
  assert.deepEqual([faces[0], mesh.hasFace(top)], [top, true]);
});

Deno.test("merging vertices joins their faces, a peer's too, and the merged ids name the survivors", () => {
  const author = peer(1), other = peer(2), sealer = new Sealer();
  const [left, right] = [0, 1].map((x) =>
    author.edit({ op: "addFace", outline: [[x, 0, 0], [x + 1, 0, 0], [x + 1, 1, 0], [x, 1, 0]] }).vertices
  );
  sealer.sealInTurn(author, other);
  other.edit({ op: "extrudeEdges", edges: [[right[0], right[1]]], distance: 1 });
  other.edit({ op: "transform", vertices: [right[2]], matrix: translation([0, 1, 0]) });
  const patch = new PatchBuilder(author.mesh, "weld");
  patch.mergeVertex(right[0], left[1]);
  patch.mergeVertex(right[3], left[2]);
  author.edit(patch.build());
  sealer.sealInTurn(other, author);
  assert.deepEqual([author.mesh.components().length, author.mesh.faceCount, author.mesh.vertexCount], [
    1,
    3,
    8,
  ]);
  assert.deepEqual(author.trace(right[0]).targets, [left[1]]);
});

Deno.test("a patch that would tear the surface where a peer has built is skipped", () => {
  const { author, other, mesh, meet, top, upright: [, corner] } = twoPeers(false),
    patch = new PatchBuilder(mesh, "chamfer");
  const cutAt = new Map(
    mesh.neighborsOfVertex(corner).map((next) => [next, patch.pointOnEdge([corner, next], 0.25)]),
  );
  const lid: number[][] = [];
  for (const face of mesh.facesOfVertex(corner)) {
    const ends = [-1, 1].map((step) => cutAt.get(mesh.corner(face, step, corner))!);
    patch.reshapeFace(
      face,
      mesh.verticesOfFace(face).flatMap<string | number>((vertex) => vertex === corner ? ends : [vertex]),
    );
    lid.push(ends);
  }
  const before = (point: number) => lid.find(([, to]) => to === point)![0];
  patch.addFace({ outline: [lid[0][1], lid[0][0], before(lid[0][0])] });
  const { id } = author.edit(patch.build());
  assert.deepEqual([mesh.isClosed(), mesh.faceCount, mesh.hasVertex(corner)], [true, 7, false]);
  other.edit({ op: "extrude", faces: [top], distance: 1 });
  meet();
  assert.deepEqual([author.outcome(id).code, mesh.volume()], ["changed", 12]);
});

Deno.test("a patch that makes no sense is refused with its cause", () => {
  const doc = peer(1), { top, front, upright: [a, b] } = cubeOf(doc);
  assertRefused(doc, { op: "patch" }, "nothing-to-do", /changes nothing/);
  assertRefused(
    doc,
    { op: "patch", faces: [{ outline: [a, b, 0] }] },
    "invalid-input",
    /uses point 0, but has 0 points/,
  );
  assertRefused(doc, { op: "patch", points: [{ weights: [[a, 0.4]] }] }, "invalid-input", /add up to 0.4/);
  assertRefused(doc, { op: "patch", tool: "<b>", remove: [top] }, "invalid-input", /tool: must be a letter/);
  const outline = doc.mesh.verticesOfFace(top);
  assertRefused(
    doc,
    { op: "patch", remove: [top], faces: [{ outline, source: front, relation: "same" }] },
    "invalid-input",
    /source must be/,
  );
  assertRefused(doc, { op: "patch", faces: [{ outline }] }, "third-face", /third face/);
});
