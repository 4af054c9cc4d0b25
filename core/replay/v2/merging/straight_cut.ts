/**
 * Cuts along a straight line through faces that lie side by side, as a knife does.
 *
 * 1. If an edge already leads on along the line from the present vertex, follow it.
 * 2. Otherwise find the face that the line enters there, and the place where it leaves that face.
 * 3. Put a vertex at that place unless there is one, and cut the face between the two.
 *
 * ```text
 *     +-----+--b          +-----+--b
 *     |     |  |    =>    |   __m' |
 *     a-----+--+          a-''--+--+
 * ```
 */
import type { ReadonlyVec2 } from "../../../geometry/outline.ts";
import { add, cross, dot, normalize, scale, subtract, type Vec2 } from "../../../geometry/vector.ts";
import { NONE } from "../../../mesh/element_table.ts";
import { pointLoops, vectorArea } from "../../../mesh/measures.ts";
import { Refusal } from "../../../mesh/refusal.ts";
import { facesAt, neighborsOf, vertexLoops } from "../../../mesh/traversal.ts";
import type { EditContext } from "../../context.ts";
import { pairsOf } from "../../regions/authored_region.ts";
import { liesWithin, loopsMeet } from "../../regions/crossings.ts";
import { putIntoEdge } from "../../regions/edge_points.ts";
import type { EdgeVertex } from "../../trace.ts";
import { cutFace, halvesOf } from "../../v1/split_face.ts";
import { ON_CUT } from "../limits.ts";

/** Where the line leaves a face: at `t` along the edge between two corners, and at `along` on the line. */
interface Exit {
  from: number;
  to: number;
  t: number;
  along: number;
}

/** Cuts from `a` to `b`, and returns the vertices on the way. `faces` holds the pieces afterwards. */
export function cutStraight(edit: EditContext, faces: Set<number>, a: number, b: number): EdgeVertex[] {
  const { kernel } = edit;
  const start = kernel.position(a);
  const line = subtract(kernel.position(b), start);
  const normal = normalize([...faces].map((face) => vectorArea(pointLoops(kernel, face))).reduce(add));
  const axes = [line, cross(normal, line)].map((axis) => scale(axis, 1 / dot(line, line)));
  /** The line runs from (0, 0) to (1, 0). */
  const placeOf = (vertex: number): Vec2 => {
    const [along, across] = axes.map((axis) => dot(subtract(kernel.position(vertex), start), axis));
    return [along, Math.abs(across) <= ON_CUT ? 0 : across];
  };

  const chain = [{ vertex: a, t: 0 }];
  for (let at = a; at !== b; chain.push({ vertex: at, t: Math.min(placeOf(at)[0], 1) })) {
    const [here] = placeOf(at);
    const around = facesAt(kernel, at).filter((face) => faces.has(face));
    const corners = new Set(around.flatMap((face) => vertexLoops(kernel, face).flat()));
    edit.spend(corners.size);
    const ahead = neighborsOf(kernel, at).find((next) => {
      const [along, across] = placeOf(next);
      return corners.has(next) && across === 0 && along > here && along <= 1 + ON_CUT;
    });
    if (ahead !== undefined) {
      at = ahead;
      continue;
    }
    const [face, exit] = around.map((face) => [face, exitFrom(edit, face, here, placeOf)] as const)
      .find(([face, exit]) => exit && vertexLoops(kernel, face)[0].includes(at)) ?? [];
    if (face === undefined || !exit) {
      throw new Refusal("outside", "the cut would leave the face or cross a hole");
    }
    const next = exit.t === 0 ? exit.from : putIntoEdge(edit, edit.extraIndex(), exit.from, exit.to, exit.t);
    if (!halvesOf(kernel, face, at, next) || kernel.findEdge(at, next) !== NONE) {
      throw new Refusal("not-corners", "no piece of the face is left to cut between the two corners");
    }
    const halves = [edit.extraIndex(), edit.extraIndex()];
    cutFace(edit, face, at, next, halves);
    faces.delete(face);
    for (const half of halves) faces.add(edit.faceSlot(half));
    at = next;
  }
  return chain;
}

/** Where the line next meets the outline of a face, if it runs inside the face until then and touches no hole. */
function exitFrom(
  edit: EditContext,
  face: number,
  here: number,
  placeOf: (vertex: number) => Vec2,
): Exit | undefined {
  const [outline, ...holes] = vertexLoops(edit.kernel, face);
  let nearest: Exit | undefined;
  for (const [from, to] of pairsOf(outline)) {
    const [p, q] = [placeOf(from), placeOf(to)];
    if (p[1] !== 0 && !(p[1] * q[1] < 0)) continue;
    const t = p[1] === 0 ? 0 : p[1] / (p[1] - q[1]);
    const along = p[0] + (q[0] - p[0]) * t;
    if (along > here + ON_CUT && along <= (nearest?.along ?? 1 + ON_CUT)) nearest = { from, to, t, along };
  }
  if (!nearest) return undefined;
  const loops = [outline, ...holes].map((loop) => loop.map(placeOf));
  const cut: ReadonlyVec2[] = [[here, 0], [nearest.along, 0]];
  const isInside = liesWithin(edit, [(here + nearest.along) / 2, 0], loops);
  return isInside && !loopsMeet(edit, [cut], loops.slice(1)) ? nearest : undefined;
}
