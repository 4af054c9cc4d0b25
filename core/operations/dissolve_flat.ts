/**
 * Joins faces that lie in one plane.
 *
 * 1. Grow regions from the largest faces. A face joins if its normal is near that of the region's first. A region that
 *    would touch itself at a vertex cannot be one face, and is grown again without the faces that make it do so.
 * 2. Drop the vertices that are left with two edges in a straight line.
 * 3. Draw one face for each region, with its holes.
 */
import { z } from "zod";
import { areaVector } from "../geometry/plane.ts";
import { dot } from "../geometry/vector.ts";
import { groupBy } from "../mesh/group_by.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Refusal } from "../mesh/refusal.ts";
import { angleBetween, reversed } from "../select/fans.ts";
import { boundaryOf } from "../select/loops.ts";
import * as inputs from "./inputs.ts";
import { cornerWith, drawingTool, positionsOf } from "./planning/drawing_tool.ts";
import { isSeam, sharpnessOf } from "./planning/sharpness.ts";
import type { Tool } from "./tool.ts";

/** Makes one face of each flat region, and removes vertices along straight edges. Seams and sharp edges stay. */
export interface DissolveFlat {
  /** Names the operation. */
  op: "dissolveFlat";
  /** The faces. */
  faces: readonly FaceId[];
  /** How far normals, and edges in a line, may differ. A tenth of a degree by default, in radians. */
  angle?: number;
  /** Edges that stay. */
  sharpEdges?: readonly Edge[];
}

export const dissolveFlatTool: Tool<DissolveFlat> = drawingTool<DissolveFlat>(
  "dissolveFlat",
  "dissolve the flat regions",
  z.strictObject({
    op: z.literal("dissolveFlat"),
    faces: inputs.names,
    angle: z.number().min(0).max(Math.PI / 4).optional(),
    sharpEdges: z.array(inputs.edge).optional(),
  }),
  ({ faces: ids, angle = Math.PI / 1800, sharpEdges }, draft) => {
    const { mesh, patch } = draft;
    const faces = draft.faces(ids);
    const isSharp = sharpnessOf(draft, { sharpEdges });
    const regions = flatRegions(mesh, faces, angle, (edge) => isSharp(edge) || isSeam(mesh, edge));
    const rims = regions.map((region) => loopsOfRim(boundaryOf(mesh, region)));
    const straight = straightVertices(mesh, new Set(faces), rims.flat(), angle);
    let changes = false;
    regions.forEach((region, i) => {
      if (region.length === 1 && !rims[i].flat().some(([from]) => straight.has(from))) return;
      const normal = mesh.normal(region[0]);
      const areaOf = (loop: Edge[]): number =>
        dot(areaVector(positionsOf(mesh, loop.map(([from]) => from))), normal);
      const [outline, ...holes] = rims[i].sort((a, b) => areaOf(b) - areaOf(a)).map((loop) =>
        loop.filter(([from]) => !straight.has(from))
          .map((edge) => cornerWith(edge[0], mesh.uv(mesh.faceOfHalfEdge(edge)!, edge[0])))
      );
      for (const face of region) patch.removeFace(face);
      patch.addFace({ outline, holes, source: region[0], relation: region.length > 1 ? "mixed" : "same" });
      changes = true;
    });
    if (!changes) throw new Refusal("nothing-to-do", "no two of the faces lie in one plane");
  },
);

function flatRegions(
  mesh: Mesh,
  faces: readonly FaceId[],
  angle: number,
  stays: (edge: Edge) => boolean,
): FaceId[][] {
  const areas = new Map(faces.map((face) => [face, mesh.area(face)]));
  const free = new Set([...faces].sort((a, b) => areas.get(b)! - areas.get(a)!));
  const grow = (first: FaceId, mayTouch: boolean): FaceId[] => {
    const normal = mesh.normal(first);
    const region = new Set<FaceId>();
    const corners = new Set<VertexId>();
    const open = [first];
    for (const face of open) {
      if (!free.has(face) || region.has(face) || angleBetween(normal, mesh.normal(face)) > angle) continue;
      const edges = mesh.edgesOfFace(face);
      const shared = edges.filter((edge) => region.has(mesh.faceOfHalfEdge(reversed(edge)) ?? ""));
      const joints = new Set(shared.flat());
      // A face that is turned away now is tried again when another of its neighbours joins.
      if (!mayTouch && edges.some(([from]) => corners.has(from) && !joints.has(from))) continue;
      if (shared.some(stays)) continue;
      region.add(face);
      for (const [from] of edges) corners.add(from);
      for (const other of mesh.neighborsOfFace(face)) open.push(other);
    }
    return [...region];
  };
  const regions: FaceId[][] = [];
  for (const first of free) {
    const whole = grow(first, true);
    const rim = boundaryOf(mesh, whole);
    const isOneFace = rim.length > 0 && new Set(rim.map(([from]) => from)).size === rim.length;
    const region = isOneFace ? whole : grow(first, false);
    for (const face of region) free.delete(face);
    regions.push(region);
  }
  return regions;
}

/** Strings half-edges, of which one leaves each vertex, into loops. */
function loopsOfRim(rim: readonly Edge[]): Edge[][] {
  const leaving = new Map(rim.map((edge) => [edge[0], edge]));
  const loops: Edge[][] = [];
  for (const first of leaving.values()) {
    const loop: Edge[] = [];
    for (let edge: Edge | undefined = first; edge; edge = leaving.get(edge[1])) {
      leaving.delete(edge[0]);
      loop.push(edge);
    }
    loops.push(loop);
  }
  return loops;
}

/** The vertices that can go. Each stretch of them turns by at most `angle` in all, so that a fine curve stays a curve. */
function straightVertices(
  mesh: Mesh,
  faces: ReadonlySet<FaceId>,
  loops: readonly Edge[][],
  angle: number,
): Set<VertexId> {
  const spokes = groupBy(loops.flat().flatMap((edge) => [edge, reversed(edge)]), ([from]) => from);
  const straight = new Set<VertexId>();
  const decided = new Set<VertexId>();
  for (const loop of loops) {
    let turned = 0;
    let left = loop.length;
    loop.forEach((edge, i) => {
      const [vertex] = edge;
      turned += angleBetween(mesh.edgeDirection(loop.at(i - 1)!), mesh.edgeDirection(edge));
      const canGo = !decided.has(vertex) && turned <= angle && left > 3 &&
        new Set(spokes.get(vertex)!.map(([, to]) => to)).size === 2 &&
        mesh.facesOfVertex(vertex).every((face) => faces.has(face));
      decided.add(vertex);
      if (canGo) straight.add(vertex);
      if (straight.has(vertex)) left--;
      else turned = 0;
    });
  }
  return straight;
}
