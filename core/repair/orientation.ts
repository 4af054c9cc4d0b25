/**
 * Turns closed shells so that solids face outward and their cavities inward:
 *
 * 1. Find the shells, which are the sets of faces joined by edges, and the signed volume of each closed one.
 * 2. From the largest down, cast rays through the larger shells to learn whether a shell lies within a solid.
 * 3. A shell in the open faces outward. One within a solid is a cavity or a second solid, such as an eye in a
 *    head, and only its winding tells which. So it stays as it is unless its winding, or that of the solid, was
 *    found to be wrong. Then it is a cavity, if both are in one group.
 */
import Flatbush from "flatbush";
import { areaVector } from "../geometry/plane.ts";
import { dot, subtract, type Vec3 } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import type { EdgeTable } from "./edge_table.ts";
import { faceCountOf, firstCorner, loopsOf, pointsOf, positionOf } from "./face_list.ts";
import { type Shell, shellsOf } from "./shells.ts";

/** A shell with less volume than this, as a share of its diagonal cubed, is a sheet with two sides. */
const FLAT = 1e-12;
/** Rays may test this many corners, and as many again for each corner. Shells that are left stay as they are. */
const BASE_WORK = 2e7;
const WORK_PER_CORNER = 20;

/** A shell with its place in space. */
interface PlacedShell extends Shell {
  /** The vertices with the least x, y and z, then those with the greatest. */
  extremes: Vec3[];
  diagonal: number;
  /** Whether its own faces disagreed on their winding. */
  wasMixed: boolean;
  /** How many more of its faces were flipped to agree with their neighbours than were not. */
  flippedLead: number;
  turns: boolean;
}

function placed(
  polygons: Polygons,
  shells: Shell[],
  shellOf: Int32Array,
  flipped: Uint8Array | undefined,
): PlacedShell[] {
  const result = shells.map((shell): PlacedShell => {
    const start = positionOf(polygons, polygons.corners[firstCorner(polygons, shell.firstFace)]);
    const extremes = Array<Vec3>(6).fill(start);
    return { ...shell, extremes, diagonal: 0, wasMixed: false, flippedLead: 0, turns: false };
  });
  shellOf.forEach((index, face) => {
    const shell = result[index];
    shell.wasMixed ||= flipped?.[face] === 1;
    shell.flippedLead += flipped?.[face] ? 1 : -1;
    for (let corner = firstCorner(polygons, face); corner < firstCorner(polygons, face + 1); corner++) {
      const point = positionOf(polygons, polygons.corners[corner]);
      for (let axis = 0; axis < 3; axis++) {
        if (point[axis] < shell.extremes[axis][axis]) shell.extremes[axis] = point;
        if (point[axis] > shell.extremes[axis + 3][axis]) shell.extremes[axis + 3] = point;
      }
    }
  });
  for (const shell of result) {
    const { extremes } = shell;
    shell.diagonal = Math.hypot(...[0, 1, 2].map((axis) => extremes[axis + 3][axis] - extremes[axis][axis]));
  }
  return result;
}

function boxEncloses(outer: PlacedShell, inner: PlacedShell): boolean {
  return outer.diagonal > inner.diagonal &&
    [0, 1, 2].every((axis) =>
      outer.extremes[axis][axis] <= inner.extremes[axis][axis] &&
      outer.extremes[axis + 3][axis] >= inner.extremes[axis + 3][axis]
    );
}

/** Casts rays along z, through an index of the faces as seen from above. */
class RayCaster {
  readonly #edges: EdgeTable;
  readonly #shellOfFace: (face: number) => PlacedShell;
  readonly #index: Flatbush;
  workLeft: number;

  constructor(edges: EdgeTable, shellOfFace: (face: number) => PlacedShell) {
    const { polygons, polygons: { positions, corners } } = edges;
    this.#edges = edges;
    this.#shellOfFace = shellOfFace;
    this.workLeft = BASE_WORK + WORK_PER_CORNER * corners.length;
    this.#index = new Flatbush(faceCountOf(polygons));
    for (let face = 0; face < faceCountOf(polygons); face++) {
      const box: [number, number, number, number] = [Infinity, Infinity, -Infinity, -Infinity];
      for (let corner = firstCorner(polygons, face); corner < firstCorner(polygons, face + 1); corner++) {
        for (let axis = 0; axis < 2; axis++) {
          box[axis] = Math.min(box[axis], positions[3 * corners[corner] + axis]);
          box[axis + 2] = Math.max(box[axis + 2], positions[3 * corners[corner] + axis]);
        }
      }
      this.#index.add(...box);
    }
    this.#index.finish();
  }

  /** Seen from above: 1 if the face covers the point with its front, -1 with its back, and 0 if it misses it. */
  #covering(face: number, [x, y]: Vec3): number {
    const { next, polygons, polygons: { positions, corners } } = this.#edges;
    let winding = 0;
    for (let corner = firstCorner(polygons, face); corner < firstCorner(polygons, face + 1); corner++) {
      const from = 3 * corners[corner];
      const to = 3 * corners[next[corner]];
      this.workLeft--;
      if ((positions[from + 1] <= y) === (positions[to + 1] <= y)) continue;
      // Both faces of an edge get exactly opposite values, so a ray never slips between them.
      const side = (positions[from] - x) * (positions[to + 1] - y) -
        (positions[to] - x) * (positions[from + 1] - y);
      const direction = positions[to + 1] > y ? 1 : -1;
      if (side * direction > 0) winding += direction;
    }
    return winding;
  }

  /** The smallest shell around a point of `shell`, if the larger shells make a solid there. */
  #solidAt(point: Vec3, shell: PlacedShell): PlacedShell | undefined {
    const { polygons } = this.#edges;
    let above = 0;
    let below = 0;
    let nearest: PlacedShell | undefined;
    for (const face of this.#index.search(point[0], point[1], point[0], point[1])) {
      const other = this.#shellOfFace(face);
      this.workLeft--;
      const covering = boxEncloses(other, shell) ? this.#covering(face, point) : 0;
      if (covering === 0) continue;
      const outline = pointsOf(polygons, loopsOf(polygons, face)[0]);
      const crossing = other.turns ? -covering : covering;
      if (dot(areaVector(outline), subtract(outline[0], point)) * covering > 0) above += crossing;
      else below -= crossing;
      if (!nearest || other.diagonal < nearest.diagonal) nearest = other;
    }
    // One of the two rays may leave through a hole in the solid's surface.
    return Math.max(above, below) > 0 ? nearest : undefined;
  }

  /** The shell of the solid that holds all the extreme points of `shell`. */
  solidAround(shell: PlacedShell): PlacedShell | undefined {
    const { extremes } = shell;
    let solid: PlacedShell | undefined;
    for (const extreme of extremes) {
      // A cavity may touch the solid's surface, so each point is moved a little towards the middle.
      const point = extreme.map((value, axis) =>
        value + 1e-4 * ((extremes[axis][axis] + extremes[axis + 3][axis]) / 2 - value)
      );
      solid = this.#solidAt(point as Vec3, shell);
      if (!solid) break;
    }
    return solid;
  }
}

/**
 * 1 for each face of a manifold mesh that must be turned over, or `undefined` if none must. `flipped` marks the
 * faces that were already flipped to agree with their neighbours.
 */
export function facesToTurn(edges: EdgeTable, flipped: Uint8Array | undefined): Uint8Array | undefined {
  const { polygons } = edges;
  const { shells: found, shellOf } = shellsOf(edges);
  if (!flipped && !found.some(({ isClosed, volume }) => isClosed && volume < 0)) return undefined;

  const shells = placed(polygons, found, shellOf, flipped);
  const groupOf = (shell: Shell): number | undefined => polygons.groups?.ofFace[shell.firstFace];
  const rays = shells.length > 1 ? new RayCaster(edges, (face) => shells[shellOf[face]]) : undefined;
  for (const shell of shells.toSorted((a, b) => b.diagonal - a.diagonal)) {
    if (!shell.isClosed || !(Math.abs(shell.volume) > FLAT * shell.diagonal ** 3)) continue;
    if (rays && rays.workLeft < 0) break;
    const solid = rays?.solidAround(shell);
    const solidWasInsideOut = solid !== undefined && solid.turns !== solid.flippedLead > 0;
    if (!solid) shell.turns = shell.volume < 0;
    else if (groupOf(solid) !== groupOf(shell)) shell.turns = solidWasInsideOut;
    else if (solidWasInsideOut || shell.wasMixed) shell.turns = shell.volume > 0;
  }
  if (!shells.some(({ turns }) => turns)) return undefined;
  return Uint8Array.from(shellOf, (shell) => Number(shells[shell].turns));
}
