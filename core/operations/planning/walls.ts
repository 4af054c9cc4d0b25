/** The faces between two rows of points, as a bridge or a spin makes them. */
import { distance, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId } from "../../mesh/ids.ts";
import type { PatchVertex } from "../patch.ts";
import { cornerWith, type Draft, hasUvs } from "./drawing_tool.ts";

/** The points that one corner passes on its way. */
export interface Rail {
  points: PatchVertex[];
  positions: Vec3[];
}

/**
 * Draws the faces between two rails: quads, or triangles where the rails share a point or one stands still. If `source` has
 * UVs, they get theirs at true length, with u starting at `along`. Returns the u at which the next wall starts.
 */
export function drawWall(
  { mesh, patch }: Draft,
  left: Rail,
  right: Rail,
  source: FaceId,
  along: number,
): number {
  const mapped = hasUvs(mesh, source);
  const width = distance(left.positions[0], right.positions[0]) ||
    distance(left.positions.at(-1)!, right.positions.at(-1)!);
  const [lefts, rights] = [left, right].map(({ points, positions }, side) => {
    let height = 0;
    return points.map((point, k) => {
      if (k > 0) height += distance(positions[k - 1], positions[k]);
      return { point, uv: [along + side * width, height] as Vec2 };
    });
  });
  for (let k = 1; k < lefts.length; k++) {
    const outline = [lefts[k - 1], rights[k - 1], rights[k], lefts[k]]
      .filter(({ point }, i, corners) => point !== corners.at(i - 1)!.point)
      .map(({ point, uv }) => cornerWith(point, mapped ? uv : undefined));
    if (outline.length >= 3) patch.addFace({ outline, source, relation: "new" });
  }
  return along + width;
}
