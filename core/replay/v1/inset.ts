import { z } from "zod";
import { toPlane } from "../../geometry/plane.ts";
import { dot, subtract, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId } from "../../mesh/ids.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import * as inputs from "../../operations/inputs.ts";
import { frameOfFace, loopsMeet } from "../regions/crossings.ts";
import { addCopies, addLayer, addWalls, followOnto } from "../regions/offset_shell.ts";
import { blend, samplerOf } from "../regions/linear_fit.ts";
import { mitersOf, offsetPosition } from "../regions/offsets.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import {
  type AuthoredRegion,
  authoredRegionCodec,
  captureRegion,
  pairsOf,
} from "../regions/authored_region.ts";
import { RebasedRegion, type RegionHalfEdge } from "../regions/rebased_region.ts";
import type { Operation } from "../operation.ts";

/** Shrinks faces by a margin and fills that with quads. The result lists the inner faces first. */
export interface Inset {
  /** Names the operation. */
  op: "inset";
  /** The faces. */
  faces: readonly FaceId[];
  /** The width of the margin, above 0. */
  distance: number;
  /** Gives each face a margin of its own. By default neighbours shrink as one region. */
  individual?: boolean;
}

interface Stored {
  seen: AuthoredRegion;
  distance: number;
  individual: boolean;
}

type Uv = Readonly<Vec2> | undefined;

export const insetOperation: Operation<Inset, Stored> = deduplicated<Inset, Stored>({
  name: "inset",
  code: 27,
  verb: "inset the faces",
  schema: z.strictObject({
    op: z.literal("inset"),
    faces: inputs.names,
    distance: z.number().positive(),
    individual: z.boolean().optional(),
  }),
  codec: codec.record<Stored>({ seen: authoredRegionCodec, distance: codec.number, individual: codec.flag }),

  prepare: ({ faces, distance, individual = false }, author) => (
    { seen: captureRegion(author, author.faces(faces), individual), distance, individual }
  ),

  apply({ seen, distance, individual }, edit): void {
    const { kernel } = edit, sheet = new RebasedRegion(edit, seen, individual), { nodes } = sheet;
    if (sheet.border.length === 0) {
      throw new Refusal("closed", "they have no outline; inset them individually");
    }
    const miters = mitersOf(kernel, sheet), outer = nodes.map((vertex) => kernel.position(vertex));
    const inner = nodes.map((vertex, node) => offsetPosition(kernel, vertex, miters[node], distance));
    const innerUvs = new Map<RegionHalfEdge, Uv>(), following = new Map<RegionHalfEdge, RegionHalfEdge>();
    for (const [face, loops] of sheet.loops) {
      if (isOverrun(edit, loops, outer, inner)) {
        throw new Refusal("too-wide", "the margin is wider than a face has room for; use a smaller distance");
      }
      const sample = samplerOf(kernel, face);
      for (const [side, next] of loops.flatMap(pairsOf)) {
        const uvs = [sample(inner[side.from]).uv, sample(outer[side.from]).uv, side.uv];
        innerUvs.set(side, blend<Vec2>(uvs, [1, -1, 1]) ?? side.uv);
        following.set(side, next);
      }
      kernel.removeFace(face);
    }

    const upper = addLayer(edit, sheet, (node) => inner[node]);
    const copies = addCopies(
      edit,
      sheet,
      (loops) =>
        loops.map((loop) => loop.map((side) => ({ vertex: upper[side.from], uv: innerUvs.get(side) }))),
    );
    const walls = addWalls(edit, sheet, {
      lower: nodes,
      upper,
      firstIndex: seen.faces.length,
      uvsOf(side): Uv[] {
        const next = following.get(side)!;
        return [side.uv, next.uv, innerUvs.get(next), innerUvs.get(side)];
      },
    });
    for (const [face, loops] of sheet.loops) {
      edit.replaceFace(face, [copies.get(face)!, ...loops.flat().flatMap((side) => walls.get(side) ?? [])]);
    }
    followOnto(edit, sheet, upper);
  },
});

/** Whether the inset turns a face or one of its border edges round, or makes its loops meet. */
function isOverrun(
  edit: EditContext,
  loops: RegionHalfEdge[][],
  outer: readonly Vec3[],
  inner: readonly Vec3[],
): boolean {
  const frame = frameOfFace(edit.kernel, loops[0][0].face);
  if (!frame) return false;
  const turned = ({ from, to, border }: RegionHalfEdge): boolean => {
    const before = subtract(outer[to], outer[from]);
    return border && dot(before, before) > 0 && !(dot(before, subtract(inner[to], inner[from])) > 0);
  };
  const at = (points: readonly Vec3[]): Vec3[][] => loops.map((loop) => loop.map(({ from }) => points[from]));
  const meet = (points: readonly Vec3[]): boolean =>
    loopsMeet(edit, at(points).map((loop) => loop.map((point) => toPlane(frame, point))));
  return loops.flat().some(turned) || !(dot(vectorArea(at(inner)), frame.normal) > 0) ||
    (meet(inner) && !meet(outer));
}
