/** Finds the old face that each new face comes from: it passes on its attributes, its anchors and perhaps its id. */
import { areaVector, extentOf } from "../../geometry/plane.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { add, distance, dot, length, normalize, scale, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { PatchFace } from "../../operations/patch.ts";
import { loopsOf, pointsOf, trianglesOf } from "../../repair/face_list.ts";
import type { Comparison } from "./comparison.ts";
import type { Topology } from "./topology.ts";

/** A new face lies on an old one if its middle is nearer to it than this share of its own size. */
const ON_FACE = 0.05;
/** Where none does, as under a raised tip, the faces over an old one take its place, unless they stand like walls. */
const MIN_COSINE_OVER_FACE = 0.1;
/** Two faces are copies of each other if their area vectors differ by less than this share. */
const SAME_AREA = 1e-3;

export interface Source {
  /** The removed face that is nearest to the new one. */
  face: number;
  relation: NonNullable<PatchFace["relation"]>;
  /** Whether it is no further away than the new face is large. */
  isNear: boolean;
}

function outlineOf({ polygons }: Topology, face: number): Vec3[] {
  return pointsOf(polygons, loopsOf(polygons, face)[0]);
}

/** A point well inside a face, even a concave one: the middle of its largest triangle. */
export function pointInside({ polygons }: Topology, face: number): Vec3 {
  const triangles = trianglesOf(polygons, loopsOf(polygons, face)).map((corners) =>
    pointsOf(polygons, corners)
  );
  const largest = triangles.reduce((one, other) =>
    length(areaVector(other)) > length(areaVector(one)) ? other : one
  );
  return scale(largest.reduce(add), 1 / 3);
}

/** The source of each added face. None has one if no face was removed. */
export function sourcesOf(
  { before, after, toBefore, toAfter }: Comparison,
  removed: readonly number[],
  added: readonly number[],
): Map<number, Source> {
  const sources = new Map<number, Source>();
  if (removed.length === 0 || added.length === 0) return sources;
  const positions = before.polygons.positions.slice();
  const corners: number[] = [];
  const faceOfTriangle: number[] = [];
  for (const face of removed) {
    for (const triangle of trianglesOf(before.polygons, loopsOf(before.polygons, face))) {
      faceOfTriangle.push(face);
      for (const vertex of triangle.map((corner) => before.origin[corner])) {
        corners.push(vertex);
        if (toAfter[vertex] !== NONE) positions.set(after.position(toAfter[vertex]), 3 * vertex);
      }
    }
  }
  const tree = new TriangleTree(positions, corners);

  const isCornerOf = (face: number, vertex: number): boolean =>
    before.cornersAt(vertex).some((corner) => before.faceOf[corner] === face);
  for (const face of added) {
    const hit = tree.nearest(pointInside(after, face));
    if (!hit) continue;
    const source = faceOfTriangle[hit.triangle];
    const size = extentOf(outlineOf(after, face));
    const overhangs = after.verticesOf(face).some((vertex) =>
      toBefore[vertex] !== NONE && !isCornerOf(source, toBefore[vertex])
    );
    const relation = hit.distance > ON_FACE * size ? "new" : overhangs ? "mixed" : "piece";
    sources.set(face, { face: source, relation, isNear: hit.distance <= size });
  }

  for (const [old, heirs] of groupBy([...sources], ([, { face }]) => face)) {
    const area = areaVector(outlineOf(before, old));
    // The cap of an extrusion is such a copy, and takes the old face's place as it does in the editor.
    const copy = heirs.find(([face]) =>
      distance(areaVector(outlineOf(after, face)), area) <= SAME_AREA * length(area)
    );
    let covering = heirs.filter(([, { relation }]) => relation !== "new");
    if (covering.length === 0 && !copy) {
      covering = heirs.filter(([face, { isNear }]) =>
        isNear && dot(normalize(areaVector(outlineOf(after, face))), normalize(area)) > MIN_COSINE_OVER_FACE
      );
      for (const [, source] of covering) source.relation = "piece";
    }
    if (covering.some(([, { relation }]) => relation === "mixed")) continue;
    const heir = covering.length === 1 && !copy ? covering[0] : copy;
    if (!heir) continue;
    for (const [, source] of heirs) source.relation = source === heir[1] ? "same" : "new";
  }
  return sources;
}
