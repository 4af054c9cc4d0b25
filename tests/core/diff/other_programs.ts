/** What other programs do to a file without meaning to change it, and a way to compare meshes that knows no indices. */
import type { PolygonLists, Polygons, Vec3 } from "../../../core/mod.ts";
import { polygonsFromLists } from "../../../core/mesh/polygons.ts";
import type { Random } from "../random.ts";

/** Each face as its loops of vertex indices. */
export function facesOf({ corners, loopStarts, faceStarts }: Polygons): number[][][] {
  return Array.from(
    { length: faceStarts.length - 1 },
    (_, face) =>
      Array.from({ length: faceStarts[face + 1] - faceStarts[face] }, (_, i) => {
        const loop = faceStarts[face] + i;
        return [...corners.subarray(loopStarts[loop], loopStarts[loop + 1])];
      }),
  );
}

export function pointsOf({ positions }: Polygons): Vec3[] {
  return Array.from(
    { length: positions.length / 3 },
    (_, i) => [...positions.subarray(3 * i, 3 * i + 3)] as Vec3,
  );
}

function shuffled<Item>(items: Item[], random: Random): Item[] {
  return items.map((item) => ({ item, key: random.next() })).sort((a, b) => a.key - b.key).map(({ item }) =>
    item
  );
}

/** The same shape with other numbers for its vertices and faces, other first corners, and rounded as Blender's OBJ is. */
export function scrambled(polygons: Polygons, random: Random): Polygons {
  const points = pointsOf(polygons);
  const order = shuffled([...points.keys()], random);
  const numberOf: number[] = [];
  order.forEach((old, now) => numberOf[old] = now);
  const faces: PolygonLists["faces"] = shuffled(facesOf(polygons), random).map((loops) => {
    const [outline, ...holes] = loops.map((loop) => {
      const first = random.below(loop.length);
      return [...loop.slice(first), ...loop.slice(0, first)].map((vertex) => numberOf[vertex]);
    });
    return { outline, holes };
  });
  const positions = order.map((old) =>
    points[old].map((value) => Number(Math.fround(value).toFixed(6))) as Vec3
  );
  return polygonsFromLists({ positions, faces });
}

/** The faces of one mesh that the other has not, each as its outline. Corners may be 1e-5 apart. */
export function facesOnlyIn(one: Polygons, other: Polygons): Vec3[][] {
  const loopsOf = (polygons: Polygons) => {
    const points = pointsOf(polygons);
    return facesOf(polygons).map((loops) => loops.map((loop) => loop.map((vertex) => points[vertex])));
  };
  const isNear = (a: Vec3, b: Vec3) => a.every((value, axis) => Math.abs(value - b[axis]) < 1e-5);
  const isSameLoop = (a: Vec3[], b: Vec3[]) =>
    a.length === b.length &&
    b.some((_, shift) => a.every((point, i) => isNear(point, b[(i + shift) % b.length])));
  const unused = loopsOf(other);
  return loopsOf(one).filter((face) => {
    const at = unused.findIndex((candidate) =>
      candidate.length === face.length &&
      face.every((loop) => candidate.some((each) => isSameLoop(loop, each)))
    );
    if (at >= 0) unused.splice(at, 1);
    return at < 0;
  }).map(([outline]) => outline);
}
