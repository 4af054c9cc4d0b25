/**
 * Bevels edges or vertices.
 *
 * 1. Lay out the ring of points that takes each vertex's place (`corner.ts`).
 * 2. Narrow the bevel until it fits its faces (`clamp.ts`).
 * 3. Join the points of each ring by profiles (`profile.ts`), and fill the ring (`corner_grid.ts`).
 * 4. Draw a strip for each edge, and shrink the old faces, which keep their ids (`surface.ts`).
 */
import { z } from "zod";
import type { Edge, VertexId } from "../../mesh/ids.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { edgeKey } from "../../select/fans.ts";
import * as inputs from "../inputs.ts";
import { checkCornerCount, drawingTool } from "../planning/drawing_tool.ts";
import type { Tool } from "../tool.ts";
import { widthThatFits } from "./clamp.ts";
import { ringOfEdges, ringOfVertex } from "./corner.ts";
import { BevelSurface } from "./surface.ts";

/** Chamfers or rounds edges, or cuts off vertices. The result lists the strips, the corners, and then the old faces. */
export interface Bevel {
  /** Names the operation. */
  op: "bevel";
  /** The edges, each with two faces. */
  edges?: readonly Edge[];
  /** The vertices, instead of edges. */
  vertices?: readonly VertexId[];
  /** Measured along each face, at right angles to the edge. For a vertex, along each of its edges. */
  width: number;
  /** How many faces lie across it: from 1 (the default), which is a chamfer, to 32. */
  segments?: number;
  /** Whether a bevel that does not fit is narrowed until it does, as by default, or refused. */
  clamp?: boolean;
}

export const bevelTool: Tool<Bevel> = drawingTool<Bevel>(
  "bevel",
  "bevel",
  z.strictObject({
    op: z.literal("bevel"),
    edges: z.array(inputs.edge).optional(),
    vertices: z.array(inputs.name).optional(),
    width: z.number().gt(0),
    segments: z.int().min(1).max(32).optional(),
    clamp: z.boolean().optional(),
  }).refine(({ edges, vertices }) => !edges?.length !== !vertices?.length, "give either edges or vertices"),
  ({ edges = [], vertices = [], width, segments = 1, clamp = true }, draft) => {
    const { mesh } = draft;
    const chosen = new Map(edges.map((edge) => draft.edge(edge)).map((edge) => [edgeKey(edge), edge]));
    if ([...chosen.values()].some((edge) => mesh.isBoundaryEdge(edge))) {
      throw new Refusal("boundary", "an edge has only one face");
    }
    const rings = new Map(
      draft.vertices([...vertices, ...edges.flat()]).map((vertex) => [
        vertex,
        chosen.size > 0
          ? ringOfEdges(mesh, vertex, (edge) => chosen.has(edgeKey(edge)))
          : ringOfVertex(mesh, vertex),
      ]),
    );
    checkCornerCount([...rings.values()].flat().length * segments * (segments + 2));
    const faces = draft.faces([...rings.keys()].flatMap((vertex) => mesh.facesOfVertex(vertex)));
    const fitting = widthThatFits(mesh, rings, faces, width);
    if (!(fitting > 0)) throw new Refusal("too-wide", "the faces leave no room for a bevel");
    if (fitting < width && !clamp) {
      throw new Refusal("too-wide", `the faces have room for a width of ${Number(fitting.toPrecision(4))}`);
    }
    const surface = new BevelSurface(draft, fitting, segments);
    for (const [vertex, ring] of rings) surface.addRing(vertex, ring);
    for (const edge of chosen.values()) surface.drawStrip(edge);
    surface.drawCorners();
    for (const face of faces) surface.shrink(face);
  },
);
