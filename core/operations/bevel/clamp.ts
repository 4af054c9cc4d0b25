/** Finds how wide a bevel can be before a face that it shrinks loses an edge or crosses itself. */
import { isSimple } from "../../geometry/outline_queries.ts";
import { frameOf, toPlane } from "../../geometry/plane.ts";
import { add, dot, length, scale, subtract, type Vec3 } from "../../geometry/vector.ts";
import type { FaceId, VertexId } from "../../mesh/ids.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { loopsOfFace } from "../planning/drawing_tool.ts";
import type { RingPoint } from "./corner.ts";

/** A clamped bevel stops at this share of the width at which something would vanish. */
const CLAMP_SHARE = 0.999;
const BISECTIONS = 30;

/** The offsets of the points that take a vertex's place in a face, in the order of the face's loop. */
function offsetsIn(ring: readonly RingPoint[] | undefined, face: FaceId): Vec3[] {
  if (!ring) return [[0, 0, 0]];
  const own = ring.find(({ faces }) => faces.includes(face));
  if (own) return [own.offset];
  const side = ring.findIndex(({ crosses }) => crosses.face === face);
  return [ring[(side + 1) % ring.length].offset, ring[side].offset];
}

/** `width` if it fits, and otherwise the greatest width that does. */
export function widthThatFits(
  mesh: Mesh,
  rings: ReadonlyMap<VertexId, RingPoint[]>,
  faces: readonly FaceId[],
  width: number,
): number {
  for (const face of faces) {
    for (const edge of mesh.edgesOfFace(face)) {
      const [from, to] = edge.map((end) => offsetsIn(rings.get(end), face));
      const shrinking = dot(subtract(from.at(-1)!, to[0]), mesh.edgeDirection(edge));
      const limit = mesh.edgeLength(edge) / shrinking;
      if (shrinking > 0 && width > limit * (1 - 1e-9)) width = CLAMP_SHARE * limit;
    }
  }
  for (const face of faces) {
    const normal = mesh.normal(face);
    if (length(normal) === 0) continue;
    const frame = frameOf({ point: mesh.centroid(face), normal });
    const loops = loopsOfFace(mesh, face);
    const staysSimple = (width: number): boolean => {
      const [outline, ...holes] = loops.map((loop) =>
        loop.flatMap((vertex) =>
          offsetsIn(width > 0 ? rings.get(vertex) : undefined, face)
            .map((offset) => toPlane(frame, add(mesh.position(vertex), scale(offset, width))))
        )
      );
      return isSimple({ outline, holes });
    };
    if (staysSimple(width) || !staysSimple(0)) continue;
    let fits = 0;
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (fits + width) / 2;
      if (staysSimple(middle)) fits = middle;
      else width = middle;
    }
    width = CLAMP_SHARE * fits;
  }
  return width;
}
