/**
 * Judges whether skipped work can be brought back. It photographs each author's screen after every edit, and compares
 * what resolving gives with those pictures, through the public mesh alone.
 */
import type { EditId, FaceId, Mesh, MeshDocument, Vec3, VertexId } from "../../../core/mod.ts";
import { peer, send } from "../network.ts";
import { areCongruent, length, loopsOf, minus } from "../shape_checker.ts";
import { type ModellingTool, WITH_WHOLE_PART_MOVES } from "../simulated_modelling.ts";

/** Deleting any face, and often, gives short sessions enough conflicts. */
export const WITH_MANY_DELETES: readonly ModellingTool[] = [...WITH_WHOLE_PART_MOVES, {
  weight: 30,
  plan: (mesh, _, random) => ({ op: "removeFaces", faces: [random.pick(mesh.faces())] }),
}];

interface Picture {
  positions: Map<VertexId, Vec3>;
  faces: Map<FaceId, { loops: VertexId[][]; color: string }>;
}

function pictureOf(mesh: Mesh): Picture {
  return {
    positions: new Map(mesh.vertices().map((vertex) => [vertex, mesh.position(vertex)])),
    faces: new Map(
      mesh.faces().map((face) => [face, {
        loops: [mesh.verticesOfFace(face), ...mesh.holesOfFace(face)],
        color: String(mesh.faceColor(face)),
      }]),
    ),
  };
}

function changedKeys<Value>(before: Map<string, Value>, after: Map<string, Value>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => JSON.stringify(before.get(key)) !== JSON.stringify(after.get(key)));
}

/** Whether two lists of points differ only by a move, a turn and a uniform scale. */
function areSimilar(one: Vec3[], other: Vec3[]): boolean {
  const [left, right] = [one, other].map((points) =>
    points.flatMap((from, i) => points.slice(0, i).map((to) => length(minus(from, to))))
  );
  const [leftSize, rightSize] = [left, right].map((spans) => Math.max(1e-300, ...spans));
  return left.every((span, i) => Math.abs(span / leftSize - right[i] / rightSize) < 1e-5);
}

/** Whether a loop has these corners in this order, with perhaps more between them. */
function passesThrough(loop: VertexId[], corners: VertexId[]): boolean {
  const kept = loop.filter((vertex) => corners.includes(vertex));
  return `${kept},${kept}`.includes(String(corners));
}

export interface Recovery {
  skipped: number;
  conflicts: number;
  /** Each skipped edit that did not come back, with what was wrong. */
  failures: string[];
}

export class Screens {
  readonly #pictures = new Map<EditId, { before: Picture; after: Picture }>();
  readonly #latest = new Map<MeshDocument, Picture>();

  /** Call it before an author's first edit without an id, and after each edit with one. */
  readonly photograph = (doc: MeshDocument, edit?: EditId): void => {
    const after = pictureOf(doc.mesh);
    if (edit) this.#pictures.set(edit, { before: this.#latest.get(doc)!, after });
    this.#latest.set(doc, after);
  };

  /** What an edit changed, as far as that was still on screen after a later one. */
  #workOf(edit: EditId, last: Picture) {
    const { before, after } = this.#pictures.get(edit)!;
    const faces = changedKeys(before.faces, after.faces);
    const vertices = changedKeys(before.positions, after.positions).filter((vertex) =>
      last.positions.has(vertex)
    );
    const shaped = [...last.faces]
      .filter(([face, { loops }]) =>
        faces.includes(face) || loops.flat().some((corner) => vertices.includes(corner))
      );
    return {
      vertices,
      shaped: shaped.map(([, face]) => face),
      made: faces.filter((face) => last.faces.has(face)),
      painted: faces.filter((face) =>
        last.faces.has(face) && before.faces.get(face)?.color !== last.faces.get(face)!.color
      ),
      removed: faces.filter((face) => !last.faces.has(face)),
    };
  }

  #faultInPlace(edit: EditId, last: Picture, doc: MeshDocument): string | undefined {
    const { mesh } = doc;
    const { vertices, made, painted, removed } = this.#workOf(edit, last);
    const faces = new Set(mesh.faces());
    if (!vertices.every((vertex) => mesh.hasVertex(vertex))) return "a vertex is missing";
    const seen = vertices.map((vertex) => last.positions.get(vertex)!);
    if (!areSimilar(seen, vertices.map((vertex) => mesh.position(vertex)))) {
      return "its vertices are out of shape";
    }
    if (removed.some((face) => faces.has(face))) return "a removed face is there";
    for (const face of made) {
      if (!faces.has(face)) return "a face is missing";
      const corners = last.faces.get(face)!.loops[0].filter((vertex) => vertices.includes(vertex));
      if (!passesThrough(mesh.verticesOfFace(face), corners)) return "a face has other corners";
    }
    if (painted.some((face) => String(mesh.faceColor(face)) !== last.faces.get(face)!.color)) {
      return "paint is missing";
    }
  }

  #faultInCopy(edit: EditId, last: Picture, mesh: Mesh, copies: FaceId[]): string | undefined {
    const shapes = copies.map((face) => ({
      loops: loopsOf(mesh, face),
      color: String(mesh.faceColor(face)),
    }));
    for (const { loops, color } of this.#workOf(edit, last).shaped) {
      const points = loops.map((loop) => loop.map((vertex) => last.positions.get(vertex)!));
      if (!shapes.some((shape) => shape.color === color && areCongruent(shape.loops, points))) {
        return "the copy lacks a face";
      }
    }
  }

  /** Resolves each conflict of a merged document both ways on a copy, undoing each time. */
  judge(merged: MeshDocument): Recovery {
    const doc = peer(999);
    send(merged, doc);
    const skipped = [...this.#pictures.keys()].filter((edit) => doc.outcome(edit).status === "skipped");
    const conflicts = doc.conflicts.list();
    const faults = new Map<EditId, string>();
    for (const edit of skipped) {
      if (!conflicts.some(({ edits }) => edits.includes(edit))) faults.set(edit, "it is in no conflict");
    }
    const hash = doc.mesh.hash();
    for (const { id, edits, last } of conflicts) {
      const screen = this.#pictures.get(last)!.after;
      for (const keep of ["mine", "both"] as const) {
        const { faces } = doc.conflicts.resolve(id, keep);
        const [invalid] = doc.mesh.check();
        for (const edit of edits.filter((edit) => skipped.includes(edit))) {
          const fault = invalid ??
            (keep === "mine"
              ? this.#faultInPlace(edit, screen, doc)
              : this.#faultInCopy(edit, screen, doc.mesh, faces));
          if (fault) faults.set(edit, `${keep}: ${fault}`);
        }
        doc.undo();
        if (doc.mesh.hash() !== hash) throw new Error(`Undoing "${keep}" of ${id} gave another mesh.`);
      }
    }
    const failures = [...faults].map(([edit, fault]) => `${edit} ${fault}`);
    return { skipped: skipped.length, conflicts: conflicts.length, failures };
  }
}
