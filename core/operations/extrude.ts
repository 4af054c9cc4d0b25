import { z } from "zod";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { FaceId } from "../mesh/ids.ts";
import { unitDirection } from "../replay/regions/offsets.ts";
import { extrudeOperation, type StoredExtrude } from "../replay/v1/extrude.ts";
import { extrude } from "../replay/v2/shells.ts";
import * as inputs from "./inputs.ts";
import { captureRegion, captureSurroundings, offsetsUnevenly } from "./planning/capture.ts";
import { type Plan, planOf, type Tool, toolFor } from "./tool.ts";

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

export const extrudeTool: Tool<Extrude> = toolFor(extrudeOperation, {
  schema: z.strictObject({
    op: z.literal("extrude"),
    faces: inputs.names,
    distance: z.number(),
    direction: inputs.point.optional(),
    individual: z.boolean().optional(),
  }),

  plan({ faces, distance, direction, individual = false }, author): StoredExtrude {
    const seen = captureRegion(author, author.faces(faces), individual);
    return { seen, distance, direction: direction && unitDirection(direction), individual };
  },

  upgrade(stored, author): Plan {
    const frame = captureSurroundings(
      author,
      stored.direction ? author.vertexSlots(stored.seen.vertices) : [],
    );
    return planOf(extrude, { ...stored, frame });
  },
  needsUpgrade: ({ seen, direction }, author) => !direction && offsetsUnevenly(author, seen),
});
