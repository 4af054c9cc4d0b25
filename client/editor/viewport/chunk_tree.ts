import { Box3, type Ray, Vector3 } from "three";
import type { Vec3 } from "../../../core/mod.ts";
import { Chunk, type DrawnElement } from "./chunk.ts";

/** A chunk starts with at most this many faces. */
export const CHUNK_FACES = 1024;

const entry = new Vector3();

/** A k-d tree that says which chunk a face belongs in, and which chunks a ray can meet. */
export class ChunkTree {
  /** Holds everything that was ever put below this node. It only grows, until the tree is built again. */
  readonly box: Box3 = new Box3();
  /** Set in a leaf. */
  chunk: Chunk | undefined;
  #branch: { axis: number; at: number; low: ChunkTree; high: ChunkTree } | undefined;

  /** Divides space so that no leaf gets more than {@linkcode CHUNK_FACES} of the points. */
  constructor(points: Vec3[]) {
    if (!this.divide(points)) this.chunk = new Chunk(Math.max(64, Math.ceil(points.length * 1.25)));
  }

  /** Turns a leaf into a branch with empty leaves, and drops its chunk. False if there is no need or no way. */
  divide(points: Vec3[]): boolean {
    const cut = points.length > CHUNK_FACES ? medianCut(points) : undefined;
    if (!cut) return false;
    this.chunk = undefined;
    this.#branch = {
      ...cut,
      low: new ChunkTree(points.filter((point) => point[cut.axis] < cut.at)),
      high: new ChunkTree(points.filter((point) => point[cut.axis] >= cut.at)),
    };
    return true;
  }

  /** The leaf for a face at `point`. The boxes on the way grow to hold `extent`. */
  place(point: Vec3, extent: Box3): ChunkTree {
    this.box.union(extent);
    if (!this.#branch) return this;
    const { axis, at, low, high } = this.#branch;
    return (point[axis] < at ? low : high).place(point, extent);
  }

  *leaves(): Generator<ChunkTree> {
    if (!this.#branch) return yield this;
    yield* this.#branch.low.leaves();
    yield* this.#branch.high.leaves();
  }

  raycast(ray: Ray, far: number): { element: DrawnElement; distance: number } | undefined {
    if (this.box.isEmpty()) return;
    if (!this.box.containsPoint(ray.origin)) {
      if (!ray.intersectBox(this.box, entry) || entry.distanceTo(ray.origin) > far) return;
    }
    if (!this.#branch) return this.chunk!.raycast(ray, far);
    const { axis, low, high } = this.#branch;
    const ascending = ray.direction.getComponent(axis) >= 0;
    const first = (ascending ? low : high).raycast(ray, far);
    return (ascending ? high : low).raycast(ray, first?.distance ?? far) ?? first;
  }
}

/** A plane near the median of the longest axis, from a sample; none if the sample is all one point. */
function medianCut(points: Vec3[]): { axis: number; at: number } | undefined {
  const step = Math.ceil(points.length / 255);
  const sample = points.filter((_, index) => index % step === 0);
  const sorted = [0, 1, 2].map((axis) => Float64Array.from(sample, (point) => point[axis]).sort());
  const spans = sorted.map((values) => values.at(-1)! - values[0]);
  const axis = spans.indexOf(Math.max(...spans));
  const values = sorted[axis];
  const at = values.subarray(values.length >> 1).find((value) => value > values[0]);
  return at === undefined ? undefined : { axis, at };
}
