/** Models and random splits, flips and collapses that are cheap to draw on a large mesh. */
import { bindingOf } from "../../core/document/internals.ts";
import { polygonsFromLists } from "../../core/mesh/polygons.ts";
import {
  type Edit,
  EditError,
  type EditResult,
  type MeshDocument,
  type Polygons,
  readMesh,
} from "../../core/mod.ts";
import type { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { corpus, readCorpus } from "../corpus.ts";

export const REMESHING = ["splitEdge", "flipEdge", "collapseEdge"] as const;

/** `spot.obj` or `nefertiti.obj`; without the corpus, a torus with as many faces. */
export async function model(name: "spot.obj" | "nefertiti.obj"): Promise<Polygons> {
  if (corpus) return (await readMesh(readCorpus(name), { format: "obj" })).polygons;
  return polygonsFromLists(name === "spot.obj" ? torus(61, 48) : torus(250, 200));
}

/** A legal edit on an edge of a random face, or of one of `faces`. The operations take turns, so the size holds. */
export function remesh(doc: MeshDocument, random: Random, turn: number, faces?: () => string[]): EditResult {
  const { kernel } = bindingOf(doc);
  for (let tries = 0;; tries++) {
    const face = faces ? kernel.faces.findName(random.pick(faces())) : random.below(kernel.faces.size);
    if (!kernel.faces.isLive(face)) continue;
    const edge = random.pick(doc.mesh.edgesOfFace(kernel.faces.name(face)));
    try {
      return doc.edit({ op: REMESHING[(turn + (tries >> 8)) % 3], edge } as Edit);
    } catch (error) {
      if (!(error instanceof EditError)) throw error;
    }
  }
}

/** The Yjs update of each of `count` such edits. */
export function remeshUpdates(doc: MeshDocument, random: Random, count: number): Uint8Array[] {
  const updates: Uint8Array[] = [], keep = (update: Uint8Array) => updates.push(update);
  doc.ydoc.on("update", keep);
  for (let i = 0; i < count; i++) remesh(doc, random, i);
  doc.ydoc.off("update", keep);
  return updates;
}
