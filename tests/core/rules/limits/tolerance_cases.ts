/** Logs one per cent inside each tolerance, and one per cent outside. */
import type { Vec3 } from "../../../../core/mod.ts";
import { type LimitCase, merged, type Scene, sync, twoPeers } from "./release.ts";

const TRIANGLE: Vec3[] = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];

function around(name: string, limit: number, build: LimitCase["build"]): LimitCase {
  return { name, sides: [0.99, 1.01].map((share) => Number((share * limit).toPrecision(3))), build };
}

/** Extrudes two triangles whose normals are an angle apart, given by its cosine. */
function extrudedRidge(cosine: number): Scene {
  const tip: Vec3 = [0, -cosine, -Math.sqrt(1 - cosine * cosine)];
  const { first, faces } = twoPeers([...TRIANGLE, tip], [[0, 1, 2], [1, 0, 3]]);
  return { doc: first, edit: first.edit({ op: "extrude", faces, distance: 1 }).id };
}

/**
 * One peer splits an edge that the other flips. The split moves to the new diagonal, very near one end, and is recorded
 * at the least share allowed. A split of that diagonal at exactly this share then merges with it.
 */
function splitOfFlipped(t: number): Scene {
  const [above, below] = t < 0.5 ? [0.001, -1] : [1, -0.001];
  const points: Vec3[] = [[-1, 0, 0], [1, 0, 0], [0, above, 0], [0, below, 0]];
  const { first, second, vertices: [a, b, c, d] } = twoPeers(points, [[0, 1, 2], [1, 0, 3]]);
  first.edit({ op: "flipEdge", edge: [a, b] });
  second.edit({ op: "splitEdge", edge: [a, b] });
  return merged(first, second, first.edit({ op: "splitEdge", edge: [c, d], t }).id);
}

export const TOLERANCE_CASES: LimitCase[] = [
  around("SAME_PLACE: gap between two splits", 1e-9, (gap) => {
    const { first, second, vertices: [a, b] } = twoPeers(TRIANGLE, [[0, 1, 2]]);
    first.edit({ op: "splitEdge", edge: [a, b], t: 0.5 });
    return merged(first, second, second.edit({ op: "splitEdge", edge: [a, b], t: 0.5 + gap }).id);
  }),

  // The triangle is thin, so that its size is 1 by any measure.
  around("IN_PLANE: gap between an edge and the mirror", 1e-6, (gap) => {
    const { first, faces } = twoPeers([[0, 0, 0], [1, 0, 0], [0, 0.01, 0]], [[0, 1, 2]]);
    const plane = { point: [-gap, 0, 0], normal: [1, 0, 0] } as const;
    return { doc: first, edit: first.edit({ op: "mirror", faces, plane, weld: true }).id };
  }),

  around("SAME_PLANE: 1 minus the dot product of two normals", 1e-9, (gap) => extrudedRidge(1 - gap)),
  // The gain is 1 / cos(angle / 2).
  around("MAX_OFFSET_GAIN: gain of a ridge", 4, (gain) => extrudedRidge(2 / (gain * gain) - 1)),

  around("SHARPEST: 1 minus the cosine of a needle's tip", 1e-6, (gap) => {
    const halfWidth = Math.sqrt(gap / 2);
    const { first, faces } = twoPeers([[0, 0, 0], [1, -halfWidth, 0], [1, halfWidth, 0]], [[0, 1, 2]]);
    return { doc: first, edit: first.edit({ op: "inset", faces, distance: halfWidth / 10 }).id };
  }),

  // A peer turns a triangle about one edge, and stretches it. The hole follows only a rigid motion.
  around("RIGID: stretch of a turned face", 1e-9, (stretch) => {
    const { first, second, vertices, faces: [face] } = twoPeers(TRIANGLE, [[0, 1, 2]]);
    first.edit({ op: "moveVertex", vertex: vertices[2], to: [0, 0.8 * (1 + stretch), 0.6 * (1 + stretch)] });
    const outline: Vec3[] = [[0.1, 0.1, 0], [0.3, 0.1, 0], [0.1, 0.3, 0]];
    return merged(first, second, second.edit({ op: "cutHole", face, outline }).id);
  }),

  around("ON_EDGE: gap between a split and its edge", 1e-9, (gap) => {
    const { first, second, vertices: [a, b] } = twoPeers(TRIANGLE, [[0, 1, 2]]);
    first.edit({
      op: "transform",
      vertices: [a, b],
      matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, 0, 1],
    });
    sync(first, second);
    const [vertex] = second.edit({ op: "splitEdge", edge: [a, b] }).vertices;
    second.edit({ op: "moveVertex", vertex, to: [0.5, -1, gap] });
    sync(first, second);
    return { doc: first, edit: first.undo()!.id };
  }),

  { name: "MIN_SPLIT_SHARE: share", sides: [0.01, 0.0101, 0.9899, 0.99], build: splitOfFlipped },
];
