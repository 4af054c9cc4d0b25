import assert from "node:assert/strict";
import * as fc from "fast-check";
import { flatten } from "../../../core/geometry/curves.ts";
import { bounds, signedArea } from "../../../core/geometry/outline.ts";
import { applyMatrix, rotation } from "../../../core/geometry/outline_edits.ts";
import { nearestPoint } from "../../../core/geometry/outline_queries.ts";
import { anyPoint, assertNear, between } from "./sample_shapes.ts";

const SHARES = Array.from({ length: 41 }, (_, i) => i / 40);

Deno.test("lines give their corners, without repeats", () => {
  const curves = [{ to: [1, 0] }, { to: [1, 0] }, { to: [0, 1] }, { to: [0, 0] }] as const;
  assert.deepEqual(flatten({ start: [0, 0], curves }, 1), [[0, 0], [1, 0], [0, 1]]);
});

Deno.test("the flags choose among the four arcs between two points", () => {
  const areaOf = (large: boolean, clockwise: boolean) =>
    signedArea(flatten({ start: [1, 0], curves: [{ to: [0, 1], radius: 1, large, clockwise }] }, 1e-6));
  const small = Math.PI / 4 - 0.5, large = Math.PI - small;
  assertNear([areaOf(false, false), areaOf(false, true), areaOf(true, false), areaOf(true, true)], [
    small,
    -small,
    large,
    -large,
  ], 1e-5);
});

Deno.test("a radius that is too small grows to reach, and a zero one gives a line", () => {
  const { min, max } = bounds(flatten({ start: [5, 0], curves: [{ to: [-5, 0], radius: 1 }] }, 0.1));
  assertNear([min, max], [[-5, 0], [5, 5]]);
  assert.equal(flatten({ start: [5, 0], curves: [{ to: [-5, 0], radius: [0, 3] }] }, 0.1).length, 2);
});

Deno.test("an elliptical arc stays within the tolerance", async () => {
  await fc.assert(
    fc.property(
      between(1, 30),
      between(1, 30),
      between(-4, 4),
      between(0, 7),
      between(-6, 6),
      between(0.002, 0.5),
      (rx, ry, tilt, first, sweep, tolerance) => {
        const at = (t: number) =>
          applyMatrix(rotation(tilt), [rx * Math.cos(first + t * sweep), ry * Math.sin(first + t * sweep)]);
        const arc = {
          to: at(1),
          radius: [rx, ry],
          rotation: tilt,
          large: Math.abs(sweep) > Math.PI,
          clockwise: sweep < 0,
        } as const;
        const outline = flatten({ start: at(0), curves: [arc] }, tolerance);
        for (const t of SHARES) assertNear(nearestPoint(outline, at(t)).distance, 0, tolerance * 1.001);
        for (const point of outline) {
          const [x, y] = applyMatrix(rotation(-tilt), point);
          assertNear(Math.hypot(x / rx, y / ry), 1, 1e-6);
        }
      },
    ),
    { seed: 6 },
  );
});

Deno.test("a cubic stays within the tolerance, loops and cusps included", async () => {
  const point = anyPoint(50);
  await fc.assert(
    fc.property(point, point, point, point, between(0.002, 1), (a, b, c, d, tolerance) => {
      const outline = flatten({ start: a, curves: [{ controls: [b, c], to: d }] }, tolerance);
      for (const t of SHARES) {
        const s = 1 - t;
        const at = (i: number) => s ** 3 * a[i] + 3 * s * s * t * b[i] + 3 * s * t * t * c[i] + t ** 3 * d[i];
        assertNear(nearestPoint(outline, [at(0), at(1)]).distance, 0, tolerance);
      }
    }),
    { seed: 6 },
  );
});

Deno.test("a quadratic encloses two thirds of its triangle, and a straight curve gains no corners", () => {
  assertNear(
    signedArea(flatten({ start: [6, 0], curves: [{ controls: [[3, 6]], to: [0, 0] }] }, 1e-5)),
    12,
    1e-3,
  );
  assert.equal(
    flatten({ start: [0, 0], curves: [{ controls: [[1, 1], [1, 1]], to: [9, 9] }] }, 1e-5).length,
    2,
  );
});

Deno.test("the tolerance must be a distance, and no tolerance makes endless work", () => {
  const arc = { start: [1, 0], curves: [{ to: [-1, 0], radius: 1 }] } as const;
  for (const tolerance of [0, -1, NaN]) assert.throws(() => flatten(arc, tolerance), /distance above 0/);
  assert.equal(flatten(arc, 1e-300).length, 4097);
});
