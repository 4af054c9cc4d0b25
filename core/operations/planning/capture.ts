/** Writes down faces as their author sees them, so that replay can tell what has become of them since. */
import { distance, dot, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { faceNormal } from "../../mesh/measures.ts";
import type { Store } from "../../mesh/store.ts";
import { halfEdgeLoops, halfEdgesOf } from "../../mesh/traversal.ts";
import { type AuthoredRegion, numberFans } from "../../replay/regions/authored_region.ts";
import { spanningCorners } from "../../replay/regions/linear_fit.ts";
import { meanOffset } from "../../replay/regions/offsets.ts";
import type { ReferenceFrame } from "../../replay/regions/reference_frame.ts";
import { MAX_PLANES, SAME_PLANE } from "../../replay/v1/limits.ts";
import { MAX_REFERENCES } from "../../replay/v2/limits.ts";
import type { Bounds } from "../../replay/v2/merging/enclosure.ts";
import { evenOffset } from "../../replay/v2/merging/even_offsets.ts";
import type { Frame, Reference } from "../../replay/v2/merging/frame.ts";
import { spreadOf } from "../../replay/v2/merging/weights.ts";
import type { Authoring } from "../authoring.ts";

/**
 * Describes live faces for storing. With `apart`, each face lists its own copy of a shared vertex, as an
 * individual extrusion needs.
 */
export function captureRegion(
  author: Authoring,
  faces: readonly number[],
  apart: boolean = false,
): AuthoredRegion {
  const { kernel } = author;
  const chosen = new Set(faces);
  const loops = faces.map((face) => halfEdgeLoops(kernel, face));
  const { vertices, fanOf } = numberFans(
    kernel,
    loops.flat(2),
    (halfEdge) => !apart && kernel.twin(halfEdge) !== NONE && chosen.has(kernel.face(kernel.twin(halfEdge))),
  );
  return {
    vertices: author.vertexIds(vertices),
    faces: faces.map((face, i) => ({
      id: author.faceId(face),
      loops: loops[i].map((loop) => loop.map((corner) => fanOf.get(corner)!)),
    })),
  };
}

/** Three corners of a region that span it well, with their present positions. */
export function captureFrame(store: Store, seen: AuthoredRegion): ReferenceFrame {
  const points = seen.vertices.map((id) => store.position(store.vertices.find(id)));
  return spanningCorners(points).map((entry) => ({ entry, position: points[entry] }));
}

/** Up to four of some vertices that lie far apart, and off one plane if they can. */
export function spanningVertices(store: Store, vertices: readonly number[]): number[] {
  if (vertices.length <= MAX_REFERENCES) return [...vertices];
  const points = vertices.map((vertex) => store.position(vertex));
  const { corners } = spreadOf(points, 1e-3);
  while (corners.length < MAX_REFERENCES) {
    const gaps = points.map((point) => Math.min(...corners.map((corner) => distance(points[corner], point))));
    corners.push(gaps.reduce((best, gap, i) => gap > gaps[best] ? i : best, 0));
  }
  return [...new Set(corners)].map((corner) => vertices[corner]);
}

export function captureReferences(author: Authoring, vertices: readonly number[]): Reference[] {
  return spanningVertices(author.kernel, vertices)
    .map((vertex) => ({ vertex: author.vertexId(vertex), position: author.kernel.position(vertex) }));
}

/** The reference frame of an edit that works on some vertices. */
export function captureSurroundings(author: Authoring, vertices: readonly number[]): Frame {
  const { kernel } = author;
  const own = new Set(vertices);
  const around = new Set<number>();
  for (const vertex of own) {
    for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
      const ahead = kernel.next(out);
      for (
        const corner of [kernel.origin(ahead), kernel.target(ahead), kernel.origin(kernel.previous(out))]
      ) {
        if (!own.has(corner)) around.add(corner);
      }
    }
  }
  return {
    own: captureReferences(author, [...own]),
    around: captureReferences(author, kernel.vertices.ordered(around)),
  };
}

/** Where a selection of faces ends. */
export function captureBounds(author: Authoring, ids: readonly ElementId[]): Bounds {
  const { kernel } = author;
  const faces = new Set(author.faceSlots(ids));
  const halfEdges = [...faces].flatMap((face) => halfEdgesOf(kernel, face));
  const across = halfEdges.map((halfEdge) => kernel.twin(halfEdge)).filter((twin) => twin !== NONE);
  return {
    vertices: author.vertexIds(kernel.vertices.ordered(halfEdges.map((halfEdge) => kernel.origin(halfEdge)))),
    beside: author.faceIds(
      kernel.faces.ordered(across.map((twin) => kernel.face(twin)).filter((face) => !faces.has(face))),
    ),
  };
}

/** The faces just outside a region. */
export function captureBeside(author: Authoring, { faces }: AuthoredRegion): readonly ElementId[] {
  return captureBounds(author, faces.map(({ id }) => id)).beside;
}

/** Whether version 1 would move a face of a region by another distance than the one asked for. */
export function offsetsUnevenly(author: Authoring, { faces }: AuthoredRegion): boolean {
  const planes = new Map<number, Vec3[]>();
  for (const { id, loops } of faces) {
    const normal = faceNormal(author.kernel, author.kernel.faces.find(id));
    for (const entry of dot(normal, normal) > 0 ? loops.flat() : []) {
      const known = planes.get(entry) ?? planes.set(entry, []).get(entry)!;
      if (!known.slice(-MAX_PLANES).some((other) => dot(normal, other) > SAME_PLANE)) known.push(normal);
    }
  }
  return [...planes.values()].some((normals) => distance(meanOffset(normals), evenOffset(normals)) > 0);
}
