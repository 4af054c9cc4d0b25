/** Carries values and points by their place relative to three corners of a face. */
import { cross, dot, type ReadonlyVec3, subtract, type Vec2, type Vec3 } from "../../geometry/vector.ts";
import type { Color } from "../../mesh/polygons.ts";
import type { Store } from "../../mesh/store.ts";
import { cornerLoops } from "../../mesh/traversal.ts";

/** The indices of three points that span a large triangle: the first, the farthest from it, the farthest from both. */
export function spanningCorners(points: readonly ReadonlyVec3[]): Vec3 {
  const offsets = points.map((point) => subtract(point, points[0]));
  const longest = (vectors: Vec3[]): number =>
    vectors.reduce(
      (best, vector, i) => dot(vector, vector) > dot(vectors[best], vectors[best]) ? i : best,
      0,
    );
  const far = longest(offsets);
  return [0, far, longest(offsets.map((offset) => cross(offsets[far], offset)))];
}

/** The barycentric weights of a point, dropped onto the plane of a triangle. */
export function weightsIn([a, b, c]: readonly ReadonlyVec3[], point: ReadonlyVec3): Vec3 {
  const u = subtract(b, a);
  const v = subtract(c, a);
  const offset = subtract(point, a);
  const normal = cross(u, v);
  const size = dot(normal, normal);
  if (!(size > 0)) return [1, 0, 0];
  const second = dot(cross(offset, v), normal) / size;
  const third = dot(cross(u, offset), normal) / size;
  return [1 - second - third, second, third];
}

/** The weighted sum of some values, or `undefined` if one is missing. */
export function blend<Value extends number[]>(
  values: readonly (Readonly<Value> | undefined)[],
  weights: readonly number[],
): Value | undefined {
  if (values.includes(undefined)) return undefined;
  return values[0]!.map((_, part) =>
    values.reduce((sum, value, i) => sum + value![part] * weights[i], 0)
  ) as Value;
}

/** The attributes of a face at any point in its plane. */
export type Sampler = (point: ReadonlyVec3) => { uv: Vec2 | undefined; color: Color | undefined };

export function samplerOf(store: Store, face: number): Sampler {
  const [outline] = cornerLoops(store, face);
  const corners = spanningCorners(outline.map(({ vertex }) => store.position(vertex))).map((i) => outline[i]);
  const triangle = corners.map(({ vertex }) => store.position(vertex));
  const uvs = corners.map(({ uv }) => uv);
  const colors = corners.map(({ vertex }) => store.vertexColor(vertex));
  return (point) => {
    const weights = weightsIn(triangle, point);
    const color = blend<Color>(colors, weights)?.map((part) => Math.min(Math.max(part, 0), 1));
    return { uv: blend<Vec2>(uvs, weights), color: color as Color | undefined };
  };
}
