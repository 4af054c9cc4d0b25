import type { Vec3 } from "../../geometry/vector.ts";
import * as codec from "../codec.ts";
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
    const { kernel } = edit;
    const sheet = new RebasedRegion(edit, seen, individual);
    const { nodes } = sheet;
    const directions = direction ? nodes.map(() => direction) : offsetDirections(edit, sheet);
    const upper = addLayer(
      edit,
      sheet,
      (node) => offsetPosition(kernel, nodes[node], directions[node], distance),
    );
    for (const [face, loops] of sheet.loops) {
      reshape(edit, face, loopsOn(upper, loops));
      edit.reportedFaces.push(face);
    }
    addWalls(edit, sheet, { lower: nodes, upper, firstIndex: 0 });
    followOnto(edit, sheet, upper);
  },
});
