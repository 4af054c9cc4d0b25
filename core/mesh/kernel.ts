import type { Attributes, LoopAttributes } from "./channels.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import { NONE } from "./element_table.ts";
import { Journal, type JournalMark } from "./journal.ts";
import type { Color } from "./polygons.ts";
import { Refusal } from "./refusal.ts";
import { type FaceImage, type Loops, Store } from "./store.ts";

/**
 * The mesh as edits see it. Every change is journalled first, and one that would break an invariant or reshape a
 * locked face throws a {@linkcode Refusal}, after which the caller rolls back.
 *
 * One invariant cannot be judged face by face, since a fan may close and open again while faces are swapped:
 * {@linkcode checkFans} ends each operation.
 */
export class Kernel extends Store {
  readonly journal: Journal = new Journal(this);
  /** A second journal that rollbacks do not shorten, kept while someone wants to know the net change. */
  watcher: Journal | undefined;
  /** Rises with every change. */
  version = 0;
  /** Counts the corners and vertices changed. It is the same on every peer, so edits can be held to a budget. */
  work = 0;
  #suspects: number[] = [];

  #rememberVertex(vertex: number): void {
    this.version++;
    this.work++;
    this.journal.recordVertex(vertex);
    this.watcher?.recordVertex(vertex);
  }

  #rememberFace(face: number): void {
    this.version++;
    this.work += 1 + this.journal.recordFace(face);
    this.watcher?.recordFace(face);
  }

  /** Operators call this before they touch a live face's half-edges. */
  willReshape(face: number): void {
    if (this.isLocked(face)) {
      throw new Refusal("locked", "it would change a locked face; unlock that face first");
    }
    this.#rememberFace(face);
  }

  #place(vertex: number, position: ArrayLike<number>, offset: number): void {
    for (let i = 0; i < 3; i++) {
      if (!Number.isFinite(position[offset + i])) {
        throw new Refusal("not-finite", "a coordinate would not be finite");
      }
    }
    this.positions.set(vertex, position, offset);
  }

  /** Brings an absent vertex into the mesh, isolated, at `position[offset..]`. */
  addVertex(vertex: number, position: ArrayLike<number>, offset: number = 0): void {
    if (this.vertices.isLive(vertex)) throw new Refusal("id-in-use", "the id of a new vertex is in use");
    this.#rememberVertex(vertex);
    this.#place(vertex, position, offset);
    this.vertexColors.clear(vertex);
    this.vertexAttributes.put(vertex, undefined);
    this.vertices.setLive(vertex, true);
  }

  moveVertex(vertex: number, position: ReadonlyVec3): void {
    if (this.styles.anyLocked && this.position(vertex).some((value, axis) => value !== position[axis])) {
      for (let out = this.vertices.first(vertex); out !== NONE; out = this.nextOut(out)) {
        if (this.isLocked(this.face(out))) this.willReshape(this.face(out));
      }
    }
    this.#rememberVertex(vertex);
    this.#place(vertex, position, 0);
  }

  setVertexColor(vertex: number, color: Readonly<Color> | undefined): void {
    this.#rememberVertex(vertex);
    this.vertexColors.set(vertex, color);
  }

  setVertexAttributes(vertex: number, attributes: Attributes): void {
    this.#rememberVertex(vertex);
    this.vertexAttributes.put(vertex, attributes);
  }

  /** Takes an isolated vertex out of the mesh. */
  removeVertex(vertex: number): void {
    if (this.vertices.first(vertex) !== NONE) {
      throw new Refusal("in-use", "a face still uses one of its vertices");
    }
    this.#rememberVertex(vertex);
    this.vertices.setLive(vertex, false);
    this.vertexAttributes.put(vertex, undefined);
  }

  /** Refuses ids for new faces that are in use. Operators ask before they cut, so nothing is left half done. */
  checkAbsent(face: number, other: number = face): void {
    if (this.faces.isLive(face) || this.faces.isLive(other)) {
      throw new Refusal("id-in-use", "the id of a new face is in use");
    }
  }

  /** Brings an absent face into the mesh without loops, which the caller must give it at once. */
  openFace(face: number, style: number): void {
    this.checkAbsent(face);
    this.#rememberFace(face);
    this.loopAttributes.put(face, undefined);
    this.faces.setLive(face, true);
    this.faces.setExtra(face, style);
  }

  /** Refuses a loop that a new face cannot have. Call `vertices.startVisit()` before a face's first loop. */
  checkLoop(corners: ArrayLike<number>, start: number, end: number): void {
    if (end - start < 3) throw new Refusal("degenerate", "a loop would have fewer than three corners");
    for (let i = start; i < end; i++) {
      if (!this.vertices.isLive(corners[i])) {
        throw new Refusal("missing", "one of its vertices no longer exists");
      }
      if (!this.vertices.visit(corners[i])) {
        throw new Refusal("repeated-vertex", "a face would use a vertex twice");
      }
    }
    for (let i = start; i < end; i++) {
      const taken = this.find(corners[i], corners[i + 1 < end ? i + 1 : start]);
      if (taken === NONE) continue;
      throw this.twin(taken) !== NONE
        ? new Refusal("third-face", "an edge would have a third face")
        : new Refusal(
          "orientation",
          "a face would run along an edge the same way as its neighbour; reverse it",
        );
    }
  }

  /** Brings an absent face into the mesh. */
  addFace(face: number, loops: Loops, style: number): void {
    if (loops.length === 0) throw new Refusal("degenerate", "a face would have no outline");
    this.vertices.startVisit();
    for (const loop of loops) {
      const corners = loop.map(({ vertex }) => vertex);
      this.checkLoop(corners, 0, corners.length);
      for (const { vertex, uv } of loop) {
        if (uv && !(Number.isFinite(uv[0]) && Number.isFinite(uv[1]))) {
          throw new Refusal("not-finite", "a texture coordinate would not be finite");
        }
        this.#suspects.push(vertex);
      }
      this.work += corners.length;
    }
    this.openFace(face, style);
    this.#attach(face, loops);
  }

  #attach(face: number, loops: Loops): void {
    for (const loop of loops) {
      let halfEdge = this.attachLoop(face, loop.map(({ vertex }) => vertex), 0, loop.length);
      for (const { uv } of loop) {
        this.uvs.set(halfEdge, uv);
        halfEdge = this.next(halfEdge);
      }
    }
  }

  /** Takes a face out of the mesh. Its vertices stay. To reshape a face under its id, remove it and add it again. */
  removeFace(face: number): void {
    this.willReshape(face);
    this.detachLoops(face);
    this.faces.setLive(face, false);
    this.loopAttributes.put(face, undefined);
  }

  /** Changes a face's attributes, locked or not. */
  setStyle(face: number, style: number): void {
    this.#rememberFace(face);
    this.faces.setExtra(face, style);
  }

  /** Changes the corner and edge channels of a face, locked or not. */
  setLoopAttributes(face: number, attributes: LoopAttributes | undefined): void {
    this.#rememberFace(face);
    this.loopAttributes.put(face, attributes);
  }

  /** Whether a closed fan shares the vertex with another fan. */
  isPinched(vertex: number): boolean {
    let valence = 0;
    let openFans = 0;
    for (let out = this.vertices.first(vertex); out !== NONE; out = this.nextOut(out)) {
      valence++;
      if (this.twin(out) === NONE) openFans++;
    }
    // Sweep every open fan from its boundary, or else any one closed fan: that must account for all corners.
    for (let out = this.vertices.first(vertex); out !== NONE; out = this.nextOut(out)) {
      if (openFans > 0 && this.twin(out) !== NONE) continue;
      let around = out;
      do {
        valence--;
        around = this.twin(this.previous(around));
      } while (around !== NONE && around !== out);
      if (openFans === 0) break;
    }
    return valence !== 0;
  }

  checkFan(vertex: number): void {
    if (this.isPinched(vertex)) {
      throw new Refusal("pinched", "a face would touch the inside of a surface at a vertex");
    }
  }

  /** Judges the vertices of the faces added since the last call. */
  checkFans(): void {
    if (this.#suspects.length === 0) return;
    const suspects = this.#suspects;
    this.#suspects = [];
    this.vertices.startVisit();
    for (const vertex of suspects) {
      if (this.vertices.isLive(vertex) && this.vertices.visit(vertex)) this.checkFan(vertex);
    }
  }

  /** Puts the mesh back as it was at the mark. */
  rollBack(mark: JournalMark): void {
    const { journal, watcher } = this;
    const { vertices, faces } = journal.since(mark);
    this.version++;
    this.#suspects = [];
    for (const { slot } of faces) watcher?.recordFace(slot);
    for (const { slot } of faces) {
      if (this.faces.isLive(slot)) this.detachLoops(slot);
      this.faces.setLive(slot, false);
      this.loopAttributes.put(slot, undefined);
    }
    for (const entry of vertices) {
      watcher?.recordVertex(entry.slot);
      this.vertices.setLive(entry.slot, entry.wasLive);
      const image = entry.wasLive ? journal.vertexImage(entry) : undefined;
      this.vertexAttributes.put(entry.slot, image?.attributes);
      if (!image) continue;
      this.positions.set(entry.slot, image.position);
      this.vertexColors.set(entry.slot, image.color);
    }
    for (const entry of faces) if (entry.wasLive) this.#restoreFace(entry.slot, journal.faceImage(entry));
    journal.truncate(mark);
  }

  #restoreFace(face: number, { loops, style, attributes }: FaceImage): void {
    this.loopAttributes.put(face, attributes);
    this.faces.setLive(face, true);
    this.faces.setExtra(face, style);
    this.#attach(face, loops);
  }
}
