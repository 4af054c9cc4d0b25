import { z } from "zod";
import { dot, type ReadonlyVec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import { faceNormal, vectorArea } from "../mesh/measures.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { Corner, Store } from "../mesh/store.ts";
import { vertexLoops } from "../mesh/traversal.ts";
import { halvesOf, side, splitFaceOperation, type StoredSplitFace } from "../replay/v1/split_face.ts";
import { splitFace } from "../replay/v2/split_face.ts";
import * as inputs from "./inputs.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/** Cuts a face into two new ones, along a new edge between two corners of its outline. Each hole goes with its side. */
export interface SplitFace {
  /** Names the operation. */
  op: "splitFace";
  /** The face. */
  face: FaceId;
  /** The two corners. */
  between: readonly [VertexId, VertexId];
}

export const splitFaceTool: Tool<SplitFace> = toolFor(splitFaceOperation, {
  schema: z.strictObject({ op: z.literal("splitFace"), face: inputs.name, between: inputs.edge }),

  plan({ face: name, between }, author): StoredSplitFace {
    const { kernel } = author;
    const face = author.face(name);
    const [a, b] = between.map((vertex) => author.vertex(vertex));
    const halves = halvesOf(kernel, face, a, b);
    if (!halves) {
      throw new Refusal("not-corners", "the two vertices are not different corners of its outline");
    }
    if (kernel.findEdge(a, b) !== NONE) {
      throw new Refusal("edge-exists", "the two corners are already joined by an edge");
    }
    if (leavesFace(kernel, face, a, b, halves)) {
      throw new Refusal("outside", "the cut would leave the face or cross a hole");
    }
    const outline = [...halves[0], ...halves[1].slice(1, -1)].map(({ vertex }) => author.vertexId(vertex));
    return { face: author.faceId(face), outline, cut: halves[0].length - 1 };
  },

  upgrade: (stored) => planOf(splitFace, stored),
});

function leavesFace(store: Store, face: number, a: number, b: number, halves: readonly Corner[][]): boolean {
  const normal = faceNormal(store, face);
  const from = store.position(a);
  const to = store.position(b);
  const areas = halves.map((half) =>
    dot(vectorArea([half.map(({ vertex }) => store.position(vertex))]), normal)
  );
  const slack = 1e-9 * (areas[0] + areas[1]);
  const parts = (
    p: ReadonlyVec3,
    q: ReadonlyVec3,
    r: ReadonlyVec3,
    s: ReadonlyVec3,
    margin: number,
  ): boolean => {
    const sides = [side(p, q, r, normal), side(p, q, s, normal)];
    return Math.min(...sides) < -margin && Math.max(...sides) > margin;
  };
  // A cut may run along the outline, but not so much as touch a hole.
  return areas.some((area) => area < -slack) ||
    vertexLoops(store, face).some((loop, hole) =>
      loop.some((vertex, i) => {
        const p = store.position(vertex);
        const q = store.position(loop[(i + 1) % loop.length]);
        return parts(from, to, p, q, hole ? -slack : slack) && parts(p, q, from, to, slack);
      })
    );
}
