/** Cuts holes that lie wholly inside a face. The face keeps its id, so others can cut it at the same time. */
import { heightAbove, toPlane } from "../../geometry/plane.ts";
import { type ReadonlyVec3, scale, subtract, type Vec2 } from "../../geometry/vector.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { cornerLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { frameOfFace, liesWithin, loopsMeet } from "./crossings.ts";
import { reshape, reversedLoops } from "./faces.ts";
import { carrierOf, type Footing, footingCodec } from "./footing.ts";
import { joinFaces } from "./joining.ts";
import { type FreePoint, freePointCodec, uvCodec } from "./patch.ts";
import { type SeenFaces, seenFacesCodec } from "./seen_faces.ts";
import { Sheet } from "./sheet.ts";

export interface RimPoint {
  point: FreePoint;
  uv: Readonly<Vec2> | undefined;
}

type Rims = readonly (readonly RimPoint[])[];

/** The new vertices count up from role 0 through the holes and then the islands. Island `i` has role `i`. */
export interface Piercing {
  seen: SeenFaces;
  footing: Footing;
  holes: Rims;
  /** Faces that stand free within the holes. */
  islands: readonly Rims[];
}

const rimsCodec = codec.list(
  codec.list(codec.record<RimPoint>({ point: freePointCodec, uv: uvCodec }), 3),
  1,
);

export const piercingCodec: codec.Codec<Piercing> = codec.checked(
  codec.record<Piercing>({
    seen: seenFacesCodec,
    footing: footingCodec,
    holes: rimsCodec,
    islands: codec.list(rimsCodec),
  }),
  "the number of faces",
  ({ seen }) => seen.faces.length === 1,
);

export function pierce(edit: EditContext, { seen, footing, holes, islands }: Piercing): void {
  const { kernel } = edit, sheet = new Sheet(edit, seen), carry = carrierOf(kernel, sheet, footing);
  const places = holes.map((rim) => rim.map(({ point }) => carry(point.position)));
  let hosts = hostsOf(edit, sheet.pieces[0], places);
  if (!hosts && sheet.pieces[0].length > 1 && sheet.isOnlySplit(0)) {
    // A split has cut a triangle along a line that nobody asked for, and a hole lies across that line.
    hosts = hostsOf(edit, [joinFaces(edit, sheet.pieces[0], edit.extraRole())], places);
  }
  if (!hosts) {
    throw new Refusal("outside", "a hole must lie inside the face, clear of its outline and other holes");
  }

  const turnedOver = sheet.isTurnedOver(0);
  const dropOnto = new Map([...new Set(hosts)].map((face) => [face, dropperOf(kernel, face)]));
  let role = 0;
  const makeLoops = (rims: Rims, hostOf: (rim: number) => number): Corner[][] => {
    const loops = rims.map((rim, i) =>
      rim.map(({ point: { position, color }, uv }) => {
        const vertex = edit.makeVertex(role++, dropOnto.get(hostOf(i))!(carry(position)));
        if (color) kernel.setVertexColor(vertex, color);
        return { vertex, uv };
      })
    );
    return turnedOver ? reversedLoops(loops) : loops;
  };
  for (
    const [face, added] of Map.groupBy(makeLoops(holes, (hole) => hosts[hole]), (_, hole) => hosts[hole])
  ) {
    reshape(edit, face, [...cornerLoops(kernel, face), ...added]);
    edit.reportedFaces.push(face);
  }
  islands.forEach((rims, island) =>
    edit.makeFace(island, makeLoops(rims, () => hosts[0]), kernel.style(hosts[0]))
  );
}

/** Drops points onto the plane of a face, which a peer may have lifted from among the other pieces. */
function dropperOf(store: Store, face: number): (point: ReadonlyVec3) => ReadonlyVec3 {
  const plane = frameOfFace(store, face)!;
  return (point) => subtract(point, scale(plane.normal, heightAbove(plane, point)));
}

/** The face that holds each hole, or `undefined` if a hole lies in none, crosses an edge or surrounds another. */
function hostsOf(
  edit: EditContext,
  faces: readonly number[],
  holes: readonly ReadonlyVec3[][],
): number[] | undefined {
  const hosts = new Map<number, number>();
  for (const face of faces) {
    const frame = frameOfFace(edit.kernel, face);
    if (!frame) continue;
    const [loops, rims] = [pointLoops(edit.kernel, face), holes]
      .map((list) => list.map((loop) => loop.map((point) => toPlane(frame, point))));
    if (loopsMeet(edit, loops, rims) || loops.some(([corner]) => liesWithin(edit, corner, rims))) {
      return undefined;
    }
    rims.forEach(([corner], hole) => liesWithin(edit, corner, loops) && hosts.set(hole, face));
  }
  return hosts.size === holes.length ? holes.map((_, hole) => hosts.get(hole)!) : undefined;
}
