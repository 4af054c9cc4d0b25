/**
 * Makes a closed plate of faces that touch no others.
 *
 * 1. Rebase the region, and refuse if it is attached to other faces.
 * 2. Copy its vertices to the back, and move the originals to the front.
 * 3. Copy the faces onto the back, reversed, and record each as the back of its front
 *    (`../regions/plates.ts`).
 * 4. Join front and back with walls.
 */
import type { Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { type AuthoredRegion, authoredRegionCodec } from "../regions/authored_region.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { reversedLoops } from "../regions/faces.ts";
import { addCopies, addLayer, addWalls, loopsOn } from "../regions/offset_shell.ts";
import { offsetDirections, offsetPosition } from "../regions/offsets.ts";
import { recordBack } from "../regions/plates.ts";
import { RebasedRegion } from "../regions/rebased_region.ts";

/** How far the front and the back lie along the normals. */
export interface StoredThicken {
  seen: AuthoredRegion;
  front: number;
  back: number;
}

export const thickenOperation: Operation<StoredThicken> = deduplicated<StoredThicken>({
  name: "thicken",
  code: 22,
  verb: "thicken the faces",
  codec: codec.record<StoredThicken>({ seen: authoredRegionCodec, front: codec.number, back: codec.number }),

  apply({ seen, front, back }, edit): void {
    const region = new RebasedRegion(edit, seen);
    checkFreeStanding(edit.kernel, region);
    thickenRegion(edit, region, offsetDirections(edit, region), { front, back });
  },
});

/** Makes a plate of a region, from `back` to `front` times the direction of each node. */
export function thickenRegion(
  edit: EditContext,
  region: RebasedRegion,
  directions: readonly Vec3[],
  { front, back }: Omit<StoredThicken, "seen">,
): void {
  const { kernel } = edit;
  const { nodes } = region;
  const lower = addLayer(
    edit,
    region,
    (node) => offsetPosition(kernel, nodes[node], directions[node], back),
  );
  if (front !== 0) {
    nodes.forEach((vertex, node) =>
      kernel.moveVertex(vertex, offsetPosition(kernel, vertex, directions[node], front))
    );
  }
  for (const [face, copy] of addCopies(edit, region, (loops) => reversedLoops(loopsOn(lower, loops)))) {
    recordBack(edit, face, copy);
    edit.reportedFaces.push(face);
  }
  addWalls(edit, region, { lower, upper: nodes, firstIndex: region.seen.faces.length });
}

export function checkFreeStanding(store: Store, { nodes, loops }: RebasedRegion): void {
  if (new Set(nodes).size < nodes.length) {
    throw new Refusal("pinched", "they touch each other at a corner, where a plate would have no width");
  }
  for (const vertex of nodes) {
    for (let out = store.vertices.first(vertex); out !== NONE; out = store.nextOut(out)) {
      if (loops.has(store.face(out))) continue;
      throw new Refusal(
        "attached",
        "they are joined to other faces; select the whole sheet, or extrude them",
      );
    }
  }
}
