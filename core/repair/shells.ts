import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf } from "./face_list.ts";

/** A set of faces joined by edges. */
export interface Shell {
  firstFace: number;
  /** Whether it has no boundary. */
  isClosed: boolean;
  /** Positive if it faces outward. It means little unless the shell is closed. */
  volume: number;
}

/** For each face, an earlier face of its shell, or itself if it is the first: a union-find with path halving. */
function linkFaces({ polygons, edgeOf, faceOf }: EdgeTable): Int32Array {
  const earlier = new Int32Array(faceCountOf(polygons));
  for (let face = 0; face < earlier.length; face++) earlier[face] = face;
  for (let half = 0; half < edgeOf.length; half++) {
    if (edgeOf[half] === half) continue;
    let a = faceOf[half];
    let b = faceOf[edgeOf[half]];
    while (earlier[a] !== a) a = earlier[a] = earlier[earlier[a]];
    while (earlier[b] !== b) b = earlier[b] = earlier[earlier[b]];
    earlier[Math.max(a, b)] = Math.min(a, b);
  }
  return earlier;
}

/** Six times the signed volume between a loop and a vertex. */
function coneVolume(
  positions: Float64Array,
  corners: Uint32Array,
  start: number,
  end: number,
  apex: number,
): number {
  const a = 3 * corners[start];
  const x = positions[a];
  const y = positions[a + 1];
  const z = positions[a + 2];
  let volume = 0;
  for (let corner = start + 2; corner < end; corner++) {
    const b = 3 * corners[corner - 1];
    const c = 3 * corners[corner];
    const bx = positions[b] - x;
    const by = positions[b + 1] - y;
    const bz = positions[b + 2] - z;
    const cx = positions[c] - x;
    const cy = positions[c + 1] - y;
    const cz = positions[c + 2] - z;
    volume += (x - positions[3 * apex]) * (by * cz - bz * cy) +
      (y - positions[3 * apex + 1]) * (bz * cx - bx * cz) +
      (z - positions[3 * apex + 2]) * (bx * cy - by * cx);
  }
  return volume;
}

/** The shells in the order of their first faces, and the index of each face's shell. */
export function shellsOf(edges: EdgeTable): { shells: Shell[]; shellOf: Int32Array } {
  const { around, faceOf, polygons: { positions, corners, loopStarts, faceStarts } } = edges;
  const shellOf = linkFaces(edges);
  const shells: Shell[] = [];
  // Volumes are measured from a vertex of the shell, which keeps the digits of one far from the origin.
  const apexes: number[] = [];
  const volumes = new Float64Array(shellOf.length);
  for (let face = 0; face < shellOf.length; face++) {
    if (shellOf[face] === face) {
      shellOf[face] = shells.push({ firstFace: face, isClosed: true, volume: 0 }) - 1;
      apexes.push(corners[loopStarts[faceStarts[face]]]);
    } else shellOf[face] = shellOf[shellOf[face]];
    const shell = shellOf[face];
    for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
      volumes[shell] += coneVolume(positions, corners, loopStarts[loop], loopStarts[loop + 1], apexes[shell]);
    }
  }
  for (let half = 0; half < around.length; half++) {
    if (around[half] === half) shells[shellOf[faceOf[half]]].isClosed = false;
  }
  shells.forEach((shell, i) => shell.volume = volumes[i] / 6);
  return { shells, shellOf };
}
