/** Parts a face into pieces that can each be filled from their middle. */
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { cross, dot, normalize, subtract, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId, VertexId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { loopsOfFace, meanOf, positionsOf } from "./drawing_tool.ts";

/** Whether a face has no hole, and all its edges can be seen from a point: by default the mean of its corners. */
export function isStarShaped(mesh: Mesh, face: FaceId, from?: Vec3): boolean {
  if (mesh.holesOfFace(face).length > 0) return false;
  const outline = positionsOf(mesh, mesh.verticesOfFace(face));
  if (outline.length === 3) return true;
  const middle = from ?? meanOf(outline);
  const normal = mesh.normal(face);
  const slack = 1e-9 * mesh.area(face);
  return pairsOf(outline).every(([a, b]) =>
    dot(cross(subtract(a, middle), subtract(b, middle)), normal) >= -slack
  );
}

/** Convex outlines that cover a face: its triangles, joined wherever the join is convex (Hertel and Mehlhorn). */
export function convexPieces(mesh: Mesh, face: FaceId): VertexId[][] {
  const loops = loopsOfFace(mesh, face);
  const vertices = loops.flat();
  const corners = triangulateLoops(loops.map((loop) => positionsOf(mesh, loop))).map((i) => vertices[i]);
  const normal = mesh.normal(face);
  const isConvex = (...corner: VertexId[]): boolean => {
    const [a, b, c] = positionsOf(mesh, corner);
    return dot(cross(normalize(subtract(b, a)), normalize(subtract(c, b))), normal) > 1e-6;
  };
  const pieces = new Map<string, VertexId[]>();
  const put = (piece: VertexId[]): void => pairsOf(piece).forEach((edge) => pieces.set(edge.join(), piece));
  for (let i = 0; i < corners.length; i += 3) put(corners.slice(i, i + 3));
  const startingAt = (piece: VertexId[], vertex: VertexId): VertexId[] => {
    const at = piece.indexOf(vertex);
    return [...piece.slice(at), ...piece.slice(0, at)];
  };
  for (const [a, b] of [...pieces.values()].flatMap(pairsOf)) {
    if (!pieces.has(`${a},${b}`) || !pieces.has(`${b},${a}`)) continue;
    const left = startingAt(pieces.get(`${a},${b}`)!, b);
    const right = startingAt(pieces.get(`${b},${a}`)!, a);
    if (!isConvex(left.at(-2)!, a, right[1]) || !isConvex(right.at(-2)!, b, left[1])) continue;
    pieces.delete(`${a},${b}`);
    pieces.delete(`${b},${a}`);
    put([...left, ...right.slice(1, -1)]);
  }
  return [...new Set(pieces.values())];
}
