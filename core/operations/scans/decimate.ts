/**
 * Reduces a surface by quadric error.
 *
 * 1. Give each vertex the planes of its triangles, and planes that stand upright on the lines to be kept.
 * 2. On a scratch copy, collapse the edge whose merged vertex is nearest to the planes of both ends, again and again.
 * 3. Store which vertex went into which, and where the survivors went. The remaining triangles keep their ids.
 */
import FlatQueue from "flatqueue";
import { z } from "zod";
import { nearestOnSegment } from "../../geometry/triangle_tree.ts";
import { cross, distance, length, lerp, normalize, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { cornerAt, facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { UnionFind } from "../../replay/regions/union_find.ts";
import type { Patch, PatchCorner, PatchFace } from "../patch.ts";
import { type SteppedTool, steppedTool, type Steps } from "../stepped_tool.ts";
import { type KeptEdges, keptEdgesShape, scratchWithFeatures } from "./features.ts";
import { Quadrics } from "./quadrics.ts";
import type { Scratch } from "./scratch.ts";

/**
 * Reduces faces to fewer triangles of nearly the same shape. It stops early where the edges that it keeps allow no
 * more. Creases survive by their error alone, so no `sharpAngle` applies by default.
 */
export interface Decimate extends KeptEdges {
  /** Names the operation. */
  op: "decimate";
  /** The share of the triangles to keep, above 0 and below 1. A larger face counts as its triangles. */
  ratio?: number;
  /** How many triangles to keep, in place of a `ratio`. */
  faceCount?: number;
}

/** How much more it costs to leave a kept line than to leave the surface. */
const FEATURE_WEIGHT = 10;
/** Where the surface is flat, every collapse is free. This faint cost of length takes the short edges first. */
const LENGTH_WEIGHT = 1e-9;

function quadricsOf(scratch: Scratch): Quadrics {
  const { kernel } = scratch;
  const quadrics = new Quadrics(scratch.originals.length, kernel.position(0));
  for (const face of scratch.faces()) {
    const first = kernel.faces.first(face);
    const area = scratch.areaVector(first);
    const normal = normalize(area);
    const weight = Math.sqrt(length(area));
    for (let i = 0, side = first; i < 3; i++, side = kernel.next(side)) {
      const from = kernel.origin(side);
      const to = kernel.target(side);
      const point = kernel.position(from);
      quadrics.addPlane(from, point, normal, weight);
      if (!scratch.isFeature(from, to)) continue;
      const upright = normalize(cross(subtract(kernel.position(to), point), normal));
      for (const end of [from, to]) quadrics.addPlane(end, point, upright, FEATURE_WEIGHT * weight);
    }
  }
  return quadrics;
}

/** Collapses edges until `excess` triangles have gone, and returns the sets of merged vertices. */
function* collapseCheapest(scratch: Scratch, excess: number): Steps<UnionFind> {
  const { kernel } = scratch;
  const quadrics = quadricsOf(scratch);
  // Replay cannot work out a vertex's channels at a place that many collapses have led to, so one with any stays put.
  const hasValues = scratch.originals.map((slot) => scratch.store.vertexAttributes.get(slot) !== undefined);
  const mayMove = (vertex: number): boolean => scratch.isFree(vertex) && !hasValues[vertex];
  const placeOf = (survivor: number, absorbed: number): Vec3 => {
    quadrics.select(survivor, absorbed);
    const position = kernel.position(survivor);
    return mayMove(survivor) ? quadrics.minimum(lerp(position, kernel.position(absorbed), 0.5)) : position;
  };
  // Three numbers a candidate: survivor, absorbed, and the time. It is stale if either end has changed since. Merging
  // only adds to a cost, so a stale candidate can wait for its turn before it is worked out again.
  const candidates: number[] = [];
  const changedAt = new Int32Array(scratch.originals.length);
  const offeredAt = new Int32Array(kernel.halfEdgeCapacity);
  let time = 0;
  const queue = new FlatQueue<number>();
  const offerOneWay = (survivor: number, absorbed: number): void => {
    if (!scratch.mayAbsorb(survivor, absorbed)) return;
    const error = quadrics.error(placeOf(survivor, absorbed));
    const span = distance(kernel.position(survivor), kernel.position(absorbed));
    queue.push(candidates.length, Math.max(error, 0) + LENGTH_WEIGHT * span * span * span);
    candidates.push(survivor, absorbed, time);
  };
  const offer = (a: number, b: number): void => {
    offerOneWay(a, b);
    if (!mayMove(a) || !mayMove(b)) offerOneWay(b, a);
  };

  const offerAgain = (a: number, b: number): void => {
    const side = a === b ? NONE : kernel.findEdge(Math.min(a, b), Math.max(a, b));
    if (side === NONE || offeredAt[side] >= Math.max(changedAt[a], changedAt[b])) return;
    offeredAt[side] = time;
    offer(a, b);
  };

  const merged = new UnionFind();
  const refused = new Map<number, number[]>();
  const target = kernel.faces.liveCount - excess;
  // An edge that was refused may have become possible by the time that the queue runs dry.
  for (let timeBefore = -1; timeBefore < time && kernel.faces.liveCount > target;) {
    timeBefore = time;
    const ends = scratch.edges();
    for (let i = 0; i < ends.length; i += 2) offer(ends[i], ends[i + 1]);
    while (queue.length > 0 && kernel.faces.liveCount > target) {
      const at = queue.pop()!;
      const survivor = candidates[at];
      const absorbed = candidates[at + 1];
      if (Math.max(changedAt[survivor], changedAt[absorbed]) > candidates[at + 2]) {
        offerAgain(merged.root(survivor), merged.root(absorbed));
        continue;
      }
      const position = placeOf(survivor, absorbed);
      const t = nearestOnSegment(kernel.position(survivor), kernel.position(absorbed), position);
      if (!scratch.tryCollapse(survivor, absorbed, t, position)) {
        refused.set(survivor, [...refused.get(survivor) ?? [], absorbed]);
        refused.set(absorbed, [...refused.get(absorbed) ?? [], survivor]);
        continue;
      }
      quadrics.merge(survivor, absorbed);
      merged.unite(survivor, absorbed);
      changedAt[survivor] = changedAt[absorbed] = ++time;
      // The edges that were refused at either end may be possible now.
      for (const other of [...refused.get(survivor) ?? [], ...refused.get(absorbed) ?? []]) {
        offerAgain(survivor, merged.root(other));
      }
      refused.delete(survivor);
      if (time % 500 === 0) yield 1 - (kernel.faces.liveCount - target) / excess;
    }
  }
  if (time === 0) {
    throw new Refusal("nothing-to-do", "no edge can go without harm to the shape or to a kept edge");
  }
  return merged;
}

/**
 * The merged vertices, each after a neighbour that is nearer to its survivor. Replay hands corner channels from face to
 * face as it merges, and so would tear them at a vertex that came out of turn.
 */
function outwardFromSurvivors({ store, originals }: Scratch, merged: UnionFind): number[] {
  const copies = new Map(originals.map((slot, vertex) => [slot, vertex]));
  const reached = new Set([...originals.keys()].filter((vertex) => merged.root(vertex) === vertex));
  for (const vertex of reached) {
    for (const slot of facesAt(store, originals[vertex]).flatMap((face) => vertexLoops(store, face).flat())) {
      const next = copies.get(slot);
      if (next !== undefined && merged.root(next) === merged.root(vertex)) reached.add(next);
    }
  }
  return [...reached];
}

/** The merges and moves. Before them, a face is drawn anew if it must be triangulated or get other UVs. */
function patchOf(scratch: Scratch, merged: UnionFind): Omit<Patch, "op"> {
  const { kernel, store, originals, triangles, sources } = scratch;
  const names = store.vertices.names(originals);
  const merges = [];
  const moves = [];
  const isChanged = new Uint8Array(originals.length);
  for (const vertex of store.hasChannels ? outwardFromSurvivors(scratch, merged) : originals.keys()) {
    const survivor = merged.root(vertex);
    if (survivor !== vertex) {
      merges.push({ vertex: names[vertex], into: names[survivor] });
      isChanged[vertex] = isChanged[survivor] = 1;
    } else if (distance(kernel.position(vertex), store.position(originals[vertex])) > 0) {
      moves.push({ vertex: names[vertex], to: kernel.position(vertex) });
    }
  }
  const candidates = [...sources.keys()].slice(0, triangles.length / 3).filter((triangle) => {
    const corner = triangles[triangle * 3];
    return store.apex(corner) === NONE || kernel.faces.isLive(triangle) && store.uvs.has(corner);
  });
  const verticesOf = (triangle: number): number[] =>
    triangles.slice(triangle * 3, triangle * 3 + 3).map((corner) => scratch.copyOf(store.origin(corner)));
  const remove = [];
  const faces: PatchFace[] = [];
  for (const [face, pieces] of groupBy(candidates, (triangle) => sources[triangle])) {
    if (!pieces.flatMap(verticesOf).some((vertex) => isChanged[vertex])) continue;
    const source = store.faces.name(face);
    remove.push(source);
    for (const piece of pieces) {
      const outline = verticesOf(piece).map((vertex): PatchCorner => {
        const uv = kernel.faces.isLive(piece) &&
          kernel.corner(cornerAt(kernel, piece, merged.root(vertex))).uv;
        return uv ? { point: names[vertex], uv } : names[vertex];
      });
      faces.push({ outline, source, relation: pieces.length === 1 ? "same" : "piece" });
    }
  }
  return { remove, faces, moves, merges };
}

export const decimateTool: SteppedTool<Decimate> = steppedTool<Decimate>(
  "decimate",
  "decimate the faces",
  z.strictObject({
    op: z.literal("decimate"),
    ratio: z.number().gt(0).lt(1).optional(),
    faceCount: z.int().min(1).optional(),
    ...keptEdgesShape,
  }).refine(({ ratio, faceCount }) => (ratio === undefined) !== (faceCount === undefined), {
    message: "give either a ratio or a faceCount",
  }),
  function* (input, author) {
    const scratch = scratchWithFeatures(author, input);
    const count = scratch.triangles.length / 3;
    const excess = count - (input.faceCount ?? Math.round(count * input.ratio!));
    if (excess <= 0) throw new Refusal("nothing-to-do", `they have only ${count} triangles`);
    yield 0;
    return patchOf(scratch, yield* collapseCheapest(scratch, excess));
  },
);
