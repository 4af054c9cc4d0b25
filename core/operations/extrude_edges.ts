import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge } from "../mesh/ids.ts";
import { unitDirection } from "../replay/regions/offsets.ts";
import { extrudeEdgesOperation, type Pair, type StoredExtrudeEdges } from "../replay/v1/extrude_edges.ts";
import { extrudeEdges } from "../replay/v2/framed.ts";
import * as inputs from "./inputs.ts";
import { captureSurroundings } from "./planning/capture.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Grows a strip of quads from boundary edges. The result lists the quads and the vertices of the far rim. */
export interface ExtrudeEdges {
  /** Names the operation. */
  op: "extrudeEdges";
  /** The edges, in any order and direction. */
  edges: readonly Edge[];
  /** How wide the strip is. */
  distance: number;
  /** Which way, of any length. By default outward, in the plane of each edge's face. */
  direction?: ReadonlyVec3;
}

export const extrudeEdgesTool: Tool<ExtrudeEdges> = toolFor(extrudeEdgesOperation, {
  schema: z.strictObject({
    op: z.literal("extrudeEdges"),
    edges: z.array(inputs.edge).min(1),
    distance: z.number(),
    direction: inputs.point.optional(),
  }),

  plan({ edges, distance, direction }, author): StoredExtrudeEdges {
    const { kernel } = author;
    const halfEdges = new Set(edges.map((edge) => kernel.findEdge(...author.edge(edge))));
    const ends = [...halfEdges].map((halfEdge) => [kernel.origin(halfEdge), kernel.target(halfEdge)]);
    const vertices = kernel.vertices.ordered(ends.flat());
    const places = new Map(vertices.map((vertex, i) => [vertex, i]));
    return {
      vertices: author.vertexIds(vertices),
      edges: ends.map(([from, to]): Pair => [places.get(from)!, places.get(to)!])
        .sort((one, other) => one[0] - other[0] || one[1] - other[1]),
      distance,
      direction: direction && unitDirection(direction),
    };
  },

  upgrade: (stored, author) =>
    stored.direction &&
    planOf(extrudeEdges, { stored, frame: captureSurroundings(author, author.vertexSlots(stored.vertices)) }),
});
