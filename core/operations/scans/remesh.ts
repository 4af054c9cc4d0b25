import { z } from "zod";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { length } from "../../geometry/vector.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { type SteppedTool, steppedTool } from "../stepped_tool.ts";
import { type KeptEdges, keptEdgesShape, scratchWithFeatures } from "./features.ts";
import { drawTriangles, isUntouched, remeshIsotropically } from "./isotropic.ts";
import { pinEdgesWithValues, pointsOnEdges } from "./valued_edges.ts";

/** Covers faces anew with triangles of even size and shape. `sharpAngle` is π/4 by default. */
export interface Remesh extends KeptEdges {
  /** Names the operation. */
  op: "remesh";
  /** The length that the edges should have. */
  edgeLength: number;
  /** How many rounds to run, 8 by default and at most 50. More give more even triangles. */
  iterations?: number;
}

const MAX_TRIANGLES = 300_000;

export const remeshTool: SteppedTool<Remesh> = steppedTool<Remesh>(
  "remesh",
  "remesh the faces",
  z.strictObject({
    op: z.literal("remesh"),
    edgeLength: z.number().positive(),
    iterations: z.int().min(1).max(50).optional(),
    ...keptEdgesShape,
  }),
  function* ({ edgeLength, iterations = 8, sharpAngle = Math.PI / 4, ...kept }, author) {
    const scratch = scratchWithFeatures(author, { ...kept, sharpAngle });
    const { kernel, store, triangles, sources } = scratch;
    let expected = 0;
    for (const face of scratch.faces()) {
      const first = kernel.faces.first(face);
      expected += length(scratch.areaVector(first)) / 2 / (Math.sqrt(3) / 4 * edgeLength ** 2);
    }
    if (!(expected <= MAX_TRIANGLES)) {
      throw new Refusal(
        "too-large",
        `it would make about ${
          Math.round(expected)
        } triangles, and may make ${MAX_TRIANGLES}; use longer edges`,
      );
    }
    const marked = pinEdgesWithValues(scratch);
    const tree = new TriangleTree(store.positions.values, triangles.map((corner) => store.origin(corner)));
    yield* remeshIsotropically(
      scratch,
      edgeLength,
      iterations,
      (point) => tree.nearest(point)?.position ?? point,
    );
    const touched = sources.slice(0, triangles.length / 3).filter((_, face) => !isUntouched(scratch, face));
    const remove = store.faces.names([...new Set(touched)]);
    return {
      remove,
      ...drawTriangles(scratch, "mixed", { points: [], faces: [] }, pointsOnEdges(scratch, marked)),
    };
  },
);
