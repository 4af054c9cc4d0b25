/** The same 100,000 splits, flips and collapses in the kernel alone, in a full replay, and in OpenMesh. */
import assert from "node:assert/strict";
import { Notifier } from "../../core/document/notifier.ts";
import { visitEntries } from "../../core/document/pages.ts";
import { lerp } from "../../core/geometry/vector.ts";
import { addPolygons } from "../../core/mesh/build.ts";
import { NONE } from "../../core/mesh/element_table.ts";
import { Kernel } from "../../core/mesh/kernel.ts";
import { collapseEdge, whyNotCollapse } from "../../core/mesh/operators/collapse_edge.ts";
import { flipEdge, whyNotFlip } from "../../core/mesh/operators/flip_edge.ts";
import { splitEdge } from "../../core/mesh/operators/split_edge.ts";
import type { Edit, Polygons } from "../../core/mod.ts";
import { peer, Sealer, send } from "../core/network.ts";
import { Random } from "../core/random.ts";
import { projectPath } from "../process.ts";
import { medians, printRows, ratioRow, type Row, timed } from "./harness.ts";
import { model, REMESHING } from "./workload.ts";

const EDITS = 100_000, EDITS_A_SEAL = 100;

/** An index into `REMESHING` and two vertices. Vertices are numbered as made, as slots are in a fresh kernel. */
type Step = [op: number, a: number, b: number];

function kernelOf(polygons: Polygons): Kernel {
  const kernel = new Kernel();
  addPolygons(
    kernel,
    polygons,
    (localIndex) => kernel.vertices.intern(0, 0, localIndex),
    (localIndex) => kernel.faces.intern(0, 0, localIndex),
  );
  kernel.journal.forgetBefore(kernel.journal.mark());
  return kernel;
}

/** Finds the edge, checks the edit and makes it, with the journal on and new ids for what it makes. */
function perform(kernel: Kernel, sequence: number, op: number, a: number, b: number): boolean {
  const { vertices, faces } = kernel, ab = kernel.find(a, b);
  if (op === 1) {
    if (whyNotFlip(kernel, ab)) return false;
    flipEdge(kernel, ab, faces.intern(1, sequence, 0), faces.intern(1, sequence, 1));
  } else if (op === 2) {
    if (whyNotCollapse(kernel, ab)) return false;
    collapseEdge(kernel, ab, a, 0.5, lerp(kernel.position(a), kernel.position(b), 0.5));
  } else {
    splitEdge(kernel, ab, 0.5, lerp(kernel.position(a), kernel.position(b), 0.5), {
      m: vertices.intern(1, sequence, 0),
      leftA: faces.intern(1, sequence, 0),
      leftB: faces.intern(1, sequence, 1),
      rightB: faces.intern(1, sequence, 2),
      rightA: faces.intern(1, sequence, 3),
    });
  }
  if (sequence % EDITS_A_SEAL === 0) kernel.journal.forgetBefore(kernel.journal.mark());
  return true;
}

function drawSteps(polygons: Polygons): { steps: Step[]; faces: number } {
  const kernel = kernelOf(polygons), random = new Random(1), steps: Step[] = [];
  while (steps.length < EDITS) {
    const face = random.below(kernel.faces.size);
    if (!kernel.faces.isLive(face)) continue;
    let halfEdge = kernel.faces.first(face);
    for (let turns = random.below(3); turns > 0; turns--) halfEdge = kernel.next(halfEdge);
    const step: Step = [steps.length % 3, kernel.origin(halfEdge), kernel.target(halfEdge)];
    if (kernel.twin(halfEdge) !== NONE && perform(kernel, steps.length, ...step)) steps.push(step);
  }
  return { steps, faces: kernel.faces.liveCount };
}

/** The stored entries of the import, and those of the steps with their seals. */
function entriesOf(polygons: Polygons, steps: Step[]): [writer: number, bytes: Uint8Array][][] {
  const author = peer(0xabcdef01, { undoLimit: 0 }),
    sealer = new Sealer(),
    ids = [...author.import(polygons).vertices];
  steps.forEach(([op, a, b], i) => {
    if (i % EDITS_A_SEAL === 0) sealer.sealInTurn(author);
    const { vertices } = author.edit({ op: REMESHING[op], edge: [ids[a], ids[b]] } as Edit);
    if (op === 0) ids.push(vertices[0]);
  });
  send(author, sealer.doc);
  sealer.seal();
  const [edits, seals] = [author, sealer.doc].map(({ ydoc: { clientID } }) => {
    const entries: [number, Uint8Array][] = [];
    visitEntries(sealer.doc.ydoc, clientID, 0, (writer, bytes) => entries.push([writer, bytes]));
    return entries;
  });
  return [[edits.shift()!, seals.shift()!], [...edits, ...seals]];
}

/** Builds the peer, and returns a function that runs it; `undefined` without g++ and OpenMesh's headers. */
async function openMesh(folder: string, { positions, corners }: Polygons, steps: Step[], faces: number) {
  const source = projectPath("tests/peers/openmesh.cpp"),
    program = `${folder}/openmesh`,
    input = `${folder}/input.txt`;
  const args = ["-O3", "-DNDEBUG", "-std=c++17", source, "-o", program, "-lOpenMeshCore"];
  const built = await (async () => await new Deno.Command("g++", { args }).output())().catch(() => undefined);
  if (!built?.success) return undefined;
  Deno.writeTextFileSync(
    input,
    [positions.length / 3, corners.length / 3, steps.length, ...positions, ...corners, ...steps.flat()].join(
      " ",
    ),
  );
  return () => {
    const [took, left] = new TextDecoder().decode(
      new Deno.Command(program, { args: [input] }).outputSync().stdout,
    ).split(" ").map(Number);
    assert.equal(left, faces, "OpenMesh ends with another mesh");
    return took;
  };
}

export async function kernelRows(): Promise<Row[]> {
  const polygons = await model("nefertiti.obj"),
    { steps, faces } = drawSteps(polygons),
    flat = Int32Array.from(steps.flat());
  const [start, history] = entriesOf(polygons, steps), folder = Deno.makeTempDirSync();
  const theirs = await openMesh(folder, polygons, steps, faces);
  const [alone, replay, peerTime] = (await medians(7, () => {
    const kernel = kernelOf(polygons);
    return timed(() => {
      for (let i = 0; i < EDITS; i++) perform(kernel, i, flat[i * 3], flat[i * 3 + 1], flat[i * 3 + 2]);
    });
  }, () => {
    const { replica } = new Notifier(),
      take = (entries: typeof start) => {
        for (const entry of entries) replica.ingest(entry[0], entry[1]);
        replica.settle();
      };
    take(start);
    const took = timed(() => take(history));
    assert.deepEqual([replica.log.sealed, replica.state.kernel.faces.liveCount], [EDITS + 1, faces]);
    return took;
  }, theirs ?? (() => NaN))).map((milliseconds) => milliseconds * 1000 / EDITS);
  Deno.removeSync(folder, { recursive: true });
  const beside: [string, number | undefined] = ["OpenMesh", theirs && peerTime];
  return [
    ratioRow("A random split, flip or collapse, kernel alone", "µs", alone, beside, 2),
    ratioRow("Replay of one of 100,000: decode, resolve, apply, lineage", "µs", replay, beside, 5),
  ];
}

if (import.meta.main) printRows(await kernelRows());
