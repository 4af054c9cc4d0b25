/**
 * Fills holes after Liepa.
 *
 * 1. A flat rim in a flat sheet, or at a crease as on a box, gets one polygon.
 * 2. Any other rim is spanned by the triangles of least area that double no edge of the mesh.
 * 3. Those are remeshed to the length of the rim's edges.
 * 4. Their inner vertices are faired, so that the patch carries on the curve of the surface around.
 */
import { z } from "zod";
import { extentOf, isPlanar } from "../../geometry/plane.ts";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { cross, distance, dot, length, normalize, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { FaceId } from "../../mesh/ids.ts";
import { faceNormal, vectorArea } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Store } from "../../mesh/store.ts";
import { boundaryLoops } from "../../mesh/traversal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import * as inputs from "../inputs.ts";
import type { PatchFace, PatchPoint } from "../patch.ts";
import { type SteppedTool, steppedTool, type Steps } from "../stepped_tool.ts";
import { fair } from "./fairing.ts";
import { drawTriangles, remeshIsotropically } from "./isotropic.ts";
import { Scratch } from "./scratch.ts";

/** Closes holes with patches that carry on the surface around them. The outline of a flat sheet is no hole. */
export interface FillHoles {
  /** Names the operation. */
  op: "fillHoles";
  /** Only the holes beside these faces are filled. All by default. */
  faces?: readonly FaceId[];
  /** Holes with more edges than this stay open. */
  maxEdges?: number;
  /** Holes whose box has a longer diagonal than this stay open. */
  maxSize?: number;
  /** False spans each hole between its rim's vertices, and adds none. True by default. */
  fair?: boolean;
}

/** The search for the least area takes cubic time. A longer rim is triangulated in its mean plane. */
const MAX_SEARCHED_EDGES = 300;
/** A patch is at most so many edges wide, however fine its rim. */
const MAX_EDGES_ACROSS = 60;
/** A rim is a crease if its faces meet its plane at an angle whose cosine is below this. */
const CREASE_COSINE = 0.5;

/** Each rim as half-edges, in the order of a face that closes it. A boundary that touches itself is parted there. */
function rimsOf(store: Store): number[][] {
  const rims: number[][] = [];
  for (const loop of boundaryLoops(store)) {
    const path: number[] = [];
    const places = new Map<number, number>();
    for (const halfEdge of loop) {
      places.set(store.origin(halfEdge), path.push(halfEdge) - 1);
      const start = places.get(store.target(halfEdge));
      if (start === undefined) continue;
      rims.push(path.splice(start).reverse());
      for (const side of rims.at(-1)!) places.delete(store.origin(side));
    }
  }
  return rims;
}

/** Three corners a triangle, or `undefined` if every way would double an edge. */
function span(points: readonly Vec3[], isEdge: (i: number, k: number) => boolean): number[] | undefined {
  const count = points.length;
  const isTaken = (i: number, k: number): boolean => Math.abs(i - k) % (count - 2) !== 1 && isEdge(i, k);
  if (count === 3) return [0, 1, 2];
  if (count > MAX_SEARCHED_EDGES) {
    const corners = triangulateLoops([points]);
    if (!corners.some((corner, i) => isTaken(corner, corners[i % 3 === 2 ? i - 2 : i + 1]))) return corners;
    if (count > 3 * MAX_SEARCHED_EDGES) return undefined;
  }
  const front = normalize(vectorArea([[...points]]));
  const costs = new Float64Array(count * count);
  const apexes = new Int32Array(count * count);
  for (let gap = 2; gap < count; gap++) {
    for (let i = 0, k = gap; k < count; i++, k++) {
      const base = subtract(points[k], points[i]);
      let least = Infinity;
      for (let apex = isTaken(i, k) ? k : i + 1; apex < k; apex++) {
        const area = cross(subtract(points[apex], points[i]), base);
        // Triangles that face backwards cost more, and so do long edges, which settles the ties of a flat rim.
        const own = length(area) * (dot(area, front) < 0 ? 10 : 1) + 0.05 * dot(base, base);
        const cost = costs[i * count + apex] + costs[apex * count + k] + own;
        if (cost >= least) continue;
        least = cost;
        apexes[i * count + k] = apex;
      }
      costs[i * count + k] = least;
    }
  }
  if (costs[count - 1] === Infinity) return undefined;
  const corners: number[] = [];
  const open = [[0, count - 1]];
  for (const [i, k] of open) {
    if (k - i < 2) continue;
    const apex = apexes[i * count + k];
    corners.push(i, apex, k);
    open.push([i, apex], [apex, k]);
  }
  return corners;
}

function* fillHole(
  store: Store,
  rim: readonly number[],
  isFair: boolean,
  patch: { points: PatchPoint[]; faces: PatchFace[] },
): Steps {
  const corners = rim.map((side) => store.corner(store.next(side)));
  const vertices = corners.map(({ vertex }) => vertex);
  const points = vertices.map((vertex) => store.position(vertex));
  const front = normalize(vectorArea([points]));
  const cosines = rim.map((side) => dot(faceNormal(store, store.face(side)), front));
  if (cosines.every((cosine) => cosine < -0.999)) return;
  const isFlat = isPlanar(points) &&
    (!isFair || cosines.every((cosine) => cosine < CREASE_COSINE || cosine > 1 - 1e-9));
  const triangles = isFlat
    ? undefined
    : span(points, (i, k) => store.findEdge(vertices[i], vertices[k]) !== NONE);
  if (!triangles) {
    const outline = corners.map(({ vertex, uv }) => {
      const point = store.vertices.name(vertex);
      return uv ? { point, uv } : point;
    });
    patch.faces.push({ outline, source: store.faces.name(store.face(rim[0])), relation: "new" });
    return;
  }
  const scratch = new Scratch(store, [], vertices);
  for (let i = 0; i < triangles.length; i += 3) {
    scratch.addFace([triangles.slice(i, i + 3).map((at) => corners[at])], store.face(rim[triangles[i + 1]]));
  }
  if (isFair) {
    const perimeter = pairsOf(points).reduce((sum, [from, to]) => sum + distance(from, to), 0);
    const edgeLength = Math.max(perimeter / rim.length, extentOf(points) / MAX_EDGES_ACROSS);
    // The second time, the triangles are evened out on the curved patch.
    for (const rounds of [5, 2]) {
      yield* remeshIsotropically(scratch, edgeLength, rounds, (point) => point);
      yield* fair(scratch);
    }
  }
  drawTriangles(scratch, "new", patch);
}

export const fillHolesTool: SteppedTool<FillHoles> = steppedTool<FillHoles>(
  "fillHoles",
  "fill the holes",
  z.strictObject({
    op: z.literal("fillHoles"),
    faces: inputs.names.optional(),
    maxEdges: z.int().min(3).optional(),
    maxSize: z.number().positive().optional(),
    fair: z.boolean().optional(),
  }),
  function* ({ faces, maxEdges = Infinity, maxSize = Infinity, fair = true }, author) {
    const store = author.kernel;
    const chosen = faces && new Set(author.faces(faces));
    const all = rimsOf(store).filter((rim) => !chosen || rim.some((side) => chosen.has(store.face(side))));
    const rims = all.filter((rim) =>
      rim.length <= maxEdges && extentOf(rim.map((side) => store.position(store.origin(side)))) <= maxSize
    );
    const patch = { points: [], faces: [] };
    for (const [i, rim] of rims.entries()) {
      yield i / rims.length;
      for (const _ of fillHole(store, rim, fair, patch)) yield i / rims.length;
    }
    if (patch.faces.length > 0) return patch;
    throw new Refusal(
      "no-hole",
      rims.length < all.length ? "every hole is above the size given" : "there are none",
    );
  },
);
