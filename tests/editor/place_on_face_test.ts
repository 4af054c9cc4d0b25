import assert from "node:assert/strict";
import { NOTHING } from "../../client/editor/elements.ts";
import { placeOnFace } from "../../client/editor/tools/place_on_face.ts";
import { Target } from "../../client/editor/tools/target.ts";
import { MeshDocument } from "../../core/mod.ts";

Deno.test("a place on a face is measured from a point that holes do not move", () => {
  const doc = new MeshDocument();
  const [face] = doc.edit({ op: "addPrimitive", shape: "plane", size: [60, 20, 1] }).faces;
  const target = new Target(doc.mesh, "face", { ...NOTHING, faces: [face] });
  doc.edit({ op: "cutHole", face, outline: [[12, -3, 0], [18, -3, 0], [18, 3, 0], [12, 3, 0]] });
  assert.deepEqual(placeOnFace(target, { from: "middle", across: -15, up: 2 }).at, [-15, 2, 0]);
  assert.deepEqual(placeOnFace(target, { from: "corner", across: 5, up: 4 }).at, [-25, -6, 0]);
});
