import assert from "node:assert/strict";
import type { Edit, Vec3 } from "../../../core/mod.ts";
import { type Motion, moving, turning } from "../motions.ts";
import { peer } from "../network.ts";
import { length, minus } from "../shape_checker.ts";

const MODELS: Record<string, Edit> = {
  box: { op: "addPrimitive", shape: "cube", size: [1, 2, 3] },
  egg: { op: "addPrimitive", shape: "sphere", size: [2, 2.2, 3], segments: 12, rings: 8 },
  cone: { op: "addPrimitive", shape: "cone", size: [2, 2, 2], segments: 16 },
};
const MOTIONS: [Motion, mustFollow: boolean][] = [
  [turning([1, 0, 0], 90), false],
  [turning([0, 1, 0], 10), false],
  [turning([1, 2, 3], 130, [1, 0, 0]), false],
  [moving([5, 0, 0]), true],
];

for (const [name, model] of Object.entries(MODELS)) {
  Deno.test(`after a ${name} is turned elsewhere and imported again, each pin is right or lost`, () => {
    for (const [motion, mustFollow] of MOTIONS) {
      const doc = peer(1), { faces } = doc.edit(model);
      const pins = faces.slice(0, 30).map((face) => {
        const position = doc.mesh.centroid(face);
        return { id: doc.pins.add({ at: { face, position }, text: "" }).id, expected: motion(position) };
      });
      const polygons = doc.mesh.toPolygons(), { positions } = polygons;
      for (let i = 0; i < positions.length; i += 3) {
        positions.set(motion([...positions.subarray(i, i + 3)] as Vec3), i);
      }
      doc.import(polygons, { replace: true });
      const states = pins.map(({ id, expected }) => {
        const { position } = doc.pins.get(id)!.anchor;
        return !position ? "lost" : length(minus([...position], expected)) < 1e-6 ? "right" : "wrong";
      });
      assert.deepEqual(states.filter((state) => state === "wrong" || (mustFollow && state === "lost")), []);
    }
  });
}
