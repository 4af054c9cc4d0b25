import { add, type Vec3 } from "../../geometry/vector.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { type AuthoredRegion, authoredRegionCodec } from "../regions/authored_region.ts";
import { addCopies, addLayer, loopsOn } from "../regions/offset_shell.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";

export interface StoredDuplicate {
  seen: AuthoredRegion;
  offset: Vec3;
}

export const duplicateOperation: Operation<StoredDuplicate> = {
  name: "duplicate",
  code: 28,
  verb: "duplicate the faces",
  codec: codec.record<StoredDuplicate>({ seen: authoredRegionCodec, offset: codec.vec3 }),

  apply({ seen, offset }, edit): void {
    const region = new RebasedRegion(edit, seen);
    duplicateRegion(edit, region, offset);
  },
};

/** Copies a region to `offset` from where it is. */
export function duplicateRegion(edit: EditContext, region: RebasedRegion, offset: Vec3): void {
  const layer = addLayer(edit, region, (node) => add(edit.kernel.position(region.nodes[node]), offset));
  addCopies(edit, region, (loops) => loopsOn(layer, loops));
}
