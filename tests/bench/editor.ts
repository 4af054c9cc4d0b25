/**
 * The editor's main-thread work for one remote edit and one pick, drawing aside, on a large mesh beside a small
 * one. It runs the editor's own buffer and picking code, which needs no browser.
 */
import * as Y from "yjs";
import type { Mode } from "../../client/editor/elements.ts";
import { HOVER_LAYER } from "../../client/editor/viewport/marks.ts";
import { pickElement } from "../../client/editor/viewport/picking.ts";
import { Surface } from "../../client/editor/viewport/surface.ts";
import { HOME_POSE, View } from "../../client/editor/viewport/view.ts";
import { MeshDocument, type Polygons, type Vec3 } from "../../core/mod.ts";
import { Random } from "../core/random.ts";
import { medians, printRows, ratioRow, type Row, timed } from "./harness.ts";
import { model, remeshUpdates } from "./workload.ts";

const ROUNDS = 11, STEPS = 90;

/** Each measurement gives the mean of its steps, in microseconds. */
function measurementsOn(polygons: Polygons): Record<string, () => number> {
  const remote = new MeshDocument(undefined, { undoLimit: 0 }),
    local = new MeshDocument(),
    random = new Random(1);
  remote.import(polygons);
  Y.applyUpdate(local.ydoc, Y.encodeStateAsUpdate(remote.ydoc));
  const { mesh } = local, surface = new Surface(mesh), faces = mesh.faces();
  surface.flush();
  const view = new View(new View(HOME_POSE, 1200, 800).framing(mesh.bounds()!), 1200, 800);
  const spots = Array.from({ length: 10 * STEPS }, () => mesh.centroid(random.pick(faces)));
  let edited: Vec3;
  local.on("change", (change) => {
    surface.apply(change);
    edited = mesh.centroid(change.faces.added[0] ?? change.faces.changed[0]);
  });

  /** What moving the pointer costs: finding the element, and highlighting it in the buffers. */
  function pick(mode: Mode, place: Vec3) {
    surface.select(HOVER_LAYER, pickElement(surface, view, mode, view.project(place)!));
    surface.flush();
  }
  function receive(update: Uint8Array) {
    Y.applyUpdate(local.ydoc, update);
    surface.flush();
  }
  const each = <Step>(steps: Step[], work: (step: Step) => void) =>
    1000 * timed(() => steps.forEach(work)) / steps.length;
  return {
    "one remote edit": () => each(remeshUpdates(remote, random, STEPS), receive),
    "one remote edit, then a pick at it": () =>
      each(remeshUpdates(remote, random, STEPS), (update) => (receive(update), pick("face", edited))),
    "one pick of a face": () => each(spots, (spot) => pick("face", spot)),
    "one pick of a vertex": () => each(spots, (spot) => pick("vertex", spot)),
  };
}

export async function editorRows(): Promise<Row[]> {
  const small = measurementsOn(await model("spot.obj")), large = measurementsOn(await model("nefertiti.obj"));
  const rows: Row[] = [];
  for (const work of Object.keys(small)) {
    const [few, many] = await medians(ROUNDS, small[work], large[work]);
    rows.push(ratioRow(`Editor, 100,000 faces: ${work}`, "µs", many, ["6,000 faces", few], 2));
  }
  return rows;
}

if (import.meta.main) printRows(await editorRows());
