import assert from "node:assert/strict";
import { quat, vec3 } from "gl-matrix";
import { normalize } from "../../../core/geometry/vector.ts";
import { type Quat, rotation, type Vec3 } from "../../../core/mod.ts";
import { assertNear } from "../anchors/observing.ts";
import { Random } from "../random.ts";

const random = new Random(11);
const AXES: Vec3[] = [
  [1, 0, 0],
  [0, -1, 0],
  [0, 0, 1],
  ...Array.from({ length: 20 }, () => normalize(random.point())),
];
const ANGLES = [0, 1e-9, 1e-4, 1, Math.PI / 2, 3, Math.PI - 1e-4, Math.PI - 1e-9, Math.PI, -2];

function turn(axis: Vec3, angle: number): Quat {
  return quat.setAxisAngle([0, 0, 0, 1], axis, angle) as Quat;
}

function product(second: Quat, first: Quat): Quat {
  return quat.multiply([0, 0, 0, 1], second, first) as Quat;
}

/** Each axis and angle, with a unit direction at right angles to the axis. */
function eachTurn(check: (axis: Vec3, angle: number, side: Vec3) => void): void {
  for (const axis of AXES) {
    const side = normalize(vec3.cross([0, 0, 0], axis, [0.3, 0.5, 0.7]) as Vec3);
    for (const angle of ANGLES) check(axis, angle, side);
  }
}

Deno.test("apply rotates as gl-matrix does", () => {
  eachTurn((axis, angle) => {
    const point = random.point(5), q = turn(axis, angle);
    assertNear(rotation.apply(q, point), vec3.transformQuat([0, 0, 0], point, q) as Vec3, 1e-13);
  });
});

Deno.test("between takes one direction to another by the shortest way, at 0 and 180 degrees too", () => {
  eachTurn((axis, angle, from) => {
    const to = rotation.apply(turn(axis, angle), from),
      q = rotation.between(from.map((x) => 3 * x) as Vec3, to);
    assertNear(rotation.apply(q, from), to, 1e-12);
    assertNear([rotation.angleBetween(q, [0, 0, 0, 1])], [Math.abs(angle)], 1e-12);
  });
  assert.deepEqual(rotation.between([0, 0, 2], [0, 0, 5]), [0, 0, 0, 1]);
});

Deno.test("about turns round the given normal, even by half a turn, and ignores what lies along it", () => {
  eachTurn((axis, angle, side) => {
    const to = vec3.scaleAndAdd([0, 0, 0], rotation.apply(turn(axis, angle), side), axis, 2) as Vec3;
    assert.ok(rotation.nearlyEqual(rotation.about(axis, side, to), turn(axis, angle), 1e-12));
  });
  assert.deepEqual(rotation.about([0, 0, 1], [0, 0, -3], [1, 0, 0]), [0, 0, 0, 1]);
});

Deno.test("betweenPairs recovers a rotation from two directions, whatever the angle between them", () => {
  eachTurn((axis, angle, side) => {
    const q = turn(axis, angle);
    for (const [a, b] of [[side, axis], [axis, side], [random.point(), random.point()]]) {
      const found = rotation.betweenPairs([a, b], [rotation.apply(q, a), rotation.apply(q, b)]);
      assert.ok(rotation.nearlyEqual(found, q, 1e-11));
    }
  });
  const parallel = rotation.betweenPairs([[1, 0, 0], [2, 0, 0]], [[0, 1, 0], [0, 0, 1]]);
  assert.ok(rotation.nearlyEqual(parallel, turn([0, 0, 1], Math.PI / 2)));
});

Deno.test("relative gives what must follow one rotation, in its own axes, to make another", () => {
  eachTurn((axis, angle, side) => {
    const from = turn(side, 1), step = turn(axis, angle);
    assertNear(rotation.relative(from, product(from, step)), step, 1e-14);
  });
});

Deno.test("swing and twist are the parts that a rotation was made of", () => {
  eachTurn((axis, angle, side) => {
    for (const tilt of [0, 1, 3]) {
      const { swing, twist } = rotation.swingTwist(product(turn(side, tilt), turn(axis, angle)), axis);
      assert.ok(rotation.nearlyEqual(swing, turn(side, tilt), 1e-12));
      assert.ok(rotation.nearlyEqual(twist, turn(axis, angle), 1e-12));
    }
    const over = product(turn(side, Math.PI), turn(axis, angle)),
      { swing, twist } = rotation.swingTwist(over, axis);
    assert.deepEqual(twist, [0, 0, 0, 1]);
    assert.ok(rotation.nearlyEqual(swing, over, 1e-12));
  });
});

Deno.test("a quaternion is nearly equal to its negative, and not to one beyond the tolerance", () => {
  const q = turn([0, 1, 0], 2);
  assert.ok(rotation.nearlyEqual(q, q.map((part) => -part) as Quat, 1e-15));
  assert.ok(!rotation.nearlyEqual(q, turn([0, 1, 0], 2 + 2e-6)));
  assert.ok(!rotation.nearlyEqual(q, turn([0, 1, 0], 2 + 1e-10), 0.9e-10));
  assert.ok(!rotation.nearlyEqual(q, [NaN, 0, 0, 1]));
});

Deno.test("what is no direction is refused", () => {
  assert.throws(() => rotation.between([0, 0, 0], [1, 0, 0]), /RangeError.*no direction/);
  assert.throws(() => rotation.swingTwist([0, 0, 0, 1], [NaN, 0, 1]), RangeError);
});
