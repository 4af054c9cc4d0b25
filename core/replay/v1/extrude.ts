/**
 * Lifts faces, and builds walls under their border. `docs/internals/rebasing.md` follows one extrusion from
 * end to end.
 *
 * 1. Rebase the region: find what the faces that the author saw are now.
 * 2. Copy each of its vertices, offset by the distance.
 * 3. Move the faces onto the copies. They keep their ids, and are now the caps.
 * 4. Add a wall on each border half-edge.
 * 5. Record that the inner edges and vertices moved up with the caps.
 *
 * ```text
 *   seen from the side:              A---f---B---g---C
 *                            =>      |               |      b was inside the region, so B is its heir
 *   a---f---b---g---c                a               c
 * ```
 */
import type { Vec3 } from "../../geometry/vector.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { type AuthoredRegion, authoredRegionCodec } from "../regions/authored_region.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { reshape } from "../regions/faces.ts";
import { addLayer, addWalls, followOnto, loopsOn } from "../regions/offset_shell.ts";
import { offsetDirections, offsetPosition } from "../regions/offsets.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";

export interface StoredExtrude {
  seen: AuthoredRegion;
  distance: number;
  direction: Vec3 | undefined;
  individual: boolean;
}

export const extrudeOperation: Operation<StoredExtrude> = deduplicated<StoredExtrude>({
  name: "extrude",
  code: 21,
  verb: "extrude the faces",
  codec: codec.record<StoredExtrude>({
    seen: authoredRegionCodec,
    distance: codec.number,
    direction: codec.optional(codec.vec3),
    individual: codec.flag,
  }),

  apply({ seen, distance, direction, individual }, edit): void {
    const region = new RebasedRegion(edit, seen, individual);
    const directions = direction ? region.nodes.map(() => direction) : offsetDirections(edit, region);
    extrudeRegion(edit, region, directions, distance);
  },
});

/** Lifts each node of a region by `distance` times its direction. */
export function extrudeRegion(
  edit: EditContext,
  region: RebasedRegion,
  directions: readonly Vec3[],
  distance: number,
): void {
  const { kernel } = edit;
  const { nodes } = region;
  const upper = addLayer(
    edit,
    region,
    (node) => offsetPosition(kernel, nodes[node], directions[node], distance),
  );
  for (const [face, loops] of region.loops) {
    reshape(edit, face, loopsOn(upper, loops));
    edit.reportedFaces.push(face);
  }
  addWalls(edit, region, { lower: nodes, upper, firstIndex: 0 });
  followOnto(edit, region, upper);
}
