/** Extrude, inset and thicken, on whatever their faces have become. */
import { add, distance, normalize, scale, type Vec3 } from "../../geometry/vector.ts";
import { faceArea, faceNormal, pointLoops, vectorArea } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { applyOnce } from "../regions/deduplicate.ts";
import { unseenBacks } from "../regions/plates.ts";
import type { RebasedRegion } from "../regions/rebased_region.ts";
import { extrudeOperation, extrudeRegion, type StoredExtrude } from "../v1/extrude.ts";
import { insetOperation, insetRegion, type StoredInset } from "../v1/inset.ts";
import { checkFreeStanding, type StoredThicken, thickenOperation, thickenRegion } from "../v1/thicken.ts";
import { MAX_INSET_HALVINGS, MIN_INSET_SHARE } from "./limits.ts";
import { interiorOf, rebaseRegion } from "./merging/correspondence.ts";
import { exactPieces } from "./merging/enclosure.ts";
import { evenOffsets } from "./merging/even_offsets.ts";
import { type Frame, frameCodec, motionAround } from "./merging/frame.ts";
import { tryOnPieces } from "./merging/largest_piece.ts";
import { rebaseWithEnclosed } from "./selections.ts";

export interface FramedExtrude extends StoredExtrude {
  /** Turns `direction`. It is empty if there is none. */
  frame: Frame;
}

/** What peers have built inside the region rises with it, and keeps its shape. */
export const extrude: Operation<FramedExtrude> = {
  name: extrudeOperation.name,
  code: 72,
  verb: extrudeOperation.verb,
  codec: codec.extended(extrudeOperation.codec, { frame: frameCodec }),

  apply: (stored, edit) =>
    applyOnce(edit, extrudeOperation, stored, () => {
      const { seen, frame, individual } = stored;
      const region = rebaseRegion(edit, seen, {
        apart: individual,
        bounds: edit.sawAll() ? undefined : interiorOf(seen),
      });
      const direction = stored.direction && motionAround(edit, frame).direction(stored.direction);
      const directions = direction
        ? region.nodes.map(() => direction)
        : evenOffsets(region, seenNormals(edit, region));
      extrudeRegion(edit, region, directions, stored.distance);
    }),
};

/**
 * Gives each face of a region the normal of the whole seen face that it is a piece of, or stands on. That points to the
 * side that the author saw as the front, even if a peer has reversed the face since.
 */
function seenNormals({ kernel }: EditContext, region: RebasedRegion): (face: number) => Vec3 {
  const normals = new Map<number, Vec3>();
  region.pieces.forEach((pieces, face) => {
    if (pieces.length === 0) return;
    const normal = normalize(pieces.map((piece) => vectorArea(pointLoops(kernel, piece))).reduce(add));
    for (const piece of pieces) normals.set(piece, region.isTurnedOver(face) ? scale(normal, -1) : normal);
  });
  return (face) => normals.get(region.enclosed.get(face) ?? face)!;
}

export interface MeasuredInset extends StoredInset {
  /** `roomIn` the faces as the author saw them. */
  room: number;
}

/** About how far the border of some faces can move inward: twice their area over its length. */
export function roomIn(
  store: Store,
  faces: readonly number[],
  border: readonly (readonly number[])[],
): number {
  const area = faces.reduce((sum, face) => sum + faceArea(store, face), 0);
  const length = border.reduce(
    (sum, [from, to]) => sum + distance(store.position(from), store.position(to)),
    0,
  );
  return length > 0 && area < Infinity ? 2 * area / length : 0;
}

/**
 * Two insets of one face stack: the later works on the inner face of the earlier. Where that would leave only a sliver, it
 * takes the first of these that fits:
 *
 * 1. It insets the whole face, within the peer's margin.
 * 2. It becomes narrower by as much as the face has become smaller, and then by halves.
 * 3. It works on the largest piece of the face.
 */
export const inset: Operation<MeasuredInset> = {
  name: insetOperation.name,
  code: 73,
  verb: insetOperation.verb,
  codec: codec.extended(insetOperation.codec, { room: codec.number }),

  apply: (stored, edit) =>
    applyOnce(edit, insetOperation, stored, () => {
      const { seen, individual: apart } = stored;
      if (edit.sawAll()) return insetRegion(edit, rebaseRegion(edit, seen, { apart }), stored.distance);
      const bounds = interiorOf(seen);
      const attempt = (innermost: boolean, narrowing?: number): Refusal | undefined =>
        edit.attempt(() =>
          insetToFit(edit, rebaseRegion(edit, seen, { apart, innermost, bounds }), stored, narrowing)
        );
      const refusal = attempt(true) && attempt(false);
      if (!refusal) return;
      for (let halvings = 0; refusal.code === "too-wide" && halvings <= MAX_INSET_HALVINGS; halvings++) {
        const narrowing = 1 / (1 << halvings);
        if (
          !attempt(true, narrowing) ||
          tryOnPieces(edit, seen, (piece) => insetToFit(edit, piece, stored, narrowing))
        ) {
          return edit.adjust("The inset was made narrower, because someone else's work has left less room.");
        }
      }
      throw refusal;
    }),
};

/** Without `narrowing`, it insets by the stored distance or refuses. */
function insetToFit(
  edit: EditContext,
  region: RebasedRegion,
  stored: MeasuredInset,
  narrowing?: number,
): void {
  const border = region.border.map(({ from, to }) => [region.nodes[from], region.nodes[to]]);
  const room = roomIn(edit.kernel, [...new Set(region.pieces.flat())], border);
  const shrinkage = room < stored.room ? room / stored.room : 1;
  if (narrowing !== undefined) return insetRegion(edit, region, stored.distance * shrinkage * narrowing);
  const [shareLeft, shareSeen] = [room, stored.room].map((width) => 1 - stored.distance / width);
  if (shrinkage < 1 && shareLeft < MIN_INSET_SHARE * shareSeen) {
    throw new Refusal("too-wide", "the margin is wider than a face has room for; use a smaller distance");
  }
  insetRegion(edit, region, stored.distance);
}

/** What peers have added to the sheet is thickened with it, unless they have made a plate of it already. */
export const thicken: Operation<StoredThicken> = {
  ...thickenOperation,
  code: 74,

  apply: (stored, edit) =>
    applyOnce(edit, thickenOperation, stored, () => {
      const { seen, front, back } = stored;
      const isPlate = unseenBacks(edit, exactPieces(edit, seen.faces.map(({ id }) => id))).length > 0;
      const region = isPlate ? rebaseRegion(edit, seen, {}) : rebaseWithEnclosed(edit, { seen, beside: [] });
      checkFreeStanding(edit.kernel, region);
      const directions = evenOffsets(region, (face) => faceNormal(edit.kernel, face));
      // On a sheet that a peer has reversed, the plate still lies on the side where its author saw it.
      const turnedOver = seen.faces.some((_, face) => region.isTurnedOver(face));
      thickenRegion(edit, region, directions, turnedOver ? { front: -back, back: -front } : stored);
    }),
};
