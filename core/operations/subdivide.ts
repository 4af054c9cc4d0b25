import { z } from "zod";
import type { Vec2 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import { pairsOf } from "../replay/regions/authored_region.ts";
import { blend } from "../replay/regions/linear_fit.ts";
import type { Patch, PatchCorner, PatchPoint } from "../replay/regions/patch.ts";
import { subdivideOperation } from "../replay/v1/subdivide.ts";
import { subdivide } from "../replay/v2/patch/apply.ts";
import * as inputs from "./inputs.ts";
import { captureRegion } from "./planning/capture.ts";
import { isStarShaped } from "./planning/convex_pieces.ts";
import { Draft } from "./planning/drawing_tool.ts";
import { type SharpEdges, sharpnessOf } from "./planning/sharpness.ts";
import { drawSubdivision } from "./planning/subdivision.ts";
import { upgradePatch } from "./planning/upgrade_patch.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

/**
 * Halves every edge of some faces, and keeps their shape unless it is `smooth`. A triangle becomes four; any other face becomes a
 * quad for each corner, around its middle. Their neighbours gain corners. A face that has holes, or bends round its own
 * middle, is parted into convex pieces first.
 */
export interface Subdivide extends SharpEdges {
  /** Names the operation. */
  op: "subdivide";
  /** The faces. */
  faces: readonly FaceId[];
  /** Rounds the faces by one step of Catmull-Clark subdivision, which makes only quads and keeps sharp edges. */
  smooth?: boolean;
  /** Whether a smooth step leaves the corners of a sheet, which have one face, in place. False by default. */
  keepCorners?: boolean;
}

/** The flat subdivision of faces whose edges can all be seen from their middles, which version 1 can hold. */
const plainTool: Tool<Subdivide> = toolFor<Subdivide, Patch>(subdivideOperation, {
  schema: z.strictObject({
    op: z.literal("subdivide"),
    faces: inputs.names,
    smooth: z.boolean().optional(),
    sharpEdges: z.array(inputs.edge).optional(),
    sharpAngle: z.number().min(0).max(Math.PI).optional(),
    keepCorners: z.boolean().optional(),
  }),

  plan(input, author): Patch {
    const { kernel } = author;
    const faces = author.faces(input.faces);
    const seen = captureRegion(author, faces);
    const points: PatchPoint[] = [];
    const halves = new Map<string, number>();
    const add = (point: PatchPoint): number => seen.vertices.length + points.push(point) - 1;
    const halfway = ([from, to]: PatchCorner[]): PatchCorner => {
      const point = halves.get(`${to.point} ${from.point}`) ??
        add({ from: from.point, to: to.point, t: 0.5 });
      halves.set(`${from.point} ${to.point}`, point);
      return { point, uv: blend<Vec2>([from.uv, to.uv], [0.5, 0.5]) };
    };
    const parts = faces.map((face, i) => {
      const corners = cornerLoops(kernel, face)[0].map(({ uv }, k) => ({
        point: seen.faces[i].loops[0][k],
        uv,
      }));
      const mids = pairsOf(corners).map(halfway);
      const tips = corners.map((corner, k) => [mids.at(k - 1)!, corner, mids[k]]);
      if (corners.length === 3) return [...tips, mids].map((outline) => ({ loops: [outline] }));
      const uv = blend<Vec2>(corners.map(({ uv }) => uv), corners.map(() => 1 / corners.length));
      const middle = { point: add({ middleOf: i }), uv };
      return tips.map((tip) => ({ loops: [[...tip, middle]] }));
    });
    return { seen, points, parts };
  },

  upgrade: (stored, author) => planOf(subdivide, upgradePatch("subdivide", stored, author)),
});

export const subdivideTool: Tool<Subdivide> = {
  ...plainTool,
  plan(input, author): Plan {
    const { smooth, keepCorners = false } = input;
    const draft = new Draft(author, "subdivide");
    const faces = draft.faces(input.faces);
    if (!smooth && faces.every((face) => isStarShaped(draft.mesh, face))) {
      return plainTool.plan(input, author);
    }
    drawSubdivision(draft, faces, smooth ? { isSharp: sharpnessOf(draft, input), keepCorners } : undefined);
    return draft.plan();
  },
};
