/** The mesh as a surface: its triangles, and the tree over them that finds points. */
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { triangulateLoops } from "../geometry/triangulate.ts";
import { normalize, type ReadonlyVec3, type Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { FaceId } from "../mesh/ids.ts";
import type { Kernel } from "../mesh/kernel.ts";
import { faceNormal } from "../mesh/measures.ts";
import { kernelOf, type Mesh } from "../mesh/mesh.ts";
import type { Store } from "../mesh/store.ts";
import { halfEdgeLoops } from "../mesh/traversal.ts";

/** A point on a mesh, as a nearest point or ray query finds it. */
export interface SurfacePoint {
  /** The face that it lies on. */
  face: FaceId;
  /** Where it is. */
  position: Vec3;
  /** The face's unit normal. */
  normal: Vec3;
  /** How far it is from the query's point, or from the ray's origin. */
  distance: number;
}

/** Three half-edges for each triangle of the faces. Each stands for the corner at its origin. */
export function triangleCorners(store: Store, faces: readonly number[]): number[] {
  const corners: number[] = [];
  for (const face of faces) {
    const first = store.faces.first(face);
    if (store.apex(first) !== NONE) {
      corners.push(first, store.next(first), store.previous(first));
      continue;
    }
    const loops = halfEdgeLoops(store, face);
    const halfEdges = loops.flat();
    const points = loops.map((loop) => loop.map((halfEdge) => store.position(store.origin(halfEdge))));
    for (const corner of triangulateLoops(points)) corners.push(halfEdges[corner]);
  }
  return corners;
}

interface Surface {
  version: number;
  tree: TriangleTree;
  faceOfTriangle: Int32Array;
}

const surfaces = new WeakMap<Kernel, Surface>();

/** Runs a query on the tree of the whole mesh, which is built again only after the mesh has changed. */
function querySurface(
  kernel: Kernel,
  query: (tree: TriangleTree) => ReturnType<TriangleTree["nearest"]>,
): SurfacePoint | undefined {
  let surface = surfaces.get(kernel);
  if (surface?.version !== kernel.version) {
    const corners = Int32Array.from(triangleCorners(kernel, kernel.faces.live()));
    surface = {
      version: kernel.version,
      tree: new TriangleTree(kernel.positions.values, corners.map((corner) => kernel.origin(corner))),
      faceOfTriangle: new Int32Array(corners.length / 3).map((_, i) => kernel.face(corners[i * 3])),
    };
    surfaces.set(kernel, surface);
  }
  const hit = query(surface.tree);
  if (!hit) return undefined;
  const face = surface.faceOfTriangle[hit.triangle];
  const { position, distance } = hit;
  return { face: kernel.faces.name(face), position, normal: faceNormal(kernel, face), distance };
}

function isFinitePoint(point: ReadonlyVec3): boolean {
  return [point[0], point[1], point[2]].every(Number.isFinite);
}

/** The nearest point on any face. The first query after a change builds a search tree, which later ones share. */
export function nearestOnMesh(
  mesh: Mesh,
  point: ReadonlyVec3,
  maxDistance: number = Infinity,
): SurfacePoint | undefined {
  if (!isFinitePoint(point) || !(maxDistance >= 0)) {
    throw new RangeError("A point needs three finite numbers, and a distance must not be negative.");
  }
  return querySurface(kernelOf(mesh), (tree) => tree.nearest(point, maxDistance));
}

/** Where a ray first meets a face, from either side. It shares its tree with {@linkcode nearestOnMesh}. */
export function raycast(
  mesh: Mesh,
  origin: ReadonlyVec3,
  direction: ReadonlyVec3,
  maxDistance: number = Infinity,
): SurfacePoint | undefined {
  const unit = normalize(direction);
  if (!isFinitePoint(origin) || !unit.some(Boolean) || !(maxDistance >= 0)) {
    throw new RangeError(
      "A ray needs a finite origin, a direction that is not zero, and no negative distance.",
    );
  }
  return querySurface(kernelOf(mesh), (tree) => tree.raycast(origin, unit, maxDistance));
}
