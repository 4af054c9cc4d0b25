/**
 * Finds the faces that an edit has just damaged, by comparing each face that it touched with what the journal says of
 * it. This is advice: it changes no mesh, so it is not frozen.
 */
import { add, dot, length, normalize, scale, type Vec3 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { JournalEntry, JournalMark } from "../../mesh/journal.ts";
import type { Kernel } from "../../mesh/kernel.ts";
import { pointLoops, vectorArea } from "../../mesh/measures.ts";
import { facesBeside, vertexLoops } from "../../mesh/traversal.ts";
import { type Flaw, flawOf, warpOf } from "./flaws.ts";

/** Neighbours whose normals have a dot product below this lie back to back. */
const BACK_TO_BACK = -0.995;
/** Faces whose summed normal is at least this share of their area face one way. */
const ONE_WAY = 0.7;
/** A face that was warped already counts again if it gains this many times the allowed warp. */
const MUCH_WORSE = 2;

export interface Damage {
  face: number;
  flaw: Flaw;
  /** For a warp, how many times the allowed warp it has gained. Any other flaw counts once. */
  degree?: number;
}

/** What an edit has done to the mesh since a mark. */
export class TouchedFaces {
  /** The live faces that it made, changed or moved a corner of, in id order. */
  readonly faces: number[];
  readonly #kernel: Kernel;
  readonly #entries: Map<number, JournalEntry>;
  /** Where the vertices that it moved or removed were. */
  readonly #oldPlaces = new Map<number, Vec3>();
  readonly #madeVertices: boolean;

  constructor(kernel: Kernel, mark: JournalMark) {
    const { vertices, faces } = kernel.journal.since(mark);
    this.#kernel = kernel;
    this.#entries = new Map(faces.map((entry) => [entry.slot, entry]));
    this.#madeVertices = vertices.some(({ wasLive }) => !wasLive);
    const touched = [...this.#entries.keys()].filter((face) => kernel.faces.isLive(face));
    for (const entry of vertices.filter(({ wasLive }) => wasLive)) {
      this.#oldPlaces.set(entry.slot, kernel.journal.vertexImage(entry).position);
      if (!kernel.vertices.isLive(entry.slot)) continue;
      for (let out = kernel.vertices.first(entry.slot); out !== NONE; out = kernel.nextOut(out)) {
        touched.push(kernel.face(out));
      }
    }
    this.faces = kernel.faces.ordered(touched);
  }

  /** The flaws that some of the faces have now and did not have before. */
  damageTo(faces: readonly number[]): Damage[] {
    const front = this.#frontOfReplaced();
    return faces.flatMap((face): Damage[] => {
      const now = pointLoops(this.#kernel, face);
      const before = this.#loopsBefore(face);
      const flaw = flawOf(now);
      const isOld = flaw !== undefined && before !== undefined && flawOf(before) === flaw;
      const degree = flaw === "warped" ? warpOf(now) - (isOld ? warpOf(before) : 0) : 1;
      if (flaw && !isOld) return [{ face, flaw, degree }];
      if (flaw === "no area") return [];
      if (this.#hasTurned(face, vectorArea(now), before ? vectorArea(before) : front)) {
        return [{ face, flaw: "folded" }];
      }
      if (flaw && degree >= MUCH_WORSE) return [{ face, flaw, degree }];
      // The wall of a sunk face often lies on an older wall by design.
      return this.#liesOnNeighbor(face, vectorArea(now))
        ? [{ face, flaw: this.#madeVertices ? "doubled" : "folded" }]
        : [];
    });
  }

  /** `undefined` for a new face. */
  #loopsBefore(face: number): Vec3[][] | undefined {
    const kernel = this.#kernel;
    const entry = this.#entries.get(face);
    if (entry && !entry.wasLive) return undefined;
    const loops = entry
      ? kernel.journal.faceImage(entry).loops.map((loop) => loop.map(({ vertex }) => vertex))
      : vertexLoops(kernel, face);
    return loops.map((loop) => loop.map((vertex) => this.#oldPlaces.get(vertex) ?? kernel.position(vertex)));
  }

  /** If the edit only joined the same vertices in another way, as a flip does: the way that the old faces looked. */
  #frontOfReplaced(): Vec3 | undefined {
    if (this.#madeVertices || this.#oldPlaces.size > 0) return undefined;
    const areas = [...this.#entries.values()].filter(({ slot, wasLive }) =>
      wasLive && !this.#kernel.faces.isLive(slot)
    )
      .map(({ slot }) => vectorArea(this.#loopsBefore(slot)!));
    const sum = areas.reduce(add, [0, 0, 0]);
    return length(sum) > ONE_WAY * areas.reduce((total, area) => total + length(area), 0) ? sum : undefined;
  }

  /** Whether a face has turned over although a part of it stayed. */
  #hasTurned(face: number, area: Vec3, areaBefore: Vec3 | undefined): boolean {
    const kernel = this.#kernel;
    const movedWhole = vertexLoops(kernel, face)[0].every((vertex) => this.#oldPlaces.has(vertex));
    const hasTurned = areaBefore !== undefined && dot(normalize(area), normalize(areaBefore)) < -1e-6;
    return hasTurned && !movedWhole && (this.#oldPlaces.size > 0 || !this.#entries.get(face)?.wasLive);
  }

  /** Whether a face has come to lie back to back with a neighbour. */
  #liesOnNeighbor(face: number, area: Vec3): boolean {
    const kernel = this.#kernel;
    const areBackToBack = (one: Vec3, other: Vec3): boolean =>
      dot(normalize(one), normalize(other)) < BACK_TO_BACK;
    return facesBeside(kernel, face).some((other) => {
      if (!areBackToBack(area, vectorArea(pointLoops(kernel, other)))) return false;
      const before = [face, other].map((side) => this.#loopsBefore(side));
      return !(before[0] && before[1] && areBackToBack(vectorArea(before[0]), vectorArea(before[1])));
    });
  }

  /** The mean of a face's corners. */
  placeOf(face: number): Vec3 {
    const [outline] = pointLoops(this.#kernel, face);
    return scale(outline.reduce(add), 1 / outline.length);
  }
}
