/** Joins neighbouring faces that lie in one plane into parts, each in 2D as seen from its front. */
import { fill } from "../../geometry/clipping.ts";
import { orientedBox } from "../../geometry/oriented_box.ts";
import { bounds, type Region } from "../../geometry/outline.ts";
import { rotate } from "../../geometry/outline_edits.ts";
import {
  areaVector,
  extentOf,
  frameOf,
  heightAbove,
  planarity,
  type PlaneFrame,
  toPlane,
} from "../../geometry/plane.ts";
import { edgesOf } from "../../geometry/segment.ts";
import { traceLoops } from "../../geometry/tracing.ts";
import { add, cross, dot, length, normalize, type Vec3 } from "../../geometry/vector.ts";
import { FormatError } from "../format_error.ts";

/** The outline of a face in space, then its holes. */
export type FaceLoops = Vec3[][];

export interface FlatParts {
  /** In the order of each one's first face. */
  parts: Region[];
  /** How many faces were left out for not being flat. */
  bentFaces: number;
  /** Whether any two parts meet at an angle, as the sides of a solid do. */
  hasFolds: boolean;
}

/** Faces this near to parallel, in radians, are one part: flattening them changes lengths by under a millionth. */
const PARALLEL = 1e-3;
/** Far more than anyone cuts: a scan would give a part for every triangle. */
const MAX_PARTS = 10_000;

/** `noise` is how far rounding in a file may have moved a vertex. With `inPlace`, the parts share one frame. */
export function flatPartsOf(faces: readonly FaceLoops[], noise: number, inPlace: boolean = false): FlatParts {
  const isFlat = (points: Vec3[]): boolean =>
    points.length === 3 || planarity(points) <= Math.max(noise, PARALLEL / 10 * extentOf(points));
  const flat = faces.filter((loops) => isFlat(loops.flat()));
  const vectors = flat.map(([outline]) => areaVector(outline));
  const neighbors = neighborsOf(flat);
  const groupOf = new Int32Array(flat.length).fill(-1);
  const groups = new Map<number, number[]>();
  let hasFolds = false;

  // Faces are compared with the largest of their part, whose normal is the surest, so a gentle curve never adds up.
  for (const seed of [...flat.keys()].sort((a, b) => length(vectors[b]) - length(vectors[a]))) {
    if (groupOf[seed] >= 0 || length(vectors[seed]) === 0) continue;
    const plane = { point: flat[seed][0][0], normal: normalize(vectors[seed]) };
    const liesInPlane = (face: number): boolean => {
      const vector = vectors[face], facing = dot(vector, plane.normal);
      if (length(cross(vector, plane.normal)) < PARALLEL * facing) return true;
      const isSliver = length(vector) <= noise * extentOf(flat[face][0]);
      return (isSliver || facing > 0) &&
        flat[face][0].every((point) => Math.abs(heightAbove(plane, point)) <= noise);
    };
    const group = [seed];
    groupOf[seed] = seed;
    for (const face of group) {
      for (const other of neighbors[face]) {
        if (groupOf[other] === seed) continue;
        if (groupOf[other] < 0 && liesInPlane(other)) {
          groupOf[other] = seed;
          group.push(other);
        } else hasFolds = true;
      }
    }
    groups.set(seed, group);
    if (groups.size > MAX_PARTS) {
      const message = "The faces make over 10,000 flat parts. Choose fewer faces, or write a cross-section.";
      throw new FormatError(message, { code: "too-large" });
    }
  }

  const seeds = [...new Set(groupOf)].filter((seed) => seed >= 0);
  const normals = seeds.map((seed) => groups.get(seed)!.map((face) => vectors[face]).reduce(add));
  if (
    inPlace && normals.some((normal) => dot(normalize(normal), normalize(normals[0])) < 1 - PARALLEL ** 2)
  ) {
    const message =
      "Parts can stay in place only if they all face one way. Choose the faces of one side, or write a cross-section.";
    throw new FormatError(message, { code: "unsupported" });
  }
  const parts = seeds.flatMap((seed, i) => {
    const members = groups.get(seed)!.map((face) => flat[face]);
    return inPlace
      ? project(members, frameOf({ point: [0, 0, 0], normal: normals[0] }))
      : rotateToFit(members, normals[i]);
  });
  return { parts, bentFaces: faces.length - flat.length, hasFolds };
}

/** Edges are matched by position, so that faces which a file left unwelded are neighbours too. */
function neighborsOf(faces: readonly FaceLoops[]): number[][] {
  const neighbors = faces.map((): number[] => []);
  const faceOfEdge = new Map<string, number>();
  faces.forEach((loops, face) => {
    for (const loop of loops) {
      const keys = loop.map(String);
      keys.forEach((from, i) => {
        const to = keys[(i + 1) % keys.length];
        const other = faceOfEdge.get(`${to} ${from}`);
        if (other === undefined) return faceOfEdge.set(`${from} ${to}`, face);
        neighbors[face].push(other);
        neighbors[other].push(face);
      });
    }
  });
  return neighbors;
}

function project(faces: readonly FaceLoops[], frame: PlaneFrame): Region[] {
  const projected = faces.map((loops) => loops.map((loop) => loop.map((point) => toPlane(frame, point))));
  return fill(traceLoops(projected.flat().flatMap(edgesOf)).loops, "nonzero");
}

function rotateToFit(faces: readonly FaceLoops[], normal: Vec3): Region[] {
  const frame = frameOf({ point: faces[0][0][0], normal });
  const regions = project(faces, frame);
  const facesAnAxis = frame.normal.some((component) => Math.abs(component) > 1 - PARALLEL ** 2);
  return facesAnAxis ? regions : regions.map(straightened);
}

/** A tilted face has no natural way up, so it is rotated to take the least room on the sheet. */
function straightened(region: Region): Region {
  const { min, max } = bounds(region), { size, angle } = orientedBox(region);
  const saves = size[0] * size[1] < 0.999 * (max[0] - min[0]) * (max[1] - min[1]);
  return saves ? rotate(region, -angle) : region;
}
