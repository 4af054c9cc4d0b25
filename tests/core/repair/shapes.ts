import type { Vec3 } from "../../../core/geometry/vector.ts";
import { type Polygons, polygonsFromLists } from "../../../core/mesh/polygons.ts";

export const CUBE_POSITIONS: Vec3[] = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [i & 1, i >> 1 & 1, i >> 2]);
/** Facing -Z, +Z, -Y, +Y, -X and +X. */
export const CUBE_FACES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [
  1,
  3,
  7,
  5,
]];

export function cube(): Polygons {
  return polygonsFromLists({ positions: CUBE_POSITIONS, faces: CUBE_FACES });
}

/** The six faces of the unit cube at a cell, as points. */
export function cubeAt([x, y, z]: readonly number[]): Vec3[][] {
  return CUBE_FACES.map((face) =>
    face.map((i) => CUBE_POSITIONS[i]).map((p): Vec3 => [p[0] + x, p[1] + y, p[2] + z])
  );
}

/** Faces that share no vertex. */
export function soupOf(faces: Vec3[][]): Polygons {
  let vertex = 0;
  return polygonsFromLists({ positions: faces.flat(), faces: faces.map((face) => face.map(() => vertex++)) });
}

export function flat(...coordinates: number[]): Vec3[] {
  return coordinates.flatMap((x, i): Vec3[] => i % 2 === 0 ? [[x, coordinates[i + 1], 0]] : []);
}
