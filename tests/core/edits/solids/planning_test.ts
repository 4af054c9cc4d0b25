import assert from "node:assert/strict";
import { type Edit, EditError, MeshDocument, planEdit, type PlannedEdit } from "../../../../core/mod.ts";
import { assertNear } from "../../assertions.ts";
import { matrixOf, moving } from "../../motions.ts";
import { replayed } from "../../network.ts";
import { box } from "./solids.ts";

function ball(): MeshDocument {
  const doc = new MeshDocument();
  doc.edit({ op: "addPrimitive", shape: "sphere", size: 2, segments: 16, rings: 8 });
  return doc;
}

/** A worker has modules of its own, so nothing is loaded there yet. */
async function inWorker<Result>(body: string, data?: unknown): Promise<Result> {
  const core = import.meta.resolve("../../../../core/mod.ts");
  const code = `import * as core from "${core}"; onmessage = async ({ data }) => { ${body} };`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = (event) => resolve(event.data);
      worker.onerror = reject;
      worker.postMessage(data);
    });
  } finally {
    worker.terminate();
  }
}

Deno.test("no WebAssembly is loaded until editAsync needs it, and plain edit says what to do", async () => {
  const [before, message, after, volume] = await inWorker<[number, string, number, number]>(`
    let count = 0;
    for (const name of ["instantiate", "instantiateStreaming"]) {
      const original = WebAssembly[name];
      WebAssembly[name] = (...args) => (count++, original(...args));
    }
    const doc = new core.MeshDocument();
    const cube = (center) => ({ op: "addPrimitive", shape: "cube", size: 2, center });
    const [faces, tool] = [(await doc.editAsync(cube([0, 0, 0]))).faces, doc.edit(cube([1, 1, 1])).faces];
    const edit = { op: "boolean", kind: "union", faces, tool };
    const error = doc.whyNot(edit), before = count;
    await doc.editAsync([edit]);
    postMessage([before, error.code + " " + error.message, count, doc.mesh.volume()]);`);
  assert.match(message, /^not-loaded .*editAsync/);
  assert.deepEqual([before, after, volume], [0, 1, 15]);
});

Deno.test("edits planned in a worker are merged with a move and a paint that were made meanwhile", async () => {
  const doc = ball(), faces = doc.mesh.faces(), tool = box(doc, [1, 0, 0], 1);
  const edits: Edit[] = [
    { op: "decimate", faces, ratio: 0.5 },
    { op: "remesh", faces, edgeLength: 0.4 },
    { op: "boolean", kind: "difference", faces, tool },
  ];
  const plans = await inWorker<PlannedEdit[]>(
    "postMessage(await Promise.all(data.edits.map((edit) => core.planEdit(data.snapshot, edit))));",
    { snapshot: doc.snapshot(), edits },
  );
  for (const [i, planned] of plans.entries()) {
    const [direct, late] = [replayed(doc), replayed(doc)];
    await direct.editAsync(edits[i]);
    late.edit({ op: "transform", faces: late.mesh.faces(), matrix: matrixOf(moving([0, 0, 10])) });
    late.edit({ op: "paint", faces: late.mesh.faces(), color: [0, 1, 0] });
    late.applyPlanned(planned);
    assert.equal(late.mesh.faceCount, direct.mesh.faceCount);
    assertNear(late.mesh.volume(), direct.mesh.volume(), 1e-9);
    assert.ok(
      late.mesh.bounds()!.min[2] > 8.9 && late.mesh.faces().every((face) => late.mesh.faceColor(face)),
    );
    assert.equal(replayed(late).mesh.hash(), late.mesh.hash());
    late.undo();
    assert.equal(late.mesh.faceCount, doc.mesh.faceCount);
  }
});

Deno.test("a plan for faces that have been built on is refused with the reason", async () => {
  const doc = ball();
  const planned = await planEdit(doc.snapshot(), { op: "remesh", edgeLength: 0.4 });
  doc.edit({ op: "inset", faces: doc.mesh.faces().slice(40, 41), distance: 0.02 });
  const hash = doc.mesh.hash();
  assert.throws(() => doc.applyPlanned(planned), { name: "EditError", code: "changed" });
  assert.equal(doc.mesh.hash(), hash);
  await assert.rejects(doc.editAsync({ op: "decimate", faces: ["f:none"], ratio: 0.5 }), EditError);
});

Deno.test("editAsync reports progress, and stores nothing once it is cancelled", async () => {
  const doc = ball(), hash = doc.mesh.hash(), edit: Edit = { op: "remesh", edgeLength: 0.3 };
  const controller = new AbortController();
  const running = doc.editAsync(edit, { signal: controller.signal });
  controller.abort();
  await assert.rejects(running, { name: "AbortError" });
  assert.equal(doc.mesh.hash(), hash);
  const fractions: number[] = [];
  await doc.editAsync(edit, { onProgress: (fraction) => fractions.push(fraction) });
  assert.ok(fractions[0] < 1 && fractions.at(-1) === 1);
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
});
