/**
 * Loops smaller than the cut, which burn away whole. Generators that allow for the kerf draw one at each inner corner:
 *
 * ```text
 *        |                  |
 *   -----+-.      =>   -----+
 *        '-'
 * ```
 */
import { crossingParameter } from "../../geometry/loop_index.ts";
import { bounds, distanceBetween, type Outline, type ReadonlyVec2 } from "../../geometry/outline.ts";
import { distanceToSegment, edgesOf, pointOnSegment, type Segment } from "../../geometry/segment.ts";

/** A curl is looked for among this many corners. */
const MAX_CURL_CORNERS = 128;

export function isSpeck(loop: Outline, cutWidth: number): boolean {
  const { min, max } = bounds(loop);
  return Math.max(max[0] - min[0], max[1] - min[1]) < cutWidth;
}

/** Takes a short cut wherever the loop comes back to itself without having gone `cutWidth` away. */
export function withoutCurls(loop: Outline, cutWidth: number): { loop: Outline; curls: number } {
  const all = edgesOf(loop).filter((edge) => distanceBetween(...edge) > 0);
  const lengths = all.map((edge) => distanceBetween(...edge));
  const longest = lengths.reduce((best, length, i) => length > lengths[best] ? i : best, 0);
  if (all.length < 4) return { loop, curls: 0 };
  // The longest edge is in no curl, so it both starts and ends the walk.
  const edges = [...all.slice(longest), ...all.slice(0, longest + 1)];
  const points: ReadonlyVec2[] = [];
  let curls = 0;
  for (let i = 0; i < all.length;) {
    const edge: Segment = [points.at(-1) ?? edges[i][0], edges[i][1]];
    let corner = edge[1];
    let next = i + 1;
    const last = Math.min(i + MAX_CURL_CORNERS, i + all.length - 2, all.length);
    for (let j = i + 2; j <= last && distanceBetween(edge[1], edges[j][0]) < cutWidth; j++) {
      const meeting = meetingOf(edge, edges[j], cutWidth * 1e-6);
      if (meeting && distanceBetween(meeting, edge[1]) < cutWidth) [corner, next] = [meeting, j];
    }
    if (next > i + 1) curls++;
    points.push(corner);
    i = next;
  }
  return curls > 0 ? { loop: points, curls } : { loop, curls };
}

function meetingOf(edge: Segment, later: Segment, margin: number): ReadonlyVec2 | undefined {
  if (distanceToSegment(edge, later[0]) <= margin) return later[0];
  if (distanceToSegment(later, edge[1]) <= margin) return edge[1];
  const t = crossingParameter(edge, later);
  return t === undefined ? undefined : pointOnSegment(edge, t);
}
