import { z } from "zod";
import type { ReadonlyVec3, Vec3 } from "../../geometry/vector.ts";
import type { FaceId } from "../../mesh/ids.ts";
import * as codec from "../codec.ts";
import * as inputs from "../../operations/inputs.ts";
import { reshape } from "../regions/faces.ts";
import { addLayer, addWalls, followOnto, loopsOn } from "../regions/offset_shell.ts";
import { offsetDirections, offsetPosition, unitDirection } from "../regions/offsets.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { type AuthoredRegion, authoredRegionCodec, captureRegion } from "../regions/authored_region.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";
import type { Operation } from "../operation.ts";

/** Lifts faces and builds walls under their outlines and holes. The result lists the caps, which keep their ids, first. */
export interface Extrude {
  /** Names the operation. */
  op: "extrude";
  /** The faces. */
  faces: readonly FaceId[];
  /** How far. A negative distance sinks them. */
  distance: number;
  /** Which way, of any length. By default each face moves along its own normal. */
  direction?: ReadonlyVec3;
  /** Gives each face walls of its own. By default neighbours rise as one region. */
  individual?: boolean;
}

interface Stored {
  seen: AuthoredRegion;
  distance: number;
  direction: Vec3 | undefined;
  individual: boolean;
}

export const extrudeOperation: Operation<Extrude, Stored> = deduplicated<Extrude, Stored>({
  name: "extrude",
  code: 21,
  verb: "extrude the faces",
  schema: z.strictObject({
    op: z.literal("extrude"),
    faces: inputs.names,
    distance: z.number(),
    direction: inputs.point.optional(),
    individual: z.boolean().optional(),
  }),
  codec: codec.record<Stored>({
    seen: authoredRegionCodec,
    distance: codec.number,
    direction: codec.optional(codec.vec3),
    individual: codec.flag,
  }),

  prepare({ faces, distance, direction, individual = false }, author): Stored {
    const seen = captureRegion(author, author.faces(faces), individual);
    return { seen, distance, direction: direction && unitDirection(direction), individual };
  },

  apply({ seen, distance, direction, individual }, edit): void {
    const { kernel } = edit, sheet = new RebasedRegion(edit, seen, individual), { nodes } = sheet;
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
