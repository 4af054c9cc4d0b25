/**
 * The edit that undo and redo append. It puts exact values back, provided that nobody has changed them since.
 *
 * The author calls `inverseOf`, which reads from the journal what each touched element held before the edit,
 * and hashes what those elements hold after it. Every peer then applies the undo:
 *
 * 1. Refuse if the undone edit was skipped, or if someone else asked for the same change.
 * 2. Use the inverse that replay kept, if there is one, instead of the stored values (`../kept_inverses.ts`).
 * 3. Refuse unless the listed elements still have the stored hash.
 * 4. Take the listed faces out, put the vertices back, and add the earlier faces. Vertices that peers have
 *    since put on their edges stay on those edges.
 * 5. Record lineage from the faces that leave to those that return.
 */
import { distance, lerp, mix, type Vec2 } from "../../geometry/vector.ts";
import { type FaceStyle, PLAIN } from "../../mesh/attributes.ts";
import { type Attributes, interpolate, type LoopAttributes, loopAttributes } from "../../mesh/channels.ts";
import { NONE } from "../../mesh/element_table.ts";
import { hashFace, hashVertex } from "../../mesh/fingerprint.ts";
import { Hasher } from "../../mesh/hash.ts";
import type { ElementId } from "../../mesh/ids.ts";
import type { Touched } from "../../mesh/journal.ts";
import { Refusal } from "../../mesh/refusal.ts";
import type { Corner, VertexImage } from "../../mesh/store.ts";
import { canonicalLoops } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import { EditReader, EditWriter } from "../codec.ts";
import type { EditContext } from "../context.ts";
import { liftFaces } from "../discard.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import type { StoredPin } from "../pin_board.ts";
import type { ReplayState, StateMark } from "../state.ts";
import type { EditKey } from "../timeline.ts";
import { chainOf, splitsWithin, stepOfRecord, traceEdge } from "../trace.ts";
import { hasAttributes, readAttributes, writeAttributes } from "../undo_attributes.ts";
import { ON_EDGE, UNDO_TARGETS } from "./limits.ts";
import { pinCodec, pinIdCodec } from "./pins.ts";

interface StoredCorner {
  vertex: ElementId;
  uv?: Readonly<Vec2>;
}

interface StoredFace {
  loops: readonly (readonly StoredCorner[])[];
  style: FaceStyle;
  /** In the order of `loops`. */
  attributes?: LoopAttributes;
}

/** A corner that is put back, with its values in the corner channels and those of the edge that leaves it. */
interface RestoredCorner extends Corner {
  values: Attributes;
  edge: Attributes;
}

/** An element without an `image` is to be absent. A vertex with an `heir` goes back to being merged into that. */
export interface Undo {
  undoes: EditKey;
  /** A hash of the listed elements as the undone edit left them. */
  expected: string;
  vertices: readonly { id: ElementId; image?: VertexImage; heir?: ElementId }[];
  faces: readonly { id: ElementId; image?: StoredFace }[];
  pins: readonly { id: string; image?: StoredPin }[];
}

const { id, list, optional, record } = codec;
const corner = record<StoredCorner>({ vertex: id, uv: optional<Readonly<Vec2>>(codec.vec2) });

/** No edit has this key. An undo of it puts back an earlier version of what it lists. */
export const NO_EDIT: EditKey = { author: 0, sequence: 0x7fff_ffff };

export const undoOperation: Operation<Undo> = {
  name: "undo",
  code: 16,
  verb: "take the edit back",
  nameOf: ({ undoes }) => undoes.sequence === NO_EDIT.sequence ? "restore" : "undo",
  codec: record<Undo>({
    undoes: record<EditKey>({ author: codec.uint(0xffff_ffff), sequence: codec.uint(0x7fff_ffff) }),
    expected: codec.digest,
    vertices: list(record<Undo["vertices"][number]>({
      id,
      image: optional(
        record<Omit<VertexImage, "attributes">>({ position: codec.vec3, color: optional(codec.color) }),
      ),
      heir: optional(id),
    })),
    faces: list(record<Undo["faces"][number]>({
      id,
      image: optional(
        record<Omit<StoredFace, "attributes">>({ loops: list(list(corner, 3), 1), style: codec.style }),
      ),
    })),
    pins: list(record<Undo["pins"][number]>({ id: pinIdCodec, image: optional(pinCodec) })),
  }),

  apply(given, edit): void {
    const { state, kernel } = edit;
    const { undoes } = given;
    const undone = state.timeline.stepOf(undoes);
    checkOwnWork(edit, undone);
    edit.setsChannels = true;
    const stored = keptUndo(edit, undoes) ?? given;
    const vertices = stored.vertices.map(({ id }) => kernel.vertices.slotOf(id));
    const faces = stored.faces.map(({ id }) => kernel.faces.slotOf(id));
    edit.targets.push(...vertices.slice(0, UNDO_TARGETS));
    edit.targetFaces.push(...faces.slice(0, UNDO_TARGETS));
    if (new Set(vertices).size < vertices.length || new Set(faces).size < faces.length) {
      throw new Refusal("degenerate", "it lists an element twice");
    }
    if (fingerprint(state, vertices, faces, stored.pins.map(({ id }) => id)) !== stored.expected) {
      throw new Refusal("undo-conflict", "someone has changed its result since");
    }
    try {
      putBack(edit, stored, vertices, faces, undone);
      kernel.checkFans();
    } catch (refusal) {
      if (!(refusal instanceof Refusal) || refusal.code === "locked" || refusal.code === "too-much-work") {
        throw refusal;
      }
      throw new Refusal("undo-conflict", `someone has built on it since, and ${refusal.why}`);
    }
  },
};

/** The inverse that replay has kept of an edit, if it has. */
export function keptUndo({ state }: EditContext, undoes: EditKey): Undo | undefined {
  const kept = state.inverses.find(undoes.author, state.timeline.stepOf(undoes));
  if (!kept) return undefined;
  const reader = new EditReader(undoes, kept, 0);
  const undo = undoOperation.codec.read(reader);
  return reader.offset < kept.length ? readAttributes(reader, undo) : undo;
}

/** Keeps the inverse of an edit that has just run from the mark, if its author has room left. */
export function keepInverse(
  { state, kernel, header, step }: EditContext,
  mark: StateMark,
  work: number,
): void {
  if (!state.inverses.hasRoom(header.author, work)) return;
  const touched = kernel.journal.since(mark);
  const writer = new EditWriter(header);
  // The order of the journal differs between peers.
  touched.vertices.sort((left, right) => kernel.vertices.compare(left.slot, right.slot));
  touched.faces.sort((left, right) => kernel.faces.compare(left.slot, right.slot));
  const inverse = inverseOf(state, mark, header, touched);
  undoOperation.codec.write(writer, inverse);
  if (hasAttributes(inverse)) writeAttributes(writer, inverse);
  state.inverses.keep(header.author, { step, work, bytes: writer.finish() });
}

/** The edit that takes back all that happened since the mark, which must be the doing of `undoes` alone. */
export function inverseOf(
  state: ReplayState,
  mark: StateMark,
  undoes: EditKey,
  touched: Touched = state.kernel.journal.since(mark),
): Undo {
  const { kernel, lineage } = state;
  const { journal } = kernel;
  const pins = state.pinBoard.since(mark.pins);
  const vertices = touched.vertices.filter(({ slot, wasLive }) => wasLive || kernel.vertices.isLive(slot));
  const faces = touched.faces.filter(({ slot, wasLive }) => wasLive || kernel.faces.isLive(slot));
  return {
    undoes: { author: undoes.author, sequence: undoes.sequence },
    expected: fingerprint(state, vertices.map(({ slot }) => slot), faces.map(({ slot }) => slot), [
      ...pins.keys(),
    ]),
    vertices: vertices.map((entry) => {
      const id = kernel.vertices.id(entry.slot);
      const fate = kernel.vertices.fate(entry.slot);
      if (entry.wasLive) return { id, image: journal.vertexImage(entry) };
      const absorbed = fate !== NONE && lineage.kind(fate) === Fate.vertexAbsorbed;
      return { id, heir: absorbed ? kernel.vertices.id(lineage.vertex(fate, 1)) : undefined };
    }),
    faces: faces.map((entry) => {
      const id = kernel.faces.id(entry.slot);
      if (!entry.wasLive) return { id };
      const { loops, style, attributes } = journal.faceImage(entry);
      const named = canonicalLoops(kernel, loops).map((loop) =>
        loop.map(({ vertex, uv }) => ({ vertex: kernel.vertices.id(vertex), uv }))
      );
      return { id, image: { loops: named, style: kernel.styles.get(style), attributes } };
    }),
    pins: [...pins].map(([id, image]) => ({ id, image })),
  };
}

export function fingerprint(
  state: ReplayState,
  vertices: readonly number[],
  faces: readonly number[],
  pins: readonly string[],
): string {
  const hasher = new Hasher();
  for (const vertex of vertices) hashVertex(hasher, state.kernel, vertex);
  for (const face of faces) hashFace(hasher, state.kernel, face);
  for (const id of pins) {
    const pin = state.pinBoard.pins.get(id);
    if (pin) hasher.text(pin.placing).text(pin.author).text(pin.text);
    hasher.word(!pin ? 0 : pin.resolved ? 1 : 2);
  }
  return hasher.digest();
}

/** Refuses unless the step did something, and only its author asked for that. */
function checkOwnWork({ state: { timeline } }: EditContext, step: number): void {
  const status = timeline.verdict(step)?.status ?? "applied";
  if (status === "skipped") {
    throw new Refusal("built-on-skipped", "it was skipped, so it changed nothing", step);
  }
  if (status === "merged") {
    throw new Refusal("undo-conflict", "someone else had made the same change first", step);
  }
  const sharer = timeline.sharedBy(step);
  if (sharer !== NONE) throw new Refusal("undo-conflict", "someone else made the same change too", sharer);
}

function putBack(
  edit: EditContext,
  stored: Undo,
  vertices: number[],
  faces: number[],
  undone: number,
): void {
  const { state, kernel } = edit;
  const since = undone === NONE ? 0 : undone + 1;
  const live = faces.filter((face) => kernel.faces.isLive(face));
  const leaving = faces.filter((face, i) => kernel.faces.isLive(face) && !stored.faces[i].image);
  const returning = faces.filter((face, i) => !kernel.faces.isLive(face) && stored.faces[i].image);
  const carriedSplits = splitsToCarry(
    edit,
    vertices.filter((vertex, i) => kernel.vertices.isLive(vertex) && stored.vertices[i].image),
    since,
  );
  // The hash has shown that any lock on these faces is the undone edit's own, or older.
  for (const face of live) if (kernel.isLocked(face)) kernel.setStyle(face, PLAIN);
  const oldLoops = liftFaces(edit, live);

  stored.vertices.forEach(({ image, heir }, i) => {
    const vertex = vertices[i];
    if (image) {
      if (kernel.vertices.isLive(vertex)) kernel.moveVertex(vertex, image.position);
      else kernel.addVertex(vertex, image.position);
      kernel.setVertexColor(vertex, image.color);
      kernel.vertexAttributes.put(vertex, image.attributes);
    } else if (kernel.vertices.isLive(vertex)) {
      kernel.removeVertex(vertex);
      if (heir) edit.record(Fate.vertexAbsorbed, [vertex, kernel.vertices.slotOf(heir)]);
      else edit.record(Fate.vertexRemoved, [vertex]);
    }
  });
  for (const { vertices: [a, b, m], value } of carriedSplits.map((record) => state.lineage.read(record))) {
    if ([a, b, m].every((vertex) => kernel.vertices.isLive(vertex))) {
      kernel.moveVertex(m, lerp(kernel.position(a), kernel.position(b), value));
    }
  }
  const loops = stored.faces.map(({ image }) => image && restoredLoops(edit, image, since));
  stored.faces.forEach(({ image }, i) => {
    if (!image) return;
    kernel.addFace(faces[i], loops[i]!, kernel.styles.numberOf(image.style));
    if (!image.attributes) return;
    const corners = canonicalLoops(kernel, loops[i]!).flat() as RestoredCorner[];
    kernel.loopAttributes.put(
      faces[i],
      loopAttributes(corners.map(({ values }) => values), corners.map(({ edge }) => edge)),
    );
  });
  recordSuccession(edit, leaving, returning, oldLoops);
  for (const { id, image } of stored.pins) {
    state.pinBoard.set(id, withLatestAnchor(image, state.pinBoard.pins.get(id)));
  }
}

/** Taking back a change of a pin's note leaves its anchor, which someone may have brought up to date since. */
function withLatestAnchor(image: StoredPin | undefined, now: StoredPin | undefined): StoredPin | undefined {
  if (!image || !now || image.placing !== now.placing) return image;
  return image.text === now.text && image.resolved === now.resolved
    ? image
    : { ...image, anchor: now.anchor };
}

/**
 * The records of later splits on edges between the `moving` vertices. A split counts only if its vertex still
 * lies on the edge; the undo then moves it with the edge.
 */
function splitsToCarry({ state, kernel }: EditContext, moving: readonly number[], since: number): number[] {
  return splitsWithin(state, new Set(moving), since, (record) => {
    const { vertices, value } = state.lineage.read(record);
    if (!vertices.every((vertex) => kernel.vertices.isLive(vertex))) return false;
    const [a, b, m] = vertices.map((vertex) => kernel.position(vertex));
    return distance(lerp(a, b, value), m) <= ON_EDGE * distance(a, b);
  });
}

function restoredLoops(
  edit: EditContext,
  { loops, attributes }: StoredFace,
  since: number,
): RestoredCorner[][] {
  let index = 0;
  return loops.map((loop) => {
    const corners = loop.map(({ vertex, uv }) => ({
      vertex: edit.kernel.vertices.slotOf(vertex),
      uv,
      values: attributes?.corners[index],
      edge: attributes?.edges[index++],
    }));
    return withSplits(edit, corners, since);
  });
}

/** A restored loop takes in the vertices that its neighbours' edges have gained meanwhile, so that no crack opens. */
function withSplits(
  { state }: EditContext,
  loop: readonly RestoredCorner[],
  since: number,
): RestoredCorner[] {
  const slots = loop.map(({ vertex }) => vertex);
  return loop.flatMap((own, i) => {
    const { uv, values, edge } = own;
    const next = (i + 1) % loop.length;
    const nextUv = loop[next].uv;
    if (stepOfRecord(state, state.lineage.edgeFate(slots[i], slots[next])) < since) return [own];
    const chain = chainOf(state, traceEdge(state, slots[i], slots[next])) ?? [];
    return [
      own,
      ...chain.slice(1, -1).map(({ vertex, t }): RestoredCorner => (
        {
          vertex,
          uv: uv && nextUv && [mix(uv[0], nextUv[0], t), mix(uv[1], nextUv[1], t)],
          values: interpolate([values, loop[next].values], [1 - t, t]),
          edge,
        }
      )),
    ];
  });
}

/**
 * Records lineage for an undo. If the undone edit replaced face f by g and h, this records that g and h
 * became f. It also records the removal of edges that vanished without a record.
 */
function recordSuccession(
  edit: EditContext,
  leaving: number[],
  returning: number[],
  oldLoops: number[][],
): void {
  const { kernel, lineage } = edit.state;
  const links = new Map(
    leaving.map((face) => [face, { successors: [] as number[], partners: new Set<number>() }]),
  );
  for (const face of returning) {
    const fate = kernel.faces.fate(face);
    if (fate === NONE || lineage.kind(fate) !== Fate.faceReplaced) continue;
    const { faces, value } = lineage.read(fate);
    const pieces = faces.slice(1, value + 1);
    edit.spend(pieces.length);
    pieces.forEach((piece, i) => {
      // Each piece needs the next as its partner, so only the whole ring of them stands for the face.
      links.get(piece)?.successors.push(face);
      if (pieces.length > 1) links.get(piece)?.partners.add(pieces[(i + 1) % pieces.length]);
    });
  }
  for (const [face, { successors, partners }] of links) edit.replaceFace(face, successors, [...partners]);
  for (const loop of oldLoops) {
    loop.forEach((a, i) => {
      const b = loop[(i + 1) % loop.length];
      const ended = kernel.vertices.isLive(a) && kernel.vertices.isLive(b) && kernel.findEdge(a, b) === NONE;
      if (ended && lineage.edgeFate(a, b) === NONE) edit.record(Fate.edgeRemoved, [a, b]);
    });
  }
}
