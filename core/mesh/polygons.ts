import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Domain, Interpolation } from "./channels.ts";

/** Red, green and blue in sRGB, each from 0 to 1. */
export type Color = [number, number, number];

/**
 * Plain polygon data in flat arrays: what file readers give, what writers and `import` take, and what can be
 * handed to a worker without a copy. Nothing here promises a valid mesh.
 *
 * Face `f` owns the loops `faceStarts[f]` up to `faceStarts[f + 1]`: its outline, then its holes. Loop `l` owns
 * the corners `loopStarts[l]` up to `loopStarts[l + 1]`.
 */
export interface Polygons {
  /** Three numbers a vertex. */
  positions: Float64Array;
  /** The vertex index of each corner. Outlines run counter-clockwise seen from the front, holes clockwise. */
  corners: Uint32Array;
  /** The first corner of each loop, then the number of corners. */
  loopStarts: Uint32Array;
  /** The first loop of each face, then the number of loops. */
  faceStarts: Uint32Array;
  /** Two numbers a corner, with v pointing up; NaN where a corner has none. */
  uvs?: Float64Array;
  /** A {@linkcode Color} a vertex; NaN where a vertex has none. */
  vertexColors?: Float64Array;
  /** A {@linkcode Color} a face; NaN where a face has none. */
  faceColors?: Float64Array;
  /** Group names, and for each face an index into them, or -1. */
  groups?: { names: string[]; ofFace: Int32Array };
  /** 1 for each locked face, otherwise 0. */
  locked?: Uint8Array;
  /** Further attributes, such as normals, or each face's object and material. */
  channels?: PolygonChannel[];
}

/** One attribute channel of {@linkcode Polygons}. */
export interface PolygonChannel {
  /** Its name. */
  name: string;
  /** What it lies on. An edge channel has a value for each corner: that of the edge to the next corner. */
  domain: Domain;
  /** What new elements get. */
  interpolation: Interpolation;
  /** How many numbers an element has, from 1 to 16. */
  width: number;
  /** `width` numbers an element; NaN where an element has none. */
  values: Float64Array;
  /** Makes it a channel of texts: `width` is 1, and each value is an index into these. */
  texts?: string[];
}

/** Polygons as nested arrays, which are easier to write by hand than {@linkcode Polygons}. */
export interface PolygonLists {
  /** The vertices. */
  positions: readonly ReadonlyVec3[];
  /** Each face as the vertex indices of its outline, or as an outline with holes. */
  faces:
    readonly (readonly number[] | { outline: readonly number[]; holes?: readonly (readonly number[])[] })[];
}

/** Flattens nested arrays. Throws a `RangeError` for an index that names no vertex. */
export function polygonsFromLists({ positions, faces }: PolygonLists): Polygons {
  const corners: number[] = [];
  const loopStarts = [0];
  const faceStarts = [0];
  faces.forEach((face, index) => {
    for (const loop of "outline" in face ? [face.outline, ...face.holes ?? []] : [face]) {
      for (const vertex of loop) {
        if (!Number.isInteger(vertex) || vertex < 0 || vertex >= positions.length) {
          throw new RangeError(
            `Face ${index} uses vertex ${vertex}, but there are ${positions.length} vertices.`,
          );
        }
        corners.push(vertex);
      }
      loopStarts.push(corners.length);
    }
    faceStarts.push(loopStarts.length - 1);
  });
  return {
    positions: Float64Array.from(positions.flatMap((position) => [position[0], position[1], position[2]])),
    corners: Uint32Array.from(corners),
    loopStarts: Uint32Array.from(loopStarts),
    faceStarts: Uint32Array.from(faceStarts),
  };
}
