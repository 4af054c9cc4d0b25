/**
 * Carries vertex, corner and edge channels through an operation that knows nothing of them. It runs after every
 * operation on a mesh that has any. Face channels need none of this: they are part of the style that faces hand on.
 *
 * 1. The journal gives the touched faces as they were, with their values.
 * 2. The operation's lineage, and the copies that it noted, give each face its source faces, and each new vertex the
 *    vertices that it lies between or is a copy of.
 * 3. A corner keeps the value that a source has at its vertex. Failing that, it is interpolated between the source's
 *    values at the vertex's parents, or else by its place in the source.
 * 4. A new vertex is interpolated in the same way. An edge keeps the value of the edge that it is a piece or a copy of.
 *
 * It counts no work, so channels never decide whether an edit is skipped.
 */
import { dot, subtract, type Vec3 } from "../geometry/vector.ts";
import {
  type Attributes,
  interpolate,
  type LoopAttributes,
  loopAttributes,
  sameAttributes,
} from "../mesh/channels.ts";
import { NONE } from "../mesh/element_table.ts";
import type { JournalEntry } from "../mesh/journal.ts";
import type { Kernel } from "../mesh/kernel.ts";
import { canonicalLoops, facesAt, halfEdgesOf, vertexLoops } from "../mesh/traversal.ts";
import type { EditContext } from "./context.ts";
import { Fate, type FateRecord } from "./lineage.ts";
import { spanningCorners, weightsIn } from "./regions/linear_fit.ts";
import type { StateMark } from "./state.ts";

/** A face that covers more old ones than this looks only at the first, and at the faces that had its vertices. */
const MAX_SOURCES = 8;

/** A face as it was before the operation. */
interface OldFace {
  loops: number[][];
  /** The values at its corners, by vertex. It grows by those that are worked out for new vertices. */
  corners: Map<number, Attributes>;
  edges: readonly Attributes[];
  /** Three corners that span it. */
  span?: number[];
}

/** A vertex as a weighted mean of others. */
interface Mean {
  vertices: number[];
  weights: number[];
}

export function carryChannels(edit: EditContext, mark: StateMark): void {
  const { kernel, lineage } = edit.state;
  const records = lineage.recordsFrom(mark.records).map((record) => lineage.read(record));
  let touched = kernel.journal.since(mark);
  if (touched.faces.length === 0) return;
  // A collapse also changes the corners at its survivor, whose faces the operation may have left alone.
  const survivors = new Set(
    records.filter(({ kind }) => kind === Fate.vertexAbsorbed).map(({ vertices }) => vertices[1]),
  );
  const known = new Set(survivors.size > 0 ? touched.faces.map(({ slot }) => slot) : []);
  const more = [...survivors].flatMap((vertex) =>
    kernel.vertices.isLive(vertex) ? facesAt(kernel, vertex) : []
  )
    .filter((face) => !known.has(face) && !kernel.isLocked(face) && kernel.loopAttributes.has(face));
  edit.exempt(() => more.forEach((face) => kernel.setLoopAttributes(face, kernel.loopAttributes.get(face))));
  if (more.length > 0) touched = kernel.journal.since(mark);
  new Carrier(edit, touched.vertices, touched.faces).run(records);
}

function edgeKey(a: number, b: number): string {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

class Carrier {
  readonly #edit: EditContext;
  readonly #kernel: Kernel;
  readonly #vertices: Map<number, JournalEntry>;
  /** In id order, since the order of the journal differs between peers. */
  readonly #faces: Map<number, JournalEntry>;
  readonly #oldFaces = new Map<number, OldFace | undefined>();
  readonly #oldFacesAt = new Map<number, OldFace[]>();
  readonly #oldEdges = new Map<string, Attributes>();
  readonly #sources = new Map<number, number[]>();
  readonly #parents = new Map<number, Mean>();

  constructor(edit: EditContext, vertices: JournalEntry[], faces: JournalEntry[]) {
    this.#edit = edit;
    this.#kernel = edit.kernel;
    this.#vertices = new Map(vertices.map((entry) => [entry.slot, entry]));
    faces.sort((left, right) => edit.kernel.faces.compare(left.slot, right.slot));
    this.#faces = new Map(faces.map((entry) => [entry.slot, entry]));
  }

  run(records: readonly FateRecord[]): void {
    const kernel = this.#kernel;
    const { faceSources, vertexSources } = this.#edit;
    for (const face of this.#faces.keys()) this.#oldFace(face);
    for (const [face, source] of faceSources) this.#addSources(face, [source]);
    for (const [copy, vertex] of vertexSources) this.#setParents(copy, { vertices: [vertex], weights: [1] });
    for (
      const { kind, vertices, faces, value } of records
    ) {
      if (kind === Fate.edgeSplit) this.#split(vertices, value);
      else if (kind === Fate.vertexAbsorbed) this.#absorb(vertices[0], vertices[1]);
      else if (kind === Fate.faceReplaced) {
        const sources = [faces[0], ...this.#sources.get(faces[0]) ?? []];
        for (const piece of faces.slice(1, value + 1)) this.#addSources(piece, sources);
      }
    }
    const live = [...this.#faces.keys()].filter((face) => kernel.faces.isLive(face));
    const carried = live.map((face) => this.#carry(face));
    for (const face of this.#faces.keys()) kernel.loopAttributes.delete(face);
    live.forEach((face, i) => kernel.loopAttributes.put(face, carried[i]));
  }

  #isNew(vertex: number): boolean {
    return this.#vertices.get(vertex)?.wasLive === false;
  }

  #oldPosition(vertex: number): Vec3 {
    const entry = this.#vertices.get(vertex);
    return entry?.wasLive ? this.#kernel.journal.vertexImage(entry).position : this.#kernel.position(vertex);
  }

  /** A vertex's values: as they were, or as they have been worked out if it is new. */
  #vertexValues(vertex: number): Attributes {
    const entry = this.#vertices.get(vertex);
    const { journal, vertexAttributes } = this.#kernel;
    return entry?.wasLive ? journal.vertexImage(entry).attributes : vertexAttributes.get(vertex);
  }

  #oldFace(face: number): OldFace | undefined {
    if (this.#oldFaces.has(face)) return this.#oldFaces.get(face);
    const kernel = this.#kernel;
    const entry = this.#faces.get(face);
    if (!(entry ? entry.wasLive : kernel.faces.isLive(face))) return undefined;
    const image = entry && kernel.journal.faceImage(entry);
    const loops = image
      ? canonicalLoops(kernel, image.loops).map((loop) => loop.map(({ vertex }) => vertex))
      : vertexLoops(kernel, face);
    const values = image ? image.attributes : kernel.loopAttributes.get(face);
    const old: OldFace = { loops, corners: new Map(), edges: values?.edges ?? [] };
    for (const loop of loops) {
      loop.forEach((vertex, i) => {
        const edge = old.edges[old.corners.size];
        if (edge) this.#setEdge(vertex, loop[(i + 1) % loop.length], edge);
        old.corners.set(vertex, values?.corners[old.corners.size]);
        if (this.#oldFacesAt.has(vertex)) this.#oldFacesAt.get(vertex)!.push(old);
        else this.#oldFacesAt.set(vertex, [old]);
      });
    }
    this.#oldFaces.set(face, old);
    return old;
  }

  #setEdge(a: number, b: number, values: Attributes): void {
    if (values && !this.#oldEdges.has(edgeKey(a, b))) this.#oldEdges.set(edgeKey(a, b), values);
  }

  #addSources(face: number, more: readonly number[]): void {
    const sources = [...this.#sources.get(face) ?? [], ...more.filter((source) => this.#oldFace(source))];
    this.#sources.set(face, sources.slice(0, MAX_SOURCES));
  }

  /** Gives a new vertex its values, and its corner a value in each old face that had all the parents. */
  #setParents(vertex: number, mean: Mean): void {
    if (!this.#isNew(vertex) || this.#parents.has(vertex)) return;
    this.#parents.set(vertex, mean);
    const { vertices, weights } = mean;
    const values = interpolate(vertices.map((parent) => this.#vertexValues(parent)), weights);
    this.#kernel.vertexAttributes.put(vertex, values);
    const around = this.#oldFacesAt.get(vertices[0])?.filter(({ corners }) =>
      vertices.every((at) => corners.has(at))
    );
    for (const { corners } of around ?? []) {
      corners.set(vertex, interpolate(vertices.map((parent) => corners.get(parent)), weights));
    }
    this.#oldFacesAt.set(vertex, around ?? []);
  }

  #split([a, b, m]: readonly number[], t: number): void {
    this.#setParents(m, { vertices: [a, b], weights: [1 - t, t] });
    for (const end of [a, b]) this.#setEdge(end, m, this.#oldEdges.get(edgeKey(a, b)));
  }

  /**
   * Where an edge has collapsed, its two ends are blended by where the survivor now is. A corner follows the face on
   * the edge whose values it shares, so corners across a seam keep theirs.
   */
  #absorb(absorbed: number, survivor: number): void {
    const around = this.#oldFacesAt.get(absorbed) ?? [];
    this.#setParents(survivor, { vertices: [absorbed], weights: [1] });
    const ends = [survivor, absorbed];
    const sides = around.filter(({ corners }) => corners.has(survivor))
      .slice(0, 2).map(({ corners }) => ends.map((end) => corners.get(end)));
    if (sides.length > 0 && this.#vertices.get(survivor)?.wasLive && this.#kernel.vertices.isLive(survivor)) {
      const [from, to] = ends.map((end) => this.#oldPosition(end));
      const along = subtract(to, from);
      const share = dot(subtract(this.#kernel.position(survivor), from), along) / dot(along, along);
      const t = share > 0 ? Math.min(share, 1) : 0;
      const blend = (values: Attributes[]): Attributes => interpolate(values, [1 - t, t]);
      this.#kernel.vertexAttributes.put(survivor, blend(ends.map((end) => this.#vertexValues(end))));
      ends.forEach((vertex, end) => {
        for (const { corners } of this.#oldFacesAt.get(vertex) ?? []) {
          const side = sides.find((values) => sameAttributes(values[end], corners.get(vertex)));
          if (side) corners.set(vertex, blend(side));
        }
      });
    }
    for (const { corners, edges } of around) {
      if (!corners.has(survivor)) corners.set(survivor, corners.get(absorbed));
      // The corners include the survivors of earlier merges, at which the edge may end by now.
      for (const vertex of edges.length > 0 ? corners.keys() : []) {
        this.#setEdge(survivor, vertex, this.#oldEdges.get(edgeKey(absorbed, vertex)));
      }
    }
  }

  #carry(face: number): LoopAttributes | undefined {
    const kernel = this.#kernel;
    const sources = [face, ...this.#sources.get(face) ?? []].flatMap((source) => this.#oldFace(source) ?? []);
    const halfEdges = halfEdgesOf(kernel, face);
    return loopAttributes(
      sources.length > 0
        ? halfEdges.map((halfEdge) => this.#cornerValues(kernel.origin(halfEdge), sources))
        : [],
      halfEdges.map((halfEdge) => this.#edgeValues(halfEdge)),
    );
  }

  #cornerValues(vertex: number, sources: readonly OldFace[]): Attributes {
    const holder = sources.find(({ corners }) => corners.has(vertex)) ??
      (sources.length >= MAX_SOURCES ? this.#oldFacesAt.get(vertex)?.[0] : undefined);
    if (holder) return holder.corners.get(vertex);
    const [best] = sources.map((source) => {
      const [outline] = source.loops;
      const vertices = source.span ??= spanningCorners(outline.map((at) => this.#oldPosition(at))).map((i) =>
        outline[i]
      );
      const weights = weightsIn(vertices.map((at) => this.#oldPosition(at)), this.#kernel.position(vertex));
      return { source, vertices, weights, depth: Math.min(...weights) || 0 };
    }).sort((left, right) => left.depth > right.depth ? -1 : left.depth < right.depth ? 1 : 0);
    if (this.#isNew(vertex) && !this.#parents.has(vertex)) {
      this.#parents.set(vertex, best);
      const values = best.vertices.map((parent) => this.#vertexValues(parent));
      this.#kernel.vertexAttributes.put(vertex, interpolate(values, best.weights));
    }
    return interpolate(best.vertices.map((at) => best.source.corners.get(at)), best.weights);
  }

  #edgeValues(halfEdge: number): Attributes {
    const kernel = this.#kernel;
    const twin = kernel.twin(halfEdge);
    const across = twin === NONE || this.#faces.has(kernel.face(twin)) ? NONE : kernel.face(twin);
    const edges = kernel.loopAttributes.get(across)?.edges ?? [];
    const beside = edges.length > 0 ? edges[halfEdgesOf(kernel, across).indexOf(twin)] : undefined;
    if (this.#oldEdges.size === 0) return beside;
    const ends = [kernel.origin(halfEdge), kernel.target(halfEdge)];
    const [a, b] = ends.map((end) => this.#edit.vertexSources.get(end) ?? end);
    return this.#oldEdges.get(edgeKey(ends[0], ends[1])) ?? beside ?? this.#oldEdges.get(edgeKey(a, b));
  }
}
