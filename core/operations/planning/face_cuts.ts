/** Cuts faces along chords between their corners, points on their edges and points inside them. */
import { signedDistance } from "../../geometry/outline_queries.ts";
import {
  extentOf,
  frameOf,
  heightAbove,
  type Plane,
  type PlaneFrame,
  toPlane,
} from "../../geometry/plane.ts";
import { cross, dot, length, lerp, type Vec3 } from "../../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { edgeKey, reversed } from "../../select/fans.ts";
import type { PatchVertex } from "../patch.ts";
import { type Draft, loopsOfFace, positionsOf } from "./drawing_tool.ts";
import { regionsOf } from "./regions_in_plane.ts";

/** A place on the surface: a vertex, a point on an edge, or a point in a face. Equal places are one object. */
export interface CutPoint {
  position: Vec3;
  vertex?: VertexId;
  edge?: Edge;
  t?: number;
  face?: FaceId;
  /** Whether it is a new vertex in the place of `vertex`. */
  isCopy?: boolean;
}

export type Chord = readonly [CutPoint, CutPoint];

/** Points on an edge that are closer than this share of it are one. */
const SAME_SHARE = 1e-7;

export class FaceCuts {
  readonly #draft: Draft;
  readonly #vertices = new Map<VertexId, CutPoint>();
  readonly #onEdges = new Map<string, CutPoint[]>();
  /** The points that are in the patch. */
  readonly #made = new Map<CutPoint, number>();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  atVertex(vertex: VertexId): CutPoint {
    if (!this.#vertices.has(vertex)) {
      this.#vertices.set(vertex, { vertex, position: this.#draft.mesh.position(vertex) });
    }
    return this.#vertices.get(vertex)!;
  }

  copyOf(vertex: VertexId): CutPoint {
    return { ...this.atVertex(vertex), isCopy: true };
  }

  onEdge(edge: Edge, t: number): CutPoint {
    if (edge[0] > edge[1]) return this.onEdge(reversed(edge), 1 - t);
    if (t < SAME_SHARE || t > 1 - SAME_SHARE) return this.atVertex(edge[Math.round(t)]);
    const points = this.#onEdges.get(edgeKey(edge)) ?? [];
    const known = points.find((point) => Math.abs(point.t! - t) < SAME_SHARE);
    if (known) return known;
    const point = { edge, t, position: this.#draft.mesh.pointOnEdge(edge, t) };
    this.#onEdges.set(edgeKey(edge), [...points, point].sort((a, b) => a.t! - b.t!));
    return point;
  }

  /** The point as a corner. A new one is added to the patch the first time. */
  cornerOf(point: CutPoint): PatchVertex {
    const { patch } = this.#draft;
    const { vertex, edge, t, face, position, isCopy } = point;
    if (vertex && !isCopy) return vertex;
    if (vertex && !this.#made.has(point)) this.#made.set(point, patch.pointNear(vertex, position));
    if (!this.#made.has(point)) {
      this.#made.set(point, edge ? patch.pointOnEdge(edge, t!) : patch.pointInFace(face!, position));
    }
    return this.#made.get(point)!;
  }

  /** A face's loops, with the points on its edges that are corners so far. */
  loopsOf(face: FaceId): CutPoint[][] {
    return loopsOfFace(this.#draft.mesh, face).map((loop) =>
      pairsOf(loop).flatMap(([from, to]) => {
        const between = (this.#onEdges.get(edgeKey([from, to])) ?? []).filter((point) =>
          this.#made.has(point)
        );
        return [this.atVertex(from), ...from < to ? between : between.reverse()];
      })
    );
  }

  frameOf(face: FaceId): PlaneFrame {
    const { mesh } = this.#draft;
    const normal = mesh.normal(face);
    if (length(normal) === 0) throw new Refusal("degenerate", "a face to cut has no area");
    return frameOf({ point: mesh.centroid(face), normal });
  }

  /** How far inside a face a point is, seen along the normal, as a share of the face's size. Negative outside. */
  depthIn(face: FaceId, position: Vec3): number {
    const { mesh } = this.#draft;
    const frame = this.frameOf(face);
    const loops = loopsOfFace(mesh, face).map((loop) => positionsOf(mesh, loop));
    const [outline, ...holes] = loops.map((loop) => loop.map((point) => toPlane(frame, point)));
    return -signedDistance({ outline, holes }, toPlane(frame, position)) / extentOf(loops[0]);
  }

  /** Where a face's edges meet a plane, and the `others`, in order along the line in which face and plane meet. */
  section(face: FaceId, plane: Plane, tolerance: number, others: readonly CutPoint[] = []): CutPoint[] {
    const { mesh } = this.#draft;
    const points = mesh.edgesOfFace(face).flatMap((edge) => {
      const [from, to] = edge.map((end) => heightAbove(plane, mesh.position(end)));
      if (Math.abs(from) <= tolerance) return [this.atVertex(edge[0])];
      return Math.abs(to) > tolerance && from < 0 !== to < 0 ? [this.onEdge(edge, from / (from - to))] : [];
    });
    const line = cross(plane.normal, mesh.normal(face));
    return [...new Set([...points, ...others])].sort((a, b) => dot(a.position, line) - dot(b.position, line));
  }

  /** Whether two points lie on one edge. */
  shareEdge(from: CutPoint, to: CutPoint): boolean {
    if (from.face || to.face) return false;
    const ends = [...new Set([from, to].flatMap(({ vertex, edge }) => edge ?? [vertex!]))];
    return ends.length === 2 && this.#draft.mesh.hasEdge([ends[0], ends[1]]);
  }

  /** Whether the straight way between two points runs through a face's inside, judged at its middle. */
  isChord(face: FaceId, [from, to]: Chord): boolean {
    return !this.shareEdge(from, to) && this.depthIn(face, lerp(from.position, to.position, 0.5)) > 0;
  }

  /** The pieces into which chords cut a face, each as its outline and then its holes. */
  piecesOf(face: FaceId, chords: readonly Chord[]): CutPoint[][][] {
    const loops = this.loopsOf(face);
    if (chords.length === 0) return [loops];
    const [outline] = loops;
    const [i, j] = chords[0].map((end) => outline.indexOf(end)).sort((a, b) => a - b);
    // One chord across an outline needs no geometry, so it also cuts a face that is badly warped.
    if (chords.length === 1 && loops.length === 1 && i >= 0) {
      return [[outline.slice(i, j + 1)], [[...outline.slice(j), ...outline.slice(0, i + 1)]]];
    }
    const backs = chords.map(([from, to]): Chord => [to, from]);
    return regionsOf(this.frameOf(face), [...loops.flatMap(pairsOf), ...chords, ...backs]);
  }

  /** Puts pieces in a face's place. */
  replace(face: FaceId, pieces: readonly CutPoint[][][]): void {
    const { patch } = this.#draft;
    patch.removeFace(face);
    for (const piece of pieces) {
      const [outline, ...holes] = piece.map((loop) => loop.map((point) => this.cornerOf(point)));
      patch.addFace({ outline, holes, source: face });
    }
  }
}
