/** How many of two peers' concurrent edits are skipped, anywhere on a model and crowded into one patch. */
import type { MeshDocument, Polygons } from "../../core/mod.ts";
import { peer, Sealer } from "../core/network.ts";
import { Random } from "../core/random.ts";
import { printRows, type Row } from "./harness.ts";
import { model, remesh } from "./workload.ts";

const EDITS = 200, RUNS = 20;

/** The 50 faces nearest to a random one, by steps across edges. */
function patchOf({ mesh }: MeshDocument, random: Random): string[] {
  const patch = new Set([random.pick(mesh.faces())]);
  for (const face of patch) {
    for (const neighbor of mesh.neighborsOfFace(face)) if (patch.size < 50) patch.add(neighbor);
  }
  return [...patch];
}

function skipped(polygons: Polygons, crowded: boolean): { share: number; text: string } {
  const codes = new Map<string, number>();
  for (let seed = 0; seed < RUNS; seed++) {
    const docs = [peer(1), peer(2)], sealer = new Sealer(), random = new Random(seed);
    docs[0].import(polygons);
    sealer.sealInTurn(...docs);
    const patch = patchOf(docs[0], random);
    const results = docs.flatMap((doc) => {
      const faces = new Set(patch);
      return Array.from({ length: EDITS }, (_, i) => {
        const result = remesh(doc, random, i, crowded ? () => [...faces] : undefined);
        for (const face of result.faces) faces.add(face);
        return result;
      });
    });
    sealer.sealInTurn(...docs);
    for (const { status, code } of results.map(({ id }) => docs[0].outcome(id))) {
      if (status === "skipped") codes.set(code!, (codes.get(code!) ?? 0) + 100 / (2 * EDITS * RUNS));
    }
  }
  const share = [...codes.values()].reduce((sum, part) => sum + part, 0);
  const reasons = [...codes].sort((left, right) => right[1] - left[1]).map(([code, part]) =>
    `${code} ${part.toFixed(2)}`
  );
  return { share, text: `${share.toFixed(2)}% (${reasons.join(", ")})` };
}

export async function intentRows(): Promise<Row[]> {
  const spot = await model("spot.obj"), anywhere = skipped(spot, false);
  return [
    {
      work: "Skipped of 2 x 200 concurrent edits on 6,000 faces",
      ours: anywhere.text,
      target: "under 2%",
      met: anywhere.share < 2,
    },
    { work: "The same within one patch of 50 faces", ours: skipped(spot, true).text },
  ];
}

if (import.meta.main) printRows(await intentRows());
