/**
 * Finds what is under the pointer, with rays against the surface's chunks. A face is the ray's nearest hit.
 * For a vertex or an edge:
 *
 * 1. Cast the ray, and eight more in a small ring around it.
 * 2. Take the vertices or edges of the faces that were hit, and for vertices also the loose ones.
 * 3. Project them onto the screen, and pick the nearest within `MAX_PICK_DISTANCE`.
 *
 * In X-ray each ray goes on through every face. Of the faces, the one with its middle nearest the pointer is first.
 */
import { Box2, Vector2, Vector3 } from "three";
import type { Edge, FaceId, ReadonlyVec3, Vec3, VertexId } from "../../../core/mod.ts";
import { cornersOf, edgeKey, type Elements, type Mode, NOTHING, spanned } from "../elements.ts";
import type { Surface } from "./surface.ts";
import type { View } from "./view.ts";

/** How far from the pointer, in pixels, a vertex or an edge is still picked. */
const MAX_PICK_DISTANCE = 18;
/** In X-ray, vertices or edges that are this many pixels apart, or less, count as being on the same spot. */
const SAME_SPOT = 3;
const MAX_LAYERS = 32;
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

/** The faces under a pixel from front to back, up to a number of them. */
function facesUnder(surface: Surface, view: View, pixel: Vector2, layers: number): FaceId[] {
  const ray = view.ray(pixel);
  const faces: FaceId[] = [];
  while (faces.length < layers) {
    const hit = surface.raycast(ray);
    if (!hit) break;
    faces.push(hit.face);
    ray.recast(hit.distance);
    ray.recast(view.pixelSize(ray.origin) / 50);
  }
  return [...new Set(faces)];
}

/** The vertices or edges within reach of a pixel, nearest first. */
function nearPixel(
  surface: Surface,
  view: View,
  mode: "vertex" | "edge",
  pixel: Vector2,
  layers: number,
): { picked: Elements; distance: number }[] {
  const { mesh } = surface;
  const pixels = [...RING.map((offset) => pixel.clone().add(offset)), pixel];
  const near = [...new Set(pixels.flatMap((each) => facesUnder(surface, view, each, layers)))];
  // A vertex is treated as an edge from itself to itself, so that one loop measures both kinds.
  const candidates: Edge[] = mode === "edge"
    ? near.flatMap((face) => mesh.edgesOfFace(face))
    : [...near.flatMap((face) => cornersOf(mesh, face)), ...surface.loose.keys()].map((id) => [id, id]);
  const found = new Map<string, { picked: Elements; distance: number; depth: number }>();
  for (const edge of candidates) {
    const [a, b] = edge.map((vertex) => mesh.position(vertex));
    const from = view.project(a);
    const to = view.project(b);
    const distance = from && to ? distanceToSegment(pixel, from, to) : Infinity;
    if (distance >= MAX_PICK_DISTANCE || found.has(edgeKey(...edge))) continue;
    const picked = mode === "edge" ? { ...NOTHING, edges: [edge] } : { ...NOTHING, vertices: [edge[0]] };
    const depth = -new Vector3(...a).add(new Vector3(...b)).dot(view.back);
    found.set(edgeKey(...edge), { picked, distance: Math.round(100 * distance) / 100, depth });
  }
  return [...found.values()].sort((a, b) => a.distance - b.distance || a.depth - b.depth);
}

/** The element of one kind under a pixel, or nothing. */
export function pickElement(surface: Surface, view: View, mode: Mode, pixel: Vector2): Elements {
  if (mode !== "face") return nearPixel(surface, view, mode, pixel, 1)[0]?.picked ?? NOTHING;
  return { ...NOTHING, faces: facesUnder(surface, view, pixel, 1) };
}

/** Each element of one kind under a pixel, hidden or not, the likeliest first. */
export function pickThrough(surface: Surface, view: View, mode: Mode, pixel: Vector2): Elements[] {
  if (mode !== "face") {
    const found = nearPixel(surface, view, mode, pixel, MAX_LAYERS);
    return found.filter(({ distance }) => distance <= found[0].distance + SAME_SPOT).map(({ picked }) =>
      picked
    );
  }
  const offCenter = (face: FaceId): number =>
    Math.round(view.project(surface.mesh.centroid(face))?.distanceTo(pixel) ?? Number.MAX_SAFE_INTEGER);
  return facesUnder(surface, view, pixel, MAX_LAYERS).sort((a, b) => offCenter(a) - offCenter(b))
    .map((face) => ({ ...NOTHING, faces: [face] }));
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
