import assert from "node:assert/strict";
import { readMesh } from "../../../core/mod.ts";
import { corpus, readCorpus } from "../../corpus.ts";
import { Random } from "../random.ts";
import { documentOf } from "../shapes.ts";
import { assertNear, everyKind } from "./observing.ts";

/** Mirroring a model in its own plane of symmetry cannot be told from leaving it, so these are mirrored in Y. */
for (const name of ["spot.obj", "fandisk.obj", "suzanne.obj", "beetle.obj"]) {
  Deno.test({
    name: `anchors on ${name} follow a mirrored re-import in other units, rounded to 32 bits`,
    ignore: !corpus,
    async fn() {
      const { polygons } = await readMesh(readCorpus(name), { format: "obj" }), random = new Random(1);
      const { doc, f } = documentOf(polygons);
      const anchors = Array.from({ length: 60 }, () => everyKind(doc, random.pick(f))).flat();
      const expected = anchors.map(({ position }) =>
        position!.map((value, axis) => value * (axis === 1 ? -25.4 : 25.4))
      );
      const positions = polygons.positions.map((value, i) =>
        Math.fround(value * (i % 3 === 1 ? -25.4 : 25.4))
      );
      doc.import({ ...polygons, positions }, { replace: true });
      anchors.forEach(({ position }, i) => position && assertNear(position, expected[i], 1e-3));
      // Where parts of a model touch, two elements can have one signature.
      const lost = anchors.filter(({ valid }) => !valid).length;
      assert.ok(lost <= (name === "beetle.obj" ? 3 : 0), `${lost} are lost`);
    },
  });
}
