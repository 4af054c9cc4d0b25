/**
 * Finds what is under the pointer, with rays against the surface's chunks. A face is the ray's nearest hit.
 * For a vertex or an edge:
 *
 * 1. Cast the ray, and eight more in a small ring around it.
 * 2. Take the vertices or edges of the faces that were hit, and for vertices also the loose ones.
 * 3. Project them onto the screen, and pick the nearest within `MAX_PICK_DISTANCE`.
 */
import { Box2, Vector2, Vector3 } from "three";
import type { Edge, FaceId, ReadonlyVec3, Vec3, VertexId } from "../../../core/mod.ts";
import { cornersOf, type Elements, type Mode, NOTHING, spanned } from "../elements.ts";
import type { Surface } from "./surface.ts";
import type { View } from "./view.ts";

/** How far from the pointer, in pixels, a vertex or an edge is still picked. */
const MAX_PICK_DISTANCE = 18;
/** Rays around the pointer find what lies on a silhouette or a boundary. */
const RING = [0, 1, 2, 3, 4, 5, 6, 7].map((step) =>
  new Vector2(Math.cos(step * Math.PI / 4), Math.sin(step * Math.PI / 4)).multiplyScalar(7)
);

/** The place on the surface under a pixel. */
export function pickPoint(
  surface: Surface,
  view: View,
  pixel: Vector2,
): { face: FaceId; point: Vec3 } | undefined {
  const ray = view.ray(pixel);
  const hit = surface.raycast(ray);
  return hit && { face: hit.face, point: ray.at(hit.distance, new Vector3()).toArray() };
}

/** Whether no face lies between the eye and a point on the surface. */
export function isVisible(surface: Surface, view: View, point: ReadonlyVec3): boolean {
  const place = new Vector3(...point);
  const ray = view.rayTo(place);
  return !surface.raycast(ray, ray.origin.distanceTo(place) - 2 * view.pixelSize(place));
}

function distanceToSegment(pixel: Vector2, from: Vector2, to: Vector2): number {
  const along = to.clone().sub(from);
  const offset = pixel.clone().sub(from);
  const t = Math.max(0, Math.min(1, offset.dot(along) / (along.lengthSq() || 1)));
  return offset.distanceTo(along.multiplyScalar(t));
}

/** The element of one kind under a pixel, or nothing. */
export function pickElement(surface: Surface, view: View, mode: Mode, pixel: Vector2): Elements {
  const { mesh } = surface;
  const under = surface.raycast(view.ray(pixel))?.face;
  if (mode === "face") return under ? { ...NOTHING, faces: [under] } : NOTHING;

  const faces = new Set(RING.map((offset) => surface.raycast(view.ray(pixel.clone().add(offset)))?.face));
  const near = [...faces.add(under)].filter((face) => face !== undefined);
  // A vertex is treated as an edge from itself to itself, so that one loop measures both kinds.
  const candidates: Edge[] = mode === "edge"
    ? near.flatMap((face) => mesh.edgesOfFace(face))
    : [...near.flatMap((face) => cornersOf(mesh, face)), ...surface.loose.keys()].map((id) => [id, id]);
  let best: Edge | undefined;
  let least = MAX_PICK_DISTANCE;
  for (const edge of candidates) {
    const from = view.project(mesh.position(edge[0]));
    const to = view.project(mesh.position(edge[1]));
    const distance = from && to ? distanceToSegment(pixel, from, to) : Infinity;
    if (distance < least) [best, least] = [edge, distance];
  }
  if (!best) return NOTHING;
  return mode === "edge" ? { ...NOTHING, edges: [best] } : { ...NOTHING, vertices: [best[0]] };
}

/**
 * The elements in a rectangle of the screen: vertices, edges with both ends in it, or faces with their middle
 * in it. Hidden ones count only if `through`.
 */
export function pickBox(
  surface: Surface,
  view: View,
  mode: Mode,
  corners: Vector2[],
  through: boolean,
): Elements {
  const box = new Box2().setFromPoints(corners);
  const isInside = (point: Vec3 | Vector3): boolean => {
    const pixel = view.project(point);
    return pixel !== undefined && box.containsPoint(pixel);
  };
  const shows = (point: Vec3): boolean => through || isVisible(surface, view, point);
  const faces = new Set<FaceId>();
  const vertices = new Set<VertexId>();
  const corner = new Vector3();
  const middle = new Vector3();
  for (const { chunk } of surface.tree.leaves()) {
    chunk!.elements.forEach(({ id, loose }, slot) => {
      middle.setScalar(0);
      for (let index = 3 * slot; index < 3 * slot + 3; index++) {
        middle.addScaledVector(chunk!.corner(index, corner), 1 / 3);
        if (mode !== "face" && isInside(corner)) vertices.add(chunk!.cornerIds[index]);
      }
      // The centroid of a concave face may lie off it, so a triangle's middle says whether the face shows.
      if (mode !== "face" || loose || faces.has(id)) return;
      if (isInside(surface.mesh.centroid(id)) && shows(middle.toArray())) faces.add(id);
    });
  }
  if (mode === "face") return { ...NOTHING, faces: [...faces] };
  const { mesh } = surface;
  const found = spanned(mesh, mode, new Set([...vertices].filter((vertex) => shows(mesh.position(vertex)))));
  return { ...found, edges: found.edges.filter((edge) => shows(mesh.pointOnEdge(edge, 0.5))) };
}
