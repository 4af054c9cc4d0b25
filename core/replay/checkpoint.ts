/** The whole replay state at a seal, as bytes. A peer that loads it goes on exactly as one that replayed everything. */
import { addPolygons } from "../mesh/build.ts";
import type { ElementTable } from "../mesh/element_table.ts";
import { Refusal } from "../mesh/refusal.ts";
import { toPolygons } from "../mesh/to_polygons.ts";
import { MalformedError } from "./bytes.ts";
import { readChannels, writeChannels } from "./channels_codec.ts";
import * as codec from "./codec.ts";
import { EditReader, EditWriter } from "./codec.ts";
import type { Frontier } from "./entry.ts";
import { Fate, type FateKind, type FateRecord, isEdgeFate } from "./lineage.ts";
import { polygonsCodec } from "./polygons_codec.ts";
import { ReplayState } from "./state.ts";
import type { Timeline, Verdict } from "./timeline.ts";
import { pinCodec, pinIdCodec } from "./v1/pins.ts";
import { resourceNameCodec, storedFieldCodec } from "./v2/resources.ts";

const NOBODY = { author: 0, sequence: 0 };
const STATUSES = ["applied", "merged", "skipped"] as const;
/** How many vertices a record of each kind about a vertex or an edge holds. */
const VERTEX_COUNTS = [2, 2, 1, 3, 4, 4, 2, 2];

const frontiersCodec = codec.list(
  codec.record<Frontier>({ author: codec.uint(0xffff_ffff), count: codec.uint(0x7fff_ffff) }),
);

type StoredPart = "version" | "kernel" | "lineage" | "timeline" | "pinBoard" | "inverses" | "resources";

/** The state must hold sealed edits only, as counted by the frontiers. */
export function encodeCheckpoint(
  state: Pick<ReplayState, StoredPart>,
  frontiers: readonly Frontier[],
): Uint8Array {
  const { kernel, lineage, timeline, pinBoard } = state, writer = new EditWriter(NOBODY);
  frontiersCodec.write(writer, frontiers);
  writeTimeline(writer, timeline, frontiers);
  writer.list([...pinBoard.pins], ([id, pin]) => {
    pinIdCodec.write(writer, id);
    pinCodec.write(writer, pin);
  });

  const records = lineage.recordsFrom(0).map((record) => lineage.read(record));
  const vertices = kernel.vertices.live(), faces = kernel.faces.live();
  const writeVertices = writeIds(
    writer,
    kernel.vertices,
    vertices,
    records.flatMap((record) => record.vertices),
  );
  const writeFaces = writeIds(writer, kernel.faces, faces, records.flatMap((record) => record.faces));
  const polygons = toPolygons(kernel, vertices, faces);
  polygonsCodec.write(writer, polygons);
  if (state.version > 1) writeChannels(writer, polygons);
  let step = timeline.horizon;
  writer.list(records, (record) => {
    writer.uint((record.step - step) * 16 + record.kind);
    step = record.step;
    if (record.kind >= Fate.faceReplaced) writeFaces(record.faces);
    if (record.kind < Fate.faceReplaced || record.kind === Fate.faceDrawn) writeVertices(record.vertices);
    if (hasValue(record.kind)) writer.number(record.value);
  });
  writer.list(state.inverses.all().sort((left, right) => left.step - right.step), ({ step, work, bytes }) => {
    for (const value of [step, work, bytes.length]) writer.uint(value);
    writer.raw(bytes);
  });
  if (state.version > 1) {
    writer.list(state.resources.fields(), ({ key, name, field }) => {
      for (const text of [key, name]) resourceNameCodec.write(writer, text);
      storedFieldCodec.write(writer, field);
    });
  }
  return writer.finish();
}

/** How many edits of each author a checkpoint covers, from its first part. Throws {@linkcode MalformedError}. */
export function sealedCountsOf(bytes: Uint8Array): readonly Frontier[] {
  return frontiersCodec.read(new EditReader(NOBODY, bytes, 0));
}

/** Throws {@linkcode MalformedError}. */
export function decodeCheckpoint(
  version: number,
  bytes: Uint8Array,
): { state: ReplayState; frontiers: readonly Frontier[] } {
  const state = new ReplayState(),
    { kernel, lineage, timeline, pinBoard } = state,
    reader = new EditReader(NOBODY, bytes, 0);
  state.version = version;
  const frontiers = frontiersCodec.read(reader);
  readTimeline(reader, timeline, frontiers);
  reader.list(() => pinBoard.set(pinIdCodec.read(reader), pinCodec.read(reader)));

  const vertices = readIds(reader, kernel.vertices),
    faces = readIds(reader, kernel.faces),
    polygons = polygonsCodec.read(reader);
  if (version > 1) readChannels(reader, polygons);
  if (
    polygons.positions.length / 3 > vertices.slots.length ||
    polygons.faceStarts.length - 1 > faces.slots.length
  ) {
    throw new MalformedError("some of its elements have no id");
  }
  try {
    addPolygons(kernel, polygons, (index) => vertices.slots[index], (index) => faces.slots[index]);
  } catch (refusal) {
    throw refusal instanceof Refusal ? new MalformedError(refusal.why) : refusal;
  }
  for (let left = reader.count(), step = timeline.horizon; left > 0; left--) {
    const head = reader.uint(), kind = head % 16 as FateKind;
    step += (head - kind) / 16;
    const ofFaces = kind >= Fate.faceReplaced ? faces.readList() : [];
    const ofVertices = kind < Fate.faceReplaced || kind === Fate.faceDrawn ? vertices.readList() : [];
    const value = hasValue(kind) ? reader.number() : 0;
    if (
      step >= timeline.length || !isWellFormed({ kind, step, vertices: ofVertices, faces: ofFaces, value })
    ) {
      throw new MalformedError("a record of its lineage is impossible");
    }
    lineage.append(kind, step, ofVertices, ofFaces, value);
  }
  readInverses(reader, state);
  if (version > 1) {
    reader.list(() =>
      state.resources.set(
        resourceNameCodec.read(reader),
        resourceNameCodec.read(reader),
        storedFieldCodec.read(reader),
      )
    );
  }
  reader.end();
  state.forgetBefore(state.mark());
  return { state, frontiers };
}

function readInverses(reader: EditReader, { timeline, inverses }: ReplayState): void {
  for (let left = reader.count(), last = -1; left > 0; left--) {
    const step = reader.uint(), work = reader.uint(), edit = timeline.editAt(step);
    if (!edit || step <= last) {
      throw new MalformedError("it keeps the inverse of an edit that it does not list");
    }
    inverses.keep(edit.author, { step, work, bytes: reader.raw(reader.count()) });
    last = step;
  }
}

function hasValue(kind: FateKind): boolean {
  return kind === Fate.edgeSplit || kind === Fate.faceReplaced || kind === Fate.faceDrawn;
}

function isWellFormed({ kind, vertices, faces, value }: FateRecord): boolean {
  if (kind <= Fate.vertexRemoved || isEdgeFate(kind)) return vertices.length === VERTEX_COUNTS[kind];
  return kind <= Fate.faceDrawn && faces.length > 0 &&
    (kind !== Fate.faceReplaced || (Number.isInteger(value) && value >= 0 && value < faces.length));
}

/** Lists the live ids and then the absent ones that lineage mentions. Returns a writer of lists of places among them. */
function writeIds(
  writer: EditWriter,
  table: ElementTable,
  live: number[],
  mentioned: number[],
): (slots: readonly number[]) => void {
  const slots = live.concat(table.ordered(mentioned.filter((slot) => !table.isLive(slot))));
  const places = new Int32Array(table.size);
  slots.forEach((slot, place) => places[slot] = place);
  writer.list(slots, (slot) => writer.id(table.id(slot)));
  let last = 0;
  return (list) =>
    writer.list(list, (slot) => {
      writer.int(places[slot] - last);
      last = places[slot];
    });
}

function readIds(reader: EditReader, table: ElementTable): { slots: Int32Array; readList: () => number[] } {
  const slots = new Int32Array(reader.count());
  table.reserve(slots.length);
  for (let place = 0; place < slots.length; place++) slots[place] = table.slotOf(reader.id());
  let last = 0;
  const readSlot = (): number => {
    last += reader.int();
    if (last < 0 || last >= slots.length) {
      throw new MalformedError("its lineage names an id that it does not list");
    }
    return slots[last];
  };
  return { slots, readList: () => reader.list(readSlot) };
}

/** Each step is its author's place among the frontiers. Sequence numbers follow from counting back from those. */
function writeTimeline(writer: EditWriter, timeline: Timeline, frontiers: readonly Frontier[]): void {
  const places = new Map(frontiers.map(({ author }, place) => [author, place])),
    texts = new Map<string, number>();
  const steps = Array.from({ length: timeline.length - timeline.horizon }, (_, i) => timeline.horizon + i);
  const writeText = (text: string): void => {
    writer.uint(texts.get(text) ?? texts.size);
    if (texts.has(text)) return;
    texts.set(text, texts.size);
    writer.text(text);
  };
  writer.list(steps, (step) => writer.uint(places.get(timeline.editAt(step)!.author)!));
  writer.list(steps.filter((step) => timeline.verdict(step)), (step) => {
    const { status, code, reason, cause, shares, review } = timeline.verdict(step)!;
    writer.uint(step);
    writer.uint(STATUSES.indexOf(status));
    writeText(code);
    writeText(review ? JSON.stringify(review) : reason);
    writer.list(cause ? [cause] : [], (key) => writer.id({ ...key, localIndex: 0 }));
    writer.list(shares, (shared) => writer.uint(shared));
  });
}

/** An applied edit's review is stored as JSON in the place of its reason, which the first release does not read. */
function reviewIn(text: string): Pick<Verdict, "review" | "reason"> | undefined {
  if (!text.startsWith("{")) return undefined;
  try {
    const { reason, position: [x, y, z] } = JSON.parse(text);
    return {
      reason: String(reason),
      review: { reason: String(reason), position: [Number(x), Number(y), Number(z)] },
    };
  } catch {
    throw new MalformedError("a review is not readable");
  }
}

function readTimeline(reader: EditReader, timeline: Timeline, frontiers: readonly Frontier[]): void {
  const places = reader.list(() => reader.uint(frontiers.length - 1)),
    next = frontiers.map(({ count }) => count);
  for (const place of places) next[place]--;
  if (
    next.some((sequence) => sequence < 0) ||
    new Set(frontiers.map(({ author }) => author)).size < frontiers.length
  ) {
    throw new MalformedError("its order of edits does not match its authors");
  }
  timeline.horizon = next.reduce((sum, count) => sum + count, 0);
  for (const place of places) timeline.push({ author: frontiers[place].author, sequence: next[place]++ });

  const texts: string[] = [];
  const readText = (): string => texts[reader.uint(texts.length)] ?? texts[texts.push(reader.text()) - 1];
  reader.list(() => {
    const step = reader.uint(timeline.length - 1);
    const verdict = {
      status: STATUSES[reader.uint(STATUSES.length - 1)],
      code: readText(),
      reason: readText(),
      cause: reader.list(() => reader.id())[0],
      shares: reader.list(() => reader.uint()),
    };
    timeline.judge(
      step,
      { ...verdict, ...verdict.status === "applied" && reviewIn(verdict.reason) } as Verdict,
    );
  });
}
