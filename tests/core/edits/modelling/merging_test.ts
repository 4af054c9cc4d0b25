/** The table of "Working together" in `docs/reference/modelling.md`, in both orders. */
import { bindingOf } from "../../../../core/document/internals.ts";
import type { Edge, Edit, EditResult, Mesh, MeshDocument, PolygonLists } from "../../../../core/mod.ts";
import { assertNear } from "../../assertions.ts";
import { peer, replayed, Sealer, sync } from "../../network.ts";
import { translation } from "../../random_edits.ts";
import { cube, decorated, frame, grid, octahedron } from "../../shapes.ts";
import { assertMapped, assertSolid, square } from "./samples.ts";
import assert from "node:assert/strict";

/** Two peers with one shape. `meet` seals all of one's edits before the other's. */
function apart(shape: PolygonLists, modellerFirst = false, preferVersion: 1 | 2 = 2) {
  const modeller = peer(1, { preferVersion }),
    other = peer(2, { preferVersion }),
    { vertices: v, faces: f } = modeller.import(decorated(shape));
  sync(modeller, other);
  const meet = (...results: EditResult[]) => {
    new Sealer().sealInTurn(...modellerFirst ? [modeller, other] : [other, modeller]);
    const hash = modeller.mesh.hash();
    assert.deepEqual([modeller.mesh.check(), other.mesh.hash(), replayed(other).mesh.hash()], [
      [],
      hash,
      hash,
    ]);
    return results.map(({ id }) => modeller.outcome(id)).map(({ status, code }) =>
      status === "skipped" ? code : status
    );
  };
  return { modeller, other, mesh: modeller.mesh, v, f, meet };
}

/** Uses every id and every edge that an edit has shown its author. */
function followUp(doc: MeshDocument, { vertices, faces }: EditResult, splitting: boolean): EditResult[] {
  const edges = new Map(
    faces.flatMap((face) => doc.mesh.edgesOfFace(face)).map((edge) => [String(edge.toSorted()), edge]),
  );
  return [
    ...vertices.map((vertex) =>
      doc.edit({ op: "transform", vertices: [vertex], matrix: translation([0, 0, 0]) })
    ),
    ...faces.length > 0 ? [doc.edit({ op: "paint", faces, group: "made" })] : [],
    ...splitting ? [...edges.values()].map((edge) => doc.edit({ op: "splitEdge", edge, t: 0.4 })) : [],
  ];
}

function areaOfGroup(mesh: Mesh): number {
  return mesh.faces().reduce((sum, face) => sum + (mesh.faceGroup(face) === "made" ? mesh.area(face) : 0), 0);
}

interface Case {
  shape: PolygonLists;
  edit(v: string[], f: string[]): Edit;
  /** The vertex indices of the edge that the peer splits or collapses. */
  edge: [number, number];
  /** The operation removes that edge, and with it whatever is done to it. */
  removesEdge?: boolean;
  /** Another edge for the collapse, where that of `edge` cannot be merged. */
  collapsing?: [number, number];
}

const quads = grid(3, false), triangles = grid(3);
const openBox: PolygonLists = { ...cube, faces: cube.faces.toSpliced(1, 1) };
const disc: PolygonLists = {
  positions: [[0, 0, 0], [2, -1, 0], [4, 0, 0], [5, 3, 0], [2, 5, 0], [-1, 3, 0]],
  faces: [[0, 1, 2, 3, 4, 5]],
};
const notch = [[[-0.1, -0.1], [0.1, -0.1], [0.1, 0.1], [-0.1, 0.1]]] as const;

const CASES: Record<string, Case> = {
  "extrude a quad": {
    shape: quads,
    edit: (_, f) => ({ op: "extrude", faces: [f[4]], distance: 1 }),
    edge: [5, 6],
  },
  "extrude a triangle": {
    shape: triangles,
    edit: (_, f) => ({ op: "extrude", faces: [f[8], f[9]], distance: 1 }),
    edge: [5, 6],
  },
  "extrude a region": {
    shape: triangles,
    edit: (_, f) => ({ op: "extrude", faces: f, distance: 1 }),
    edge: [5, 10],
  },
  "extrude faces apart": {
    shape: triangles,
    edit: (_, f) => ({ op: "extrude", faces: f.slice(6, 12), distance: 1, individual: true }),
    edge: [5, 10],
    collapsing: [5, 1],
  },
  extrudeEdges: {
    shape: quads,
    edit: (v) => ({ op: "extrudeEdges", edges: [[v[0], v[1]], [v[1], v[2]]], distance: 1 }),
    edge: [1, 2],
  },
  "inset a quad": {
    shape: quads,
    edit: (_, f) => ({ op: "inset", faces: [f[4]], distance: 0.1 }),
    edge: [5, 6],
  },
  "inset triangles": {
    shape: triangles,
    edit: (_, f) => ({ op: "inset", faces: f, distance: 0.1 }),
    edge: [1, 2],
  },
  thicken: { shape: triangles, edit: (_, f) => ({ op: "thicken", faces: f, thickness: 1 }), edge: [1, 2] },
  duplicate: {
    shape: octahedron,
    edit: (_, f) => ({ op: "duplicate", faces: f, offset: [0, 0, 5] }),
    edge: [0, 1],
  },
  mirror: {
    shape: triangles,
    edit: (_, f) => ({ op: "mirror", faces: f, plane: { point: [0, 0, 0], normal: [0, 1, 0] } }),
    edge: [1, 2],
  },
  "cutHole in a polygon": {
    shape: disc,
    edit: (_, f) => ({ op: "cutHole", face: f[0], outline: square(1, 1, 1) }),
    edge: [0, 1],
  },
  "cutOut across an edge": {
    shape: disc,
    edit: (_, f) => ({ op: "cutOut", face: f[0], drawing: notch, at: [1.5, -0.75, 0] }),
    edge: [0, 1],
    collapsing: [3, 4],
  },
  removeHole: {
    shape: frame,
    edit: (_, f) => ({ op: "removeHole", face: f[0] }),
    edge: [4, 5],
    removesEdge: true,
  },
  fill: { shape: openBox, edit: (v) => ({ op: "fill", edge: [v[4], v[5]] }), edge: [4, 5] },
  replaceFaces: {
    shape: quads,
    edit: (_, f) => ({
      op: "replaceFaces",
      faces: [f[4]],
      polygons: {
        positions: [...square(1, 1, 1), [1.5, 1.5, 1]],
        faces: [0, 1, 2, 3].map((i) => [i, (i + 1) % 4, 4]),
      },
    }),
    edge: [5, 6],
  },
  triangulate: { shape: quads, edit: (_, f) => ({ op: "triangulate", faces: f }), edge: [5, 6] },
  "subdivide quads": { shape: quads, edit: (_, f) => ({ op: "subdivide", faces: f.slice(3) }), edge: [5, 6] },
  "subdivide triangles": { shape: triangles, edit: (_, f) => ({ op: "subdivide", faces: f }), edge: [5, 10] },
  "dissolveEdge itself": {
    shape: triangles,
    edit: (v) => ({ op: "dissolveEdge", edge: [v[5], v[10]] }),
    edge: [5, 10],
    removesEdge: true,
  },
  "dissolveEdge beside": {
    shape: quads,
    edit: (v) => ({ op: "dissolveEdge", edge: [v[5], v[9]] }),
    edge: [5, 6],
  },
  dissolveVertex: { shape: disc, edit: (v) => ({ op: "dissolveVertex", vertex: v[1] }), edge: [0, 1] },
  reverse: { shape: octahedron, edit: (_, f) => ({ op: "reverse", faces: [f[0]] }), edge: [0, 1] },
  smooth: { shape: octahedron, edit: (_, f) => ({ op: "smooth", faces: f }), edge: [0, 1] },
  paint: {
    shape: triangles,
    edit: (_, f) => ({ op: "paint", faces: f.slice(8, 12), group: "made" }),
    edge: [5, 10],
  },
};

for (
  const [name, { shape, edit, edge: [a, b], removesEdge, collapsing: [c, d] = [a, b] }] of Object.entries(
    CASES,
  )
) {
  for (const first of [false, true]) {
    const order = first ? "before" : "after";
    for (const t of [0.5, 0.3]) {
      Deno.test(`${name}, ${order} a split at ${t}: both are kept, and the author's ids work`, () => {
        const { modeller, other, mesh, v, f, meet } = apart(shape, first);
        const split = other.edit({ op: "splitEdge", edge: [v[a], v[b]], t }),
          made = modeller.edit(edit(v, f));
        const later = followUp(modeller, made, true),
          measure = () => [mesh.area(), areaOfGroup(mesh), mesh.boundaryLoops().length];
        const alone = measure(), [ofSplit, ...others] = meet(split, made, ...later);
        assert.deepEqual(others.filter((status) => status !== "applied" && status !== "merged"), []);
        assert.equal(others[0], "applied");
        if (!removesEdge) assert.equal(modeller.trace(split.vertices[0]).targets.length, 1, ofSplit);
        // A split changes no shape, so the result has the one that its author saw, unless that depends on every vertex.
        if (name !== "smooth" && name !== "dissolveVertex") assertNear(measure(), alone, 1e-6);
      });
    }

    Deno.test(`${name}, ${order} a collapse: both are kept, and the author's ids work`, () => {
      const { modeller, other, mesh, v, f, meet } = apart(shape, first), edge: Edge = [v[c], v[d]];
      const collapse = other.edit({ op: "collapseEdge", edge }), made = modeller.edit(edit(v, f));
      const later = name.startsWith("dissolveEdge") ? [] : followUp(modeller, made, false),
        closed = mesh.isClosed();
      const [ofCollapse, ...others] = meet(collapse, made, ...later);
      assert.deepEqual(others.filter((status) => status !== "applied" && status !== "merged"), []);
      if (!first || !removesEdge) assert.equal(ofCollapse, "applied");
      assert.equal(mesh.isClosed(), closed);
    });
  }

  if (["duplicate", "smooth", "paint"].includes(name)) continue;
  Deno.test(`${name}, by two people at once, happens once and both go on`, () => {
    const { modeller, other, mesh, v, f, meet } = apart(shape);
    const theirs = other.edit(edit(v, f)), once = other.mesh.hash(), mine = modeller.edit(edit(v, f));
    assert.deepEqual([meet(theirs, mine), mesh.hash()], [["applied", "merged"], once]);
    const named = [...mine.vertices, ...mine.faces].flatMap((id) => modeller.trace(id).targets);
    assert.deepEqual(named, [...theirs.vertices, ...theirs.faces]);
  });
}

Deno.test("an extruded face gets the peer's vertex on its cap too, and can be extruded again", () => {
  const { modeller, other, mesh, v, f, meet } = apart(octahedron);
  const split = other.edit({ op: "splitEdge", edge: [v[0], v[1]] });
  const first = modeller.edit({ op: "extrude", faces: [f[0]], distance: 1 });
  const second = modeller.edit({ op: "extrude", faces: [first.faces[0]], distance: 1 });
  const wall = modeller.edit({ op: "extrude", faces: [second.faces[1]], distance: 1 });
  assert.deepEqual(meet(split, first, second, wall), ["applied", "applied", "applied", "applied"]);
  assertSolid(mesh, 4 / 3 + Math.sqrt(3) + Math.SQRT2);
  assert.equal(modeller.trace(f[0]).targets.length, 2);
});

Deno.test("two different extrusions of one face stack, and each author's ids name their own storey", () => {
  const { modeller, other, mesh, f, meet } = apart(cube);
  const lower = other.edit({ op: "extrude", faces: [f[1]], distance: 1 });
  const upper = modeller.edit({ op: "extrude", faces: [f[1]], distance: 2 });
  const places = upper.vertices.map((vertex) => mesh.position(vertex).with(2, 4));
  assert.deepEqual(meet(lower, upper), ["applied", "applied"]);
  assertSolid(mesh, 4);
  assert.deepEqual(upper.vertices.map((vertex) => mesh.position(vertex)), places);
  assert.deepEqual(upper.faces.slice(1).map((wall) => mesh.centroid(wall)[2]), [3, 3, 3, 3]);
});

Deno.test("a repeat of something that was undone is done afresh", () => {
  const { modeller, other, mesh, f, meet } = apart(cube), edit: Edit = { op: "subdivide", faces: [f[1]] };
  other.edit(edit);
  other.undo();
  assert.deepEqual([meet(modeller.edit(edit)), mesh.faceCount], [["applied"], 9]);
});

Deno.test("the copies of flipped triangles can be used together", () => {
  const { modeller, other, mesh, v, f, meet } = apart(grid(1));
  other.edit({ op: "flipEdge", edge: [v[0], v[3]] });
  const { faces } = modeller.edit({ op: "duplicate", faces: f, offset: [0, 0, 1] });
  const both = modeller.edit({ op: "paint", faces, group: "made" }),
    one = modeller.edit({ op: "removeFaces", faces: [faces[0]] });
  assert.deepEqual([meet(both, one), areaOfGroup(mesh)], [["applied", "blurred"], 1]);
});

Deno.test("holes cut at once both stay, unless they overlap or one surrounds the other", () => {
  const outcomes = [square(0.5, 2.5, 1), square(1.25, 1.25, 1), square(0.5, 0.5, 1.75), square(1.1, 1.1, 0.1)]
    .map((outline) => {
      const { modeller, other, f: [face], meet } = apart(frame);
      other.edit({ op: "cutHole", face, outline: square(1, 1, 0.5) });
      return meet(modeller.edit({ op: "cutHole", face, outline }))[0];
    });
  assert.deepEqual(outcomes, ["applied", "outside", "outside", "outside"]);
});

Deno.test("a hole rides on a face that a peer moves, turns over, lifts or cuts up", () => {
  const spin = [0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 0, 1];
  const peers: ((v: string[], f: string[]) => Edit)[] = [
    (_, faces) => ({ op: "transform", faces, matrix: spin }),
    (_, faces) => ({ op: "reverse", faces }),
    (_, faces) => ({ op: "extrude", faces, distance: 2 }),
    (_, faces) => ({ op: "inset", faces, distance: 0.01 }),
    (v) => ({ op: "splitEdge", edge: [v[0], v[1]] }),
  ];
  for (const edit of peers) {
    const { modeller, other, mesh, v, f, meet } = apart({
      positions: [[0, 0, 0], [8, 0, 0], [4, 8, 0]],
      faces: [[0, 1, 2]],
    });
    other.edit(edit(v, f));
    const area = other.mesh.area(),
      hole = modeller.edit({ op: "cutHole", face: f[0], outline: square(3.5, 1, 1) });
    assert.deepEqual(meet(hole), ["applied"]);
    assertNear(mesh.area(), area - 1, 1e-9);
    const [host] = mesh.facesOfVertex(hole.vertices[0]),
      heights = mesh.edgesOfFace(host)
        .map(([vertex]) =>
          mesh.position(vertex).reduce((sum, value, axis) => sum + value * mesh.normal(host)[axis], 0)
        );
    assertNear(Math.max(...heights), Math.min(...heights));
  }
});

Deno.test("a cut made while a peer thickens the face goes through the plate, islands and all", () => {
  const ring = { outline: [[-1, -1], [1, -1], [1, 1], [-1, 1]], holes: notch } as const;
  for (const cutFirst of [false, true]) {
    for (const drawing of [[ring.outline], [ring]]) {
      const { modeller, other, mesh, f: [face], meet } = apart(frame, cutFirst);
      const plate = other.edit({ op: "thicken", faces: [face], thickness: 2 });
      const cut = modeller.edit({ op: "cutOut", face, drawing, at: [1.25, 2.5, 0] });
      assert.deepEqual(meet(plate, cut), ["applied", "applied"]);
      // An island that came first is no piece of the face, so it stays flat.
      const island = cut.faces.length > 1;
      assert.equal(mesh.boundaryLoops().length, island && cutFirst ? 1 : 0);
      if (!island) assertSolid(mesh, 22, 2);
      else if (!cutFirst) assertNear(mesh.volume(), 22.08);
    }
  }
});

Deno.test("redrawn triangles stay triangles and keep their mapping round a peer's vertex", () => {
  for (const op of ["triangulate", "subdivide"] as const) {
    const { modeller, other, mesh, v, f, meet } = apart(op === "subdivide" ? triangles : quads);
    for (const t of [0.2, 0.6]) {
      other.edit({ op: "splitEdge", edge: other.mesh.edgesOfVertex(v[5]).at(-1)!, t });
    }
    assert.deepEqual(meet(modeller.edit({ op, faces: f })), ["applied"]);
    assert.ok(
      mesh.faces().every((face) => mesh.verticesOfFace(face).length === 3 && mesh.normal(face)[2] > 0.99),
    );
    assertMapped(mesh);
  }
});

Deno.test("dissolving an edge that a peer has flipped gives the same face", () => {
  const { modeller, other, mesh, v, f, meet } = apart(grid(1)), edge: Edge = [v[0], v[3]];
  // A joined face has the style of the first of its faces, and a flip may change which that is.
  modeller.edit({ op: "paint", faces: f, color: null, group: "both" });
  sync(modeller, other);
  other.edit({ op: "flipEdge", edge });
  const joined = modeller.edit({ op: "dissolveEdge", edge }), hash = mesh.hash();
  assert.deepEqual([meet(joined), mesh.hash()], [["applied"], hash]);
});

Deno.test("overlapping triangulations and dissolves add up", () => {
  const { modeller, other, mesh, v, f, meet } = apart(quads);
  other.edit([{ op: "triangulate", faces: [f[0]] }, { op: "dissolveEdge", edge: [v[9], v[13]] }]);
  const cut = modeller.edit({ op: "triangulate", faces: [f[0], f[1]] });
  const joined = modeller.edit({ op: "dissolveEdge", edge: [v[10], v[14]] });
  const painted = modeller.edit({ op: "paint", faces: [...cut.faces, ...joined.faces], group: "made" });
  assert.deepEqual([meet(cut, joined, painted), mesh.faceCount, areaOfGroup(mesh)], [
    ["applied", "applied", "applied"],
    9,
    5,
  ]);
});

Deno.test("what a peer has built turns over with its component, and two reversals do not cancel", () => {
  for (const alsoReverses of [false, true]) {
    const { modeller, other, mesh, v, f, meet } = apart(cube);
    other.edit([{ op: "splitEdge", edge: [v[0], v[1]] }, { op: "extrude", faces: [f[0]], distance: 1 }]);
    if (alsoReverses) other.edit({ op: "reverse", faces: [f[2]] });
    assert.deepEqual(meet(modeller.edit({ op: "reverse", faces: [f[1]] })), [
      alsoReverses ? "merged" : "applied",
    ]);
    assertNear(mesh.volume(), -2);
  }
});

Deno.test("an edit that would destroy or cover a peer's unseen work is skipped whole, or in version 2 does the rest", () => {
  const hole = (_: string[], [face]: string[]): Edit => ({
    op: "cutHole",
    face,
    outline: square(0.2, 0.2, 0.1),
  });
  const strip = (edge: [number, number]) => (v: string[]): Edit => ({
    op: "extrudeEdges",
    edges: [[v[edge[0]], v[edge[1]]]],
    distance: 0.1,
  });
  const clashes: [PolygonLists, Case["edit"], Case["edit"], code: string, facesInVersion2?: number][] = [
    [quads, hole, (_, f) => ({ op: "triangulate", faces: f }), "changed", 1 + 8 * 2],
    [quads, hole, (_, f) => ({ op: "subdivide", faces: f }), "changed", 1 + 8 * 4],
    [
      quads,
      (v, f) => ({ op: "splitFace", face: f[4], between: [v[5], v[10]] }),
      CASES.replaceFaces.edit,
      "changed",
    ],
    [
      quads,
      (_, f) => ({ op: "removeFaces", faces: [f[1]] }),
      (_, f) => ({ op: "replaceFaces", faces: f, polygons: triangles }),
      "changed",
      8 * 2,
    ],
    [
      triangles,
      (v) => ({ op: "flipEdge", edge: [v[5], v[10]] }),
      CASES["subdivide triangles"].edit,
      "changed",
      2 + 16 * 4,
    ],
    [
      triangles,
      (v) => ({ op: "flipEdge", edge: [v[5], v[10]] }),
      (_, f) => ({ op: "extrude", faces: [f[8]], distance: 1 }),
      "blurred",
    ],
    [
      disc,
      (v) => ({ op: "collapseEdge", edge: [v[0], v[1]] }),
      CASES["cutOut across an edge"].edit,
      "repeated-vertex",
    ],
    [disc, CASES.thicken.edit, CASES["cutOut across an edge"].edit, "changed"],
    [
      disc,
      (v, f) => ({ op: "splitFace", face: f[0], between: [v[1], v[4]] }),
      CASES.dissolveVertex.edit,
      "not-two-edges",
    ],
    [
      triangles,
      (_, f) => ({ op: "removeFaces", faces: [f[8]] }),
      CASES["dissolveEdge itself"].edit,
      "boundary",
    ],
    [
      { ...quads, faces: [quads.faces[0], quads.faces[2]] },
      (v) => ({ op: "addFace", outline: [v[1], v[2], v[6], v[5]] }),
      CASES.reverse.edit,
      "orientation",
    ],
    [triangles, strip([0, 1]), CASES.thicken.edit, "attached", 2 * 19 + 14],
    [quads, strip([0, 1]), CASES.extrudeEdges.edit, "not-boundary"],
    [frame, strip([4, 5]), CASES.removeHole.edit, "not-boundary"],
    [openBox, strip([4, 5]), CASES.fill.edit, "not-boundary"],
  ];
  for (const [shape, theirs, mine, code, inVersion2] of clashes) {
    for (const version of [1, 2] as const) {
      const { modeller, other, mesh, v, f, meet } = apart(shape, false, version);
      other.edit(theirs(v, f));
      const hash = other.mesh.hash(), made = modeller.edit(mine(v, f)), [status] = meet(made);
      if (bindingOf(modeller).state.version === 1 || !inVersion2) {
        assert.deepEqual([status, mesh.hash()], [code, hash], String(mine));
      } else assert.deepEqual([status, mesh.faceCount], ["applied", inVersion2], String(mine));
    }
  }
});

Deno.test("a lock takes in the pieces of its face, and is named by what it refuses", () => {
  for (const lockFirst of [false, true]) {
    const { modeller, other, mesh, v, f, meet } = apart(octahedron, lockFirst);
    const split = other.edit({ op: "splitEdge", edge: [v[0], v[1]] }),
      lock = modeller.edit({ op: "lock", faces: [f[0]] });
    assert.deepEqual(meet(split, lock), [lockFirst ? "locked" : "applied", "applied"]);
    assert.equal(mesh.faces().filter((face) => mesh.isLocked(face)).length, lockFirst ? 1 : 2);
    if (lockFirst) assert.equal(other.outcome(split.id).cause, lock.id);
  }
  const { modeller, other, f: faces, meet } = apart(cube);
  assert.deepEqual(meet(other.edit({ op: "lock", faces }), modeller.edit({ op: "lock", faces })), [
    "applied",
    "merged",
  ]);
});
