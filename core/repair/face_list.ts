import { triangulateLoops } from "../geometry/triangulate.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { Domain } from "../mesh/channels.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { GrowableArray } from "../mesh/growable_array.ts";

export function faceCountOf(polygons: Polygons): number {
  return polygons.faceStarts.length - 1;
}

/** The corners of a face, holes included, run from `firstCorner(face)` up to `firstCorner(face + 1)`. */
export function firstCorner(polygons: Polygons, face: number): number {
  return polygons.loopStarts[polygons.faceStarts[face]];
}

export function positionOf({ positions }: Polygons, vertex: number): Vec3 {
  return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
}

/** The corner numbers of a face's outline, then of each hole. */
export function loopsOf({ faceStarts, loopStarts }: Polygons, face: number): number[][] {
  const loops: number[][] = [];
  for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
    const corners: number[] = [];
    for (let corner = loopStarts[loop]; corner < loopStarts[loop + 1]; corner++) corners.push(corner);
    loops.push(corners);
  }
  return loops;
}

export function pointsOf(polygons: Polygons, loop: readonly number[]): Vec3[] {
  return loop.map((corner) => positionOf(polygons, polygons.corners[corner]));
}

/** Triangles, as corner numbers, that cover the given loops of corners. */
export function trianglesOf(polygons: Polygons, loops: readonly (readonly number[])[]): number[][] {
  const corners = loops.length === 1 ? loops[0] : loops.flat();
  const indices = triangulateLoops(loops.map((loop) => pointsOf(polygons, loop)));
  const triangles: number[][] = [];
  for (let i = 0; i < indices.length; i += 3) {
    triangles.push([corners[indices[i]], corners[indices[i + 1]], corners[indices[i + 2]]]);
  }
  return triangles;
}

/** The rows of `values`, each `width` numbers wide, that `rows` names. */
export function gather(values: Float64Array, width: number, rows: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width; k++) gathered[i * width + k] = values[rows[i] * width + k];
  }
  return gathered;
}

/** The channels of polygons, to spread into new ones whose elements come from the given rows. Other domains stay. */
export function gatherChannels(
  { channels }: Polygons,
  rows: { [Name in Domain]?: ArrayLike<number> },
): Pick<Polygons, "channels"> {
  if (!channels) return {};
  return {
    channels: channels.map((channel) => {
      const from = rows[channel.domain];
      return from ? { ...channel, values: gather(channel.values, channel.width, from) } : channel;
    }),
  };
}

/** The same faces on other vertices: new vertex `v` is a copy of `sources[v]`, and `corners` names new ones. */
export function withVertices(polygons: Polygons, sources: ArrayLike<number>, corners: Uint32Array): Polygons {
  const result = {
    ...polygons,
    corners,
    positions: gather(polygons.positions, 3, sources),
    ...gatherChannels(polygons, { vertex: sources }),
  };
  if (polygons.vertexColors) result.vertexColors = gather(polygons.vertexColors, 3, sources);
  return result;
}

/** Builds new faces from the corners of existing ones, and carries their attributes over. */
export class FaceList {
  readonly #source: Polygons;
  readonly #corners = new GrowableArray(new Uint32Array(256));
  readonly #faces = new GrowableArray(new Uint32Array(256));
  readonly #loopStarts = new GrowableArray(new Uint32Array(256));
  readonly #faceStarts = new GrowableArray(new Uint32Array(256));

  constructor(source: Polygons) {
    this.#source = source;
    this.#loopStarts.push(0);
    this.#faceStarts.push(0);
  }

  /** Adds a face as it is, or turned over. Each loop keeps its first corner. */
  copy(face: number, flipped: boolean = false): void {
    const { faceStarts, loopStarts } = this.#source;
    for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
      const start = loopStarts[loop], size = loopStarts[loop + 1] - start;
      for (let i = 0; i < size; i++) this.#corners.push(start + (flipped && i > 0 ? size - i : i));
      this.#loopStarts.push(this.#corners.length);
    }
    this.#endFace(face);
  }

  /** Adds a face with the attributes of `face` and the given loops of corner numbers. */
  add(face: number, loops: readonly (readonly number[])[]): void {
    for (const loop of loops) {
      for (const corner of loop) this.#corners.push(corner);
      this.#loopStarts.push(this.#corners.length);
    }
    this.#endFace(face);
  }

  #endFace(face: number): void {
    this.#faces.push(face);
    this.#faceStarts.push(this.#loopStarts.length - 1);
  }

  finish(): Polygons {
    const { positions, corners, uvs, vertexColors, faceColors, groups, locked } = this.#source;
    const fromCorners = this.#corners.toArray(), fromFaces = this.#faces.toArray();
    const result: Polygons = {
      positions,
      corners: fromCorners.map((corner) => corners[corner]),
      loopStarts: this.#loopStarts.toArray(),
      faceStarts: this.#faceStarts.toArray(),
    };
    if (uvs) result.uvs = gather(uvs, 2, fromCorners);
    if (vertexColors) result.vertexColors = vertexColors;
    if (faceColors) result.faceColors = gather(faceColors, 3, fromFaces);
    if (groups) {
      const ofFace = new Int32Array(fromFaces.length).map((_, i) => groups.ofFace[fromFaces[i]]);
      result.groups = { names: groups.names, ofFace };
    }
    if (locked) result.locked = new Uint8Array(fromFaces.length).map((_, i) => locked[fromFaces[i]]);
    if (!this.#source.channels) return result;
    const rows = {
      corner: fromCorners,
      edge: this.#edgeRows(fromCorners, result.loopStarts),
      face: fromFaces,
    };
    return { ...result, ...gatherChannels(this.#source, rows) };
  }

  /** For each new corner, the old one that its edge left, which is the other end if the loop was turned over. A new edge has none. */
  #edgeRows(fromCorners: Uint32Array, loopStarts: Uint32Array): Int32Array {
    const oldNext = successors(this.#source.loopStarts);
    return Int32Array.from(successors(loopStarts), (next, corner) => {
      const [from, to] = [fromCorners[corner], fromCorners[next]];
      return oldNext[from] === to ? from : oldNext[to] === from ? to : -1;
    });
  }
}

/** For each corner, the next one in its loop. */
function successors(loopStarts: Uint32Array): Uint32Array {
  const next = new Uint32Array(loopStarts[loopStarts.length - 1]).map((_, corner) => corner + 1);
  for (let loop = 1; loop < loopStarts.length; loop++) {
    if (loopStarts[loop] > loopStarts[loop - 1]) next[loopStarts[loop] - 1] = loopStarts[loop - 1];
  }
  return next;
}
