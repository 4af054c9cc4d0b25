/**
 * Tells whether a model is another one turned. A turn changes the covariance matrix of the vertices, but not that
 * matrix's invariants. Places in a turned copy cannot be found by position, and guessing would find wrong ones.
 */
import { cross, dot, type Vec3 } from "../../geometry/vector.ts";
import { mappingBetween, type MeshSummary } from "./mesh_summary.ts";

/** Invariants this close belong to the same vertices, and those within `ALIKE` to one shape, meshed differently. */
const EQUAL = 1e-5;
const ALIKE = 0.003;
/** Entries of the matrices, or sides of the boxes, that differ by more than this share show a turn. */
const SLIGHT_TURN = 0.002;
const CLEAR_TURN = 0.05;

/** The covariance matrix, and the sides of the box, both scaled so that the matrix has a trace of 1. */
function spreadOf({ min, max, moments }: MeshSummary): { rows: Vec3[]; sides: number[] } {
  const half = [0, 1, 2].map((axis) => max[axis] / 2 - min[axis] / 2);
  const products = [[7, 3, 5], [3, 8, 4], [5, 4, 9]];
  const rows = products.map((row, i) =>
    row.map((moment, k) => (moments[moment] - moments[i] * moments[k]) * half[i] * half[k])
  );
  const trace = rows[0][0] + rows[1][1] + rows[2][2];
  return {
    rows: rows.map((row) => row.map((entry) => entry / trace) as Vec3),
    sides: half.map((side) => side / Math.sqrt(trace)),
  };
}

function invariantsOf([a, b, c]: readonly Vec3[]): number[] {
  return [dot(a, a) + dot(b, b) + dot(c, c), 4 * dot(a, cross(b, c))];
}

function gapBetween(left: readonly number[], right: readonly number[]): number {
  return Math.max(...left.map((value, i) => Math.abs(Math.abs(value) - Math.abs(right[i]))));
}

export function isTurnedCopy(before: MeshSummary, after: MeshSummary): boolean {
  const [old, now] = [before, after].map(spreadOf);
  const likeness = gapBetween(invariantsOf(old.rows), invariantsOf(now.rows));
  const turn = gapBetween(old.rows.flat(), now.rows.flat());
  if (before.count !== after.count || likeness > EQUAL) return likeness <= ALIKE && turn > CLEAR_TURN;
  // The matrix of a round or a cubic model is the same at any angle, but its box or its higher moments are not.
  return turn > SLIGHT_TURN || gapBetween(old.sides, now.sides) > SLIGHT_TURN ||
    (!mappingBetween(before, after)?.certain && gapBetween(before.moments, after.moments) > SLIGHT_TURN);
}
