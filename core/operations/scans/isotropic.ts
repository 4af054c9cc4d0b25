/**
 * Isotropic remeshing after Botsch and Kobbelt. Each round does four things:
 *
 * 1. Split the edges that are longer than 4/3 of the length wanted.
 * 2. Collapse those that are shorter than 4/5 of it.
 * 3. Flip edges where that brings their vertices nearer to six neighbours, or four on a boundary.
 * 4. Move each free vertex towards the middle of its neighbours, along the surface.
 */
import {
  add,
  cross,
  distance,
  dot,
  lerp,
  normalize,
  scale,
  subtract,
  type Vec3,
} from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import { whyNotFlip } from "../../mesh/operators/flip_edge.ts";
import { neighborsOf } from "../../mesh/traversal.ts";
import type { Patch, PatchCorner, PatchFace, PatchPoint, PatchVertex } from "../patch.ts";
import type { Steps } from "../stepped_tool.ts";
import type { Scratch } from "./scratch.ts";

/** An edge is not flipped if its old or its new triangles meet at an angle whose cosine is below this. */
const MIN_FLIP_COSINE = 0.7;
/** Beside a long edge that must stay, splitting would never end. */
const MAX_SPLIT_PASSES = 16;

function forEachEdge(scratch: Scratch, visit: (halfEdge: number, a: number, b: number) => void): void {
  const ends = scratch.edges();
  for (let i = 0; i < ends.length; i += 2) {
    const halfEdge = scratch.kernel.findEdge(ends[i], ends[i + 1]);
    if (halfEdge !== NONE) visit(halfEdge, scratch.kernel.origin(halfEdge), scratch.kernel.target(halfEdge));
  }
}

/** Splits only the longest edge of a triangle, which keeps thin triangles from multiplying. */
function splitLongEdges(scratch: Scratch, longest: number): void {
  const { kernel } = scratch;
  const lengthOf = (side: number): number =>
    distance(kernel.position(kernel.origin(side)), kernel.position(kernel.target(side)));
  const isLongestOf = (side: number, span: number): boolean =>
    side === NONE || Math.max(lengthOf(kernel.next(side)), lengthOf(kernel.previous(side))) <= span * 1.2;
  for (let pass = 0, count = 0; pass < MAX_SPLIT_PASSES && count < kernel.faces.liveCount; pass++) {
    count = kernel.faces.liveCount;
    forEachEdge(scratch, (side) => {
      const span = lengthOf(side);
      if (span > longest && isLongestOf(side, span) && isLongestOf(kernel.twin(side), span)) {
        scratch.split(side);
      }
    });
  }
}

function collapseShortEdges(scratch: Scratch, shortest: number, longest: number): void {
  const { kernel } = scratch;
  const tryCollapse = (survivor: number, absorbed: number): boolean => {
    if (!scratch.mayAbsorb(survivor, absorbed)) return false;
    const t = scratch.isFree(survivor) ? 0.5 : 0;
    const position = lerp(kernel.position(survivor), kernel.position(absorbed), t);
    const staysShort = (t > 0 ? [absorbed, survivor] : [absorbed]).every((end) =>
      neighborsOf(kernel, end).every((other) => distance(kernel.position(other), position) <= longest)
    );
    return staysShort && scratch.tryCollapse(survivor, absorbed, t, position);
  };
  forEachEdge(scratch, (_, a, b) => {
    if (distance(kernel.position(a), kernel.position(b)) < shortest && !tryCollapse(a, b)) tryCollapse(b, a);
  });
}

function evenValences(scratch: Scratch): void {
  const { kernel } = scratch;
  const excessOf = (vertex: number): number => {
    let excess = -6;
    for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out)) {
      excess += kernel.twin(out) === NONE ? 4 : 1;
    }
    return excess;
  };
  forEachEdge(scratch, (side, a, b) => {
    if (scratch.isFeature(a, b) || whyNotFlip(kernel, side)) return;
    const c = kernel.apex(side);
    const d = kernel.apex(kernel.twin(side));
    // The sum of the squared excesses falls exactly if this holds.
    if (excessOf(a) + excessOf(b) - excessOf(c) - excessOf(d) <= 2) return;
    const [atA, atB, atC, atD] = [a, b, c, d].map((vertex) => kernel.position(vertex));
    const normalOf = (p: Vec3, q: Vec3, r: Vec3): Vec3 => normalize(cross(subtract(q, p), subtract(r, p)));
    const before = dot(normalOf(atA, atB, atC), normalOf(atB, atA, atD));
    const after = dot(normalOf(atA, atD, atC), normalOf(atB, atC, atD));
    if (before > MIN_FLIP_COSINE && after > MIN_FLIP_COSINE) scratch.flip(side);
  });
}

function* relax(scratch: Scratch, project: (position: Vec3) => Vec3, progress: number): Steps {
  const { kernel } = scratch;
  for (let vertex = 0; vertex < scratch.pinned.length; vertex++) {
    if (vertex % 2000 === 0) yield progress;
    if (!kernel.vertices.isLive(vertex) || !scratch.isFree(vertex)) continue;
    const position = kernel.position(vertex);
    let normal: Vec3 = [0, 0, 0];
    let pull: Vec3 = [0, 0, 0];
    let count = 0;
    for (let out = kernel.vertices.first(vertex); out !== NONE; out = kernel.nextOut(out), count++) {
      normal = add(normal, scratch.areaVector(out));
      pull = add(pull, subtract(kernel.position(kernel.target(out)), position));
    }
    if (count === 0) continue;
    normal = normalize(normal);
    const target = project(add(position, scale(subtract(pull, scale(normal, dot(pull, normal))), 1 / count)));
    if (!scratch.wouldFold(vertex, target)) scratch.slide(vertex, target);
  }
}

/** `project` puts a point back on the surface. */
export function* remeshIsotropically(
  scratch: Scratch,
  edgeLength: number,
  rounds: number,
  project: (position: Vec3) => Vec3,
): Steps {
  for (let round = 0; round < rounds; round++) {
    splitLongEdges(scratch, edgeLength * 4 / 3);
    yield (round + 0.25) / rounds;
    collapseShortEdges(scratch, edgeLength * 4 / 5, edgeLength * 4 / 3);
    yield (round + 0.5) / rounds;
    evenValences(scratch);
    yield* relax(scratch, project, (round + 0.75) / rounds);
  }
}

function isUnmoved({ kernel, store, originals }: Scratch, vertex: number): boolean {
  return vertex < originals.length &&
    distance(kernel.position(vertex), store.position(originals[vertex])) === 0;
}

/** Whether a face of the copy is a triangle of the mesh that nothing has happened to. */
export function isUntouched(scratch: Scratch, face: number): boolean {
  const { kernel, store, triangles } = scratch;
  return face < triangles.length / 3 && kernel.faces.isLive(face) &&
    store.apex(triangles[face * 3]) !== NONE &&
    triangles.slice(face * 3, face * 3 + 3).map((corner) => scratch.copyOf(store.origin(corner)))
      .every((vertex) => kernel.vertices.isLive(vertex) && isUnmoved(scratch, vertex));
}

/**
 * Appends the copy's changed triangles to a patch's lists. Vertices that have not moved keep their ids, and
 * `onEdges` has the new ones that lie on an edge of the mesh.
 */
export function drawTriangles(
  scratch: Scratch,
  relation: PatchFace["relation"],
  { points, faces }: { points: PatchPoint[]; faces: PatchFace[] },
  onEdges?: ReadonlyMap<number, PatchPoint>,
): Pick<Patch, "points" | "faces"> {
  const { kernel, store, originals } = scratch;
  const known: PatchVertex[] = [];
  const pointOf = (vertex: number): PatchVertex => {
    if (isUnmoved(scratch, vertex)) return store.vertices.name(originals[vertex]);
    return points.push(
      onEdges?.get(vertex) ?? { position: kernel.position(vertex), color: kernel.vertexColor(vertex) },
    ) - 1;
  };
  for (const face of scratch.faces().filter((face) => !isUntouched(scratch, face))) {
    const first = kernel.faces.first(face);
    const outline = [first, kernel.next(first), kernel.previous(first)].map((corner): PatchCorner => {
      const { vertex, uv } = kernel.corner(corner);
      const point = known[vertex] ??= pointOf(vertex);
      return uv ? { point, uv } : point;
    });
    faces.push({ outline, source: store.faces.name(scratch.sources[face]), relation });
  }
  return { points, faces };
}
