/** Finds the vertex, edge middle, edge or face that the pointer means, and the exact point on it. */
import { type Vector2, Vector3 } from "three";
import type { KnifePoint, VertexId } from "../../../core/mod.ts";
import { cornersOf } from "../elements.ts";
import { pickElement, pickPoint } from "../viewport/picking.ts";
import type { Viewport } from "../viewport/viewport.ts";

export type SnapKind = "vertex" | "middle" | "edge" | "face";

export interface SnapPoint {
  kind: SnapKind;
  position: Vector3;
  /** The point, named by the element that it is on. */
  place: KnifePoint;
  /** The vertices of that element. */
  vertices: readonly VertexId[];
}

/** In pixels. */
const SNAP_DISTANCE = 12;

function candidate({ surface, view }: Viewport, pixel: Vector2, kind: SnapKind): SnapPoint | undefined {
  const { mesh } = surface;
  if (kind === "face") {
    const hit = pickPoint(surface, view.value, pixel);
    if (!hit) return;
    const vertices = cornersOf(mesh, hit.face);
    // The ray met single-precision triangles. A flat face's own plane is exact.
    const normal = new Vector3(...mesh.normal(hit.face));
    const position = new Vector3(...hit.point);
    const height = position.clone().sub(new Vector3(...mesh.position(vertices[0]))).dot(normal);
    if (Math.abs(height) < view.value.pixelSize(position) / 10) position.addScaledVector(normal, -height);
    return { kind, position, place: { face: hit.face, position: position.toArray() }, vertices };
  }
  const picked = pickElement(surface, view.value, kind === "vertex" ? kind : "edge", pixel);
  const [vertex] = picked.vertices;
  const [edge] = picked.edges;
  if (vertex) {
    return { kind, position: new Vector3(...mesh.position(vertex)), place: { vertex }, vertices: [vertex] };
  }
  if (!edge) return;
  const [from, to] = edge.map((end) => new Vector3(...mesh.position(end)));
  const position = from.clone().lerp(to, 0.5);
  if (kind === "edge") view.value.ray(pixel).distanceSqToSegment(from, to, undefined, position);
  const t = kind === "edge" ? position.distanceTo(from) / to.distanceTo(from) : 0.5;
  return { kind, position, place: { edge, t }, vertices: edge };
}

/** The first of `kinds` that is within reach of a pixel. Elements that have one of `ignored` are passed over. */
export function snapAt(
  viewport: Viewport,
  pixel: Vector2,
  kinds: readonly SnapKind[] = ["vertex", "middle", "edge", "face"],
  ignored?: ReadonlySet<VertexId>,
): SnapPoint | undefined {
  viewport.surface.flush();
  for (const kind of kinds) {
    const found = candidate(viewport, pixel, kind);
    if (!found || found.vertices.some((vertex) => ignored?.has(vertex))) continue;
    if ((viewport.view.value.project(found.position)?.distanceTo(pixel) ?? Infinity) <= SNAP_DISTANCE) {
      return found;
    }
  }
}
