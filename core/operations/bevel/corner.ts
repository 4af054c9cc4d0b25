/**
 * Lays out the ring of points that takes the place of a bevelled vertex, for a width of 1.
 *
 * The bevelled edges part the faces round the vertex into sectors. A sector between two of them gets one point, where
 * their offset lines meet. Where a bevel ends, or the sector is open, each of its edges gets a point.
 *
 * ```text
 *         |                |                  |                 |
 *     ====v====   =>   ====p====          ====v----   =>    ====p\
 *         |            ====q====              |                 |  r---
 *                          |                                ====q/
 * ```
 */
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { angleBetween, fanAt } from "../../select/fans.ts";

/** Edges whose angle has a smaller sine than this count as in line. */
const MIN_SINE = 0.02;
/** Faces whose normals are closer than this count as one plane. */
const FLAT_ANGLE = 0.035;

/** A point of the ring. */
export interface RingPoint {
  /** From the vertex to the point, for a width of 1. */
  offset: Vec3;
  /** The far end of the edge that it lies on, if it lies on one. */
  along?: VertexId;
  /** The faces in which it alone takes the vertex's place. */
  faces: FaceId[];
  /** What the ring crosses from here to the next point: a bevelled edge, by its far end, or a face, or the open side. */
  crosses: { edge?: VertexId; face?: FaceId };
  /** The face that it lies in or beside. */
  source: FaceId;
}

/** An edge at the vertex, with the face that follows it counter-clockwise. */
interface Spoke {
  end: VertexId;
  direction: Vec3;
  face: FaceId | undefined;
  /** Of that face at this corner. */
  normal: Vec3;
}

function spokesAt(mesh: Mesh, vertex: VertexId): Spoke[] {
  const edges = mesh.edgesOfVertex(vertex);
  if (edges.length === 0) throw new Refusal("degenerate", "a vertex has no edges");
  const ends = fanAt(mesh, edges[0]);
  if (ends.length < edges.length) throw new Refusal("pinched", "separate fans of faces touch at a vertex");
  const directions = ends.map((end) => mesh.edgeDirection([vertex, end]));
  if (directions.some((direction) => length(direction) === 0)) {
    throw new Refusal("degenerate", "an edge has no length; weld its ends first");
  }
  return ends.map((end, i) => {
    const face = mesh.faceOfHalfEdge([vertex, end]);
    const ofFace: Vec3 = face ? mesh.normal(face) : [0, 0, 0];
    // A warped face has another normal at each corner.
    const own = cross(directions[i], directions[(i + 1) % ends.length]);
    const normal = length(own) < MIN_SINE ? ofFace : scale(normalize(own), dot(own, ofFace) < 0 ? -1 : 1);
    return { end, direction: directions[i], face, normal };
  });
}

function pointOn(spoke: Spoke, before: Spoke, distance: number): RingPoint {
  return {
    offset: scale(spoke.direction, distance),
    along: spoke.end,
    faces: [],
    crosses: { face: spoke.face },
    source: (spoke.face ?? before.face)!,
  };
}

/** The ring for a bevel of the vertex itself, counter-clockwise. */
export function ringOfVertex(mesh: Mesh, vertex: VertexId): RingPoint[] {
  return spokesAt(mesh, vertex).map((spoke, i, spokes) => pointOn(spoke, spokes.at(i - 1)!, 1));
}

/** The ring at an end of bevelled edges, counter-clockwise. */
export function ringOfEdges(mesh: Mesh, vertex: VertexId, isBevelled: (edge: Edge) => boolean): RingPoint[] {
  const spokes = spokesAt(mesh, vertex);
  const starts = spokes.flatMap(({ end }, i) => isBevelled([vertex, end]) ? [i] : []);
  return starts.flatMap((start, i) => {
    const sector = [...spokes, ...spokes].slice(start, (starts[i + 1] ?? starts[0] + spokes.length) + 1);
    const isOpen = sector.some(({ face }) => !face);
    const points = starts.length === 1 || isOpen ? spreadSector(sector) : [joinSector(sector)];
    points.at(-1)!.crosses = { edge: sector.at(-1)!.end };
    return points;
  });
}

/** The offsets of a sector's first and last edge into their faces, at right angles. */
function inwardOffsets(sector: readonly Spoke[]): [Vec3, Vec3] {
  return [
    normalize(cross(sector[0].normal, sector[0].direction)),
    normalize(cross(sector.at(-1)!.direction, sector.at(-2)!.normal)),
  ];
}

function joinSector(sector: readonly Spoke[]): RingPoint {
  const faces = sector.slice(0, -1).map(({ face }) => face!);
  const point = { faces, crosses: {}, source: faces[0] };
  const [first, last] = inwardOffsets(sector);
  const inner = sector.slice(1, -1);
  const folds = inner.filter((spoke, i) => angleBetween(sector[i].normal, spoke.normal) > FLAT_ANGLE);
  const rails = folds.length > 0 ? folds : inner;
  if (rails.length === 1) {
    // Sliding along the one edge between keeps the faces on both its sides flat.
    const [{ direction, end }] = rails;
    const sines = [dot(direction, first), dot(direction, last)];
    if (sines.every((sine) => sine > MIN_SINE)) {
      return { ...point, along: end, offset: scale(direction, (1 / sines[0] + 1 / sines[1]) / 2) };
    }
  }
  const u = sector[0].direction;
  const v = sector.at(-1)!.direction;
  const across = cross(u, v);
  if (length(across) < MIN_SINE) return { ...point, offset: normalize(add(first, last)) };
  // Halfway between the places where the two offset lines come nearest.
  const reach = (other: Vec3): number =>
    dot(cross(subtract(last, first), other), across) / dot(across, across);
  return { ...point, offset: scale(add(add(first, scale(u, reach(v))), add(last, scale(v, reach(u)))), 0.5) };
}

function spreadSector(sector: readonly Spoke[]): RingPoint[] {
  const points = sector.slice(1, -1).map((spoke, i) => pointOn(spoke, sector[i], 1));
  const [first, last] = inwardOffsets(sector);
  const firstFace = sector[0].face!;
  const lastFace = sector.at(-2)!.face!;
  /** Slides a point along its edge to the offset line, unless the edge never gets there. */
  const slide = (point: RingPoint, inward: Vec3, face: FaceId): boolean => {
    const sine = dot(point.offset, inward);
    if (sine <= MIN_SINE || point.faces.length > 0) return false;
    point.offset = scale(point.offset, 1 / sine);
    point.faces.push(face);
    return true;
  };
  if (!slide(points[0], first, firstFace)) {
    points.unshift({ offset: first, faces: [], crosses: { face: firstFace }, source: firstFace });
  }
  if (!slide(points.at(-1)!, last, lastFace)) {
    points.push({ offset: last, faces: [], crosses: {}, source: lastFace });
  }
  return points;
}
