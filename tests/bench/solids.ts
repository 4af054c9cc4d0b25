/** A boolean beside manifold-3d alone, and decimation beside Blender, in CPU time. */
import process from "node:process";
import loadManifold from "manifold-3d";
import * as Y from "yjs";
import {
  type Edit,
  loadSolids,
  type Mesh,
  MeshDocument,
  nearestOnMesh,
  readMesh,
  type Vec3,
  writeMesh,
} from "../../core/mod.ts";
import { documentOf, torus } from "../core/shapes.ts";
import { corpus, readCorpus } from "../corpus.ts";
import { findProgram } from "../programs.ts";
import { figure, medians, printRows, ratioRow } from "./harness.ts";

const ROUNDS = Deno.args.includes("--quick") ? 1 : 3;
const model = corpus
  ? (await readMesh(readCorpus("nefertiti.obj"), { format: "obj" })).polygons
  : documentOf(torus(250, 200)).mesh.toPolygons();

function cpuMs(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function opened(polygons = model): MeshDocument {
  const doc = new MeshDocument();
  doc.import(polygons);
  return doc;
}

let storedBytes = 0;
function timedEdit(doc: MeshDocument, edit: Edit): number {
  const before = Y.encodeStateVector(doc.ydoc);
  const ms = cpuMs(() => doc.edit(edit));
  storedBytes = Y.encodeStateAsUpdate(doc.ydoc, before).length;
  return ms;
}

/** The mean and the greatest distance from the vertices and face centres of each mesh to the other. */
function deviation(one: Mesh, other: Mesh): { mean: number; most: number } {
  const distances = [[one, other], [other, one]].flatMap(([from, to]) =>
    [
      ...from.vertices().map((vertex) => from.position(vertex)),
      ...from.faces().map((face) => from.centroid(face)),
    ]
      .map((point) => nearestOnMesh(to, point)!.distance)
  );
  return {
    mean: distances.reduce((sum, value) => sum + value) / distances.length,
    most: distances.reduce((most, value) => Math.max(most, value)),
  };
}

const BLENDER_SCRIPT = `
import bpy, sys, time
path = sys.argv[-1]
rows = [line.split() for line in open(path) if line[:2] in ("v ", "f ")]
mesh = bpy.data.meshes.new("model")
mesh.from_pydata([[float(x) for x in row[1:4]] for row in rows if row[0] == "v"], [],
                 [[int(x.split("/")[0]) - 1 for x in row[1:]] for row in rows if row[0] == "f"])
model = bpy.data.objects.new("model", mesh)
bpy.context.collection.objects.link(model)
bpy.context.view_layer.update()
model.modifiers.new("decimate", "DECIMATE").ratio = 0.1
start = time.process_time()
result = model.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
print("CPU", 1000 * (time.process_time() - start))
with open(path, "w") as out:
    for vertex in result.vertices: print("v", *vertex.co, file=out)
    for face in result.polygons: print("f", *[i + 1 for i in face.vertices], file=out)
`;

async function decimateInBlender(): Promise<{ ms: number; mesh: Mesh } | undefined> {
  const blender = findProgram("blender");
  if (!blender) return undefined;
  const path = await Deno.makeTempFile({ suffix: ".obj" });
  try {
    await Deno.writeFile(path, await writeMesh(model, { format: "obj" }));
    const args = ["--background", "--factory-startup", "--python-expr", BLENDER_SCRIPT, "--", path];
    const { stdout } = await new Deno.Command(blender, { args }).output();
    const ms = Number(new TextDecoder().decode(stdout).match(/CPU (\S+)/)![1]);
    return { ms, mesh: opened((await readMesh(await Deno.readFile(path), { format: "obj" })).polygons).mesh };
  } finally {
    await Deno.remove(path);
  }
}

await loadSolids();
const manifold = await loadManifold();
manifold.setup();
const original = opened().mesh;
const { min, max } = original.bounds()!;
const size = (max[0] - min[0]) / 2;
const center: Vec3 = [max[0] - size / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
const ball: Edit = { op: "addPrimitive", shape: "sphere", center, size };
const ballDoc = new MeshDocument();
ballDoc.edit({ op: "triangulate", faces: ballDoc.edit(ball).faces });
const asTriangles = (mesh: Mesh) => {
  const { positions, corners } = mesh.toPolygons();
  return new manifold.Mesh({ numProp: 3, vertProperties: Float32Array.from(positions), triVerts: corners });
};
const operands = [original, ballDoc.mesh].map(asTriangles);

const [booleanMs, manifoldMs] = await medians(ROUNDS, () => {
  const doc = opened();
  const faces = doc.mesh.faces().slice(0, 1);
  return timedEdit(doc, { op: "boolean", kind: "difference", faces, tool: doc.edit(ball).faces });
}, () =>
  cpuMs(() => {
    const [solid, tool] = operands.map((mesh) => new manifold.Manifold(mesh));
    const result = solid.subtract(tool);
    result.getMesh();
    for (const made of [solid, tool, result]) made.delete();
  }));
const booleanBytes = storedBytes;

let reduced!: MeshDocument;
const [decimateMs] = await medians(
  ROUNDS,
  () => timedEdit(reduced = opened(), { op: "decimate", ratio: 0.1 }),
);
const theirs = await decimateInBlender();
const ours = deviation(original, reduced.mesh);
const ofBlender = theirs && deviation(original, theirs.mesh);

printRows([
  ratioRow(`Subtract a ball from ${figure(original.faceCount, "faces")}`, "ms", booleanMs, [
    "manifold-3d",
    manifoldMs,
  ], 2),
  { work: "Its stored edit", ours: figure(booleanBytes / 1000, "kB") },
  ratioRow("Decimate to a tenth", "ms", decimateMs, ["Blender", theirs?.ms], 2),
  { work: "Its stored edit", ours: figure(storedBytes / 1000, "kB") },
  ratioRow("Its mean distance from the surface", "", ours.mean, ["Blender", ofBlender?.mean], 1.2),
  ratioRow("Its greatest distance from the surface", "", ours.most, ["Blender", ofBlender?.most], 1.2),
]);
