/**
 * Turns a boolean into a patch.
 *
 * 1. manifold-3d works on the operands' triangles in float32, and says which triangle each of its own is a part of.
 * 2. A face whose triangles all came back unchanged stays out of the patch, with its id and its float64 corners.
 * 3. Each new vertex moves onto the float64 planes of the triangles around it. Where flush faces make the two ends of
 *    an edge meet, they are welded.
 * 4. The triangles of each other face are joined into polygons.
 * 5. The vertices that only mark where a cut crossed a diagonal of the triangulation are dropped.
 */
import { isPlanar } from "../../geometry/plane.ts";
import { nearestOnSegment } from "../../geometry/triangle_tree.ts";
import { distance, lerp, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Edge, FaceId } from "../../mesh/ids.ts";
import { pointLoops } from "../../mesh/measures.ts";
import { Refusal } from "../../mesh/refusal.ts";
import { vertexLoops } from "../../mesh/traversal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import type { Patch, PatchFace, PatchPoint, PatchVertex } from "../patch.ts";
import { exactPosition, patchPointOf, pointsOffChains } from "./exact_points.ts";
import type { Operands, OperandShell } from "./operands.ts";
import { halfEdgeKey, joinTriangles } from "./polygons.ts";
import { type BooleanKind, type RoundedResult, runBoolean } from "./run_boolean.ts";

/** Float64 points count as one within this share of the float32 tolerance. */
const EXACT = 1e-5;

/** A triangle or polygon of the result, with a triangle of the operands that it comes from. */
interface Piece {
  source: number;
  loops: number[][];
}

interface NewVertex {
  position: Vec3;
  /** The operands' triangles around it, the first operand's first. */
  sources: number[];
}

function append<Item>(lists: Map<number, Item[]>, key: number, item: Item): void {
  if (lists.has(key)) lists.get(key)!.push(item);
  else lists.set(key, [item]);
}

/** Solids that touch can leave two vertices of the result at an old one. Only the first is that vertex. */
function keepFirstOriginals({ originals }: RoundedResult, operands: Operands): void {
  const isTaken = new Uint8Array(operands.slots.length);
  originals.forEach((old, vertex) => {
    if (old === NONE || isTaken[old] || operands.slots[old] === NONE) originals[vertex] = NONE;
    else isTaken[old] = 1;
  });
}

/** The faces of the operands that the result does not hold as they were. */
function changedFaces({ corners, sources, originals }: RoundedResult, operands: Operands): Set<number> {
  const isIntact = new Uint8Array(operands.faces.length);
  const changed = new Set<number>();
  sources.forEach((source, triangle) => {
    let isSame = false;
    for (let turn = 0; turn < 3 && !isSame; turn++) {
      isSame = true;
      for (let i = 0; i < 3; i++) {
        isSame &&= originals[corners[triangle * 3 + (i + turn) % 3]] === operands.corners[source * 3 + i];
      }
    }
    if (isSame) isIntact[source] = 1;
    else changed.add(operands.faces[source]);
  });
  operands.faces.forEach((face, triangle) => isIntact[triangle] || changed.add(face));
  return changed;
}

/** Collapses each edge between triangles whose ends are in one place, where the surface stays a manifold. */
function weld(
  triangles: Piece[],
  mayGo: (vertex: number) => boolean,
  coincide: (a: number, b: number) => boolean,
): Piece[] {
  const around = new Map<number, Piece[]>();
  for (const triangle of triangles) for (const vertex of triangle.loops[0]) append(around, vertex, triangle);
  const gone = new Set<Piece>();
  const trianglesAt = (vertex: number): Piece[] =>
    around.get(vertex)!.filter((triangle) => !gone.has(triangle));
  const ringOf = (vertex: number): Set<number> =>
    new Set(trianglesAt(vertex).flatMap(({ loops }) => loops[0]));
  for (let count = -1; count < gone.size;) {
    count = gone.size;
    for (const triangle of triangles) {
      for (const [absorbed, survivor] of pairsOf(triangle.loops[0])) {
        if (gone.has(triangle) || !mayGo(absorbed) || !coincide(absorbed, survivor)) continue;
        const ring = ringOf(survivor);
        const own = ringOf(absorbed);
        if ([...own].filter((vertex) => ring.has(vertex)).length !== 4 || own.size + ring.size === 8) {
          continue;
        }
        for (const other of trianglesAt(absorbed)) {
          const [corners] = other.loops;
          if (corners.includes(survivor)) gone.add(other);
          corners[corners.indexOf(absorbed)] = survivor;
          append(around, survivor, other);
        }
      }
    }
  }
  return triangles.filter((triangle) => !gone.has(triangle));
}

/** Takes out each vertex that lies on a straight edge between just two polygons. */
function dropStraightCorners(
  polygons: Piece[],
  isStraight: (before: number, at: number, after: number) => boolean,
): void {
  const loopsAt = new Map<number, number[][]>();
  const edges = new Set<number>();
  for (const loop of polygons.flatMap(({ loops }) => loops)) {
    for (const [from, to] of pairsOf(loop)) {
      append(loopsAt, from, loop);
      edges.add(halfEdgeKey(from, to)).add(halfEdgeKey(to, from));
    }
  }
  for (const [vertex, loops] of loopsAt) {
    if (loops.length !== 2 || loops.some(({ length }) => length <= 3)) continue;
    const at = loops[0].indexOf(vertex);
    const before = loops[0].at(at - 1)!;
    const after = loops[0][(at + 1) % loops[0].length];
    if (edges.has(halfEdgeKey(before, after)) || !isStraight(before, vertex, after)) continue;
    for (const loop of loops) loop.splice(loop.indexOf(vertex), 1);
    edges.add(halfEdgeKey(before, after)).add(halfEdgeKey(after, before));
  }
}

/** `cutterSource` is the face whose attributes a cutter's faces get. */
export function booleanPatch(
  operands: Operands,
  kind: BooleanKind,
  sides: OperandShell[][],
  cutterSource?: FaceId,
): Omit<Patch, "op"> {
  const { store } = operands;
  const bodies = operands.bodiesOf(sides);
  const result = runBoolean(operands, kind, bodies);
  if (result.sources.length === 0) throw new Refusal("outside", "nothing would be left of the solid");
  keepFirstOriginals(result, operands);
  const { corners, originals, tolerance } = result;
  const slack = EXACT * tolerance;
  const changed = changedFaces(result, operands);

  const triangles: Piece[] = [];
  const sourcesAt = new Map<number, number[]>();
  result.sources.forEach((source, i) => {
    if (!changed.has(operands.faces[source])) return;
    const loop = [corners[i * 3], corners[i * 3 + 1], corners[i * 3 + 2]];
    triangles.push({ source, loops: [loop] });
    for (const vertex of loop) if (originals[vertex] === NONE) append(sourcesAt, vertex, source);
  });
  const added = new Map<number, NewVertex>();
  for (const [vertex, around] of sourcesAt) {
    const sources = [...new Set(around)].sort((a, b) => a - b);
    added.set(vertex, {
      sources,
      position: exactPosition(operands, result.position(vertex), sources, tolerance),
    });
  }
  const positionOf = (vertex: number): Vec3 =>
    added.get(vertex)?.position ?? operands.position(originals[vertex]);
  const isNew = (vertex: number): boolean => added.has(vertex);

  // The pieces of a warped face stay apart by triangle, since a polygon over them would be another surface.
  const isFlat = new Map<number, boolean>();
  const byFace = new Map<number, Piece[]>();
  for (const triangle of weld(triangles, isNew, (a, b) => distance(positionOf(a), positionOf(b)) <= slack)) {
    const face = operands.faces[triangle.source];
    if (!isFlat.has(face)) isFlat.set(face, face < 0 || isPlanar(pointLoops(store, face).flat()));
    append(byFace, isFlat.get(face) ? face * 2 : triangle.source * 2 + 1, triangle);
  }
  const polygons = [...byFace.values()].flatMap((pieces) =>
    joinTriangles(pieces.map(({ loops }) => loops[0]), positionOf).map((loops) => ({
      source: pieces[0].source,
      loops,
    }))
  );
  dropStraightCorners(polygons, (before, at, after) => {
    const [from, point, to] = [before, at, after].map(positionOf);
    return isNew(at) && distance(lerp(from, to, nearestOnSegment(from, to, point)), point) <= slack;
  });

  const used = [...new Set(polygons.flatMap(({ loops }) => loops.flat()))].filter(isNew);
  const indices = new Map(used.map((vertex, i) => [vertex, i]));
  const cornerOf = (vertex: number): PatchVertex =>
    indices.get(vertex) ?? store.vertices.name(operands.slots[originals[vertex]]);
  const pointOf = (vertex: number, mayUseEdge: boolean): PatchPoint =>
    patchPointOf(operands, positionOf(vertex), added.get(vertex)!.sources, slack, mayUseEdge);
  const points = used.map((vertex) => pointOf(vertex, true));
  const outlines = polygons.flatMap(({ loops }) => loops).map((loop) => loop.map(cornerOf));
  const isChanged = (edge: Edge): boolean => {
    const halfEdge = store.findEdge(store.vertices.findName(edge[0]), store.vertices.findName(edge[1]));
    return changed.has(store.face(halfEdge)) && changed.has(store.face(store.twin(halfEdge)));
  };
  for (const i of pointsOffChains(points, outlines, isChanged)) points[i] = pointOf(used[i], false);

  const toolFaces = new Set(bodies[1].flat().flatMap(({ start, end }) => operands.faces.slice(start, end)));
  const piecesOf = new Map<number, Piece[]>();
  for (const polygon of polygons) append(piecesOf, operands.faces[polygon.source], polygon);
  const faces = polygons.map(({ source, loops }): PatchFace => {
    const face = operands.faces[source];
    const [outline, ...holes] = loops.map((loop) => loop.map(cornerOf));
    if (face < 0) return { outline, holes, source: cutterSource, relation: "new" };
    // A face that has only gained holes keeps its id, as it does with a flat cut.
    const isSame = piecesOf.get(face)!.length === 1 && !toolFaces.has(face) && !loops[0].some(isNew);
    return { outline, holes, source: store.faces.name(face), relation: isSame ? "same" : "piece" };
  });
  const remove = store.faces.names([...changed].filter((face) => face >= 0));
  if (remove.length + faces.length === 0) throw new Refusal("nothing-to-do", "the solids do not overlap");
  const toolVertices = new Set(
    [...changed].filter((face) => face >= 0 && toolFaces.has(face)).flatMap((face) =>
      vertexLoops(store, face).flat()
    ),
  );
  return { remove, points, faces, fixed: store.vertices.names([...toolVertices]) };
}
