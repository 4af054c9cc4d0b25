/** The table of `docs/reference/merging.md`: each row in both orders, with both authors working on before they meet. */
import assert from "node:assert/strict";
import type {
  Edit,
  EditResult,
  MeshDocument,
  PolygonLists,
  Polygons,
  SkippedEdit,
} from "../../../core/mod.ts";
import { assertNear, counts } from "../assertions.ts";
import { peer, replayed, Sealer, sync } from "../network.ts";
import { translation } from "../random_edits.ts";
import { decorated, frame, grid, octahedron } from "../shapes.ts";

interface Meeting {
  left: MeshDocument;
  right: MeshDocument;
  v: string[];
  f: string[];
  version: 1 | 2;
  /** Exchanges everything, checks that both agree, and returns the statuses of the earlier and the later edit. */
  meet(ofLeft: EditResult, ofRight: EditResult): string[];
  /** Picks by who goes first. */
  ifLeftFirst<T>(then: T, otherwise: T): T;
  applied(...results: EditResult[]): void;
}

/** Seals put all of one author's edits first; without them, the two authors' edits alternate. */
function rule(name: string, shape: PolygonLists | Polygons, body: (meeting: Meeting) => void): void {
  for (const leftFirst of [true, false]) {
    for (const [sealed, version] of [[true, 1], [false, 1], [true, 2], [false, 2]] as const) {
      Deno.test(`${name} (version ${version}, ${leftFirst ? "left" : "right"} first, ${sealed ? "sealed in turn" : "interleaved"})`, () => {
        const left = peer(leftFirst ? 1 : 2, { preferVersion: version }),
          right = peer(leftFirst ? 2 : 1, { preferVersion: version }),
          { vertices: v, faces: f } = left.import(shape);
        const ifLeftFirst = <T>(then: T, otherwise: T) => leftFirst ? then : otherwise;
        sync(left, right);
        body({
          left,
          right,
          v,
          f,
          version,
          ifLeftFirst,
          meet(ofLeft, ofRight) {
            if (sealed) new Sealer().sealInTurn(...ifLeftFirst([left, right], [right, left]));
            else sync(left, right);
            assert.deepEqual([left.mesh.check(), right.mesh.hash(), replayed(left).mesh.hash()], [
              [],
              left.mesh.hash(),
              left.mesh.hash(),
            ]);
            return ifLeftFirst([ofLeft, ofRight], [ofRight, ofLeft]).map(({ id }) => left.outcome(id).status);
          },
          applied: (...results) =>
            assert.deepEqual(results.map(({ id }) => left.outcome(id).reason), results.map(() => undefined)),
        });
      });
    }
  }
}

// In this sheet the edge from 5 at [1, 1] to 10 at [2, 2] lies between the faces 8 (5 6 10) and 9 (5 10 9).
const SHEET = grid(3);
const split = (a: string, b: string, t = 0.5): Edit => ({ op: "splitEdge", edge: [a, b], t });
const flip = (a: string, b: string): Edit => ({ op: "flipEdge", edge: [a, b] });
const collapse = (a: string, b: string): Edit => ({ op: "collapseEdge", edge: [a, b] });
const remove = (...faces: string[]): Edit => ({ op: "removeFaces", faces });
const lift = (what: object, z: number): Edit => ({
  op: "transform",
  ...what,
  matrix: translation([0, 0, z]),
});

rule("two splits at the same t make one vertex", SHEET, ({ left, right, v, meet, applied }) => {
  const one = left.edit(split(v[5], v[10], 0.3)), other = right.edit(split(v[10], v[5], 0.7));
  const [m] = one.vertices, [n] = other.vertices;
  const onward = [
    left.edit(split(m, v[6])),
    right.edit(split(n, v[9])),
    right.edit(lift({ vertices: [n] }, 1)),
  ];
  assert.deepEqual(meet(one, other), ["applied", "merged"]);
  applied(...onward);
  assert.deepEqual([left.trace(m).targets, left.mesh.vertexCount], [left.trace(n).targets, 19]);
  assertNear(left.mesh.position(m), [1.3, 1.3, 1]);
});

rule(
  "the faces of a merged split name the faces that are there",
  SHEET,
  ({ left, right, v, meet, applied }) => {
    const one = left.edit(split(v[5], v[10])), other = right.edit(split(v[5], v[10]));
    const onward = [left.edit(remove(one.faces[0])), right.edit(remove(other.faces[2]))];
    meet(one, other);
    assert.equal(left.outcome(onward[0].id).status, "applied");
    applied(...onward);
    assertNear(left.mesh.area(), 8.5);
  },
);

rule(
  "two splits at different t make both vertices",
  decorated(SHEET),
  ({ left, right, v, meet, applied }) => {
    const one = left.edit(split(v[5], v[10], 0.25)), other = right.edit(split(v[10], v[5], 0.25));
    const [m] = one.vertices, [n] = other.vertices;
    const onward = [
      left.edit(split(m, v[10], 1 / 3)),
      right.edit(split(n, v[5], 0.5)),
      left.edit(lift({ vertices: [m] }, 0)),
    ];
    assert.deepEqual(meet(one, other), ["applied", "applied"]);
    applied(...onward);
    const made = [m, n, onward[0].vertices[0], onward[1].vertices[0]];
    assertNear(made.map((vertex) => left.mesh.position(vertex)[0]), [1.25, 1.75, 1.5, 1.375]);
    for (const vertex of made) {
      for (const face of left.mesh.facesOfVertex(vertex)) {
        assertNear(
          left.mesh.uv(face, vertex)!,
          left.mesh.position(vertex).slice(0, 2),
        );
      }
    }
    assertNear(left.mesh.area(), 9);
  },
);

for (const localIndex of [0, 1, 2, 3]) {
  rule(
    `after different splits, face ${localIndex} stands for just what its author saw`,
    SHEET,
    ({ left, right, v, meet, applied }) => {
      const one = left.edit(split(v[5], v[10], 0.25)), other = right.edit(split(v[5], v[10], 0.75));
      const area = right.mesh.area(other.faces[localIndex]),
        removal = right.edit(remove(other.faces[localIndex]));
      meet(one, other);
      applied(removal);
      assertNear(left.mesh.area(), 9 - area);
    },
  );
}

rule("a split keeps its place when the other split's vertex is moved", SHEET, ({ left, right, v, meet }) => {
  const one = left.edit(split(v[5], v[10], 0.25)), other = right.edit(split(v[5], v[10], 0.75));
  left.edit(lift({ vertices: one.vertices }, 5));
  meet(one, other);
  assertNear(left.mesh.position(other.vertices[0]), [1.75, 1.75, 0]);
});

rule("splits of two edges of one triangle both stand", SHEET, ({ left, right, v, meet, applied }) => {
  const one = left.edit(split(v[5], v[10])), other = right.edit(split(v[5], v[6]));
  const onward = [left.edit(split(one.vertices[0], v[6])), right.edit(split(other.vertices[0], v[10]))];
  assert.deepEqual(meet(one, other), ["applied", "applied"]);
  applied(...onward);
  assert.equal(left.mesh.vertexCount, 20);
});

for (const who of ["left", "right"] as const) {
  /** Both split an edge of the triangle 5 6 10. The spoke from the later vertex to its tip is never made. */
  const spokeRule = (
    name: string,
    body: (meeting: Meeting, spoke: [string, string], meet: () => void) => void,
  ) =>
    rule(`after splits of two edges, ${who} ${name}`, SHEET, (meeting) => {
      const { left, right, v } = meeting,
        one = left.edit(split(v[5], v[10])),
        other = right.edit(split(v[5], v[6]));
      const spoke: [string, string] = who === "left" ? [v[6], one.vertices[0]] : [v[10], other.vertices[0]];
      body(meeting, spoke, () => meeting.meet(one, other));
    });

  spokeRule("splits a spoke at the place that they saw", (meeting, spoke, meet) => {
    const doc = meeting[who], { mesh } = doc, { vertices: [x] } = doc.edit(split(...spoke, 0.25));
    const place = mesh.position(x);
    meet();
    assertNear(mesh.position(x), place);
    assert.ok(mesh.hasEdge([spoke[0], x]));
    assertNear(mesh.area(), 9);
  });

  spokeRule("collapses a spoke, and no other vertex goes", (meeting, spoke, meet) => {
    const doc = meeting[who], onward = doc.edit(collapse(...spoke)), place = doc.mesh.position(spoke[0]);
    meet();
    meeting.applied(onward);
    assert.deepEqual([doc.trace(spoke[1]).targets, doc.mesh.vertexCount], [[spoke[0]], 17]);
    assertNear(doc.mesh.position(spoke[0]), place);
  });
}

rule(
  "a flip merges with a split whose new edges were split again",
  SHEET,
  ({ left, right, v, meet, applied }) => {
    const one = left.edit(split(v[5], v[10])), other = right.edit(flip(v[5], v[10]));
    applied(left.edit(split(one.vertices[0], v[6])));
    assert.ok(!meet(one, other).includes("skipped"));
    assert.equal(left.mesh.vertexCount, 18);
  },
);

rule("a split merges with a flip whose new edge was collapsed", SHEET, ({ left, right, v, meet }) => {
  const one = left.edit(split(v[5], v[10])), other = right.edit(flip(v[5], v[10]));
  right.edit(collapse(v[6], v[9]));
  assert.ok(!meet(one, other).includes("skipped"));
  assert.deepEqual([left.trace(one.vertices[0]).targets, left.mesh.vertexCount], [[v[6]], 15]);
});

rule("an edge that a collapse renamed is found though a peer had split it", SHEET, (meeting) => {
  const { left, right, v, meet, applied } = meeting;
  const one = left.edit(split(v[5], v[10])), other = right.edit(collapse(v[11], v[10]));
  const onward = right.edit(split(v[5], v[11], 0.2)), [x] = onward.vertices, place = right.mesh.position(x);
  assert.deepEqual(meet(one, other), ["applied", "applied"]);
  applied(onward);
  assertNear(left.mesh.position(x), place);
  assert.ok(left.mesh.hasEdge([x, v[5]]) && left.mesh.hasEdge([x, one.vertices[0]]));
});

rule(
  "a face of a split that a collapse swallowed does not hold up a removal",
  SHEET,
  ({ left, right, v, f, meet, applied }) => {
    const one = left.edit(split(v[5], v[10])), other = right.edit(collapse(v[5], v[10]));
    const onward = left.edit(remove(one.faces[0], f[17]));
    meet(one, other);
    applied(onward);
    assert.equal(left.trace(f[17]).status, "gone");
  },
);

rule("the same flip happens once", SHEET, ({ left, right, v, meet, applied }) => {
  const one = left.edit(flip(v[5], v[10])), other = right.edit(flip(v[10], v[5]));
  const onward = [left.edit(split(v[6], v[9], 0.25)), right.edit(remove(other.faces[0]))];
  assert.deepEqual(meet(one, other), ["applied", "merged"]);
  applied(...onward);
  assert.deepEqual([left.mesh.hasEdge([v[5], v[10]]), left.mesh.area()], [false, 8.5]);
});

rule("the same collapse happens once", SHEET, ({ left, right, v, meet, applied }) => {
  const one = left.edit(collapse(v[5], v[10])), other = right.edit(collapse(v[10], v[5]));
  const onward = [left.edit(split(v[5], v[15])), right.edit(split(v[10], v[0]))];
  assert.deepEqual(meet(one, other), ["applied", "merged"]);
  applied(...onward);
  assertNear([...left.mesh.position(v[5]), ...left.mesh.position(v[10])], [1.5, 1.5, 0, 1.5, 1.5, 0]);
  assertNear(onward.map(({ vertices }) => left.mesh.position(vertices[0])[0]), [2.25, 0.75]);
});

rule("the same removal happens once", SHEET, ({ left, right, v, f, meet, applied }) => {
  const one = left.edit(remove(f[8])), other = right.edit(remove(f[8]));
  const onward = [left.edit(split(v[5], v[6])), right.edit(split(v[6], v[10]))];
  assert.deepEqual(meet(one, other), ["applied", "merged"]);
  applied(...onward);
  assertNear(left.mesh.area(), 8.5);
});

for (
  const [kind, outline] of Object.entries({
    "on an edge": (v: string[]) => [v[1], v[0], [0.5, -1, 0] as const],
    "in free space": () => [[0, 0, 5], [1, 0, 5], [0, 1, 5]] as const,
  })
) {
  rule(`the same new face ${kind} happens once`, SHEET, ({ left, right, v, meet, applied }) => {
    const [a, b, c] = outline(v), one = left.edit({ op: "addFace", outline: [a, b, c] });
    const other = right.edit({ op: "addFace", outline: [c, a, b] }),
      tips = [one.vertices.at(-1)!, other.vertices[0]];
    const before = left.mesh.position(tips[0]),
      onward = [left.edit(lift({ vertices: [tips[0]] }, 1)), right.edit(lift({ vertices: [tips[1]] }, 2))];
    assert.deepEqual(meet(one, other), ["applied", "merged"]);
    applied(...onward);
    assert.deepEqual([left.mesh.faceCount, left.trace(one.faces[0]).targets], [
      19,
      left.trace(other.faces[0]).targets,
    ]);
    assertNear(left.mesh.position(tips[1]), [before[0], before[1], before[2] + 3]);
  });
}

rule(
  "the same cut of a face happens once, and different cuts both stand",
  frame,
  ({ left, right, v, f, meet, applied }) => {
    const { vertices: [m] } = left.edit(split(v[2], v[3]));
    sync(left, right);
    const one = left.edit({ op: "splitFace", face: f[0], between: [v[0], v[2]] });
    const other = right.edit({ op: "splitFace", face: f[0], between: [v[2], v[0]] });
    const onward = right.edit({ op: "splitFace", face: other.faces[0], between: [v[0], m] });
    assert.deepEqual(meet(one, other), ["applied", "merged"]);
    applied(onward);
    assert.deepEqual([left.mesh.faceCount, left.mesh.area()], [3, 15]);
  },
);

rule(
  "a split and a flip of one edge give the four triangles",
  decorated(SHEET),
  ({ left, right, v, meet, applied, ifLeftFirst }) => {
    const one = left.edit(split(v[5], v[10], 0.25)),
      other = right.edit(flip(v[5], v[10])),
      [m] = one.vertices;
    const onward = [left.edit(split(m, v[10])), right.edit(lift({ faces: other.faces }, 0))];
    assert.deepEqual(meet(one, other), ["applied", ifLeftFirst("merged", "applied")]);
    applied(...onward);
    assert.deepEqual([left.mesh.position(m), left.mesh.vertexColor(m)], [[1.25, 1.25, 0], [
      1.25 / 8,
      1.25 / 8,
      0,
    ]]);
    assert.deepEqual(left.mesh.neighborsOfVertex(m), [v[5], v[6], v[9], onward[0].vertices[0]]);
    for (const face of left.mesh.facesOfVertex(m)) assertNear(left.mesh.uv(face, m)!, [1.25, 1.25]);
  },
);

rule(
  "after a split and a flip, each author's faces and edges still mean what they saw",
  SHEET,
  ({ left, right, v, meet, applied }) => {
    const one = left.edit(split(v[5], v[10])), other = right.edit(flip(v[5], v[10]));
    const onward = [right.edit(split(v[6], v[9], 0.25)), left.edit(remove(one.faces[0]))];
    meet(one, other);
    applied(...onward);
    assertNear([left.mesh.area(), ...left.mesh.position(onward[0].vertices[0])], [8.75, 1.75, 1.25, 0]);
  },
);

rule(
  "a split and a collapse of one edge collapse all of it",
  SHEET,
  ({ left, right, v, meet, applied, ifLeftFirst }) => {
    const one = left.edit(split(v[5], v[10], 0.25)),
      other = right.edit(collapse(v[5], v[10])),
      [m] = one.vertices;
    const onward = [left.edit(lift({ vertices: [m] }, 0)), right.edit(split(v[5], v[15]))];
    assert.deepEqual(meet(one, other), ["applied", ifLeftFirst("applied", "merged")]);
    applied(...onward);
    assert.deepEqual([left.trace(m).targets, left.mesh.position(m), counts(left.mesh)], [[v[5]], [
      1.5,
      1.5,
      0,
    ], [16, 33, 18]]);
  },
);

for (
  const [kind, edit, verify] of [
    [
      "move",
      (v) => ({ op: "moveVertex", vertex: v[10], to: [1.5, 1.5, 7] }),
      (doc, v) => assert.ok(doc.mesh.position(v[5])[2] > 0),
    ],
    [
      "split",
      (v) => split(v[10], v[15]),
      (doc, v, made) => assert.ok(doc.mesh.hasEdge([v[5], made.vertices[0]])),
    ],
    ["flip", (v) => flip(v[10], v[15]), (doc, v) => assert.ok(doc.mesh.hasEdge([v[11], v[14]]))],
    [
      "collapse",
      (v) => collapse(v[11], v[10]),
      (doc, v) => assert.deepEqual(doc.trace(v[11]).targets, doc.trace(v[5]).targets),
    ],
  ] satisfies [string, (v: string[]) => Edit, (doc: MeshDocument, v: string[], made: EditResult) => void][]
) {
  rule(`a ${kind} at an absorbed vertex applies to the survivor`, SHEET, ({ left, right, v, meet }) => {
    const one = left.edit(collapse(v[5], v[10])), other = right.edit(edit(v));
    assert.deepEqual(meet(one, other), ["applied", "applied"]);
    verify(left, v, other);
  });
}

for (const what of ["faces", "edges", "vertices"]) {
  rule(
    `a transform of ${what} takes splits inside them along`,
    SHEET,
    ({ left, right, v, f, meet, applied }) => {
      const chosen =
        { faces: [f[8], f[9]], edges: [[v[5], v[10]], [v[10], v[6]]], vertices: [v[5], v[6], v[10]] }[what];
      const one = left.edit(lift({ [what]: chosen }, 2)), other = right.edit(split(v[5], v[10]));
      const onward = [right.edit(split(other.vertices[0], v[6])), left.edit(lift({ [what]: chosen }, 1))];
      assert.deepEqual(meet(one, other), ["applied", "applied"]);
      applied(...onward);
      assertNear([other, onward[0]].map(({ vertices }) => left.mesh.position(vertices[0])[2]), [3, 3]);
      assert.equal(left.mesh.position(v[0])[2], 0);
    },
  );
}

rule(
  "a transform leaves out a split that its author had seen and not chosen",
  SHEET,
  ({ left, right, v, meet }) => {
    const { vertices: [m] } = left.edit(split(v[5], v[10]));
    sync(left, right);
    meet(left.edit(flip(v[0], v[5])), right.edit(lift({ vertices: [v[5], v[10]] }, 1)));
    assert.equal(left.mesh.position(m)[2], 0);
  },
);

rule(
  "a transform of a face that was flipped moves only that face's corners",
  SHEET,
  ({ left, right, v, f, meet }) => {
    meet(left.edit(flip(v[5], v[10])), right.edit(lift({ faces: [f[8]] }, 1)));
    assert.deepEqual(v.filter((vertex) => left.mesh.position(vertex)[2] === 1), [v[5], v[6], v[10]]);
  },
);

rule("two transforms both take effect", SHEET, ({ left, right, v, f, meet }) => {
  meet(
    left.edit(lift({ faces: [f[8]] }, 1)),
    right.edit({ op: "transform", faces: [f[8]], matrix: translation([0.25, 0, 0]) }),
  );
  assert.deepEqual(left.mesh.position(v[5]), [1.25, 1, 1]);
});

rule("of two moves the later stands", SHEET, ({ left, right, v, meet, ifLeftFirst }) => {
  meet(
    left.edit({ op: "moveVertex", vertex: v[5], to: [1, 1, 1] }),
    right.edit({ op: "moveVertex", vertex: v[5], to: [1, 1, 2] }),
  );
  assert.deepEqual(left.mesh.position(v[5]), [1, 1, ifLeftFirst(2, 1)]);
});

rule(
  "removing a face that is split removes its pieces and nothing else",
  SHEET,
  ({ left, right, v, f, meet, applied }) => {
    const one = left.edit(remove(f[8])), other = right.edit(split(v[5], v[10]));
    const onward = [right.edit(split(other.vertices[0], v[9])), left.edit(split(v[5], v[10], 0.25))];
    assert.deepEqual(meet(one, other), ["applied", "applied"]);
    applied(...onward);
    assertNear([left.mesh.area(), left.mesh.boundaryLoops().length], [8.5, 2]);
    assert.deepEqual(left.trace(f[8]).status, "gone");
  },
);

rule(
  "removing one face of a flip would destroy more than asked",
  SHEET,
  ({ left, right, v, f, meet, ifLeftFirst }) => {
    assert.deepEqual(meet(left.edit(remove(f[8])), right.edit(flip(v[5], v[10]))), ["applied", "skipped"]);
    assertNear(left.mesh.area(), ifLeftFirst(8.5, 9));
  },
);

rule(
  "removing both faces of a flip removes just their area",
  SHEET,
  ({ left, right, v, f, meet, applied }) => {
    const one = left.edit(remove(f[8], f[9]));
    meet(one, right.edit(flip(v[5], v[10])));
    applied(one);
    assertNear(left.mesh.area(), 8);
  },
);

rule("a new face takes in a split of its edge", SHEET, ({ left, right, v, meet, applied }) => {
  const one = left.edit({ op: "addFace", outline: [v[1], v[0], [0.5, -1, 0]] }),
    other = right.edit(split(v[0], v[1]));
  const onward = [left.edit(split(v[0], one.vertices[0])), right.edit(lift({ vertices: other.vertices }, 0))];
  assert.deepEqual(meet(one, other), ["applied", "applied"]);
  applied(...onward);
  assert.deepEqual([left.mesh.isBoundaryVertex(other.vertices[0]), left.mesh.boundaryLoops().length], [
    false,
    1,
  ]);
  assertNear(left.mesh.area(), 9.5);
});

for (
  const [kind, shape, edits, code] of [
    ["two flips onto one edge", octahedron, (v) => [flip(v[0], v[1]), flip(v[2], v[3])], "edge-exists"],
    [
      "two faces on one edge",
      SHEET,
      (v) => [1, 2].map((z) => ({ op: "addFace", outline: [v[1], v[0], [0, -1, z]] })),
      "third-face",
    ],
    ["two collapses that pinch", grid(2), (v) => [collapse(v[1], v[4]), collapse(v[7], v[4])], "boundary"],
  ] satisfies [string, PolygonLists, (v: string[]) => Edit[], string][]
) {
  rule(
    `of ${kind} the later is skipped whole, and its author learns why`,
    shape,
    ({ left, right, v, meet, ifLeftFirst }) => {
      const heard: SkippedEdit[] = [], [winner, loser] = ifLeftFirst([left, right], [right, left]);
      winner.on("skipped", () => assert.fail("the winner has nothing to hear"));
      loser.on("skipped", (event) => heard.push(event));
      const results = [left, right].map((doc, i) =>
        doc.edit([{ op: "addVertex", position: [9, 9, i] }, edits(v)[i]])
      );
      const [won, lost] = ifLeftFirst(results, results.toReversed()), alone = winner.mesh.hash();
      const onward = loser.edit({ op: "moveVertex", vertex: lost.vertices[0], to: [0, 0, 0] });
      assert.deepEqual(meet(results[0], results[1]), ["applied", "skipped"]);
      assert.equal(loser.mesh.hash(), alone);
      assert.deepEqual(heard.map(({ id, code, cause }) => [id, code, cause]), [[lost.id, code, won.id], [
        onward.id,
        "built-on-skipped",
        lost.id,
      ]]);
      assert.ok(heard[0].reason.startsWith("Cannot ") && heard[0].position);
      assert.deepEqual([loser.trace(lost.vertices[0]).status, loser.trace(lost.vertices[0]).cause], [
        "gone",
        lost.id,
      ]);
    },
  );
}

rule(
  "an edit of the edge that a skipped flip would have made names that flip, or in version 2 applies",
  SHEET,
  ({ left, right, v, meet, ifLeftFirst, version, applied }) => {
    const [winner, loser] = ifLeftFirst([left, right], [right, left]);
    const won = winner.edit(collapse(v[5], v[10])),
      lost = loser.edit(flip(v[5], v[10])),
      onward = loser.edit(split(v[6], v[9]));
    const place = loser.mesh.position(onward.vertices[0]);
    meet(won, lost);
    assert.equal(left.outcome(lost.id).cause, won.id);
    if (version === 1) return assert.equal(left.outcome(onward.id).cause, lost.id);
    applied(onward);
    assertNear(left.mesh.position(onward.vertices[0]), place, 0.1);
  },
);

rule(
  "an edge flipped there and back is followed without a loop",
  SHEET,
  ({ left, right, v, meet, applied }) => {
    const one = left.edit([flip(v[5], v[10]), flip(v[6], v[9]), flip(v[5], v[10])]),
      other = right.edit(split(v[5], v[10], 0.25));
    meet(one, other);
    applied(other);
    assertNear(left.mesh.position(other.vertices[0]), [1.25, 1.25, 0]);
  },
);
