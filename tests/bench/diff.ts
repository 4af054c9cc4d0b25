/** Pushing a file of 100,000 faces that another program has renumbered, rounded and changed in a few places. */
import * as Y from "yjs";
import { applyDiff, diffMesh, MeshDocument, readMesh, writeMesh } from "../../core/mod.ts";
import { scrambled } from "../core/diff/other_programs.ts";
import { peer, send } from "../core/network.ts";
import { Random } from "../core/random.ts";
import { documentOf, torus } from "../core/shapes.ts";
import { cpuTime, medians, printRows, ratioRow } from "./harness.ts";

const { doc, f } = documentOf(torus(250, 200));
const other = peer(2);
send(doc, other);
other.edit({ op: "poke", faces: f.filter((_, i) => i % 1000 === 0), offset: 0.01 });
const file = await writeMesh(scrambled(other.mesh.toPolygons(), new Random(1)), { format: "obj" });
const { polygons } = await readMesh(file);

const [diffing, loading] = await medians(
  Deno.args.includes("--quick") ? 1 : 5,
  () => cpuTime(() => diffMesh(doc.mesh, polygons)),
  () => cpuTime(async () => new MeshDocument().import((await readMesh(file)).polygons)),
);
const before = Y.encodeStateVector(doc.ydoc);
applyDiff(doc, diffMesh(doc.mesh, polygons));
const kilobytes = Y.encodeStateAsUpdate(doc.ydoc, before).length / 1000;
if (doc.mesh.faceCount !== other.mesh.faceCount) throw new Error("The push gave another mesh.");
printRows([
  ratioRow("Diff of 100,000 renumbered faces, 100 changed", "ms", diffing, ["loading them", loading], 3),
  {
    work: "What it stores, with the changes in 100 places",
    ours: `${kilobytes.toFixed(1)} kB`,
    target: "under 20 kB",
    met: kilobytes < 20,
  },
]);
