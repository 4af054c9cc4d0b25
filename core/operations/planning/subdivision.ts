/**
 * One step of subdivision as a patch, flat or by Catmull-Clark.
 *
 * 1. Part each face that has holes, or bends round its own middle, into convex cells. Any other face is one cell.
 * 2. Put a point on each edge and in each cell, and draw a quad for each corner.
 * 3. If it is smooth, move the edge points and the old vertices. Sharp edges and the boundary follow the rules for a curve.
 *    Whatever touches a face that is not subdivided stays.
 */
import type { Vec3 } from "../../geometry/vector.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { Edge, FaceId, VertexId } from "../../mesh/ids.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { blend } from "../../replay/regions/linear_fit.ts";
import { edgeKey } from "../../select/fans.ts";
import { convexPieces, isStarShaped } from "./convex_pieces.ts";
import { type Draft, meanOf, positionsOf } from "./drawing_tool.ts";

export interface Smoothing {
  isSharp(edge: Edge): boolean;
  /** Whether a vertex that has a single face stays. */
  keepCorners: boolean;
}

interface Cell {
  face: FaceId;
  outline: VertexId[];
  middle: Vec3;
}

interface CellEdge {
  ends: Edge;
  cells: Cell[];
  /** Whether it is an edge of the mesh, and not one between two cells of a face. */
  isOld: boolean;
  isCrease: boolean;
}

export function drawSubdivision(draft: Draft, faces: readonly FaceId[], smoothing?: Smoothing): void {
  const { mesh, patch } = draft;
  const cells = faces.flatMap((face) =>
    (isStarShaped(mesh, face) ? [mesh.verticesOfFace(face)] : convexPieces(mesh, face))
      .map((outline): Cell => ({ face, outline, middle: meanOf(positionsOf(mesh, outline)) }))
  );
  const sides = cells.flatMap((cell) => pairsOf(cell.outline).map((ends) => ({ ends, cell })));
  const edges = [...groupBy(sides, ({ ends }) => edgeKey(ends)).values()].map((both): CellEdge => {
    const [{ ends, cell }, other] = both;
    const isOld = cell.face !== other?.cell.face;
    const isCrease = !other || isOld && Boolean(smoothing?.isSharp(ends));
    return { ends, cells: both.map(({ cell }) => cell), isOld, isCrease };
  });
  const halves = new Map(edges.map(({ ends, cells, isOld, isCrease }) => {
    const position = smoothing && !isCrease
      ? meanOf([...positionsOf(mesh, ends), ...cells.map(({ middle }) => middle)])
      : undefined;
    const place = isOld ? { edge: ends, t: 0.5 } : { weights: ends.map((end) => [end, 0.5] as const) };
    return [edgeKey(ends), patch.addPoint({ ...place, position })];
  }));
  for (const { face, outline } of cells) {
    const mids = pairsOf(outline).map((edge) => halves.get(edgeKey(edge))!);
    const tips = outline.map((corner, i) => [mids.at(i - 1)!, corner, mids[i]]);
    if (!smoothing && outline.length === 3) {
      patch.splitFace(face, [...tips, mids]);
    } else {
      const middle = patch.addPoint({ weights: outline.map((corner) => [corner, 1 / outline.length]) });
      patch.splitFace(face, tips.map((tip) => [...tip, middle]));
    }
  }
  if (smoothing) moveOldVertices(draft, new Set(faces), edges, smoothing);
}

function moveOldVertices(
  { mesh, patch }: Draft,
  faces: ReadonlySet<FaceId>,
  edges: readonly CellEdge[],
  { keepCorners }: Smoothing,
): void {
  const spokes = edges.flatMap((edge) =>
    edge.ends.map((vertex, i) => ({ vertex, far: edge.ends[1 - i], edge }))
  );
  for (const [vertex, around] of groupBy(spokes, ({ vertex }) => vertex)) {
    const own = mesh.facesOfVertex(vertex);
    const creases = around.filter(({ edge }) => edge.isCrease);
    if (creases.length > 2 || own.some((face) => !faces.has(face)) || keepCorners && own.length === 1) {
      continue;
    }
    const meanOfEnds = (some: typeof around): Vec3 => meanOf(some.map(({ far }) => mesh.position(far)));
    const position = mesh.position(vertex);
    if (creases.length === 2) {
      patch.moveVertex(vertex, blend<Vec3>([position, meanOfEnds(creases)], [0.75, 0.25])!);
    } else {
      const n = around.length;
      const middles = meanOf(around.flatMap(({ edge }) => edge.cells.map(({ middle }) => middle)));
      patch.moveVertex(
        vertex,
        blend<Vec3>([position, meanOfEnds(around), middles], [(n - 2) / n, 1 / n, 1 / n])!,
      );
    }
  }
}
