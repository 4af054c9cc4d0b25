import { z } from "zod";
import type { Edge, FaceId } from "../mesh/ids.ts";
import { Refusal } from "../mesh/refusal.ts";
import { reversed } from "../select/fans.ts";
import { edgeRing, faceLoop } from "../select/loops.ts";
import * as inputs from "./inputs.ts";
import type { PatchVertex } from "./patch.ts";
import { checkCornerCount, type Draft, drawingTool } from "./planning/drawing_tool.ts";
import type { Tool } from "./tool.ts";

/** Cuts along the strip of quads that crosses an edge. A face that ends the strip gains corners. */
export interface LoopCut {
  /** Names the operation. */
  op: "loopCut";
  /** One of the edges to cut across. */
  edge: Edge;
  /** How many cuts, evenly spaced: from 1 (the default) to 256. */
  cuts?: number;
  /**
   * Slides the cuts, between 0 and 1. A single cut lies at `t` from the edge's first vertex. Several keep their spacing,
   * and the outermost would reach an end at 0 or 1. One half by default.
   */
  t?: number;
}

/** A place along an edge. */
interface EdgeVertex {
  t: number;
  vertex: PatchVertex;
}

export const loopCutTool: Tool<LoopCut> = drawingTool<LoopCut>(
  "loopCut",
  "cut the loop",
  z.strictObject({
    op: z.literal("loopCut"),
    edge: inputs.edge,
    cuts: z.int().min(1).max(256).optional(),
    t: z.number().gt(0).lt(1).optional(),
  }),
  ({ edge, cuts = 1, t = 0.5 }, draft) => {
    const { mesh, patch } = draft;
    const start = draft.edge(edge);
    const quads = faceLoop(mesh, start);
    if (quads.length === 0) throw new Refusal("nothing-to-do", "neither face of the edge is a quad");
    checkCornerCount(4 * quads.length * (cuts + 1));
    const shares = Array.from({ length: cuts }, (_, i) => (i + 2 * t) / (cuts + 1));
    const points = new Map<string, EdgeVertex[]>();
    for (const side of edgeRing(mesh, start)) {
      const along = shares.map((t) => ({ t, vertex: patch.addPoint({ edge: side, t }) }));
      points.set(side.join(), along);
      points.set(reversed(side).join(), along.map(({ t, vertex }) => ({ t: 1 - t, vertex })).reverse());
    }
    const along = (edge: Edge): EdgeVertex[] => [
      { t: 0, vertex: edge[0] },
      ...points.get(edge.join()) ?? [],
      { t: 1, vertex: edge[1] },
    ];
    for (const quad of quads) cutQuad(draft, quad, along);
  },
);

/** Cuts a quad into a grid, which has both rows and columns where the strip crosses itself. */
function cutQuad({ mesh, patch }: Draft, quad: FaceId, along: (edge: Edge) => EdgeVertex[]): void {
  const [a, b, c, d] = mesh.verticesOfFace(quad);
  const [bottom, top, left, right] = ([[a, b], [d, c], [a, d], [b, c]] as const).map(along);
  const grid = left.map(({ t: y }, row) =>
    bottom.map(({ t: x }, column) => {
      if (row === 0 || row === left.length - 1) return (row === 0 ? bottom : top)[column].vertex;
      if (column === 0 || column === bottom.length - 1) return (column === 0 ? left : right)[row].vertex;
      return patch.addPoint({
        weights: [[a, (1 - x) * (1 - y)], [b, x * (1 - y)], [c, x * y], [d, (1 - x) * y]],
      });
    })
  );
  patch.splitFace(
    quad,
    grid.slice(1).flatMap((upper, row) =>
      upper.slice(1).map((corner, i) => [grid[row][i], grid[row][i + 1], corner, upper[i]])
    ),
  );
}
