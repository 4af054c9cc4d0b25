/**
 * Cuts holes that lie wholly inside a face. The face keeps its id, so others can cut it at the same time.
 *
 * 1. Rebase the face, and carry the rims of the holes along if it has moved.
 * 2. Find the host of each hole: the piece of the face that contains it. If a hole lies across pieces that
 *    only an edge split made, join those again. Refuse if a hole still has no host.
 * 3. Drop each rim onto its host's plane and add it as a hole. Add the islands as faces of their own.
 * 4. If a peer has thickened the face into a plate, cut the back too and join the two rims with walls.
 *
 * ```text
 *   seen from the side:   the author's cut     a peer's plate       the result
 *
 *                           ----    ----        +----------+       +---+    +---+
 *                                               +----------+       +---+    +---+
 * ```
 */
import { groupBy } from "../../mesh/group_by.ts";
import { heightAbove, toPlane } from "../../geometry/plane.ts";
import { type ReadonlyVec3, scale, subtract, type Vec2 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, Store } from "../../mesh/store.ts";
import { cornerLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { frameOfFace, liesWithin, loopsMeet } from "./crossings.ts";
import { reshape } from "./faces.ts";
import { carrierOf, type ReferenceFrame, referenceFrameCodec } from "./reference_frame.ts";
import { joinFaces } from "./joining.ts";
import { addLayer, addWalls } from "./offset_shell.ts";
import { type FreePoint, freePointCodec, uvCodec } from "./patch.ts";
import { unseenBacks } from "./plates.ts";
import { type AuthoredRegion, authoredRegionCodec, pairsOf } from "./authored_region.ts";
import { RebasedRegion } from "./rebased_region.ts";

export interface RimPoint {
  point: FreePoint;
  uv: Readonly<Vec2> | undefined;
}

type Projection = (point: ReadonlyVec3) => ReadonlyVec3;
type Rims = readonly (readonly RimPoint[])[];

/** The new vertices count up from local index 0 through the holes and then the islands. Island `i` has local index `i`. */
export interface InteriorHoles {
  seen: AuthoredRegion;
  reference: ReferenceFrame;
  holes: Rims;
  /** Faces that stand free within the holes. */
  islands: readonly Rims[];
}

const rimsCodec = codec.list(
  codec.list(codec.record<RimPoint>({ point: freePointCodec, uv: uvCodec }), 3),
  1,
);

export const interiorHolesCodec: codec.Codec<InteriorHoles> = codec.checked(
  codec.record<InteriorHoles>({
    seen: authoredRegionCodec,
    reference: referenceFrameCodec,
    holes: rimsCodec,
    islands: codec.list(rimsCodec),
  }),
  "the number of faces",
  ({ seen }) => seen.faces.length === 1,
);

export function cutInteriorHoles(
  edit: EditContext,
  { seen, reference, holes, islands }: InteriorHoles,
): void {
  const { kernel } = edit;
  const region = new RebasedRegion(edit, seen);
  const carry = carrierOf(kernel, region, reference);
  const backs = unseenBacks(edit, region.pieces[0]);
  const turnedOver = region.isTurnedOver(0);
  const places = holes.map((rim) => rim.map(({ point }) => carry(point.position)));
  let hosts = hostsOf(edit, region.pieces[0], places);
  if (!hosts && region.pieces[0].length > 1 && region.isOnlySplit(0)) {
    // A split has cut a triangle along a line that nobody asked for, and a hole lies across that line.
    hosts = hostsOf(edit, [joinFaces(edit, region.pieces[0], edit.extraIndex())], places);
  }
  const backHosts = backs.length > 0 ? hostsOf(edit, backs, places) : [];
  if (!hosts || !backHosts) {
    throw new Refusal("outside", "a hole must lie inside the face, clear of its outline and other holes");
  }

  const projections = new Map(
    [...new Set([...hosts, ...backHosts])].map((face) => [face, projectionOnto(kernel, face)]),
  );
  let localIndex = 0;
  const makeLoop = (rim: readonly RimPoint[], host: number): Corner[] => {
    const loop = rim.map(({ point: { position, color }, uv }) => {
      const vertex = edit.makeVertex(localIndex++, projections.get(host)!(carry(position)));
      if (color) kernel.setVertexColor(vertex, color);
      return { vertex, uv };
    });
    return turnedOver ? loop.reverse() : loop;
  };
  const rims = holes.map((rim, hole) => makeLoop(rim, hosts[hole]));
  const style = kernel.style(hosts[0]);
  const islandLoops = islands.map((island) => island.map((rim) => makeLoop(rim, hosts[0])));
  addHoles(edit, rims, hosts);
  for (const host of new Set(hosts)) edit.reportedFaces.push(host);
  islandLoops.forEach((loops, island) => edit.makeFace(island, loops, style));
  if (backHosts.length === 0) return;

  // A peer has made a plate of the face, so the cut goes through to its back.
  const sink = (loop: Corner[], backHost: number): Corner[] =>
    sinkLoop(edit, loop, projections.get(backHost)!, style);
  addHoles(edit, rims.map((rim, hole) => sink(rim, backHosts[hole])), backHosts);
  for (const loops of islandLoops) {
    edit.makeFace(
      edit.extraIndex(),
      loops.map((loop) => sink(loop, backHosts[0])),
      style,
    );
  }
}

function addHoles(edit: EditContext, rims: readonly Corner[][], hosts: readonly number[]): void {
  for (const [face, added] of groupBy(rims, (_, hole) => hosts[hole])) {
    reshape(edit, face, [...cornerLoops(edit.kernel, face), ...added]);
  }
}

/** Builds walls from a loop of the front down to the back, and returns the loop that the back gets. */
function sinkLoop(edit: EditContext, loop: readonly Corner[], project: Projection, style: number): Corner[] {
  const nodes = loop.map(({ vertex }) => vertex);
  const border = pairsOf([...nodes.keys()]).map(([from, to]) => ({
    face: NONE,
    style,
    from,
    to,
    uv: undefined,
    border: true,
  }));
  const footprint = { nodes, nodeOf: [], runs: [], border };
  const lower = addLayer(edit, footprint, (node) => project(edit.kernel.position(nodes[node])));
  addWalls(edit, footprint, { lower, upper: nodes, firstIndex: 0 });
  return loop.map(({ uv }, node) => ({ vertex: lower[node], uv })).reverse();
}

/** Drops points onto the plane of a face, which a peer may have lifted from among the other pieces. */
function projectionOnto(store: Store, face: number): Projection {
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
