/**
 * The editor's main-thread work for one remote edit and one pick, drawing aside, on a large mesh beside a small
 * one. It runs the editor's own buffer and picking code, which needs no browser.
 */
import * as Y from "yjs";
import { HOVER_LAYER } from "../../client/editor/viewport/marks.ts";
import { pickElement } from "../../client/editor/viewport/picking.ts";
import { Surface } from "../../client/editor/viewport/surface.ts";
import { HOME_POSE, View } from "../../client/editor/viewport/view.ts";
import {
  type Edit,
  MeshDocument,
  type PolygonLists,
  type Polygons,
  readMesh,
  type Vec3,
} from "../../core/mod.ts";
import { corpus, readCorpus } from "../corpus.ts";
import { hills } from "../editor/hills.ts";

const ROUNDS = 9, STEPS = 100;

/** In microseconds: the median of several rounds' means. */
export interface EditorRow {
  work: string;
  small: number;
  large: number;
  ratio: number;
  target: number;
}

type Model = Polygons | PolygonLists;

function bench(model: Model) {
  const remote = new MeshDocument(undefined, { undoLimit: 0 }), local = new MeshDocument();
  remote.import(model);
  Y.applyUpdate(local.ydoc, Y.encodeStateAsUpdate(remote.ydoc));
  const surface = new Surface(local.mesh);
  surface.flush();
  local.on("change", (change) => surface.apply(change));
  const view = new View(new View(HOME_POSE, 1200, 800).framing(local.mesh.bounds()!), 1200, 800);
  let update: Uint8Array, seed = 1;
  remote.ydoc.on("update", (bytes: Uint8Array) => update = bytes);
  const edges = remote.mesh.edges(), anyEdge = () => edges[(seed = seed * 48271 % 0x7fffffff) % edges.length];
  const spots = Array.from({ length: 500 }, () => local.mesh.pointOnEdge(anyEdge(), 0.4));

  /** Makes an edit at the other peer, and says where. */
  function edit(step: number): Vec3 {
    for (;;) {
      const input = { op: (["splitEdge", "flipEdge", "collapseEdge"] as const)[step % 3], edge: anyEdge() };
      if (!remote.mesh.hasEdge(input.edge) || !remote.canEdit(input as Edit)) continue;
      const place = remote.mesh.pointOnEdge(input.edge, 0.4);
      remote.edit(input as Edit);
      return place;
    }
  }
  const receive = () => (Y.applyUpdate(local.ydoc, update), surface.flush());
  /** What moving the pointer costs: finding the element, and highlighting it in the buffers. */
  const pick = (mode: "face" | "vertex", place: Vec3) => {
    surface.select(HOVER_LAYER, pickElement(surface, view, mode, view.project(place)!));
    surface.flush();
  };
  const timed = (work: () => unknown) => {
    const start = performance.now();
    work();
    return 1000 * (performance.now() - start);
  };
  const times = (sample: (step: number) => number) =>
    Array.from({ length: STEPS }, (_, step) => sample(step)).reduce((sum, time) => sum + time) / STEPS;
  const picks = (mode: "face" | "vertex") => () => {
    for (const spot of spots) pick(mode, spot);
    return times((step) => timed(() => pick(mode, spots[step])));
  };
  return {
    "One remote edit, into the buffers": () => times((step) => (edit(step), timed(receive))),
    "One remote edit, then a pick at it": () =>
      times((step) => {
        const place = edit(step);
        return timed(() => (receive(), pick("face", place)));
      }),
    "One pick of a face": picks("face"),
    "One pick of a vertex": picks("vertex"),
  };
}

/** On `spot.obj` and `nefertiti.obj`; without the corpus, on generated sheets of about their sizes. */
export async function editorRows(): Promise<EditorRow[]> {
  const models: Model[] = corpus
    ? await Promise.all(
      ["spot.obj", "nefertiti.obj"].map(async (name) => (await readMesh(readCorpus(name))).polygons),
    )
    : [hills(54), hills(224)];
  const benches = models.map(bench);
  return (Object.keys(benches[0]) as (keyof typeof benches[0])[]).map((work) => {
    const samples: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      benches.forEach((each, side) => samples[side].push(each[work]()));
    }
    const [small, large] = samples.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
    return { work, small, large, ratio: large / small, target: 2 };
  });
}

if (import.meta.main) {
  console.table((await editorRows()).map(({ work, small, large, ratio }) => ({
    work,
    "6,000 faces (µs)": Math.round(small),
    "100,000 faces (µs)": Math.round(large),
    ratio: Number(ratio.toFixed(2)),
  })));
}
