/** Logs at each limit that is a count, and at one more. */
import type { MeshDocument, Vec3 } from "../../../../core/mod.ts";
import {
  atEdge,
  circle,
  craft,
  type LimitCase,
  type Member,
  merged,
  range,
  type Scene,
  staleUndo,
  twoPeers,
} from "./release.ts";

const TRIANGLE: Vec3[] = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];
const NO_CHANGE: Member = { op: "removePin", stored: "" };
/** Its refusal names no cause, so replay searches for one around the targets of the members before it. */
const REFUSED: Member = { op: "updatePin", stored: { pin: "none" } };

/** A bound of the decoder: one more makes the edit malformed. */
function decoded(
  name: string,
  limit: number,
  members: (value: number, face: string, vertex: string) => Member[],
): LimitCase {
  return atEdge(name, [limit, limit + 1], (value) => {
    const { second, faces, vertices } = twoPeers(TRIANGLE, [[0, 1, 2]]);
    return { doc: second, edit: craft(second, members(value, faces[0], vertices[0])) };
  });
}

/** Makes idle edits, so that the next one runs after as many more concurrent ones. */
function delay(doc: MeshDocument, edits: number): void {
  for (const i of range(edits)) doc.edit({ op: "addVertex", position: [9, i, 0] });
}

function pinWith(field: string, length: number): Member[] {
  const pin = { anchor: "{}", placing: "0".repeat(16), author: "", text: "", resolved: false };
  return [{ op: "addPin", stored: { ...pin, [field]: "x".repeat(length) } }];
}

/** Separate triangles, of which a peer splits the last. An edit that looks at one corner of each is then refused. */
function refusedAfterTargets(count: number, members: (targets: string[]) => Member[]): Scene {
  const points = range(count).flatMap((z) => TRIANGLE.map(([x, y]): Vec3 => [x, y, z]));
  const { first, second, vertices } = twoPeers(
    points,
    range(count).map((i) => [3 * i, 3 * i + 1, 3 * i + 2]),
  );
  first.edit({ op: "splitEdge", edge: [vertices.at(-3)!, vertices.at(-2)!] });
  return merged(first, second, craft(second, members(range(count).map((i) => vertices[3 * i]))));
}

/** One peer redraws a strip of `old` faces as `made` faces. The other paints all the old faces but the first. */
function redrawnStrip(old: number, made: number): Scene {
  const strip = (count: number) => ({
    points: range(count + 1).flatMap((i): Vec3[] => [[i, 0, 0], [i, 1, 0]]),
    polygons: range(count).map((i) => [2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1]),
  });
  const before = strip(old);
  const after = strip(made);
  const { first, second, faces } = twoPeers(before.points, before.polygons);
  first.edit({
    op: "replaceFaces",
    faces,
    polygons: { positions: after.points, faces: after.polygons },
  });
  return merged(first, second, second.edit({ op: "paint", faces: faces.slice(1), group: "painted" }).id);
}

export const COUNT_CASES: LimitCase[] = [
  decoded(
    "MAX_GROUP_NAME: length",
    1024,
    (length, face) => [{ op: "paint", faces: [face], group: "x".repeat(length) }],
  ),
  decoded("MAX_BATCH: members", 100_000, (count) => Array(count).fill(NO_CHANGE)),
  decoded("PIN_LIMITS.anchor: length", 16_384, (length) => pinWith("anchor", length)),
  decoded("PIN_LIMITS.author: length", 200, (length) => pinWith("author", length)),
  decoded("PIN_LIMITS.text: length", 10_000, (length) => pinWith("text", length)),
  decoded("MAX_PIN_ID: length", 32, (length) => [{ op: "removePin", stored: "x".repeat(length) }]),
  decoded("MAX_INDEX_BASE: base", 2 ** 29, (indexBase) => [NO_CHANGE, { ...NO_CHANGE, indexBase }]),
  decoded("MAX_ITERATIONS: iterations", 50, (iterations, _, vertex) => [
    { op: "smooth", vertices: [vertex], iterations, keepBoundary: false },
  ]),

  // The undo holds stale values, so it applies only if the inverse of the drag was kept.
  atEdge("LARGE_DRAG: vertices dragged", [1000, 1001], (count) => {
    const { first, second, vertices } = twoPeers(circle(count), [range(count)]);
    first.edit({ op: "moveVertex", vertex: vertices[0], to: [101, 0, 0] });
    second.edit({ op: "transform", vertices, matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1] });
    return merged(first, second, second.undo()!.id);
  }),

  // Both make the same cut. One triangulates a half, and the other paints it.
  atEdge("MAX_PIECES: triangles in the half", [256, 257], (count) => {
    const { first, second, vertices, faces: [face] } = twoPeers(circle(count + 3), [range(count + 3)]);
    const cut = { op: "splitFace", face, between: [vertices[0], vertices[count + 1]] } as const;
    first.edit({ op: "triangulate", faces: [first.edit(cut).faces[0]] });
    delay(second, 1);
    const [half] = second.edit(cut).faces;
    return merged(first, second, second.edit({ op: "paint", faces: [half], group: "painted" }).id);
  }),

  // A face is extruded twice, and a fan at one of its old corners lengthens the search for the new corner.
  atEdge("STAND_IN_REACH: vertices of the fan", [2, 100], (count) => {
    const { first, second, vertices, faces } = twoPeers(TRIANGLE, [[0, 1, 2]]);
    for (const distance of [1, 2]) first.edit({ op: "extrude", faces, distance });
    const rim = range(count).map((i) => first.edit({ op: "addVertex", position: [-1, i, 0] }).vertices[0]);
    first.edit(rim.slice(1).map((next, i) => ({ op: "addFace", outline: [vertices[0], rim[i], next] })));
    delay(second, count + 3);
    const inner = second.edit({ op: "inset", faces, distance: 0.1 }).vertices;
    return merged(
      first,
      second,
      second.edit(inner.map((vertex, i) => ({ op: "moveVertex", vertex, to: [i, i * i, 5] }))).id,
    );
  }),

  atEdge(
    "MAX_LINKS: old faces times new ones",
    [4096, 4097],
    (links) => links === 4096 ? redrawnStrip(16, 256) : redrawnStrip(17, 241),
  ),

  // The last face around a cone's tip lies in the plane of the first, and counts again once that one is out of reach.
  {
    name: "MAX_PLANES: planes around the tip",
    sides: [16, 17],
    build(count) {
      const rim = circle(count);
      const between: Vec3 = [(rim[0][0] + rim[1][0]) / 2, (rim[0][1] + rim[1][1]) / 2, 0];
      const ring = [between, ...rim.slice(1), rim[0]];
      const polygons = ring.map((_, i) => [i, (i + 1) % ring.length, ring.length]);
      const { first, faces } = twoPeers([...ring, [0, 0, 100]], polygons);
      return { doc: first, edit: first.edit({ op: "extrude", faces, distance: 1 }).id };
    },
  },

  atEdge(
    "REMEMBERED_TARGETS: targets",
    [8, 9],
    (count) =>
      refusedAfterTargets(
        count,
        (targets) => [...targets.map((vertex) => ({ op: "moveVertex", vertex, to: [-1, 0, 0] })), REFUSED],
      ),
  ),
  atEdge(
    "UNDO_TARGETS: targets",
    [4, 5],
    (count) => refusedAfterTargets(count, (targets) => [staleUndo(1, 0, targets)]),
  ),

  // A peer builds on one corner of a large face, and then on its last. The first gets the blame while it is in reach.
  atEdge("BLAME_REACH: the corner built on", [64, 65], (corner) => {
    const { first, second, vertices, faces } = twoPeers(circle(100), [range(100)]);
    for (const at of [corner - 1, 99]) {
      first.edit({ op: "addFace", outline: [vertices[at], [at, 0, 1], [at, 1, 1]] });
    }
    craft(second, [NO_CHANGE]);
    return merged(first, second, craft(second, [{ op: "paint", faces, group: "painted" }, REFUSED]));
  }),
];
