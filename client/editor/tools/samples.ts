/** Models for a newcomer to try the tools on. Each is a closed solid that stands on the ground, in millimetres. */
import { Vector3 } from "three";
import type { PolygonLists, Vec3 } from "../../../core/mod.ts";

const TURN = 2 * Math.PI;

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

function around(radius: number, angle: number, z: number): Vec3 {
  return [radius * Math.cos(angle), radius * Math.sin(angle), z];
}

/** The quads between two rings of `count` vertices, which start at the indices `low` and `high`. */
function band(low: number, high: number, count: number): number[][] {
  return range(count).map((at) => [low + at, low + (at + 1) % count, high + (at + 1) % count, high + at]);
}

/** Joins counter-clockwise rings of equal size with quads, and closes both ends. */
function loft(rings: Vec3[][]): PolygonLists {
  const count = rings[0].length;
  const last = (rings.length - 1) * count;
  const walls = range(rings.length - 1).flatMap((ring) => band(ring * count, (ring + 1) * count, count));
  return {
    positions: rings.flat(),
    faces: [range(count).reverse(), ...walls, range(count).map((at) => last + at)],
  };
}

function house(): PolygonLists {
  const gable = [[-15, 0], [15, 0], [15, 18], [19, 18], [0, 34], [-19, 18], [-15, 18]];
  return loft([-20, 20].map((x) => gable.map(([y, z]): Vec3 => [x, y, z])));
}

function gear(): PolygonLists {
  const teeth = 14;
  const tooth = [[17, 0], [21, 0.18], [21, 0.42], [17, 0.6]];
  const rim = (z: number): Vec3[] =>
    range(teeth).flatMap((at) =>
      tooth.map(([radius, part]) => around(radius, (at + part) * TURN / teeth, z))
    );
  const bore = (z: number): Vec3[] => range(24).map((at) => around(5, -at * TURN / 24, z));
  const outer = teeth * tooth.length;
  const ring = (start: number, count: number): number[] => range(count).map((at) => start + at);
  return {
    positions: [...rim(0), ...rim(6), ...bore(0), ...bore(6)],
    faces: [
      { outline: ring(0, outer).reverse(), holes: [ring(2 * outer, 24).reverse()] },
      { outline: ring(outer, outer), holes: [ring(2 * outer + 24, 24)] },
      ...band(0, outer, outer),
      ...band(2 * outer, 2 * outer + 24, 24),
    ],
  };
}

/** A profile that runs up the outside and down the inside, turned about Z. */
function vase(): PolygonLists {
  const outside = range(13).map((at) => [15 + 6 * Math.sin(at * 0.48), 5 * at]);
  const inside = outside.map(([radius, z]) => [radius - 2, Math.max(z, 2)]).reverse();
  return loft(
    [...outside, ...inside].map(([radius, z]) => range(24).map((at) => around(radius, at * TURN / 24, z))),
  );
}

/** A tube along a trefoil, which winds twice around Z and three times around a ring. */
function knot(): PolygonLists {
  const rings = 96;
  const sides = 10;
  const path = (t: number): Vector3 =>
    new Vector3(...around(16 + 7 * Math.cos(3 * t), 2 * t, 11 + 7 * Math.sin(3 * t)));
  const positions = range(rings).flatMap((ring) => {
    const t = ring * TURN / rings;
    const tangent = path(t + 1e-3).sub(path(t - 1e-3)).normalize();
    const across = new Vector3(0, 0, 1).cross(tangent).normalize();
    const up = tangent.clone().cross(across);
    return range(sides).map((side) => {
      const [x, y] = around(4, side * TURN / sides, 0);
      return path(t).addScaledVector(across, x).addScaledVector(up, y).toArray();
    });
  });
  return {
    positions,
    faces: range(rings).flatMap((ring) => band(ring * sides, (ring + 1) % rings * sides, sides)),
  };
}

export const SAMPLES = { House: house, Gear: gear, Vase: vase, Knot: knot } satisfies Record<
  string,
  () => PolygonLists
>;
