/**
 * Turns any polygons into a valid mesh:
 *
 * 1. Weld vertices that are at the same place, or only those on seams, if asked (`weld.ts`).
 * 2. Cut faces that use a vertex twice into simple faces (`outlines.ts`).
 * 3. Drop duplicate faces and faces without area (`redundant_faces.ts`).
 * 4. Close T-junctions, if asked (`t_junctions.ts`).
 * 5. Flip faces until neighbours agree on their winding (`winding.ts`).
 * 6. Pair the half-edges, and copy vertices where the surface is still not manifold (`pairing.ts`, `fans.ts`).
 * 7. Turn closed shells outward, and cavities inward (`orientation.ts`).
 * 8. Remove the vertices that these steps left without a face.
 */
import type { Polygons } from "../mesh/polygons.ts";
import { boundsOf } from "./bounds.ts";
import { componentsOf } from "./components.ts";
import { EdgeTable } from "./edge_table.ts";
import { firstCorner, withVertices } from "./face_list.ts";
import { separateFans } from "./fans.ts";
import { facesToTurn } from "./orientation.ts";
import { simplifyOutlines } from "./outlines.ts";
import { dropRedundantFaces } from "./redundant_faces.ts";
import { counted, Findings, RepairError, type RepairReport } from "./report.ts";
import { closeTJunctions } from "./t_junctions.ts";
import { validatePolygons } from "./validate.ts";
import { closeSeams, weld } from "./weld.ts";
import { facesAgainstNeighbors, withFlipped } from "./winding.ts";

export { RepairError, type RepairReport };

/** How polygons become a valid mesh. */
export interface RepairOptions {
  /**
   * Merges vertices by position. On by default for STL and glTF files, and when `tolerance` or
   * `closeTJunctions` is given.
   */
  weld?: boolean;
  /**
   * How near counts as the same place, as a share of the diagonal of the model's bounding box. Without it,
   * equal positions are merged, and boundary vertices within one millionth.
   */
  tolerance?: number;
  /**
   * Without welding, still merges boundary vertices that have the same position and colour. On by default for PLY
   * and OFF files with UVs or normals on their vertices, unless `weld` is false.
   */
  closeSeams?: boolean;
  /** Leaves a closed surface facing inward if most of its faces do, as those of a room or a sky box are meant to. */
  keepInsideOut?: boolean;
  /** Splits a boundary edge wherever another boundary edge that lies along it ends. */
  closeTJunctions?: boolean;
  /** Separates parts that touch at a vertex, and also returns each part by itself, as `components`. */
  splitComponents?: boolean;
  /** Leaves out vertices that no face uses. By default they are kept as isolated vertices. */
  dropUnusedVertices?: boolean;
  /** Refuses polygons that need repair. Welding, and whatever the other options ask for, is still done. */
  strict?: boolean;
}

/** Valid polygons, and how they came about. */
export interface RepairResult {
  /** Polygons that satisfy every invariant of a mesh. They share the arrays that needed no change. */
  polygons: Polygons;
  /** What was done, in numbers. */
  report: RepairReport;
  /** What was done, in sentences for the user. */
  warnings: string[];
  /** With `splitComponents`: each set of faces joined by edges. */
  components?: Polygons[];
}

/** Above the rounding of the float32 numbers and seven-digit decimals that soups are stored in. */
const DEFAULT_TOLERANCE = 1e-6;
/** Below this, a tolerance is lost in the rounding of float64. */
const MIN_TOLERANCE = 1e-14;

/**
 * Turns any polygons into ones that a mesh can hold, keeping every face that has an area. The input is not
 * changed. Throws a {@linkcode RepairError} for arrays that describe no polygons, and under `strict`.
 */
export function repairPolygons(input: Polygons, options: RepairOptions = {}): RepairResult {
  validatePolygons(input);
  const { tolerance = DEFAULT_TOLERANCE } = options;
  if (!(tolerance >= 0 && tolerance < 1)) {
    throw new RangeError(`The tolerance is a share of the model's size, from 0 up to 1, not ${tolerance}.`);
  }
  const findings = new Findings();
  let polygons = input;
  if (options.weld ?? (options.tolerance !== undefined || options.closeTJunctions)) {
    const reach = tolerance < MIN_TOLERANCE ? 0 : tolerance * boundsOf(input.positions).size;
    polygons = weld(polygons, reach, options.tolerance === undefined, findings);
  } else if (options.closeSeams) polygons = closeSeams(polygons, findings);
  const usedAtFirst = usedVertices(polygons);

  // Each step returns its input when it has nothing to do, so clean polygons need one edge table and no copy.
  let edges = new EdgeTable(simplifyOutlines(polygons, findings));
  const advance = (result: Polygons): void => {
    if (result !== edges.polygons) edges = new EdgeTable(result);
  };
  advance(dropRedundantFaces(edges, findings));
  if (options.closeTJunctions) {
    const reach = Math.max(tolerance, MIN_TOLERANCE) * boundsOf(input.positions).size;
    advance(closeTJunctions(edges, reach, findings));
  }
  const flipped = facesAgainstNeighbors(edges);
  advance(withFlipped(edges.polygons, flipped));
  advance(separateFans(edges, options.splitComponents ?? false, findings));
  const turned = options.keepInsideOut ? undefined : facesToTurn(edges, flipped);
  polygons = withFlipped(edges.polygons, turned);
  (flipped ?? turned)?.forEach((_, face) => {
    // A face that both steps turned over is as it came.
    const count = (flipped?.[face] ?? 0) ^ (turned?.[face] ?? 0);
    findings.note("flippedFaces", polygons, polygons.corners[firstCorner(polygons, face)], count);
  });

  const faults = findings.faults();
  if (options.strict && faults.length > 0) {
    const advice = "Turn the strict option off to have it repaired.";
    throw new RepairError(
      "needs-repair",
      `The model is not a clean manifold: it has ${faults.join(", ")}. ${advice}`,
    );
  }
  const { report } = findings, warnings = findings.warnings();
  if (usedAtFirst.includes(0)) {
    report.unusedVertices = usedAtFirst.length - usedAtFirst.reduce((sum, used) => sum + used, 0);
  }
  if (report.unusedVertices > 0) {
    const what = counted(report.unusedVertices, "vertex", "vertices");
    warnings.push(`${options.dropUnusedVertices ? "Dropped" : "Kept"} ${what} that no face uses.`);
  }
  if (polygons !== input || options.dropUnusedVertices) {
    polygons = withoutUnused(polygons, (vertex) => !options.dropUnusedVertices && !usedAtFirst[vertex]);
  }
  return { polygons, report, warnings, ...options.splitComponents && { components: componentsOf(polygons) } };
}

function usedVertices({ positions, corners }: Polygons): Uint8Array {
  const used = new Uint8Array(positions.length / 3);
  for (let corner = 0; corner < corners.length; corner++) used[corners[corner]] = 1;
  return used;
}

/** Removes the vertices that no face uses, such as those of dropped faces, unless `stays` says otherwise. */
function withoutUnused(polygons: Polygons, stays: (vertex: number) => boolean): Polygons {
  const used = usedVertices(polygons);
  if (!used.includes(0)) return polygons;
  const kept: number[] = [];
  const renumbered = new Uint32Array(used.length);
  used.forEach((isUsed, vertex) => {
    if (isUsed || stays(vertex)) renumbered[vertex] = kept.push(vertex) - 1;
  });
  if (kept.length === used.length) return polygons;
  return withVertices(polygons, kept, polygons.corners.map((vertex) => renumbered[vertex]));
}
