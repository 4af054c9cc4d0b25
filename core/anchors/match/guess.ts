/**
 * Finds what has taken the place of removed elements. A wrong target is worse than none, so any doubt gives none.
 *
 * 1. Map the stored positions into the present mesh, which may be a scaled or mirrored re-import.
 * 2. Collect the elements near them that were made after the target went.
 * 3. Take one with the same corners: a match by signature, with a score of 1.
 * 4. Otherwise score the candidates by distance, normal and overlap, and take the best if it leads clearly.
 */
import { extentOf } from "../../geometry/plane.ts";
import { apply } from "../../geometry/rotation.ts";
import { distance, dot, length, lerp, normalize, type Vec3 } from "../../geometry/vector.ts";
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import { type Bounds, faceNormal, pointLoops, vectorArea } from "../../mesh/measures.ts";
import type { Store } from "../../mesh/store.ts";
import { facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { boundsOfPoints } from "./box_grid.ts";
import { Footprint } from "./footprint.ts";
import type {
  Guessed,
  StoredEdge,
  StoredPointTarget,
  StoredTarget,
  StoredVertex,
  StoredVertexTarget,
} from "../stored_target.ts";
import type { Mapping } from "./mesh_summary.ts";
import type { MeshIndex } from "./mesh_index.ts";
import { facesAtEnds, pointOnEdge, type ResolvedTarget } from "../resolved_target.ts";
import {
  meanNormal,
  positionOf,
  positionsOf,
  projectOntoFaces,
  projectOntoTriangle,
  rotationAt,
} from "../surface.ts";
import { blend, shareAlong } from "../triangles.ts";
import { type WatchKey, watchKey } from "../watch_list.ts";

/** How far a similar element may be, as a share of the stored one's size. */
const REACH = 0.25;
/** The cosine of the widest angle between the normals of similar elements: 30 degrees. */
const FACING = 0.866;
const MIN_SCORE = 0.5;
const MAX_SIMILAR_SCORE = 0.99;
/** A candidate wins if the next is this many times as far off. */
const CLEAR_LEAD = 2;

interface Match<T> {
  found: T;
  /** 1 for the same signature, and below that for a similar one. */
  score: number;
}

/** How one attempt looks at the mesh. */
export interface Attempt {
  mapping: Mapping;
  /** Whether only the same signature counts. */
  strict: boolean;
  /** -1 to look for faces that are turned over. */
  side: 1 | -1;
}

/** What a file's rounding may do to the points of an element of some size. */
function toleranceOf(size: number, [x, y, z]: Vec3): number {
  return Math.max(
    1e-4 * size,
    1e-6 * Math.max(Math.abs(x), Math.abs(y), Math.abs(z)),
    Math.min(1e-6, 0.01 * size),
  );
}

function similar<T>(found: T, score: number): Match<T> | undefined {
  return score >= MIN_SCORE ? { found, score: Math.min(score, MAX_SIMILAR_SCORE) } : undefined;
}

/** The candidate with the least `gap`, if it leads clearly over every rival. */
function clearBest<T extends { gap: number }>(
  candidates: T[],
  tolerance: number,
  rivals: (best: T, other: T) => boolean = () => true,
): T | undefined {
  const [best, ...others] = candidates.sort((a, b) => a.gap - b.gap);
  return others.some((other) => other.gap <= CLEAR_LEAD * best.gap + tolerance && rivals(best, other))
    ? undefined
    : best;
}

/** The box in which guessing looks for something at these points. */
export function reachOf(points: readonly Vec3[], size: number = extentOf(points)): Bounds {
  return boundsOfPoints(points, REACH * size + toleranceOf(size, points[0]));
}

/** One attempt to find a stored target among the elements made from some step on. */
export class Guess {
  readonly #meshIndex: MeshIndex;
  readonly #store: Store;
  readonly #from: number;
  readonly #attempt: Attempt;
  readonly #watched: WatchKey[];

  constructor(meshIndex: MeshIndex, from: number, attempt: Attempt, watched: WatchKey[]) {
    this.#meshIndex = meshIndex;
    this.#store = meshIndex.state.kernel;
    this.#from = from;
    this.#attempt = attempt;
    this.#watched = watched;
  }

  find(stored: StoredTarget): (Guessed & { resolved: ResolvedTarget }) | undefined {
    const match = this.#match(stored);
    if (!match || (this.#attempt.strict && match.score < 1)) return undefined;
    return { resolved: match.found, score: match.score, by: match.score === 1 ? "signature" : "similar" };
  }

  #match(stored: StoredTarget): Match<ResolvedTarget> | undefined {
    if (stored.type === "vertex") return this.#vertex(stored);
    if (stored.type === "point") return this.#point(stored);
    if (stored.type === "edges") {
      const match = joined(stored.edges.map((edge) => this.#edge(edge)));
      const edges = new Map(match?.found.map((ends) => [String(ends.toSorted()), ends]));
      return match && { ...match, found: { type: "edges", edges: [...edges.values()] } };
    }
    const match = joined(stored.faces.map(({ loops }) => this.#face(loops)));
    return match && { ...match, found: { type: "faces", faces: this.#store.faces.ordered(match.found) } };
  }

  /** Whether an element was made after the target went. One whose age is forgotten counts only for an exact match. */
  #isNew(table: ElementTable, slot: number): boolean {
    const step = this.#meshIndex.stepOf(table, slot);
    return step === NONE
      ? this.#attempt.strict && this.#from < this.#meshIndex.state.timeline.horizon
      : step >= this.#from;
  }

  #near(points: readonly Vec3[], size?: number): { faces: number[]; loops: number[][]; isolated: number[] } {
    const store = this.#store, { faces, isolated } = this.#meshIndex.near(reachOf(points, size));
    const loops = faces.flatMap((face) => vertexLoops(store, face));
    for (const vertex of new Set([...loops.flat(), ...isolated])) {
      this.#watched.push(watchKey(store.vertices, vertex));
    }
    return { faces: faces.filter((face) => this.#isNew(store.faces, face)), loops, isolated };
  }

  #mapped(saved: readonly StoredVertex[]): Vec3[] {
    return saved.map(({ at }) => this.#attempt.mapping.point(at));
  }

  /** The cosine between a stored normal and the mean normal of faces; 1 if either has none. */
  #facing(saved: Vec3, faces: readonly number[]): number {
    const expected = normalize(this.#attempt.mapping.normal(saved)), normal = meanNormal(this.#store, faces);
    return length(expected) * length(normal) === 0 ? 1 : this.#attempt.side * dot(expected, normal);
  }

  /** Of elements in the same place, as where two parts touch, the one that clearly faces the stored way. */
  #byFacing<T extends { facing: number }>(coincident: readonly T[]): T | undefined {
    return clearBest(coincident.map((each) => ({ ...each, gap: 1 - each.facing })), 0.1);
  }

  #vertex({ vertex, normal, size: shortest }: StoredVertexTarget): Match<ResolvedTarget> | undefined {
    const store = this.#store, [at] = this.#mapped([vertex]), size = shortest * this.#attempt.mapping.scale;
    const { loops, isolated } = this.#near([at], size), tolerance = toleranceOf(size, at);
    const candidates = store.vertices.ordered([...loops.flat(), ...isolated])
      .map((slot) => ({ slot, gap: distance(store.position(slot), at) }))
      .filter(({ slot, gap }) => gap <= REACH * size + tolerance && this.#isNew(store.vertices, slot))
      .map((each) => ({ ...each, facing: this.#facing(normal, facesAt(store, each.slot)) }));
    const same = candidates.filter(({ gap, facing }) => gap <= tolerance && facing > -0.1);
    const best = same.length > 0
      ? this.#byFacing(same)
      : clearBest(candidates.filter(({ facing }) => facing >= FACING), tolerance);
    if (!best) return undefined;
    const found: ResolvedTarget = { type: "vertex", vertex: best.slot };
    return same.length > 0 ? { found, score: 1 } : similar(found, best.facing * (1 - best.gap / size));
  }

  #edge({ ends, normal }: StoredEdge): Match<number[][]> | undefined {
    const store = this.#store,
      [a, b] = this.#mapped(ends),
      size = distance(a, b),
      tolerance = toleranceOf(size, a);
    const seen = new Set<string>(), candidates = [];
    for (const loop of this.#near([a, b]).loops) {
      for (let i = 0; i < loop.length; i++) {
        const stops = [loop[i], loop[(i + 1) % loop.length]].map((slot) => {
          const at = store.position(slot), t = shareAlong(a, b, at);
          return { slot, t, gap: distance(lerp(a, b, t), at) };
        }).sort((p, q) => p.t - q.t);
        const edge = stops.map(({ slot }) => slot), gap = Math.max(stops[0].gap, stops[1].gap);
        const [p, q] = positionsOf(store, edge), span = stops[1].t - stops[0].t;
        if (gap > REACH * size + tolerance || span * size < FACING * distance(p, q) * (1 - REACH)) continue;
        if (seen.has(String(edge)) || !edge.some((slot) => this.#isNew(store.vertices, slot))) continue;
        seen.add(String(edge));
        const same = distance(p, a) <= tolerance && distance(q, b) <= tolerance;
        const facing = this.#facing(normal, facesAtEnds(store, edge));
        candidates.push({ edge, gap, start: stops[0].t, end: stops[1].t, same, facing });
      }
    }
    const same = candidates.filter(({ same, facing }) => same && facing > -0.1);
    if (same.length > 0) {
      const best = this.#byFacing(same);
      return best && { found: [best.edge], score: 1 };
    }

    // Each stretch of the old edge goes to the nearest edge along it, and those must form one run.
    const alike = candidates.filter(({ facing }) => facing >= FACING);
    const run = alike.filter((own) =>
      alike.every((other) =>
        other === own || Math.min(own.end, other.end) - Math.max(own.start, other.start) < 1e-6 ||
        other.gap > CLEAR_LEAD * own.gap + tolerance
      )
    ).sort((p, q) => p.start - q.start);
    if (run.some(({ edge }, i) => i > 0 && edge[0] !== run[i - 1].edge[1])) return undefined;
    const score = run.reduce(
      (sum, { start, end, gap, facing }) => sum + (end - start) * facing * (1 - gap / size),
      0,
    );
    return similar(run.map(({ edge }) => edge), score);
  }

  /** Stored loops in their new place, running counter-clockwise about the side that is looked for. */
  #mappedLoops(loops: readonly StoredVertex[][]): Vec3[][] {
    const { mapping, side } = this.#attempt;
    return loops.map((loop) =>
      mapping.reverses !== side < 0 ? this.#mapped(loop).reverse() : this.#mapped(loop)
    );
  }

  #sameFaces(loops: readonly Vec3[][], faces: readonly number[]): number[] {
    const tolerance = toleranceOf(extentOf(loops[0]), loops[0][0]);
    const sameLoop = (own: readonly Vec3[], other: readonly Vec3[]): boolean =>
      own.length === other.length &&
      other.some((_, start) =>
        own.every((at, i) => distance(at, other[(start + i) % own.length]) <= tolerance)
      );
    return faces.filter((face) => {
      const others = pointLoops(this.#store, face);
      return others.length === loops.length &&
        loops.every((loop) => others.some((other) => sameLoop(loop, other)));
    });
  }

  #face(saved: readonly StoredVertex[][]): Match<number[]> | undefined {
    const store = this.#store, loops = this.#mappedLoops(saved), { faces } = this.#near(loops[0]);
    const same = this.#sameFaces(loops, faces);
    if (same.length > 0 || this.#attempt.strict) {
      return same.length === 1 ? { found: same, score: 1 } : undefined;
    }

    const footprint = new Footprint(loops), size = Math.sqrt(footprint.area);
    const tolerance = toleranceOf(size, loops[0][0]);
    let covers = faces.map((face) => ({ face, ...footprint.coverBy(pointLoops(store, face)) }))
      .filter(({ shared, area, facing, height }) =>
        facing >= FACING && height <= REACH * size && (shared >= 0.6 * area || shared >= 0.9 * footprint.area)
      );
    const total = (part: (cover: typeof covers[number]) => number): number =>
      covers.reduce((sum, cover) => sum + part(cover), 0);
    const isLayered = (): boolean => total(({ shared }) => shared) > 1.1 * footprint.area;
    if (isLayered()) {
      const lowest = covers.reduce((least, { height }) => Math.min(least, height), Infinity);
      covers = covers.filter(({ height }) => height <= CLEAR_LEAD * lowest + tolerance);
    }
    if (covers.length === 0 || isLayered()) return undefined;

    const union = footprint.area + total(({ area, shared }) => area - shared);
    const fit = total(({ shared, facing, height }) => shared * facing * (1 - height / size)) / union;
    const corners = covers.flatMap(({ face }) => pointLoops(store, face)[0]);
    const probes = loops[0].filter((_, i) => i % Math.ceil(loops[0].length / 32) === 0);
    const kept = probes.filter((at) => corners.some((other) => distance(at, other) <= tolerance));
    // Shared corners make up for some of a poor fit.
    return similar(covers.map(({ face }) => face), fit ** (1 - 0.5 * kept.length / probes.length));
  }

  #point(stored: StoredPointTarget): Match<ResolvedTarget> | undefined {
    const store = this.#store, { mapping, strict } = this.#attempt;
    const triangle = this.#mapped(stored.triangle), position = blend(triangle, stored.weights);
    const loops = this.#mappedLoops([stored.outline ?? stored.triangle]);
    const size = Math.sqrt(length(vectorArea(loops))), tolerance = toleranceOf(size, position);
    const { faces } = this.#near([position], extentOf(loops[0]));
    const same = this.#sameFaces(loops, faces);
    if (same.length > 1 || (strict && same.length === 0)) return undefined;

    const normal = normalize(vectorArea(loops));
    const candidates = (same.length > 0 ? same : faces).map((face) => {
      const surfacePoint = projectOntoFaces(store, [face], position)!, own = faceNormal(store, face);
      const { miss } = projectOntoTriangle(positionsOf(store, surfacePoint.triangle), position, own);
      return { ...surfacePoint, miss, own, facing: dot(own, normal) };
    }).filter(({ gap, miss, facing }) =>
      same.length > 0 || (facing >= FACING && gap <= REACH * size && miss <= gap / 2 + tolerance)
    );
    const best = clearBest(
      candidates,
      tolerance,
      (own, other) => !facesAtAny(store, own.triangle).includes(other.face),
    );
    if (!best) return undefined;

    const tangent = mapping.direction(apply(stored.rotation, [1, 0, 0])), at = positionOf(store, best);
    const rotation = rotationAt(best.own, tangent, stored.rotation);
    const edge = stored.edge && edgeThrough(store, best.face, at, Math.max(tolerance, best.gap), tangent);
    const found: ResolvedTarget = (edge && pointOnEdge(store, edge.ends, edge.t, rotation)) ??
      {
        type: "point",
        face: best.face,
        triangle: best.triangle,
        weights: best.weights,
        position: at,
        rotation,
      };
    return same.length > 0 ? { found, score: 1 } : similar(found, best.facing * (1 - best.gap / size));
  }
}

function facesAtAny(store: Store, vertices: readonly number[]): number[] {
  return vertices.flatMap((vertex) => facesAt(store, vertex));
}

/** The edge of a face that passes within `tolerance` of a point and runs about along a tangent, turned its way. */
function edgeThrough(
  store: Store,
  face: number,
  point: Vec3,
  tolerance: number,
  tangent: Vec3,
): { ends: number[]; t: number } | undefined {
  for (const loop of vertexLoops(store, face)) {
    for (let i = 0; i < loop.length; i++) {
      const ends = [loop[i], loop[(i + 1) % loop.length]], [a, b] = positionsOf(store, ends);
      const t = shareAlong(a, b, point),
        along = (dot(b, tangent) - dot(a, tangent)) / (distance(a, b) * length(tangent));
      if (distance(lerp(a, b, t), point) > tolerance || !(Math.abs(along) >= FACING)) continue;
      return along > 0 ? { ends, t } : { ends: ends.reverse(), t: 1 - t };
    }
  }
  return undefined;
}

/** The matches of a stored target's parts as one. Parts without a match lower the score. */
function joined<T>(matches: readonly (Match<T[]> | undefined)[]): Match<T[]> | undefined {
  const found = matches.flatMap((match) => match?.found ?? []);
  const score = matches.reduce((sum, match) => sum + (match?.score ?? 0), 0) / matches.length;
  return score === 1 ? { found, score } : similar(found, score);
}
