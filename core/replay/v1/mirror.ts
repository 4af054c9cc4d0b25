import { z } from "zod";
import { extentOf, type Plane } from "../../geometry/plane.ts";
import { dot, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { FaceId } from "../../mesh/ids.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import { reversedLoops } from "../regions/faces.ts";
import { addCopies, addLayer, loopsOn } from "../regions/offset_shell.ts";
import { offsetPosition, unitDirection } from "../regions/offsets.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { type AuthoredRegion, authoredRegionCodec, captureRegion } from "../regions/authored_region.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";
import type { Operation } from "../operation.ts";

/** Adds the mirror image of faces, facing outward as they do. */
export interface Mirror {
  /** Names the operation. */
  op: "mirror";
  /** The faces. */
  faces: readonly FaceId[];
  /** The mirror. */
  plane: Plane;
  /** Whether the image shares the boundary edges that lie in the plane. True by default. */
  weld?: boolean;
}

interface Stored {
  seen: AuthoredRegion;
  point: Vec3;
  normal: Vec3;
  weld: boolean;
}

/** How near to the plane counts as in it, as a share of the size of the faces. It absorbs the rounding of files. */
const IN_PLANE = 1e-6;

export const mirrorOperation: Operation<Mirror, Stored> = deduplicated<Mirror, Stored>({
  name: "mirror",
  code: 29,
  verb: "mirror the faces",
  schema: z.strictObject({
    op: z.literal("mirror"),
    faces: inputs.names,
    plane: z.object({ point: inputs.point, normal: inputs.point }),
    weld: z.boolean().optional(),
  }),
  codec: codec.record<Stored>({
    seen: authoredRegionCodec,
    point: codec.vec3,
    normal: codec.vec3,
    weld: codec.flag,
  }),

  prepare: ({ faces, plane: { point, normal }, weld = true }, author) => (
    {
      seen: captureRegion(author, author.faces(faces)),
      point: [...point],
      normal: unitDirection(normal),
      weld,
    }
  ),

  apply({ seen, point, normal, weld }, edit): void {
    const { kernel } = edit, sheet = new RebasedRegion(edit, seen), { nodes } = sheet;
    const heights = nodes.map((vertex) => dot(subtract(kernel.position(vertex), point), normal));
    const seam = weld ? seamOf(kernel, sheet, heights) : new Set<number>();
    const layer = addLayer(
      edit,
      sheet,
      (node) => seam.has(node) ? undefined : offsetPosition(kernel, nodes[node], normal, -2 * heights[node]),
    );
    addCopies(edit, sheet, (loops) => reversedLoops(loopsOn(layer, loops)));
  },
});

/** The nodes of the boundary edges that lie in the plane, unless their whole face does. */
function seamOf(store: Store, { nodes, loops }: RebasedRegion, heights: readonly number[]): Set<number> {
  const slack = IN_PLANE * extentOf(nodes.map((vertex) => store.position(vertex)));
  const inPlane = (node: number): boolean => Math.abs(heights[node]) <= slack, seam = new Set<number>();
  for (const sides of [...loops.values()].map((ofFace) => ofFace.flat())) {
    if (sides.every(({ from }) => inPlane(from))) continue;
    for (const { from, to } of sides) {
      if (inPlane(from) && inPlane(to) && store.find(nodes[to], nodes[from]) === NONE) seam.add(from).add(to);
    }
  }
  return seam;
}
