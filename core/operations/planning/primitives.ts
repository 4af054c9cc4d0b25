/** The simple shapes. Only authors run this: they store the polygons. */
import type { ReadonlyVec3, Vec2, Vec3 } from "../../geometry/vector.ts";
import { type Polygons, polygonsFromLists } from "../../mesh/polygons.ts";

/** The shapes that `addPrimitive` makes. */
export type PrimitiveShape = "cube" | "plane" | "circle" | "cylinder" | "cone" | "sphere" | "torus";

export interface PrimitivePlan {
  shape: PrimitiveShape;
  center: ReadonlyVec3;
  size: ReadonlyVec3;
  segments: number;
  rings: number;
}

/** A corner, in a box from -1 to 1. Corners at the same point share a vertex. */
interface PrimitiveCorner {
  point: Vec3;
  uv: Vec2;
}

/** The cosine and sine of a share of a full turn, exact at the quarters and the same at 0 and 1. */
function onCircle(share: number): Vec2 {
  const angle = 2 * Math.PI * (share % 1);
  const exact = Number.isInteger(share * 4);
  const [x, y] = [Math.cos(angle), Math.sin(angle)].map((value) => exact ? Math.round(value) : value);
  return [x, y];
}

/** The quads of a surface over the unit square. One with two corners at a pole is a triangle. */
function grid(columns: number, rows: number, surface: (u: number, v: number) => Vec3): PrimitiveCorner[][] {
  return Array.from({ length: columns * rows }, (_, cell) => {
    const spots = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([right, up]): PrimitiveCorner => {
      const u = (cell % columns + right) / columns;
      const v = (Math.floor(cell / columns) + up) / rows;
      return { point: surface(u, v), uv: [u, v] };
    });
    return spots.filter(({ point }, i) => String(point) !== String(spots[(i + 1) % 4].point));
  });
}

/** Turns a profile, which gives a radius and a height, about the Z axis. */
function revolved(segments: number, rings: number, profile: (v: number) => Vec2): PrimitiveCorner[][] {
  return grid(segments, rings, (u, v) => {
    const [x, y] = onCircle(u);
    const [radius, z] = profile(v);
    return [x * radius, y * radius, z];
  });
}

/** Faces up, unless it is the bottom of the box. */
function disc(segments: number, z: number): PrimitiveCorner[] {
  const spots = Array.from({ length: segments }, (_, i): PrimitiveCorner => {
    const [x, y] = onCircle(i / segments);
    return { point: [x, y, z], uv: [(1 + (z < 0 ? -x : x)) / 2, (1 + y) / 2] };
  });
  return z < 0 ? spots.reverse() : spots;
}

const CUBE_SIDES: readonly ((right: number, up: number) => Vec3)[] = [
  (right, up) => [right, up, 1],
  (right, up) => [-right, up, -1],
  (right, up) => [right, -1, up],
  (right, up) => [1, right, up],
  (right, up) => [-right, 1, up],
  (right, up) => [-1, -right, up],
];

const SHAPES: Record<PrimitiveShape, (plan: PrimitivePlan) => PrimitiveCorner[][]> = {
  cube: () => CUBE_SIDES.flatMap((side) => grid(1, 1, (u, v) => side(2 * u - 1, 2 * v - 1))),
  plane: ({ segments, rings }) => grid(segments, rings, (u, v) => [2 * u - 1, 2 * v - 1, 0]),
  circle: ({ segments }) => [disc(segments, 0)],
  cylinder: (
    { segments },
  ) => [disc(segments, 1), disc(segments, -1), ...revolved(segments, 1, (v) => [1, 2 * v - 1])],
  cone: ({ segments }) => [disc(segments, -1), ...revolved(segments, 1, (v) => [1 - v, 2 * v - 1])],
  sphere: ({ segments, rings }) =>
    revolved(segments, rings, (v) => {
      const [depth, radius] = onCircle(v / 2);
      return [radius, -depth];
    }),
  torus: ({ segments, rings, size: [width, depth, height] }) =>
    revolved(segments, rings, (v) => {
      const [out, up] = onCircle(v);
      const tube = height / Math.min(width, depth);
      return [1 - tube + tube * out, up];
    }),
};

export function primitivePolygons(plan: PrimitivePlan): Polygons {
  const { center, size } = plan;
  const spots = SHAPES[plan.shape](plan);
  const positions: Vec3[] = [];
  const indices = new Map<string, number>();
  const faces = spots.map((outline) =>
    outline.map(({ point }) => {
      const key = String(point);
      if (!indices.has(key)) {
        indices.set(
          key,
          positions.push(point.map((value, axis) => center[axis] + value * size[axis] / 2) as Vec3) - 1,
        );
      }
      return indices.get(key)!;
    })
  );
  return {
    ...polygonsFromLists({ positions, faces }),
    uvs: Float64Array.from(spots.flat().flatMap(({ uv }) => uv)),
  };
}
