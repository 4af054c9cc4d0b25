/** A bounding volume hierarchy over float64 triangles, for nearest points, rays and overlapping pairs. */
import { add, cross, dot, lerp, type ReadonlyVec3, scale, subtract, type Vec3 } from "./vector.ts";

const LEAF_SIZE = 6;
/** A ray hits a triangle this far outside it, in barycentric terms, so that none slips between two. */
const RAY_SLACK = 1e-12;

/** A point on one of the triangles. */
export interface TriangleHit {
  triangle: number;
  position: Vec3;
  distance: number;
}

export function pointAt(positions: ArrayLike<number>, vertex: number): Vec3 {
  return [positions[vertex * 3], positions[vertex * 3 + 1], positions[vertex * 3 + 2]];
}

/** The share of the way from `a` to `b` at which the segment is nearest to a point. */
export function nearestOnSegment(a: ReadonlyVec3, b: ReadonlyVec3, point: ReadonlyVec3): number {
  const along = subtract(b, a);
  return Math.min(Math.max(dot(subtract(point, a), along) / dot(along, along) || 0, 0), 1);
}

/** The barycentric coordinates of a point dropped onto a triangle's plane. NaN if the triangle has no area. */
export function barycentric([a, b, c]: readonly ReadonlyVec3[], point: ReadonlyVec3): Vec3 {
  const ab = subtract(b, a);
  const ac = subtract(c, a);
  const arm = subtract(point, a);
  const normal = cross(ab, ac);
  const atB = dot(cross(arm, ac), normal) / dot(normal, normal);
  const atC = dot(cross(ab, arm), normal) / dot(normal, normal);
  return [1 - atB - atC, atB, atC];
}

function squaredDistance(a: ReadonlyVec3, b: ReadonlyVec3): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;
}

function nearestOnTriangle(corners: readonly Vec3[], point: ReadonlyVec3): Vec3 {
  const weights = barycentric(corners, point);
  const [a, b, c] = corners;
  if (weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0) {
    return add(a, add(scale(subtract(b, a), weights[1]), scale(subtract(c, a), weights[2])));
  }
  let best = a;
  for (let i = 0; i < 3; i++) {
    if (weights[i] >= 0) continue;
    const from = corners[(i + 1) % 3];
    const to = corners[(i + 2) % 3];
    const onEdge = lerp(from, to, nearestOnSegment(from, to, point));
    if (squaredDistance(onEdge, point) < squaredDistance(best, point)) best = onEdge;
  }
  return best;
}

/** Möller and Trumbore's test, from either side. NaN for a miss. */
function distanceAlongRay([a, b, c]: readonly Vec3[], origin: ReadonlyVec3, direction: ReadonlyVec3): number {
  const ab = subtract(b, a);
  const ac = subtract(c, a);
  const arm = subtract(origin, a);
  const across = cross(direction, ac);
  const upright = cross(arm, ab);
  const determinant = dot(ab, across);
  const u = dot(arm, across) / determinant;
  const v = dot(direction, upright) / determinant;
  return u >= -RAY_SLACK && v >= -RAY_SLACK && u + v <= 1 + RAY_SLACK ? dot(ac, upright) / determinant : NaN;
}

function boxesOverlap(boxes: ArrayLike<number>, one: number, other: number): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (boxes[one * 6 + axis] > boxes[other * 6 + 3 + axis]) return false;
    if (boxes[other * 6 + axis] > boxes[one * 6 + 3 + axis]) return false;
  }
  return true;
}

export class TriangleTree {
  readonly #positions: ArrayLike<number>;
  readonly #corners: ArrayLike<number>;
  /** The triangles, sorted so that each node owns a range. */
  readonly #order: Uint32Array;
  /** Six numbers a box: the least corner, then the greatest. */
  readonly #triangleBoxes: Float64Array;
  readonly #boxes: number[] = [];
  readonly #starts: number[] = [0];
  readonly #ends: number[];
  /** A node's first child, which the second follows; 0 for a leaf. */
  readonly #children: number[] = [];

  /** Takes three numbers a vertex and three vertices a triangle. Neither array may change afterwards. */
  constructor(positions: ArrayLike<number>, corners: ArrayLike<number>) {
    const count = corners.length / 3;
    this.#positions = positions;
    this.#corners = corners;
    this.#order = new Uint32Array(count).map((_, i) => i);
    this.#ends = [count];
    const boxes = this.#triangleBoxes = new Float64Array(count * 6);
    for (let triangle = 0; triangle < count; triangle++) {
      for (let axis = 0; axis < 3; axis++) {
        const a = positions[corners[triangle * 3] * 3 + axis];
        const b = positions[corners[triangle * 3 + 1] * 3 + axis];
        const c = positions[corners[triangle * 3 + 2] * 3 + axis];
        boxes[triangle * 6 + axis] = Math.min(a, b, c);
        boxes[triangle * 6 + 3 + axis] = Math.max(a, b, c);
      }
    }
    for (let node = 0; node < this.#starts.length; node++) this.#build(node);
  }

  /** Finds a node's box, and parts its triangles at the mean of their centres along its longest side. */
  #build(node: number): void {
    const order = this.#order;
    const boxes = this.#triangleBoxes;
    const start = this.#starts[node];
    const end = this.#ends[node];
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    const sums = [0, 0, 0];
    for (let i = start; i < end; i++) {
      for (let axis = 0, at = order[i] * 6; axis < 3; axis++, at++) {
        if (boxes[at] < box[axis]) box[axis] = boxes[at];
        if (boxes[at + 3] > box[axis + 3]) box[axis + 3] = boxes[at + 3];
        sums[axis] += boxes[at] + boxes[at + 3];
      }
    }
    this.#boxes.push(...box);
    this.#children.push(end - start > LEAF_SIZE ? this.#starts.length : 0);
    if (end - start <= LEAF_SIZE) return;
    const sides = [box[3] - box[0], box[4] - box[1], box[5] - box[2]];
    const axis = sides.indexOf(Math.max(...sides));
    const mean = sums[axis] / (end - start);
    let middle = start;
    for (let i = start; i < end; i++) {
      const triangle = order[i];
      if (boxes[triangle * 6 + axis] + boxes[triangle * 6 + 3 + axis] >= mean) continue;
      order[i] = order[middle];
      order[middle++] = triangle;
    }
    if (middle === start || middle === end) middle = (start + end) >> 1;
    this.#starts.push(start, middle);
    this.#ends.push(middle, end);
  }

  cornersOf(triangle: number): Vec3[] {
    const positions = this.#positions;
    const corners = this.#corners;
    const at = triangle * 3;
    return [
      pointAt(positions, corners[at]),
      pointAt(positions, corners[at + 1]),
      pointAt(positions, corners[at + 2]),
    ];
  }

  /** The triangle of least cost, by branch and bound. `boundOf` gives a cost that nothing in a box is below. */
  #least(
    limit: number,
    boundOf: (boxes: ArrayLike<number>, at: number) => number,
    costOf: (triangle: number) => number,
  ): { triangle: number; cost: number } | undefined {
    let triangle = -1;
    let cost = Math.min(limit, Number.MAX_VALUE);
    const open = [0, 0];
    while (open.length > 0) {
      const bound = open.pop()!;
      const node = open.pop()!;
      if (bound > cost) continue;
      const child = this.#children[node];
      if (child > 0) {
        const first = boundOf(this.#boxes, child * 6);
        const second = boundOf(this.#boxes, child * 6 + 6);
        if (first < second) open.push(child + 1, second, child, first);
        else open.push(child, first, child + 1, second);
        continue;
      }
      for (let i = this.#starts[node]; i < this.#ends[node]; i++) {
        const candidate = this.#order[i];
        if (boundOf(this.#triangleBoxes, candidate * 6) > cost) continue;
        const own = costOf(candidate);
        if (!(own <= cost)) continue;
        cost = own;
        triangle = candidate;
      }
    }
    return triangle < 0 ? undefined : { triangle, cost };
  }

  nearest(point: ReadonlyVec3, maxDistance: number = Infinity): TriangleHit | undefined {
    const nearestOn = (triangle: number): Vec3 => nearestOnTriangle(this.cornersOf(triangle), point);
    const found = this.#least(maxDistance ** 2, (boxes, at) => {
      let sum = 0;
      for (let axis = 0; axis < 3; axis++) {
        sum += Math.max(boxes[at + axis] - point[axis], point[axis] - boxes[at + 3 + axis], 0) ** 2;
      }
      return sum;
    }, (triangle) => squaredDistance(nearestOn(triangle), point));
    return found &&
      { triangle: found.triangle, position: nearestOn(found.triangle), distance: Math.sqrt(found.cost) };
  }

  /** The first hit. `direction` must have length one. */
  raycast(origin: ReadonlyVec3, direction: ReadonlyVec3, maxDistance = Infinity): TriangleHit | undefined {
    const found = this.#least(maxDistance, (boxes, at) => {
      let enters = 0;
      let leaves = Infinity;
      for (let axis = 0; axis < 3; axis++) {
        const low = boxes[at + axis] - origin[axis];
        const high = boxes[at + 3 + axis] - origin[axis];
        if (direction[axis] === 0) {
          if (low > 0 || high < 0) return Infinity;
          continue;
        }
        enters = Math.max(enters, Math.min(low / direction[axis], high / direction[axis]));
        leaves = Math.min(leaves, Math.max(low / direction[axis], high / direction[axis]));
      }
      enters *= 1 - RAY_SLACK;
      return enters <= leaves ? enters : Infinity;
    }, (triangle) => {
      const distance = distanceAlongRay(this.cornersOf(triangle), origin, direction);
      return distance >= 0 ? distance : NaN;
    });
    return found &&
      { triangle: found.triangle, position: add(origin, scale(direction, found.cost)), distance: found.cost };
  }

  /** Visits each pair of triangles whose boxes touch, once, until `visit` returns false. */
  forEachClosePair(visit: (one: number, other: number) => boolean): void {
    const order = this.#order;
    const starts = this.#starts;
    const ends = this.#ends;
    const open = [0, 0];
    while (open.length > 0) {
      const a = open.pop()!;
      const b = open.pop()!;
      if (!boxesOverlap(this.#boxes, a, b)) continue;
      const inA = this.#children[a];
      const inB = this.#children[b];
      if (a === b && inA > 0) open.push(inA, inA, inA + 1, inA + 1, inA, inA + 1);
      else if (inA > 0 && ends[a] - starts[a] >= ends[b] - starts[b]) open.push(inA, b, inA + 1, b);
      else if (inB > 0) open.push(a, inB, a, inB + 1);
      else {
        for (let i = starts[a]; i < ends[a]; i++) {
          for (let k = a === b ? i + 1 : starts[b]; k < ends[b]; k++) {
            if (boxesOverlap(this.#triangleBoxes, order[i], order[k]) && !visit(order[i], order[k])) return;
          }
        }
      }
    }
  }
}
