import { toPlane } from "../../geometry/plane.ts";
import { dot, subtract, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import { type AuthoredRegion, authoredRegionCodec, pairsOf } from "../regions/authored_region.ts";
import { frameOfFace, loopsMeet } from "../regions/crossings.ts";
import { deduplicated } from "../regions/deduplicate.ts";
import { blend, samplerOf } from "../regions/linear_fit.ts";
import { addCopies, addLayer, addWalls, followOnto } from "../regions/offset_shell.ts";
import { mitersOf, offsetPosition } from "../regions/offsets.ts";
import { RebasedRegion, type RegionHalfEdge } from "../regions/rebased_region.ts";

interface StoredInset {
  seen: AuthoredRegion;
  distance: number;
  individual: boolean;
}

type Uv = Readonly<Vec2> | undefined;

export const insetOperation: Operation<StoredInset> = deduplicated<StoredInset>({
  name: "inset",
  code: 27,
  verb: "inset the faces",
  codec: codec.record<StoredInset>({
    seen: authoredRegionCodec,
    distance: codec.number,
    individual: codec.flag,
  }),

  apply({ seen, distance, individual }, edit): void {
    const { kernel } = edit;
    const sheet = new RebasedRegion(edit, seen, individual);
    const { nodes } = sheet;
    if (sheet.border.length === 0) {
      throw new Refusal("closed", "they have no outline; inset them individually");
    }
    const miters = mitersOf(kernel, sheet);
    const outer = nodes.map((vertex) => kernel.position(vertex));
    const inner = nodes.map((vertex, node) => offsetPosition(kernel, vertex, miters[node], distance));
    const innerUvs = new Map<RegionHalfEdge, Uv>();
    const following = new Map<RegionHalfEdge, RegionHalfEdge>();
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
