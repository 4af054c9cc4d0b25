/**
 * Logs that spend exactly their budget of work, and one unit more.
 *
 * Smoothing the hub of a fan costs its valence for each iteration, and the number of iterations takes one byte. So a
 * batch that smooths fans of several sizes can spend any amount of work without changing its own size. A constant that
 * sets a price is pinned by doing that kind of work in the same batch: any other price moves the edge.
 */
import type { Vec3 } from "../../../../core/mod.ts";
import {
  atEdge,
  circle,
  craft,
  hashOfVertices,
  type LimitCase,
  type Member,
  merged,
  parseId,
  range,
  staleUndo,
  twoPeers,
} from "./release.ts";

const VALENCES = [500, 20, 3, 2];
const LARGE_MEMBERS = 60;
const ITERATIONS = 50;
const WORK_RANGE: [number, number] = [100, 1_490_000];

function fans() {
  const points: Vec3[] = [];
  const polygons: number[][] = [];
  const hubs = VALENCES.map((valence, z) => {
    const hub = points.length;
    points.push([0, 0, z], ...circle(Math.max(valence, 3), z).slice(0, valence));
    // The last fan is a single triangle. The others are closed.
    for (const i of range(valence === 2 ? 1 : valence)) {
      polygons.push([hub, hub + 1 + i, hub + 1 + (i + 1) % valence]);
    }
    return hub;
  });
  const peers = twoPeers(points, polygons);
  const [large, small, three, two] = hubs.map((hub) => peers.vertices[hub]);

  /** Members that cost `work` more than they would with no iterations. */
  function spending(work: number): Member[] {
    const smooth = (vertex: string, iterations: number): Member => ({
      op: "smooth",
      vertices: [vertex],
      iterations,
      keepBoundary: false,
    });
    const threes = work % 2;
    const even = work - 3 * threes;
    const rounds = Math.floor(even / 500);
    return [
      ...range(LARGE_MEMBERS).map((i) =>
        smooth(large, Math.max(0, Math.min(ITERATIONS, rounds - ITERATIONS * i)))
      ),
      smooth(small, Math.floor(even % 500 / 20)),
      smooth(three, threes),
      smooth(two, even % 20 / 2),
    ];
  }
  return { ...peers, spending };
}

/** A comb, whose many long edges all have to be compared with each other in an inset. */
function comb(teeth: number): Vec3[] {
  const edge = range(teeth).flatMap((
    i,
  ): Vec3[] => [[9, 2 * i, 9], [9, 2 * i + 1, 9], [1, 2 * i + 1, 9], [1, 2 * i + 2, 9]]);
  return [...edge, [0, 2 * teeth, 9], [0, 0, 9]];
}

export const WORK_CASES: LimitCase[] = [
  // Two sizes, so that no other pair of values gives the same budgets.
  ...[0, 100].map((padding) =>
    atEdge(`FREE_WORK, WORK_PER_BYTE: with ${padding} idle members, work`, WORK_RANGE, (work) => {
      const { second, spending } = fans();
      const idle = Array(padding).fill({ op: "removePin", stored: "" });
      return { doc: second, edit: craft(second, [...idle, ...spending(work)]) };
    })
  ),

  atEdge("SEGMENT_TESTS_PER_WORK: work beside an inset", WORK_RANGE, (work) => {
    const { first, second, spending } = fans();
    const { id, faces } = first.edit({ op: "addFace", outline: comb(20) });
    merged(first, second, id);
    return { doc: second, edit: craft(second, [{ op: "inset", faces, distance: 0.1 }, ...spending(work)]) };
  }),

  // A crafted undo makes two vertices each other's heirs, and following them costs one unit for each step.
  atEdge("MAX_LINEAGE_STEPS: work beside an endless trail", WORK_RANGE, (work) => {
    const { first, second, vertices, spending } = fans();
    const added = first.edit([{ op: "addVertex", position: [0, 0, 8] }, {
      op: "addVertex",
      position: [0, 0, 9],
    }]);
    merged(first, second, added.id);
    const [a, b] = added.vertices.map((vertex) => parseId("v", vertex));
    const expected = hashOfVertices(second, added.vertices);
    const heirs = [{ id: a, heir: b }, { id: b, heir: a }];
    craft(second, [{ op: "undo", stored: { undoes: a, expected, vertices: heirs, faces: [], pins: [] } }]);
    const stored = {
      vertices: [a, parseId("v", vertices[0])],
      faces: [],
      factor: 0.5,
      iterations: 0,
      keepBoundary: true,
    };
    return { doc: second, edit: craft(second, [{ op: "smooth", stored }, ...spending(work)]) };
  }),

  // The edit lands on one that its author had not seen, so its inverse is kept if there is room.
  atEdge("MAX_KEPT_WORK: work of the undone edit", [100, 900_000], (work) => {
    const { first, second, vertices, spending } = fans();
    first.edit({ op: "moveVertex", vertex: vertices[0], to: [0, 0, -1] });
    craft(second, spending(work));
    return merged(first, second, craft(second, [staleUndo(2, 0)]));
  }),
];
