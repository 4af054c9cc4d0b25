import assert from "node:assert/strict";
import { type Frame, type Quat, rotation } from "../../../core/mod.ts";
import { translation } from "../random_edits.ts";
import { cube, documentOf } from "../shapes.ts";
import { assertNear } from "./observing.ts";

const QUARTER: Quat = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

function cubeWithPoints() {
  const { doc, f } = documentOf(cube);
  return {
    doc,
    f,
    top: doc.anchor({ position: [0.5, 0.5, 1] }),
    side: doc.anchor({ position: [1, 0.5, 0.5] }),
  };
}

Deno.test("offsets chain from a fixed frame", () => {
  const { doc } = cubeWithPoints(), fixed = doc.frame({ position: [1, 2, 3], rotation: QUARTER });
  const tip = doc.frame({
    from: doc.frame({ from: fixed, position: [1, 0, 0], rotation: QUARTER }),
    position: [2, 0, 1],
  });
  assertNear(tip.frame?.position, [-1, 3, 4]);
  assert.ok(rotation.nearlyEqual(tip.frame!.rotation, [0, 0, 1, 0]));
  const heard: unknown[] = [];
  tip.on("frame", (frame) => heard.push(frame));
  fixed.set({});
  fixed.set({ position: [0, 0, 0] });
  assertNear(tip.frame?.position, [1, 2, 1]);
  assert.deepEqual(heard, [tip.frame]);
});

Deno.test("an offset rides on the surface, and has no frame while its anchor is lost", () => {
  const { doc, f, side } = cubeWithPoints(), label = doc.frame({ from: side, position: [0, 0, 2] });
  const heard: (Frame | undefined)[] = [];
  label.on("frame", (frame) => heard.push(frame));
  assertNear(label.frame?.position, [3, 0.5, 0.5]);
  doc.edit({ op: "transform", faces: f, matrix: translation([0, 1, 0]) });
  doc.edit({ op: "removeFaces", faces: [f[5]] });
  doc.undo();
  side.destroy();
  assert.deepEqual(heard.map((frame) => frame?.position[1]), [1.5, undefined, 1.5, undefined]);
});

Deno.test("a mean hears once when all its sources move", () => {
  const { doc, f, top, side } = cubeWithPoints(),
    mean = doc.frame({ mean: [top, side] }),
    heard: unknown[] = [];
  assertNear(rotation.apply(mean.frame!.rotation, [0, 0, 1]), [Math.SQRT1_2, 0, Math.SQRT1_2]);
  assertNear(doc.frame({ mean: [top, side], weights: [3, 1] }).frame?.position, [0.625, 0.5, 0.875]);
  mean.on("frame", (frame) => heard.push(frame?.position));
  doc.edit({ op: "transform", faces: f, matrix: translation([0, 1, 0]) });
  assert.deepEqual(heard, [[0.75, 1.5, 0.75]]);
  const opposite = doc.frame({
    mean: [QUARTER, QUARTER.map((part) => -part) as Quat].map((rotation) => doc.frame({ rotation })),
  });
  assert.ok(rotation.nearlyEqual(opposite.frame!.rotation, QUARTER));
});

Deno.test("a composed frame takes origin, orientation and aim from different sources", () => {
  const { doc, top, side } = cubeWithPoints();
  assert.deepEqual(doc.frame({ origin: top, orientation: side }).frame, {
    ...top.frame,
    rotation: side.frame!.rotation,
  });
  for (const [x, y] of [[0, 1], [-1, 0]]) {
    const { frame } = doc.frame({ origin: top, toward: doc.frame({ position: [0.5 + x, 0.5 + y, 1] }) });
    assertNear(rotation.apply(frame!.rotation, [1, 0, 0]), [x, y, 0]);
    assertNear(rotation.apply(frame!.rotation, [0, 0, 1]), [0, 0, 1]);
  }
  assert.deepEqual(doc.frame({ origin: top, toward: top }).frame, top.frame);
});

Deno.test("a cycle is refused, and the frame stays as it was", () => {
  const { doc, top } = cubeWithPoints(),
    first = doc.frame({ from: top }),
    second = doc.frame({ from: first });
  const third = doc.frame({ mean: [top, second] });
  for (const from of [first, second, third]) {
    assert.throws(() => first.set({ from }), /RangeError.*depend on itself/);
  }
  assertNear(third.frame?.position, [0.5, 0.5, 1]);
});

Deno.test("a long chain neither overflows the stack nor multiplies its work", () => {
  const { doc, f, top } = cubeWithPoints();
  let end = doc.frame({ from: top });
  for (let i = 0; i < 20_000; i++) end = doc.frame({ mean: [end, end] });
  doc.edit({ op: "transform", faces: f, matrix: translation([0, 0, 1]) });
  assertNear(end.frame?.position, [0.5, 0.5, 2]);
});

Deno.test("a clone outlives its original", () => {
  const { doc, f, top } = cubeWithPoints(),
    frame = doc.frame({ from: top, position: [0, 0, 1] }),
    clone = frame.clone();
  frame.destroy();
  doc.edit({ op: "transform", faces: f, matrix: translation([0, 0, 1]) });
  assert.deepEqual([frame.frame, clone.frame?.position], [undefined, [0.5, 0.5, 3]]);
});

Deno.test("bad rules are refused by name", () => {
  const { doc, f, top } = cubeWithPoints();
  assert.throws(() => doc.frame({ from: doc.anchor({ face: f[0] }) }), /from: expected a point anchor/);
  assert.throws(() => doc.frame({ from: cubeWithPoints().top }), /of this document/);
  assert.throws(() => doc.frame({ rotation: [0, 0, 0, 0] }), /rotation: expected a quaternion/);
  assert.throws(() => doc.frame({ mean: [top], weights: [1, 2] }), /one weight for each/);
  assert.throws(() => doc.frame({ mean: [] }), TypeError);
});
