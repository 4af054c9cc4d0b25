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

/** The shells in the order of their first faces, and the index of each face's shell. */
export function shellsOf({ polygons, around, faceOf }: EdgeTable): { shells: Shell[]; shellOf: Int32Array } {
  const { positions, corners, loopStarts, faceStarts } = polygons;
  const shellOf = new Int32Array(faceCountOf(polygons)).fill(-1);
  const pending = new Uint32Array(shellOf.length);
  const shells: Shell[] = [];
  for (let firstFace = 0; firstFace < shellOf.length; firstFace++) {
    if (shellOf[firstFace] >= 0) continue;
    // Tetrahedra are measured from a point of the shell, which keeps the digits of one far from the origin.
    const apex = 3 * corners[loopStarts[faceStarts[firstFace]]];
    const x = positions[apex];
    const y = positions[apex + 1];
    const z = positions[apex + 2];
    let isClosed = true;
    let volume = 0;
    shellOf[firstFace] = shells.length;
    pending[0] = firstFace;
    for (let count = 1; count > 0;) {
      const face = pending[--count];
      for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
        const start = loopStarts[loop];
        const end = loopStarts[loop + 1];
        for (let corner = start; corner < end; corner++) {
          const other = around[corner];
          if (other === corner) isClosed = false;
          else if (shellOf[faceOf[other]] < 0) {
            shellOf[faceOf[other]] = shells.length;
            pending[count++] = faceOf[other];
          }
        }
        const a = 3 * corners[start];
        for (let corner = start + 2; corner < end; corner++) {
          const b = 3 * corners[corner - 1];
          const c = 3 * corners[corner];
          const bx = positions[b] - x;
          const by = positions[b + 1] - y;
          const bz = positions[b + 2] - z;
          const cx = positions[c] - x;
          const cy = positions[c + 1] - y;
          const cz = positions[c + 2] - z;
          volume += (positions[a] - x) * (by * cz - bz * cy) + (positions[a + 1] - y) * (bz * cx - bx * cz) +
            (positions[a + 2] - z) * (bx * cy - by * cx);
        }
      }
    }
    shells.push({ firstFace, isClosed, volume: volume / 6 });
  }
  return { shells, shellOf };
}
