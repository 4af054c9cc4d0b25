import { z } from "zod";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { PointGrid } from "../select/point_grid.ts";
import * as inputs from "./inputs.ts";
import { type Draft, drawingTool, meanOf, positionsOf } from "./planning/drawing_tool.ts";
import type { Tool } from "./tool.ts";

/** Merges vertices. Faces that are left with no area go, and so do two that come to lie back to back. */
export interface Weld {
  /** Names the operation. */
  op: "weld";
  /** Vertices to merge. */
  vertices?: readonly VertexId[];
  /** Faces whose corners are merged. */
  faces?: readonly FaceId[];
  /** Each merges into the nearest one before it that stays and is within this distance. Without it, all become one. */
  distance?: number;
  /** Where merged vertices end up: at the first of them, which is the default with a `distance`, or at their mean. */
  at?: "first" | "center";
}

export const weldTool: Tool<Weld> = drawingTool<Weld>(
  "weld",
  "weld the vertices",
  z.strictObject({
    op: z.literal("weld"),
    vertices: z.array(inputs.name).optional(),
    faces: z.array(inputs.name).optional(),
    distance: z.number().min(0).optional(),
    at: z.enum(["first", "center"]).optional(),
  }).refine(({ vertices, faces }) => vertices?.length || faces?.length, "nothing is selected")
    .refine(
      ({ distance, at }) => distance !== undefined || at,
      'give a distance, or at: "center" or "first"',
    ),
  ({ vertices, faces, distance, at }, draft) => {
    const { mesh, patch } = draft;
    const chosen = draft.vertices(vertices, faces);
    const clusters = distance === undefined ? [chosen] : clustersOf(draft, chosen, distance);
    const survivors = new Map<VertexId, VertexId>();
    for (const cluster of clusters.filter(({ length }) => length > 1)) {
      for (const vertex of cluster) survivors.set(vertex, cluster[0]);
      for (const vertex of cluster.slice(1)) patch.mergeVertex(vertex, cluster[0]);
      if (at === "center") patch.moveVertex(cluster[0], meanOf(positionsOf(mesh, cluster)));
    }
    if (survivors.size === 0) throw new Refusal("nothing-to-do", "no two of them are near enough to merge");
    removeDoubledFaces(draft, survivors);
  },
);

function clustersOf({ mesh }: Draft, vertices: readonly VertexId[], distance: number): VertexId[][] {
  const grid = new PointGrid<VertexId[]>(distance);
  const clusters: VertexId[][] = [];
  for (const vertex of vertices) {
    const position = mesh.position(vertex);
    const cluster = grid.nearest(position);
    if (cluster) cluster.push(vertex);
    else grid.add(clusters[clusters.push([vertex]) - 1], position);
  }
  return clusters;
}

/** Of faces that come to have one outline, a copy goes. Two that lie back to back are a wall within a solid, and both go. */
function removeDoubledFaces(draft: Draft, survivors: ReadonlyMap<VertexId, VertexId>): void {
  const { mesh, patch } = draft;
  const byEdges = new Map<string, FaceId>();
  for (const face of draft.faces([...survivors.keys()].flatMap((vertex) => mesh.facesOfVertex(vertex)))) {
    const edges = mesh.edgesOfFace(face).map((edge) => edge.map((end) => survivors.get(end) ?? end))
      .filter(([from, to]) => from !== to);
    if (edges.length < 3) continue;
    const front = edges.map(([from, to]) => `${from} ${to}`).sort().join();
    const back = edges.map(([from, to]) => `${to} ${from}`).sort().join();
    if (byEdges.has(back)) patch.removeFace(byEdges.get(back)!);
    if (byEdges.has(back) || byEdges.has(front)) patch.removeFace(face);
    else byEdges.set(front, face);
  }
}
