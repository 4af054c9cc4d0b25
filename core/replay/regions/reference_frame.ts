/**
 * Carries points that an author placed on a face along with it, when a peer moves, turns or scales that face.
 *
 * The edit stores three corners with the positions that the author saw. Replay expresses each point as
 * barycentric weights and a height over that triangle, and evaluates them on the same corners as they are
 * now.
 */
import {
  add,
  cross,
  distance,
  dot,
  normalize,
  type ReadonlyVec3,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import { RIGID } from "../v1/limits.ts";
import { index } from "./authored_region.ts";
import { blend, weightsIn } from "./linear_fit.ts";
import type { RebasedRegion } from "./rebased_region.ts";

/** Three listed vertices, and where the author saw them. */
export type ReferenceFrame = readonly { entry: number; position: Vec3 }[];

export const referenceFrameCodec: codec.Codec<ReferenceFrame> = codec.tuple<ReferenceFrame>(
  codec.record<ReferenceFrame[number]>({ entry: index, position: codec.vec3 }),
  3,
);

/** Maps points as the faces have moved. If only some of their corners were dragged, points stay where they are. */
export function carrierOf(
  store: Store,
  region: RebasedRegion,
  reference: ReferenceFrame,
): (point: ReadonlyVec3) => ReadonlyVec3 {
  const nodes = reference.map(({ entry }) => region.nodeOf[entry] ?? NONE);
  if (nodes.includes(NONE)) return (point) => point;
  const before = reference.map(({ position }) => position);
  const now = nodes.map((node) => store.position(region.nodes[node]));
  const moved = now.filter((point, i) => distance(point, before[i]) > 0).length;
  const rigid = now.every((point, i) => {
    const span = distance(before[i], before[(i + 1) % 3]);
    return Math.abs(distance(point, now[(i + 1) % 3]) - span) <= RIGID * span;
  });
  const [wasUp, up] = [before, now].map(([a, b, c]) => normalize(cross(subtract(b, a), subtract(c, a))));
  if (moved === 0 || !(moved === 3 || rigid) || dot(wasUp, wasUp) === 0) return (point) => point;
  return (point) =>
    add(blend<Vec3>(now, weightsIn(before, point))!, scale(up, dot(subtract(point, before[0]), wasUp)));
}
