/** Hands the operands to manifold-3d, whose meshes are float32, and takes back the triangles of the result. */
import type { Manifold } from "manifold-3d";
import { add, dot, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { isInFilm } from "./films.ts";
import { manifoldModule } from "./manifold.ts";
import type { Body, Operands } from "./operands.ts";

/** Which boolean: what is in either solid, in the first alone, or in both. */
export type BooleanKind = "union" | "difference" | "intersection";

/** How far a flush face is moved, as a share of the operands' size: a few steps of float32. */
const NUDGE = 1e-6;

export interface RoundedResult {
  /** Three vertices a triangle. */
  corners: Uint32Array;
  /** For each triangle, the triangle of the operands that it is a part of. */
  sources: Uint32Array;
  /** For each vertex, the vertex of the operands that it is, or NONE. */
  originals: Int32Array;
  /** Good to `tolerance`. */
  position(vertex: number): Vec3;
  tolerance: number;
}

/**
 * Rounding parts two flush faces unless they are square to an axis, which would leave a skin over a pocket or a gap
 * under a boss. So the tool's face moves a little to the side that removes the skin, or closes the gap. Returns the
 * offsets of the tool's vertices.
 */
function nudges(operands: Operands, kind: BooleanKind, sides: Body[][], size: number): Map<number, Vec3> {
  const { positions, corners } = operands;
  const [solid, tool] = sides.map((bodies) => bodies.flat());
  const center = solid[0].min;
  const keyOf = (normal: Vec3, triangle: number): string => {
    const height = dot(normal, subtract(operands.position(corners[triangle * 3]), center)) / size;
    return [...normal, height].map((part) => Math.round(part * 999_983)).join();
  };
  const isNearTool = (triangle: number): boolean =>
    tool.some(({ min, max }) => {
      for (let axis = 0; axis < 3; axis++) {
        const a = positions[corners[triangle * 3] * 3 + axis];
        const b = positions[corners[triangle * 3 + 1] * 3 + axis];
        const c = positions[corners[triangle * 3 + 2] * 3 + axis];
        if (Math.min(a, b, c) > max[axis] || Math.max(a, b, c) < min[axis]) return false;
      }
      return true;
    });
  const planes = new Set<string>();
  for (const { start, end } of solid) {
    for (let i = start; i < end; i++) if (isNearTool(i)) planes.add(keyOf(operands.normalOf(i), i));
  }
  const offsets = new Map<number, Vec3>();
  for (const { start, end } of tool) {
    for (let triangle = start; triangle < end; triangle++) {
      const normal = operands.normalOf(triangle);
      if (normal.some((part) => Math.abs(part) === 1)) continue;
      const facesSameWay = planes.has(keyOf(normal, triangle));
      if (!facesSameWay && !planes.has(keyOf(scale(normal, -1), triangle))) continue;
      const step = (facesSameWay === (kind === "union") ? -NUDGE : NUDGE) * size;
      for (const vertex of operands.verticesOf(triangle)) {
        const offset = offsets.get(vertex) ?? [0, 0, 0];
        offsets.set(vertex, add(offset, scale(normal, step - dot(offset, normal))));
      }
    }
  }
  return offsets;
}

export function runBoolean(operands: Operands, kind: BooleanKind, sides: Body[][]): RoundedResult {
  const { Manifold, Mesh } = manifoldModule();
  const shells = sides.flat(2);
  const low = shells.reduce(
    (least, { min }) => least.map((at, i) => Math.min(at, min[i])) as Vec3,
    shells[0].min,
  );
  const high = shells.reduce(
    (most, { max }) => most.map((at, i) => Math.max(at, max[i])) as Vec3,
    shells[0].max,
  );
  const center = scale(add(low, high), 0.5);
  const size = Math.max(...subtract(high, low));
  // A power of two scales without rounding.
  const unit = 2 ** Math.round(Math.log2(size));
  const rounded = new Float32Array(operands.positions.length);
  for (let i = 0; i < rounded.length; i++) rounded[i] = (operands.positions[i] - center[i % 3]) / unit;
  for (const [vertex, offset] of nudges(operands, kind, sides, size)) {
    rounded.set(scale(subtract(add(operands.position(vertex), offset), center), 1 / unit), vertex * 3);
  }

  const made: Manifold[] = [];
  const keep = (manifold: Manifold): Manifold => made[made.push(manifold) - 1];
  const indices = new Int32Array(operands.slots.length).fill(NONE);
  const manifoldOf = (body: Body): Manifold => {
    const faceID = new Uint32Array(body.reduce((count, { start, end }) => count + end - start, 0));
    const triVerts = new Uint32Array(faceID.length * 3);
    const points: number[] = [];
    let at = 0;
    for (const { start, end } of body) {
      for (let corner = start * 3; corner < end * 3; corner++, at++) {
        const vertex = operands.corners[corner];
        if (indices[vertex] === NONE) {
          indices[vertex] = points.length / 3;
          points.push(rounded[vertex * 3], rounded[vertex * 3 + 1], rounded[vertex * 3 + 2]);
        }
        triVerts[at] = indices[vertex];
        if (at % 3 === 0) faceID[at / 3] = corner / 3;
      }
    }
    return keep(
      new Manifold(new Mesh({ numProp: 3, vertProperties: new Float32Array(points), triVerts, faceID })),
    );
  };
  try {
    const [solid, tool] = sides.map((bodies) =>
      bodies.length === 1 ? manifoldOf(bodies[0]) : keep(Manifold.union(bodies.map(manifoldOf)))
    );
    const mesh = keep(Manifold[kind](solid, tool)).getMesh();
    const { vertProperties } = mesh;
    let { triVerts, faceID } = mesh;
    const isFilm = isInFilm(vertProperties, triVerts, 1.5 * NUDGE * size / unit);
    if (faceID.some((_, triangle) => isFilm(triangle))) {
      faceID = faceID.filter((_, triangle) => !isFilm(triangle));
      triVerts = triVerts.filter((_, corner) => !isFilm(Math.floor(corner / 3)));
    }
    return {
      corners: triVerts,
      sources: faceID,
      originals: originalsOf(operands, rounded, vertProperties, triVerts, faceID),
      position: (vertex) => center.map((at, axis) => at + vertProperties[vertex * 3 + axis] * unit) as Vec3,
      tolerance: 4 * NUDGE * size,
    };
  } catch (error) {
    if (!(error instanceof Error && error.name === "ManifoldError")) throw error;
    throw new Refusal("degenerate", `its parts do not bound a solid (${error.message})`);
  } finally {
    for (const manifold of made) manifold.delete();
  }
}

/** A vertex of the result is an old one if it lies where a corner of one of its triangles' sources does. */
function originalsOf(
  { corners }: Operands,
  before: Float32Array,
  after: Float32Array,
  triangles: Uint32Array,
  sources: Uint32Array,
): Int32Array {
  const originals = new Int32Array(after.length / 3).fill(NONE);
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    const source = sources[Math.floor(corner / 3)];
    for (let i = 0; i < 3; i++) {
      const old = corners[source * 3 + i];
      const isThere = before[old * 3] === after[vertex * 3] &&
        before[old * 3 + 1] === after[vertex * 3 + 1] &&
        before[old * 3 + 2] === after[vertex * 3 + 2];
      if (isThere && (originals[vertex] === NONE || old < originals[vertex])) originals[vertex] = old;
    }
  }
  return originals;
}
