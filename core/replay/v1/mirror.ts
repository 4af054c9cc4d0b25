import { extentOf } from "../../geometry/plane.ts";
import { dot, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { type AuthoredRegion, authoredRegionCodec } from "../regions/authored_region.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { reversedLoops } from "../regions/faces.ts";
import { addCopies, addLayer, loopsOn } from "../regions/offset_shell.ts";
import { offsetPosition } from "../regions/offsets.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";
import { IN_PLANE } from "./limits.ts";

export interface StoredMirror {
  seen: AuthoredRegion;
  point: Vec3;
  normal: Vec3;
  weld: boolean;
}

export const mirrorOperation: Operation<StoredMirror> = deduplicated<StoredMirror>({
  name: "mirror",
  code: 29,
  verb: "mirror the faces",
  codec: codec.record<StoredMirror>({
    seen: authoredRegionCodec,
    point: codec.vec3,
    normal: codec.vec3,
    weld: codec.flag,
  }),

  apply({ seen, point, normal, weld }, edit): void {
    const region = new RebasedRegion(edit, seen);
    mirrorRegion(edit, region, { point, normal, weld });
  },
});

/** Adds the mirror image of a region. */
export function mirrorRegion(
  edit: EditContext,
  region: RebasedRegion,
  { point, normal, weld }: Omit<StoredMirror, "seen">,
): void {
  const { kernel } = edit;
  const { nodes } = region;
  const heights = nodes.map((vertex) => dot(subtract(kernel.position(vertex), point), normal));
  const seam = weld ? seamOf(kernel, region, heights) : new Set<number>();
  const layer = addLayer(
    edit,
    region,
    (node) => seam.has(node) ? undefined : offsetPosition(kernel, nodes[node], normal, -2 * heights[node]),
  );
  addCopies(edit, region, (loops) => reversedLoops(loopsOn(layer, loops)));
}

/** The nodes of the boundary edges that lie in the plane, unless their whole face does. */
function seamOf(store: Store, { nodes, loops }: RebasedRegion, heights: readonly number[]): Set<number> {
  const slack = IN_PLANE * extentOf(nodes.map((vertex) => store.position(vertex)));
  const inPlane = (node: number): boolean => Math.abs(heights[node]) <= slack;
  const seam = new Set<number>();
  for (const halfEdges of [...loops.values()].map((ofFace) => ofFace.flat())) {
    if (halfEdges.every(({ from }) => inPlane(from))) continue;
    for (const { from, to } of halfEdges) {
      if (inPlane(from) && inPlane(to) && store.find(nodes[to], nodes[from]) === NONE) seam.add(from).add(to);
    }
  }
  return seam;
}
