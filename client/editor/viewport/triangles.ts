import { Vector3 } from "three";
import { type FaceId, geometry, type Mesh } from "../../../core/mod.ts";
import type { Triangle } from "./chunk.ts";

/** The triangles that draw a face, wound as the face is. Concave outlines and holes are respected. */
export function trianglesOf(mesh: Mesh, face: FaceId): Triangle[] {
  const loops = [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)];
  const places = loops.map((loop) => loop.map((id) => mesh.position(id)));
  if (loops.length === 1 && loops[0].length === 3) {
    return [{ ids: loops[0], points: places[0], sides: 0b111 }];
  }

  const ids = loops.flat();
  const points = places.flat();
  const next: number[] = [];
  for (const { length } of loops) {
    const start = next.length;
    for (let corner = 1; corner <= length; corner++) next.push(start + corner % length);
  }
  const isEdge = (a: number, b: number): boolean => next[a] === b || next[b] === a;
  const indices = geometry.triangulate(places);
  return Array.from({ length: indices.length / 3 }, (_, triangle) => {
    const [a, b, c] = indices.slice(3 * triangle, 3 * triangle + 3);
    return {
      ids: [ids[a], ids[b], ids[c]],
      points: [points[a], points[b], points[c]],
      sides: (isEdge(a, b) ? 1 : 0) | (isEdge(b, c) ? 2 : 0) | (isEdge(c, a) ? 4 : 0),
    };
  });
}

const first = new Vector3();
const second = new Vector3();
const third = new Vector3();
const sum = new Vector3();

/** The unit normal of a face's triangles, then the square root of their area. */
export function facingOf(triangles: Triangle[]): number[] {
  sum.setScalar(0);
  for (const { points: [a, b, c] } of triangles) {
    first.fromArray(a);
    sum.add(second.fromArray(b).sub(first).cross(third.fromArray(c).sub(first)));
  }
  const size = Math.sqrt(sum.length() / 2);
  const { x, y, z } = sum.normalize();
  return [x, y, z, size];
}
