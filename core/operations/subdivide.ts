import { z } from "zod";
import { cross, dot, subtract, type Vec2, type Vec3 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { pointLoops, vectorArea } from "../mesh/measures.ts";
import { Refusal } from "../mesh/refusal.ts";
import type { Store } from "../mesh/store.ts";
import { cornerLoops } from "../mesh/traversal.ts";
import { pairsOf } from "../replay/regions/authored_region.ts";
import { blend } from "../replay/regions/linear_fit.ts";
import type { Patch, PatchCorner, PatchPoint } from "../replay/regions/patch.ts";
import { subdivideOperation } from "../replay/v1/subdivide.ts";
import { subdivide } from "../replay/v2/patch/apply.ts";
import * as inputs from "./inputs.ts";
import { captureRegion } from "./planning/capture.ts";
import { upgradePatch } from "./planning/upgrade_patch.ts";
import { planOf, type Tool, toolFor } from "./tool.ts";

/**
 * Halves every edge of some faces, without changing their shape. A triangle becomes four; any other face becomes a
 * quad for each corner, around its middle. Their neighbours gain corners.
 */
export interface Subdivide {
  /** Names the operation. */
  op: "subdivide";
  /** The faces. */
  faces: readonly FaceId[];
}

export const subdivideTool: Tool<Subdivide> = toolFor(subdivideOperation, {
  schema: z.strictObject({ op: z.literal("subdivide"), faces: inputs.names }),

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
      checkStarShaped(kernel, face);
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

/** Quads around the middle cover a face only if every edge can be seen from there. */
function checkStarShaped(store: Store, face: number): void {
  const loops = pointLoops(store, face);
  const [outline] = loops;
  const area = vectorArea(loops);
  if (loops.length > 1) throw new Refusal("not-convex", "a face has a hole; triangulate it first");
  const middle = blend<Vec3>(outline, outline.map(() => 1 / outline.length))!;
  const hidden = ([from, to]: Vec3[]): boolean =>
    dot(cross(subtract(from, middle), subtract(to, middle)), area) < -1e-9 * dot(area, area);
  if (outline.length > 3 && pairsOf(outline).some(hidden)) {
    throw new Refusal("not-convex", "a face bends round its own middle; triangulate it first");
  }
}
