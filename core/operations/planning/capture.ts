/** Writes down faces as their author sees them, so that replay can tell what has become of them since. */
import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import { halfEdgeLoops } from "../../mesh/traversal.ts";
import { type AuthoredRegion, numberFans } from "../../replay/regions/authored_region.ts";
import { spanningCorners } from "../../replay/regions/linear_fit.ts";
import type { ReferenceFrame } from "../../replay/regions/reference_frame.ts";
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
