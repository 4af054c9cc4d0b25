import { z } from "zod";
import { add, lerp, subtract, type Vec3 } from "../geometry/vector.ts";
import { groupBy } from "../mesh/group_by.ts";
import type { Edge, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Refusal } from "../mesh/refusal.ts";
import { edgeKey, fanAt, reversed } from "../select/fans.ts";
import * as inputs from "./inputs.ts";
import { drawingTool, meanOf, positionsOf } from "./planning/drawing_tool.ts";
import { slideVertices } from "./planning/sliding.ts";
import type { Tool } from "./tool.ts";

/** Slides chains or loops of edges sideways, each vertex along the edge that leaves it on that side. */
export interface EdgeSlide {
  /** Names the operation. */
  op: "edgeSlide";
  /** The edges, at most two at a vertex. Each chain runs the way of the first of its edges in this list. */
  edges: readonly Edge[];
  /** The share of the way to the next loop, between -1 and 1. Positive is to the chain's left, seen from the front. */
  t: number;
  /** Whether UVs change so that the texture stays in place, as they do by default. */
  correctUvs?: boolean;
}

export const edgeSlideTool: Tool<EdgeSlide> = drawingTool<EdgeSlide>(
  "edgeSlide",
  "slide the edges",
  z.strictObject({
    op: z.literal("edgeSlide"),
    edges: z.array(inputs.edge).min(1),
    t: z.number().gt(-1).lt(1),
    correctUvs: z.boolean().optional(),
  }),
  ({ edges, t, correctUvs = true }, draft) => {
    const { mesh } = draft;
    const chained = orient(edges.map((edge) => draft.edge(edge))).map((edge) =>
      t < 0 ? reversed(edge) : edge
    );
    const ahead = new Map(chained);
    const behind = new Map(chained.map(reversed));
    const targets = new Map(
      [...new Set(chained.flat())].flatMap((vertex) => {
        const target = targetOf(mesh, vertex, behind.get(vertex), ahead.get(vertex));
        return target ? [[vertex, lerp(mesh.position(vertex), target, Math.abs(t))] as const] : [];
      }),
    );
    if (targets.size === 0) throw new Refusal("boundary", "there is no face on that side");
    slideVertices(draft, targets, correctUvs);
  },
);

/** The distinct edges, turned so that those of one chain run the same way. */
function orient(edges: readonly Edge[]): Edge[] {
  const distinct = [...groupBy(edges, edgeKey).values()].map(([edge]) => edge);
  const leaving = groupBy([...distinct, ...distinct.map(reversed)], ([from]) => from);
  if ([...leaving.values()].some(({ length }) => length > 2)) {
    throw new Refusal("not-two-edges", "more than two of the edges meet at a vertex");
  }
  const oriented = new Map<string, Edge>();
  for (const first of distinct) {
    const open = [first];
    for (const edge of open) {
      if (oriented.has(edgeKey(edge))) continue;
      oriented.set(edgeKey(edge), edge);
      open.push(...leaving.get(edge[1])!, ...leaving.get(edge[0])!.map(reversed));
    }
  }
  return [...oriented.values()];
}

/** Where a vertex of a chain would get to if it slid all the way to the left. */
function targetOf(mesh: Mesh, vertex: VertexId, behind?: VertexId, ahead?: VertexId): Vec3 | undefined {
  const afterAhead = ahead && mesh.previous([vertex, ahead])?.[0];
  const beforeBehind = behind && mesh.next([behind, vertex])?.[1];
  if (!afterAhead || !beforeBehind) {
    const rail = afterAhead ?? beforeBehind;
    return rail ? mesh.position(rail) : undefined;
  }
  if (afterAhead === behind) {
    // One face lies on that side of both edges, so the vertex goes between the ways of its two neighbours.
    const ways = [mesh.next([vertex, ahead!])!, reversed(mesh.previous([behind, vertex])!)]
      .map(([from, to]) => subtract(mesh.position(to), mesh.position(from)));
    const sides = mesh.edgesOfFace(mesh.faceOfHalfEdge([behind, vertex])!).length;
    return sides <= 4
      ? meanOf(positionsOf(mesh, [mesh.next([vertex, ahead!])![1], mesh.previous([behind, vertex])![0]]))
      : add(mesh.position(vertex), meanOf(ways));
  }
  const fan = fanAt(mesh, [vertex, ahead!]);
  const rails = fan.slice(fan.indexOf(afterAhead), fan.indexOf(beforeBehind) + 1);
  const middle = rails.length > 0
    ? [rails[rails.length - 1 >> 1], rails[rails.length >> 1]]
    : [afterAhead, beforeBehind];
  return meanOf(positionsOf(mesh, middle));
}
