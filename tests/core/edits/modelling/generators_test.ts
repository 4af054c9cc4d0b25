import assert from "node:assert/strict";
import { VERSION_1 } from "../../../../core/replay/v1/table.ts";
import { Random } from "../../random.ts";
import { randomEdit } from "../../random_edits.ts";
import { modellingGenerators, polygonGenerators } from "../../random_modelling.ts";
import { decorated, documentOf, frame, grid } from "../../shapes.ts";

Deno.test("the random sessions have a generator for every modelling operation", () => {
  const modelling = VERSION_1.filter(({ code }) => code >= 20).map(({ name }) => name);
  assert.deepEqual(Object.keys(modellingGenerators).sort(), modelling.sort());
});

for (const [name, generator] of Object.entries({ ...modellingGenerators, ...polygonGenerators })) {
  Deno.test(`random ${name} edits apply, and undo and redo give the same hashes`, () => {
    let applied = 0;
    for (let seed = 0; seed < 10; seed++) {
      const { doc, mesh, f } = documentOf(decorated(frame)), random = new Random(seed);
      doc.import(decorated(grid(2, seed % 2 === 0)));
      for (let i = 0; i < 3; i++) randomEdit(doc, random);
      if (name === "unlock") doc.edit({ op: "lock", faces: f });
      const before = mesh.hash();
      if (!randomEdit(doc, random, [generator])) continue;
      const after = mesh.hash();
      assert.deepEqual([mesh.check(), doc.undo() && mesh.hash(), doc.redo() && mesh.hash()], [
        [],
        before,
        after,
      ]);
      applied++;
    }
    assert.ok(applied >= 5, `only ${applied} of 10 were legal`);
  });
}
