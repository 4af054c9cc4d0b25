import { boundsOfPoints } from "./box_grid.ts";
import { frameOf, heightAbove, type PlaneFrame, toPlane } from "../../geometry/plane.ts";
import { indexBoxes, type Segment } from "../../geometry/segment.ts";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { dot, length, normalize, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import { vectorArea } from "../../mesh/measures.ts";
import { meanOf, sharedArea } from "../triangles.ts";

/** How a face lies on a footprint. */
export interface Cover {
  /** The area of the footprint that lies under the face. */
  shared: number;
  /** The face's own area. */
  area: number;
  /** The cosine between the two normals. */
  facing: number;
  /** How far the middle of the face is from the footprint's plane. */
  height: number;
}

/** A footprint with more triangles than this gets an index. */
const MAX_FACES_IN_ONE_BOX = 16;

/** Where a face is or was, to measure how far others cover it. */
export class Footprint {
  readonly area: number;
  readonly #plane: PlaneFrame | undefined;
  readonly #near: (triangle: Vec2[]) => Vec2[][];

  constructor(loops: readonly Vec3[][]) {
    const normal = vectorArea(loops);
    this.area = length(normal);
    this.#plane = this.area > 0 && this.area < Infinity
      ? frameOf({ point: meanOf(loops[0]), normal })
      : undefined;
    const triangles = this.#triangles(loops);
    const search = triangles.length > MAX_FACES_IN_ONE_BOX ? indexBoxes(triangles.map(spanOf)) : undefined;
    this.#near = (triangle) => search ? search(spanOf(triangle), 0).map((i) => triangles[i]) : triangles;
  }

  #triangles(loops: readonly Vec3[][]): Vec2[][] {
    const plane = this.#plane, triangles: Vec2[][] = [];
    if (!plane) return triangles;
    const points = loops.flat().map((point) => toPlane(plane, point)), corners = triangulateLoops(loops);
    for (let i = 0; i < corners.length; i += 3) triangles.push(corners.slice(i, i + 3).map((k) => points[k]));
    return triangles;
  }

  coverBy(loops: readonly Vec3[][]): Cover {
    const plane = this.#plane, normal = vectorArea(loops), area = length(normal);
    if (!plane) return { shared: 0, area, facing: 0, height: Infinity };
    const facing = dot(normalize(normal), plane.normal);
    let shared = 0;
    for (const triangle of this.#triangles(loops)) {
      if (facing < 0) triangle.reverse();
      for (const own of this.#near(triangle)) shared += sharedArea(triangle, own);
    }
    return { shared, area, facing, height: Math.abs(heightAbove(plane, meanOf(loops[0]))) };
  }
}

function spanOf(triangle: readonly Vec2[]): Segment {
  const { min, max } = boundsOfPoints(triangle.map(([x, y]) => [x, y, 0]));
  return [[min[0], min[1]], [max[0], max[1]]];
}
