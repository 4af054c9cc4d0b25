/**
 * Decides which of my faces go back into the mesh, and which present faces must make way. Two floods feed each other:
 *
 * - A face of mine that goes back displaces the present face on each of its half-edges, and any that has its id.
 *   Across an edge that no longer exists, my neighbouring face comes too, unless others have deleted it.
 * - A displaced face calls back my face on each of its half-edges. Across an edge that I never had, the present
 *   neighbour is displaced too.
 *
 * ```text
 *     mine            present          result
 *     a-----b---+     a-----b---+      a-----b---+
 *     | \ / |   |     | [ ] m---|      | \ / m---|     Their inset makes way for my poked face. Their cut of the
 *     | / \ |   |     |     |   |      | / \ |   |     neighbour stays, and my face takes its vertex m.
 *     d-----c---+     d-----c---+      d-----c---+
 * ```
 *
 * So both floods stop at the edges which the two versions share. The result can still be pinched at a vertex. For that
 * case there is a wide search, which takes every face that differs at any vertex it meets, and is always valid.
 */
import { distance, lerp, type Vec2 } from "../../geometry/vector.ts";
import { NONE } from "../../mesh/element_table.ts";
import type { Corner } from "../../mesh/store.ts";
import { componentsOf, cornerLoops, facesAt, vertexLoops } from "../../mesh/traversal.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import type { Overlay } from "./overlay.ts";

export class Clash {
  /** My faces that go back, with their loops in present slots. */
  readonly restored: Map<number, Corner[][]> = new Map();
  /** The present faces that make way. */
  readonly displaced: Set<number> = new Set();
  readonly #overlay: Overlay;
  readonly #isWide: boolean;
  readonly #toRestore: number[];
  readonly #toDisplace: number[] = [];
  /** The present vertices that stay on each of my half-edges that has been met, by its two vertices. */
  readonly #splits = new Map<string, number[]>();
  /** My half-edge that each piece of a split one belongs to, by the piece's present vertices. */
  readonly #wholeOf = new Map<string, [number, number]>();
  readonly #searchedVertices = new Set<number>();

  constructor(overlay: Overlay, isWide: boolean) {
    this.#overlay = overlay;
    this.#isWide = isWide;
    this.#toRestore = this.#missingFaces();
    this.#keepInnerEdgesWhole();
    this.#displaceWhatIRemoved();
    this.#flood();
    const { mine } = overlay;
    const corners = [...this.restored.keys()].flatMap((face) => vertexLoops(mine, face).flat());
    if (corners.some((vertex) => overlay.isPresent(vertex))) return;
    // My work would hang in the air, so the part that it was on comes back with it.
    for (const face of componentsOf(mine, [...this.restored.keys()]).flat()) {
      if (overlay.successorsOf(face).length === 0) this.#toRestore.push(face);
    }
    this.#flood();
  }

  /** My faces that the present mesh lacks because of the conflict. */
  #missingFaces(): number[] {
    const overlay = this.#overlay;
    const { mine, present, work } = overlay;
    const missing = [...work.faces].filter(([face, { isSkipped, style }]) => {
      if (!mine.faces.isLive(face)) return false;
      const successors = overlay.successorsOf(face);
      if (isSkipped || successors.length === 0) return true;
      const wanted = JSON.stringify(mine.styles.get(mine.style(face)));
      return style !== undefined && style !== mine.style(face) &&
        successors.every((other) => JSON.stringify(present.styles.get(present.style(other))) !== wanted);
    }).map(([face]) => face);
    const gone = [...work.vertices.keys()].filter((vertex) =>
      mine.vertices.isLive(vertex) && !overlay.isPresent(vertex)
    );
    return [...missing, ...gone.flatMap((vertex) => facesAt(mine, vertex))];
  }

  /** A split of an edge between two of my own faces is part of what they replace. */
  #keepInnerEdgesWhole(): void {
    const { mine } = this.#overlay;
    const faces = new Set(this.#toRestore);
    for (const face of faces) {
      for (const [from, to] of vertexLoops(mine, face).flatMap(pairsOf)) {
        if (faces.has(this.#myFaceOn(to, from))) this.#splits.set(`${from} ${to}`, []);
      }
    }
  }

  #displaceWhatIRemoved(): void {
    const overlay = this.#overlay;
    const { mine, present, work } = overlay;
    for (const [face, { isSkipped, loops }] of work.faces) {
      if (mine.faces.isLive(face)) continue;
      const same = overlay.presentFace(face);
      const successors = isSkipped ? overlay.successorsOf(face) : present.faces.isLive(same) ? [same] : [];
      for (const successor of successors) this.#toDisplace.push(successor);
      for (const [from, to] of loops.flatMap(pairsOf)) {
        if (mine.findEdge(from, to) !== NONE) this.#splitsOn(from, to);
      }
    }
  }

  #myFaceOn(from: number, to: number): number {
    const { mine } = this.#overlay;
    const halfEdge = from === NONE || to === NONE ? NONE : mine.find(from, to);
    return halfEdge === NONE ? NONE : mine.face(halfEdge);
  }

  #splitsOn(from: number, to: number): number[] {
    const known = this.#splits.get(`${from} ${to}`);
    if (known || this.#isWide) return known ?? [];
    const overlay = this.#overlay;
    const splits = overlay.splitsOn(from, to);
    this.#splits.set(`${from} ${to}`, splits).set(`${to} ${from}`, splits.toReversed());
    const path = [overlay.presentVertex(from), ...splits, overlay.presentVertex(to)];
    for (let i = 1; i < path.length; i++) {
      this.#wholeOf.set(`${path[i - 1]} ${path[i]}`, [from, to]).set(`${path[i]} ${path[i - 1]}`, [to, from]);
    }
    return splits;
  }

  /** My faces go first, so that the splits on their edges are known before the other flood gets there. */
  #flood(): void {
    while (this.#toRestore.length + this.#toDisplace.length > 0) {
      if (this.#toRestore.length > 0) this.#restore(this.#toRestore.pop()!);
      else this.#displace(this.#toDisplace.pop()!);
    }
  }

  #restore(face: number): void {
    if (this.restored.has(face)) return;
    const overlay = this.#overlay;
    const { mine, present } = overlay;
    const loops = cornerLoops(mine, face).map((loop) =>
      pairsOf(loop).flatMap(([from, to]) => this.#cornersAlong(from, to))
    );
    this.restored.set(face, loops);
    if (present.faces.isLive(overlay.presentFace(face))) this.#toDisplace.push(overlay.presentFace(face));
    // Where I replaced all its corners, as a bevel does, no edge leads to the pieces that others have cut it into.
    if (!loops.flat().some(({ vertex }) => present.vertices.isLive(vertex))) {
      for (const piece of overlay.successorsOf(face)) this.#toDisplace.push(piece);
    }
    for (const [from, to] of loops.flatMap(pairsOf)) {
      const isEdge = present.findEdge(from.vertex, to.vertex) !== NONE;
      const taken = isEdge ? present.find(from.vertex, to.vertex) : NONE;
      if (taken !== NONE) this.#toDisplace.push(present.face(taken));
      if (this.#isWide) this.#searchAround(from.vertex);
    }
    for (const [from, to] of vertexLoops(mine, face).flatMap(pairsOf)) {
      const neighbor = this.#myFaceOn(to, from);
      const [next = overlay.presentVertex(to)] = this.#splitsOn(from, to);
      if (neighbor === NONE || present.findEdge(overlay.presentVertex(from), next) !== NONE) continue;
      if (overlay.successorsOf(neighbor).length > 0) this.#toRestore.push(neighbor);
    }
  }

  /** A corner of mine, and those that others have put between it and the next. */
  #cornersAlong(from: Corner, to: Corner): Corner[] {
    const overlay = this.#overlay;
    const start = overlay.presentVertex(from.vertex);
    const uvAt = (vertex: number): Vec2 | undefined => {
      if (!from.uv || !to.uv) return undefined;
      const [a, b, here] = [start, overlay.presentVertex(to.vertex), vertex].map((slot) =>
        overlay.present.position(slot)
      );
      const t = distance(a, here) / (distance(a, here) + distance(here, b)) || 0;
      const [u, v] = lerp([...from.uv, 0], [...to.uv, 0], t);
      return [u, v];
    };
    const splits = this.#splitsOn(from.vertex, to.vertex);
    return [{ vertex: start, uv: from.uv }, ...splits.map((vertex) => ({ vertex, uv: uvAt(vertex) }))];
  }

  #displace(face: number): void {
    if (this.displaced.has(face)) return;
    this.displaced.add(face);
    const overlay = this.#overlay;
    const { present } = overlay;
    for (const [a, b] of vertexLoops(present, face).flatMap(pairsOf)) {
      const [from, to] = this.#wholeOf.get(`${a} ${b}`) ?? [overlay.myVertex(a), overlay.myVertex(b)];
      const across = present.find(b, a);
      if (this.#myFaceOn(from, to) !== NONE) this.#toRestore.push(this.#myFaceOn(from, to));
      else if (this.#myFaceOn(to, from) === NONE && across !== NONE) {
        this.#toDisplace.push(present.face(across));
      }
      if (this.#isWide) this.#searchAround(a);
    }
  }

  /** Makes the faces at a present slot those that I had there. */
  #searchAround(slot: number): void {
    if (this.#searchedVertices.has(slot)) return;
    this.#searchedVertices.add(slot);
    const overlay = this.#overlay;
    const { mine, present } = overlay;
    const vertex = overlay.myVertex(slot);
    const shared = new Set<number>();
    for (const face of vertex === NONE ? [] : facesAt(mine, vertex)) {
      const same = overlay.presentFace(face);
      const loops = vertexLoops(mine, face).map((loop) =>
        loop.map((corner) => overlay.presentVertex(corner))
      );
      const isShared = present.faces.isLive(same) &&
        JSON.stringify(loops) === JSON.stringify(vertexLoops(present, same));
      if (isShared) shared.add(same);
      else this.#toRestore.push(face);
    }
    if (!present.vertices.isLive(slot)) return;
    for (const face of facesAt(present, slot)) if (!shared.has(face)) this.#toDisplace.push(face);
  }
}
