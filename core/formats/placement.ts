import { mat4 } from "gl-matrix";

/** An affine transform as 16 numbers, column by column. */
export type Matrix = number[];

export const IDENTITY: Matrix = mat4.identity([] as number[]) as Matrix;

/**
 * One node of a scene, where it is in the world. Readers of formats with a hierarchy list these, parents first, and
 * only then make faces: so instances are counted before they are expanded, and the tree is known in one place.
 */
export interface Placement<Content> {
  name: string;
  parent: Placement<Content> | undefined;
  matrix: Matrix;
  content: Content;
}

/** The transform that applies `inner`, then `outer`. */
export function composed(outer: Matrix, inner: Matrix): Matrix {
  return mat4.multiply([] as number[], outer, inner) as Matrix;
}

/** Whether a transform turns a solid inside out, so that its faces must be reversed. */
export function mirrors(matrix: Matrix): boolean {
  return mat4.determinant(matrix) < 0;
}
