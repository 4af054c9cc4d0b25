/**
 * Makes a patch of polygons that are given by positions alone, by finding where they lie on the faces that they replace.
 *
 * 1. A position at an old corner is that vertex. One on an old edge is a point on that edge, and one on or above an old
 *    face is a point in that face. Any other is free.
 * 2. A polygon's source is the old face that most of its corners lie on. If all do, it is a piece of that face.
 */
import { contains } from "../../geometry/outline_queries.ts";
import { extentOf, frameOf, heightAbove, toPlane } from "../../geometry/plane.ts";
import {
  distance,
  dot,
  lerp,
  type ReadonlyVec3,
  subtract,
  type Vec2,
  type Vec3,
} from "../../geometry/vector.ts";
import { styleOfPolygon } from "../../mesh/build.ts";
import type { Edge, FaceId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import type { PatchCorner, PatchVertex } from "../patch.ts";
import type { PatchBuilder } from "../patch_builder.ts";
import { valueAt } from "./given_polygons.ts";

/** A position lies on an edge if it is this near, as a share of the edge's length. Float32 positions pass. */
const ON_EDGE = 1e-6;

/** A corner of the patch, with the old faces that it lies on. */
interface Fit {
  point: PatchVertex;
  faces: readonly FaceId[];
}

/** An old face, with a ball around it that spares most positions a closer look. */
interface Host {
  face: FaceId;
  middle: Vec3;
  radius: number;
}

/** `faces` lists the corners of each polygon's loops. */
export function fitPolygons(
  builder: PatchBuilder,
  mesh: Mesh,
  old: readonly FaceId[],
  polygons: Polygons,
  faces: readonly number[][][],
): void {
  const oldFaces = new Set(old);
  const amongOld = (around: FaceId[]): FaceId[] => around.filter((face) => oldFaces.has(face));
  const byPosition = new Map<string, Fit>();
  const hosts = old.map((face): Host => {
    const corners = mesh.edgesOfFace(face).map(([vertex]) => vertex);
    for (const point of corners) {
      byPosition.set(String(mesh.position(point)), { point, faces: amongOld(mesh.facesOfVertex(point)) });
    }
    builder.removeFace(face);
    return {
      face,
      middle: mesh.position(corners[0]),
      radius: 2 * extentOf(corners.map((vertex) => mesh.position(vertex))),
    };
  });

  const fits = new Map<number, Fit>();
  const fitOf = (vertex: number): Fit => {
    const position = valueAt<Vec3>(polygons.positions, vertex, 3)!;
    let fit = byPosition.get(String(position)) ?? fits.get(vertex);
    if (fit) return fit;
    const near = hosts.filter(({ middle, radius }) => distance(middle, position) <= radius).map(({ face }) =>
      face
    );
    const onEdge = edgeAt(mesh, near, position);
    const face = onEdge ? undefined : faceUnder(mesh, near, position);
    if (onEdge) {
      fit = {
        point: builder.pointOnEdge(onEdge.edge, onEdge.t, position),
        faces: amongOld(mesh.facesOfEdge(onEdge.edge)),
      };
    } else if (face) fit = { point: builder.pointInFace(face, position), faces: [face] };
    else fit = { point: builder.freePoint(position), faces: [] };
    const color = valueAt<Vec3>(polygons.vertexColors, vertex, 3);
    if (color) builder.colorPoint(fit.point as number, color);
    fits.set(vertex, fit);
    return fit;
  };

  faces.forEach((loops, index) => {
    const votes = new Map<FaceId, number>();
    const [outline, ...holes] = loops.map((loop) =>
      loop.map((corner): PatchCorner => {
        const { point, faces } = fitOf(polygons.corners[corner]);
        for (const face of faces) votes.set(face, (votes.get(face) ?? 0) + 1);
        const uv = valueAt<Vec2>(polygons.uvs, corner, 2);
        return uv ? { point, uv } : point;
      })
    );
    const [source, count] = [...votes].reduce((best, vote) => vote[1] > best[1] ? vote : best, [old[0], 0]);
    const { color, group } = styleOfPolygon(polygons, index);
    const relation = old.length === 1 || count === loops.flat().length ? "piece" : "mixed";
    builder.addFace({ outline, holes, source, relation, color, group });
  });
}

function edgeAt(
  mesh: Mesh,
  faces: readonly FaceId[],
  position: ReadonlyVec3,
): { edge: Edge; t: number } | undefined {
  for (const edge of faces.flatMap((face) => mesh.edgesOfFace(face))) {
    const [from, to] = edge.map((vertex) => mesh.position(vertex));
    const span = subtract(to, from);
    const t = dot(subtract(position, from), span) / dot(span, span);
    if (t > 1e-8 && t < 1 - 1e-8 && distance(lerp(from, to, t), position) <= ON_EDGE * distance(from, to)) {
      return { edge, t };
    }
  }
  return undefined;
}

/** The nearest of the faces that a position lies on, above or below. */
function faceUnder(mesh: Mesh, faces: readonly FaceId[], position: ReadonlyVec3): FaceId | undefined {
  let nearest: { face: FaceId; height: number } | undefined;
  for (const face of faces) {
    const normal = mesh.normal(face);
    if (dot(normal, normal) === 0) continue;
    const outline = mesh.verticesOfFace(face).map((vertex) => mesh.position(vertex));
    const plane = frameOf({ point: outline[0], normal });
    const height = Math.abs(heightAbove(plane, position));
    if (nearest && nearest.height <= height) continue;
    if (contains(outline.map((corner) => toPlane(plane, corner)), toPlane(plane, position))) {
      nearest = { face, height };
    }
  }
  return nearest?.face;
}
