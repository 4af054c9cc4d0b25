/** What anchors add to the cost of an edit, and what the largest selections and re-imports cost. */
import { type Anchor, MeshDocument, type Polygons } from "../../core/mod.ts";
import { Random } from "../core/random.ts";
import { figure, medians, printRows, ratioRow, type Row, timed } from "./harness.ts";
import { model, remesh } from "./workload.ts";

const ANCHORS = 10_000;
const EDITS = 2000;

function documentWith(polygons: Polygons): MeshDocument {
  const doc = new MeshDocument();
  doc.import(polygons);
  return doc;
}

/** Anchors of all five kinds in turn, on random ones of some faces, each with a listener. */
function scatter(doc: MeshDocument, faces: readonly string[]): Anchor[] {
  const random = new Random(1);
  return Array.from({ length: ANCHORS }, (_, i) => {
    const face = random.pick(faces), [edge] = doc.mesh.edgesOfFace(face), position = doc.mesh.centroid(face);
    const anchor = doc.anchor(
      [{ vertex: edge[0] }, { edge }, { face }, { edge, t: 0.3 }, { face, position }][i % 5],
    );
    anchor.on("change", () => {});
    return anchor;
  });
}

/** Microseconds an edit, for each document; the same edits as long as their meshes are the same. */
function editCosts(...docs: MeshDocument[]): Promise<number[]> {
  return medians(
    9,
    ...docs.map((doc) => {
      const random = new Random(2);
      return () =>
        1000 / EDITS *
        timed(() => Array.from({ length: EDITS }, (_, turn) => void remesh(doc, random, turn)));
    }),
  );
}

export async function anchorRows(): Promise<Row[]> {
  const polygons = await model("nefertiti.obj"), rows: Row[] = [];
  {
    const [plain, anchored, selected] = [0, 1, 2].map(() => documentWith(polygons)),
      faces = plain.mesh.faces();
    scatter(anchored, anchored.mesh.faces());
    const all = selected.mesh.faces(),
      selecting = timed(() => selected.selection({ faces: all }).on("change", () => {}));
    const [none, live, large] = await editCosts(plain, anchored, selected);
    rows.push(
      ratioRow("An edit with 10,000 live anchors", "µs", live, ["no anchors", none], 2),
      ratioRow("An edit with every face selected", "µs", large, ["no anchors", none]),
      { work: `Selecting all ${faces.length.toLocaleString("en")} faces`, ours: figure(selecting, "ms") },
    );
  }
  {
    const [plain, bereft] = [0, 1].map(() => documentWith(polygons));
    for (const doc of [plain, bereft]) {
      const { min, max } = doc.mesh.bounds()!, cut = min[0] + 0.2 * (max[0] - min[0]);
      const faces = doc.mesh.faces().filter((face) => doc.mesh.centroid(face)[0] < cut);
      if (doc === bereft) scatter(doc, faces);
      doc.edit({ op: "removeFaces", faces });
    }
    const [none, lost] = await editCosts(plain, bereft);
    rows.push(ratioRow("An edit with 10,000 anchors on removed faces", "µs", lost, ["no anchors", none], 2));
  }
  const doc = documentWith(polygons), anchors = scatter(doc, doc.mesh.faces());
  const scaled = { ...polygons, positions: polygons.positions.map((value) => value * 25.4) };
  const finding = timed(() => doc.import(scaled, { replace: true }));
  const found = anchors.filter(({ valid }) => valid).length.toLocaleString("en");
  return [...rows, {
    work: `A scaled re-import under 10,000 anchors (${found} found)`,
    ours: figure(finding, "ms"),
  }];
}

if (import.meta.main) printRows(await anchorRows());
