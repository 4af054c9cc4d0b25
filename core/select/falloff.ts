/** Soft selections: how strongly each vertex near a selection takes part in a move. */
import { distance } from "../geometry/vector.ts";
import type { VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { nearestFirst, stepsAlongEdges } from "./paths.ts";
import { PointGrid } from "./point_grid.ts";

/** The curve along which a weight falls from 1 at the selection to 0 at the radius. */
export type Falloff = "smooth" | "sphere" | "root" | "sharp" | "linear" | "constant";

/** Each takes the nearness: 1 at the selection, 0 at the radius. */
const CURVES: Record<Falloff, (near: number) => number> = {
  smooth: (near) => near * near * (3 - 2 * near),
  sphere: (near) => Math.sqrt(near * (2 - near)),
  root: Math.sqrt,
  sharp: (near) => near * near,
  linear: (near) => near,
  constant: () => 1,
};

/** How far and how a selection fades out. */
export interface FalloffOptions {
  /** Vertices this far from the selection, or further, have no weight. */
  radius: number;
  /** `"smooth"` by default. */
  falloff?: Falloff;
  /** Measures distance along edges, so that other parts nearby have no weight. False by default. */
  connected?: boolean;
}

/** The weight of each vertex within the radius of one of `vertices`. Those themselves have 1. */
export function falloffWeights(
  mesh: Mesh,
  vertices: readonly VertexId[],
  { radius, falloff = "smooth", connected = false }: FalloffOptions,
): Map<VertexId, number> {
  if (!(radius > 0)) throw new RangeError(`A radius must be above zero, not ${radius}.`);
  const weights = new Map<VertexId, number>();
  if (connected) {
    for (const { node, cost } of nearestFirst(vertices, (vertex) => stepsAlongEdges(mesh, vertex))) {
      if (cost >= radius) break;
      weights.set(node, CURVES[falloff](1 - cost / radius));
    }
    return weights;
  }
  const grid = new PointGrid<VertexId>(radius);
  for (const vertex of vertices) grid.add(vertex, mesh.position(vertex));
  for (const vertex of mesh.vertices()) {
    const position = mesh.position(vertex);
    const nearest = grid.nearest(position);
    const gap = nearest === undefined ? radius : distance(position, mesh.position(nearest));
    if (gap < radius) weights.set(vertex, CURVES[falloff](1 - gap / radius));
  }
  return weights;
}
