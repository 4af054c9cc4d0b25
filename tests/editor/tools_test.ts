/** The tools' edits and previews, without a browser. */
import assert from "node:assert/strict";
import { Matrix4, Vector3 } from "three";
import { type Elements, everything, linked, type Mode, NOTHING } from "../../client/editor/elements.ts";
import type { TransformStep } from "../../client/editor/interactions/transform_math.ts";
import { basisOf } from "../../client/editor/interactions/transform_settings.ts";
import { pathBetween } from "../../client/editor/loops.ts";
import { planOf } from "../../client/editor/tools/plan.ts";
import { previewOf } from "../../client/editor/tools/preview.ts";
import * as tools from "../../client/editor/tools/registry.ts";
import { SAMPLES } from "../../client/editor/tools/samples.ts";
import type { ToolSpec } from "../../client/editor/tools/spec.ts";
import { Target } from "../../client/editor/tools/target.ts";
import { transformSpec } from "../../client/editor/tools/transform.ts";
import { initialValues } from "../../client/editor/ui/fields.tsx";
import { MeshDocument } from "../../core/mod.ts";

function cubesAt(...places: number[]) {
  const doc = new MeshDocument();
  for (const x of places) doc.edit({ op: "addPrimitive", shape: "cube", size: 2, center: [x, 0, 0] });
  return doc;
}

/** Uses a tool, which must have a preview, on everything or on a selection. */
function use(doc: MeshDocument, spec: ToolSpec, given = {}, mode: Mode = "face", some?: Partial<Elements>) {
  const target = new Target(doc.mesh, mode, some ? { ...NOTHING, ...some } : everything(doc.mesh, mode));
  const values = { ...initialValues(spec.fields!(target)), ...given };
  const plan = planOf(spec, target, values);
  if (typeof plan === "string") throw new Error(plan);
  const preview = previewOf(spec, target, values);
  assert(preview, `${spec.label} has a preview`);
  doc.edit(plan);
  if (!some) assert.equal(preview.faceCount, doc.mesh.faceCount);
  return doc.mesh;
}

function assertNear(actual: number, expected: number) {
  assert(Math.abs(actual - expected) < 1e-9, `${actual} is not ${expected}`);
}

const scale = (amounts: number[], more = {}) =>
  transformSpec({ kind: "scale", pivot: new Vector3(), amounts, ...more } as TransformStep);

Deno.test("each tool gives the volume that a formula does", () => {
  const cases: [ToolSpec, object, number][] = [
    [tools.bevelVertices.spec, { width: 0.5 }, 8 - 8 * 0.5 ** 3 / 6],
    [tools.bisect.spec, { at: 0.5, keep: "below" }, 6],
    [tools.bisect.spec, { axis: "x", keep: "above" }, 4],
    [tools.poke.spec, { offset: 0.3 }, 8 + 6 * 4 * 0.3 / 3],
    [tools.linearArray.spec, { count: 4 }, 32],
    [tools.circularArray.spec, { count: 5 }, 40],
    [tools.subdivideSmooth.spec, { sharp: 30 }, 8],
    [tools.setSize.spec, { width: 60, depth: 20, height: 5 }, 6000],
    [tools.setSize.spec, { height: 6, uniform: true }, 216],
  ];
  for (const [spec, values, volume] of cases) assertNear(use(cubesAt(10), spec, values).volume(), volume);
});

Deno.test("a flat square cannot be given a height, and spins into a ring", () => {
  const doc = new MeshDocument();
  doc.edit({ op: "addPrimitive", shape: "plane", size: 2, center: [5, 0, 0] });
  assert.throws(() => use(doc, tools.setSize.spec, { height: 1 }), /flat along Z/);
  assertNear(
    use(doc, tools.spin.spec, { axis: "y", steps: 12 }).volume(),
    6 * Math.sin(Math.PI / 6) * (36 - 16) * 2,
  );
});

Deno.test("triangles are joined again, and vertices merge", () => {
  for (const { spec } of [tools.trianglesToQuads, tools.dissolveFlat]) {
    const doc = cubesAt(0);
    doc.edit({ op: "triangulate", faces: doc.mesh.faces() });
    assert.equal(use(doc, spec).faceCount, 6);
  }
  const doc = cubesAt(0);
  assertNear(use(doc, tools.merge.spec, {}, "face", { faces: [doc.mesh.faces()[0]] }).volume(), 8 / 3);
});

Deno.test("two openings are bridged from one edge of each", () => {
  const doc = cubesAt(-2, 2);
  const { mesh } = doc;
  const faces = mesh.faces().filter((face) => Math.abs(mesh.centroid(face)[0]) < 1.5);
  const edges = faces.map((face) => mesh.edgesOfFace(face)[0]);
  assert.throws(() => pathBetween(mesh, { ...NOTHING, edges }), /separate parts/);
  doc.edit({ op: "removeFaces", faces });
  assertNear(use(doc, tools.bridge.spec, {}, "edge", { edges }).volume(), 24);
});

Deno.test("a negative scale keeps whole parts outward, and reverses no other", () => {
  for (const amounts of [[-1, 1, 1], [-1, -1, 1], [-1, -1, -1]]) {
    assertNear(use(cubesAt(-5, 5), scale(amounts)).volume(), 16);
  }
  const doc = cubesAt(0);
  const target = new Target(doc.mesh, "face", { ...NOTHING, faces: [doc.mesh.faces()[0]] });
  assert.equal((planOf(scale([-1, 1, 1]), target) as { op: string }).op, "transform");
});

Deno.test("a part is followed through its holes", () => {
  const doc = new MeshDocument();
  doc.import(SAMPLES.Gear());
  const { mesh } = doc;
  assert.equal(linked(mesh, "face", { ...NOTHING, faces: [mesh.faces()[5]] }).faces.length, mesh.faceCount);
  const volume = mesh.volume();
  assertNear(use(doc, scale([-1, 1, 1], { eachPart: true })).volume() / volume, 1);
});

Deno.test("each part scales about its own middle", () => {
  const mesh = use(cubesAt(-5, 5), scale([2, 2, 2], { eachPart: true }));
  assert.deepEqual(mesh.bounds(), { min: [-7, -2, -2], max: [7, 2, 2] });
});

Deno.test("local axes turn with a part", () => {
  const doc = cubesAt(0);
  const turn = new Matrix4().makeRotationAxis(new Vector3(1, 2, 3).normalize(), 0.5);
  doc.edit({ op: "transform", faces: doc.mesh.faces(), matrix: turn.toArray() });
  const basis = basisOf(doc.mesh, everything(doc.mesh, "face"), "local")!;
  basis.elements.forEach((value, index) => assertNear(value, turn.elements[index]));
  assertNear(use(doc, scale([3, 1, 1], { basis })).area(), 2 * 4 + 4 * 12);
});
