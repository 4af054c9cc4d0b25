/**
 * Joins two loops by a tube.
 *
 * 1. Carry the first loop along the tube's path, so that it lies on the second, and pair the corners that are then near each
 *    other (`planning/loop_matching.ts`). Each pair is a rail.
 * 2. Put points along the rails, and draw the faces between each two of them.
 */
import { z } from "zod";
import { areaVector } from "../geometry/plane.ts";
import { apply, between } from "../geometry/rotation.ts";
import {
  add,
  distance,
  dot,
  length,
  lerp,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { blend } from "../replay/regions/linear_fit.ts";
import { boundaryLoop } from "../select/loops.ts";
import * as inputs from "./inputs.ts";
import type { PatchVertex } from "./patch.ts";
import { checkCornerCount, type Draft, drawingTool, meanOf, positionsOf } from "./planning/drawing_tool.ts";
import { matchLoops } from "./planning/loop_matching.ts";
import { drawWall, type Rail } from "./planning/walls.ts";
import type { Tool } from "./tool.ts";

/** Joins two faces, which go, or two boundary loops by a tube: of quads, or of triangles if their lengths differ. */
export interface Bridge {
  /** Names the operation. */
  op: "bridge";
  /** Two faces. If they stand back to back on one solid, the tube is a tunnel through it. */
  faces?: readonly FaceId[];
  /** Instead of faces: one edge on each of two boundary loops. */
  edges?: readonly Edge[];
  /** How many faces lie along the tube: from 1 (the default) to 256. */
  segments?: number;
  /** How far the tube curves so as to leave each loop at right angles. 0 is straight; the default is 1. */
  smoothness?: number;
  /** Pairs each corner with the one this many further round the second loop. */
  twist?: number;
}

/** An end of the tube. Its loop runs as the tube's faces will. */
interface End {
  loop: VertexId[];
  source: FaceId;
}

export const bridgeTool: Tool<Bridge> = drawingTool<Bridge>(
  "bridge",
  "bridge",
  z.strictObject({
    op: z.literal("bridge"),
    faces: z.array(inputs.name).length(2).optional(),
    edges: z.array(inputs.edge).length(2).optional(),
    segments: z.int().min(1).max(256).optional(),
    smoothness: z.number().min(0).max(10).optional(),
    twist: z.int().optional(),
  }).refine(({ faces, edges }) => !faces !== !edges, "give either two faces or two edges"),
  ({ faces, edges, segments = 1, smoothness = 1, twist = 0 }, draft) => {
    const { mesh, patch } = draft;
    const [first, second] = faces?.map((face) => endAtFace(draft, face)) ??
      edges!.map((edge) => endAtBoundary(draft, edge));
    if (new Set([...first.loop, ...second.loop]).size < first.loop.length + second.loop.length) {
      throw new Refusal("repeated-vertex", "the two ends must be separate loops that share no vertex");
    }
    checkCornerCount(4 * segments * Math.max(first.loop.length, second.loop.length));
    const loops = [first.loop, [...second.loop].reverse()];
    const [near, far] = loops.map((loop) => positionsOf(mesh, loop));
    const path = new TubePath(near, far, smoothness);
    const rails = matchLoops(near.map((point) => path.carry(point)), far, twist).map(([i, j]): Rail => {
      const positions = Array.from(
        { length: segments + 1 },
        (_, k) => path.at(near[i], far[j], k / segments),
      );
      const points = positions.map((position, k): PatchVertex => {
        if (k === 0 || k === segments) return k === 0 ? loops[0][i] : loops[1][j];
        return patch.addPoint({
          weights: [[loops[0][i], 1 - k / segments], [loops[1][j], k / segments]],
          position,
        });
      });
      return { points, positions };
    });
    let along = 0;
    rails.forEach((rail, i) =>
      along = drawWall(draft, rail, rails[(i + 1) % rails.length], first.source, along)
    );
  },
);

function endAtFace(draft: Draft, id: FaceId): End {
  const face = draft.face(id);
  if (draft.mesh.holesOfFace(face).length > 0) {
    throw new Refusal("not-convex", "a face has a hole; remove the faces and bridge their boundaries");
  }
  draft.patch.removeFace(face);
  return { loop: draft.mesh.verticesOfFace(face), source: face };
}

function endAtBoundary(draft: Draft, edge: Edge): End {
  const loop = boundaryLoop(draft.mesh, draft.edge(edge));
  if (loop.length === 0) throw new Refusal("not-boundary", "an edge has faces on both sides");
  return { loop: loop.map(([from]) => from).reverse(), source: draft.mesh.faceOfHalfEdge(loop[0])! };
}

/** The cubic curve between the middles of two loops that run the same way round it. */
class TubePath {
  readonly #middles: Vec3[];
  /** The direction of travel at the start, halfway, and at the end. */
  readonly #directions: Vec3[];
  readonly #smoothness: number;

  constructor(near: Vec3[], far: Vec3[], smoothness: number) {
    this.#middles = [meanOf(near), meanOf(far)];
    this.#smoothness = smoothness;
    const chord = subtract(this.#middles[1], this.#middles[0]);
    const normals = [near, far].map((loop) => normalize(areaVector(loop)));
    if (normals.some((normal) => length(normal) === 0)) throw new Refusal("degenerate", "a loop has no area");
    const isTunnel = dot(add(normals[0], normals[1]), normalize(chord)) < -1e-6;
    const [start, end] = normals.map((normal) => scale(normal, isTunnel ? -1 : 1));
    const isConcentric = length(chord) < 1e-9 * distance(near[0], near[1]);
    this.#directions = [start, isConcentric ? start : normalize(chord), end];
  }

  /** Where a point of the first loop gets to if it travels the whole way without twisting. */
  carry(point: Vec3): Vec3 {
    const [start, halfway, end] = this.#directions;
    const arm = apply(
      between(halfway, end),
      apply(between(start, halfway), subtract(point, this.#middles[0])),
    );
    return add(this.#middles[1], arm);
  }

  /** The point at `t` on the rail between two corners. */
  at(from: Vec3, to: Vec3, t: number): Vec3 {
    const [start, , end] = this.#directions;
    // With handles of this length a cubic follows a circular arc: a third of the chord if straight, two for a half turn.
    const handle = distance(from, to) * 2 / (3 + 1.5 * length(add(start, end)));
    const controls = [add(from, scale(start, handle)), subtract(to, scale(end, handle))]
      .map((curved, i) => lerp(lerp(from, to, (i + 1) / 3), curved, this.#smoothness));
    const s = 1 - t;
    return blend<Vec3>([from, ...controls, to], [s ** 3, 3 * s * s * t, 3 * s * t * t, t ** 3])!;
  }
}
