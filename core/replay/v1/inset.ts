/**
 * Shrinks faces by a margin, and fills the margin with quads.
 *
 * 1. Rebase the region, and move each border node inward along its mitre.
 * 2. Refuse if that turns a face or a border edge round, or makes loops cross.
 * 3. Work out the UVs of the inner corners, and remove the old faces.
 * 4. Add the inner vertices, the inner faces, and a quad on each border half-edge.
 * 5. Record that each old face became its inner face and its quads.
 *
 * ```text
 *   d-----------c        d-----------c
 *   |           |        | \       / |
 *   |           |        |  D-----C  |
 *   |     f     |   =>   |  |     |  |
 *   |           |        |  A-----B  |
 *   |           |        | /       \ |
 *   a-----------b        a-----------b
 * ```
 */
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

export interface StoredInset {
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
    const region = new RebasedRegion(edit, seen, individual);
    insetRegion(edit, region, distance);
  },
});

/** Shrinks a region by `distance`, and fills the margin. */
export function insetRegion(edit: EditContext, region: RebasedRegion, distance: number): void {
  const { kernel } = edit;
  const { nodes } = region;
  if (region.border.length === 0) {
    throw new Refusal("closed", "they have no outline; inset them individually");
  }
  const miters = mitersOf(kernel, region);
  const outer = nodes.map((vertex) => kernel.position(vertex));
  const inner = nodes.map((vertex, node) => offsetPosition(kernel, vertex, miters[node], distance));
  const innerUvs = new Map<RegionHalfEdge, Uv>();
  const following = new Map<RegionHalfEdge, RegionHalfEdge>();
  for (const [face, loops] of region.loops) {
    if (isOverrun(edit, loops, outer, inner)) {
      throw new Refusal("too-wide", "the margin is wider than a face has room for; use a smaller distance");
    }
    const sample = samplerOf(kernel, face);
    for (const [halfEdge, next] of loops.flatMap(pairsOf)) {
      const uvs = [sample(inner[halfEdge.from]).uv, sample(outer[halfEdge.from]).uv, halfEdge.uv];
      innerUvs.set(halfEdge, blend<Vec2>(uvs, [1, -1, 1]) ?? halfEdge.uv);
      following.set(halfEdge, next);
    }
    kernel.removeFace(face);
  }

  const upper = addLayer(edit, region, (node) => inner[node]);
  // The inner vertices lie within the faces, so their channels are interpolated there rather than copied.
  for (const vertex of upper) edit.vertexSources.delete(vertex);
  const copies = addCopies(
    edit,
    region,
    (loops) =>
      loops.map((loop) =>
        loop.map((halfEdge) => ({ vertex: upper[halfEdge.from], uv: innerUvs.get(halfEdge) }))
      ),
  );
  const walls = addWalls(edit, region, {
    lower: nodes,
    upper,
    firstIndex: region.seen.faces.length,
    uvsOf(halfEdge): Uv[] {
      const next = following.get(halfEdge)!;
      return [halfEdge.uv, next.uv, innerUvs.get(next), innerUvs.get(halfEdge)];
    },
  });
  for (const [face, loops] of region.loops) {
    edit.replaceFace(face, [
      copies.get(face)!,
      ...loops.flat().flatMap((halfEdge) => walls.get(halfEdge) ?? []),
    ]);
  }
  followOnto(edit, region, upper);
}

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
