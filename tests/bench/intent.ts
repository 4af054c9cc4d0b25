/** How much concurrent work is skipped or damaged: in remeshing a model, and in simulated modelling. */
import type { EditId, MeshDocument, Polygons } from "../../core/mod.ts";
import { Screens, WITH_MANY_DELETES } from "../core/conflicts/recovery.ts";
import { peer, Sealer } from "../core/network.ts";
import { Random } from "../core/random.ts";
import {
  BOX_MODELLING,
  type MadeEdit,
  simulateModelling,
  WITH_WHOLE_PART_MOVES,
} from "../core/simulated_modelling.ts";
import { printRows, type Row } from "./harness.ts";
import { model, remesh, REMESHING } from "./workload.ts";

const REMESH_EDITS = 200;
const REMESH_RUNS = 20;
const RECOVERY_RUNS = 20;
const LISTED_CAUSES = 5;

const percent = (share: number): string => `${share.toFixed(2)}%`;

/** What became of the edits of many merges. */
class Tally {
  edits = 0;
  skipped = 0;
  marked = 0;
  merges = 0;
  damaged = 0;
  damagedUnmarked = 0;
  /** Skipped edits, by the operation and code of the first skip of their chain. */
  readonly #rootCauses = new Map<string, number>();

  /** Takes each author's edits in the order made. */
  add(doc: MeshDocument, edits: readonly MadeEdit[], damaged = false): void {
    const roots = new Map<EditId | undefined, string>();
    for (const { id, op } of edits) {
      const { status, code, cause } = doc.outcome(id);
      if (status !== "skipped") continue;
      const root = roots.get(cause) ?? `${op} ${code}`;
      roots.set(id, root);
      this.#rootCauses.set(root, (this.#rootCauses.get(root) ?? 0) + 1);
    }
    const marked = edits.filter(({ id }) => doc.outcome(id).review).length;
    this.edits += edits.length;
    this.skipped += roots.size;
    this.marked += marked;
    this.merges++;
    if (damaged) this.damaged++;
    if (damaged && marked === 0) this.damagedUnmarked++;
  }

  skippedRow(work: string, under?: number): Row {
    const causes = [...this.#rootCauses].sort((left, right) => right[1] - left[1]).slice(0, LISTED_CAUSES)
      .map(([root, count]) => `${root} ${(100 * count / this.edits).toFixed(2)}`);
    return shareRow(work, 100 * this.skipped / this.edits, causes.join(", "), under);
  }

  damagedRow(work: string, under?: number): Row {
    return shareRow(work, 100 * this.damaged / this.merges, `${this.damaged} of ${this.merges}`, under);
  }
}

function shareRow(work: string, share: number, detail: string, under?: number): Row {
  const ours = percent(share) + (detail && ` (${detail})`);
  return under === undefined ? { work, ours } : { work, ours, target: `under ${under}%`, met: share < under };
}

/** The 50 faces nearest to a random one, by steps across edges. */
function patchOf({ mesh }: MeshDocument, random: Random): string[] {
  const patch = new Set([random.pick(mesh.faces())]);
  for (const face of patch) {
    for (const neighbor of mesh.neighborsOfFace(face)) if (patch.size < 50) patch.add(neighbor);
  }
  return [...patch];
}

function remeshing(polygons: Polygons, crowded: boolean): Tally {
  const tally = new Tally();
  for (let seed = 0; seed < REMESH_RUNS; seed++) {
    const docs = [peer(1), peer(2)];
    const sealer = new Sealer();
    const random = new Random(seed);
    docs[0].import(polygons);
    sealer.sealInTurn(...docs);
    const patch = patchOf(docs[0], random);
    const edits = docs.flatMap((doc) => {
      const faces = new Set(patch);
      return Array.from({ length: REMESH_EDITS }, (_, i) => {
        const result = remesh(doc, random, i, crowded ? () => [...faces] : undefined);
        for (const face of result.faces) faces.add(face);
        return { id: result.id, op: REMESHING[i % REMESHING.length] };
      });
    });
    sealer.sealInTurn(...docs);
    tally.add(docs[0], edits);
  }
  return tally;
}

function modelling(runs: number, people: number, edits: number, mix = BOX_MODELLING): Tally {
  const tally = new Tally();
  for (let seed = 0; seed < runs; seed++) {
    const merge = simulateModelling({ seed, people, edits, mix });
    tally.add(merge.docs[0], merge.edits, merge.damaged.length > 0);
  }
  return tally;
}

/** Each conflict is resolved in place and as a copy, and both results are compared with its author's screen. */
export function recoveryRow(): Row {
  const total = { skipped: 0, conflicts: 0, failed: 0 };
  for (let seed = 0; seed < RECOVERY_RUNS; seed++) {
    const screens = new Screens();
    const work = seed % 2 === 0
      ? { edits: 100, mix: WITH_WHOLE_PART_MOVES }
      : { edits: 40, mix: WITH_MANY_DELETES };
    const scenario = { seed, people: 4, ...work, watch: screens.photograph };
    const { skipped, conflicts, failures } = screens.judge(simulateModelling(scenario).docs[0]);
    total.skipped += skipped;
    total.conflicts += conflicts;
    total.failed += failures.length;
  }
  return {
    work: "Skipped work that can be brought back",
    ours: `${total.skipped - total.failed} of ${total.skipped} edits (${total.conflicts} conflicts)`,
    target: "all",
    met: total.skipped > 0 && total.failed === 0,
  };
}

export async function intentRows(): Promise<Row[]> {
  const spot = await model("spot.obj");
  const short = modelling(100, 2, 20);
  const moved = modelling(200, 2, 20, WITH_WHOLE_PART_MOVES);
  const long = modelling(60, 2, 100);
  const many = modelling(20, 4, 100);
  const all = [short, moved, long, many];
  const total = (count: "damaged" | "damagedUnmarked"): number =>
    all.reduce((sum, tally) => sum + tally[count], 0);
  const marked = all.map((tally) => 100 * tally.marked / tally.edits);
  return [
    remeshing(spot, false).skippedRow("Skipped of 2 x 200 concurrent edits on 6,000 faces", 2),
    remeshing(spot, true).skippedRow("The same within one patch of 50 faces", 10),
    short.skippedRow("Simulated modelling, offline, 2 x 20: skipped"),
    moved.skippedRow("The same, with moves of the whole part"),
    long.skippedRow("The same, 2 x 100", 1.5),
    many.skippedRow("The same, 4 x 100", 4),
    short.damagedRow("Simulated modelling, offline, 2 x 20: damaged merges"),
    moved.damagedRow("The same, with moves of the whole part", 5),
    long.damagedRow("The same, 2 x 100"),
    many.damagedRow("The same, 4 x 100"),
    {
      work: "Damaged merges in which no edit has `review`",
      ours: `${total("damagedUnmarked")} of ${total("damaged")}`,
      target: "none",
      met: total("damagedUnmarked") === 0,
    },
    shareRow(
      "Edits with `review`, in the worst of the four",
      Math.max(...marked),
      marked.map(percent).join(", "),
      3,
    ),
    recoveryRow(),
  ];
}

if (import.meta.main) printRows(await intentRows());
