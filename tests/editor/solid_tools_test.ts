/** The solid and scan tools' edits and previews, without a browser. */
import assert from "node:assert/strict";
import { NOTHING } from "../../client/editor/elements.ts";
import { planOf } from "../../client/editor/tools/plan.ts";
import { previewOf } from "../../client/editor/tools/preview.ts";
import * as tools from "../../client/editor/tools/registry.ts";
import { Target } from "../../client/editor/tools/target.ts";
import type { Tool } from "../../client/editor/tools/tool.ts";
import { initialValues, whyInvalid } from "../../client/editor/ui/fields.tsx";
import { loadSolids, MeshDocument } from "../../core/mod.ts";
import { assertNear } from "../core/assertions.ts";
import { box, faceToward, polygonArea } from "../core/edits/solids/solids.ts";

await loadSolids();

/** Uses a tool, whose preview must show the result. */
function use(doc: MeshDocument, { spec }: Tool, faces: string[], given = {}) {
  const target = new Target(doc.mesh, "face", { ...NOTHING, faces });
  const values = { ...initialValues(spec.fields!(target)), ...given };
  assert.equal(whyInvalid(spec.fields!(target), values), undefined);
  const plan = planOf(spec, target, values);
  if (typeof plan === "string") throw new Error(plan);
  const preview = previewOf(spec, target, values)!;
  doc.edit(plan);
  assertNear(preview.area(), doc.mesh.area(), 1e-9);
  return doc.mesh;
}

Deno.test("booleans tell their operands apart by volume, and leave a cavity to its solid", () => {
  const cases: [Tool, object, number][] = [
    [tools.union, {}, 63 + 7],
    [tools.difference, {}, 63 - 1],
    [tools.difference, { keep: "others" }, 7],
    [tools.intersection, {}, 1],
  ];
  for (const [tool, values, volume] of cases) {
    const doc = new MeshDocument();
    box(doc, [2, 2, 2], 2);
    doc.edit({
      op: "boolean",
      kind: "difference",
      faces: box(doc, [0, 0, 0], 4),
      tool: box(doc, [0, 0, 0], 1),
    });
    assertNear(use(doc, tool, doc.mesh.faces(), values).volume(), volume, 1e-9);
  }
});

Deno.test("a hole goes through a solid or to a depth, and opens a sheet", () => {
  for (const [depth, reached] of [[NaN, 4], [1.5, 1.5]]) {
    const doc = new MeshDocument();
    const top = faceToward(doc, box(doc, [0, 0, 0], 4), [0, 0, 1]);
    assertNear(
      use(doc, tools.cutHole, [top], { width: 2, depth }).volume(),
      64 - reached * polygonArea(1, 32),
      1e-9,
    );
  }
  const doc = new MeshDocument();
  const { faces } = doc.edit({ op: "addPrimitive", shape: "plane", size: 4 });
  assertNear(use(doc, tools.cutHole, faces, { width: 2 }).area(), 16 - polygonArea(1, 32), 1e-9);
});

Deno.test("a solid that is mirrored across its face becomes one part", () => {
  const doc = new MeshDocument();
  const mesh = use(doc, tools.mirror, box(doc, [1, 0, 0], 2));
  assert.deepEqual([mesh.isClosed(), mesh.components().length, mesh.faceCount], [true, 1, 10]);
});

Deno.test("with nothing selected, the scan tools act on the whole mesh", () => {
  const doc = new MeshDocument();
  const [side] = box(doc, [0, 0, 0], 4);
  doc.edit({ op: "removeFaces", faces: [side] });
  box(doc, [9, 0, 0], 0.1);
  assert.equal(use(doc, tools.removeLoose, [], { maxSize: 1 }).faceCount, 5);
  assertNear(use(doc, tools.fillHoles, []).volume(), 64, 1e-9);
  const fine = use(doc, tools.remesh, [], { edgeLength: 1 }).faceCount;
  assert.ok(fine > 150 && fine < 300, `${fine} triangles`);
  assert.equal(use(doc, tools.decimate, [], { faceCount: 40 }).faceCount, 40);
});
