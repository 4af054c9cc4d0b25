/** The released code, loaded from the folder in the first argument, and what the cases need to write logs with it. */
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as Y from "yjs";
import type { MeshDocument, Vec3 } from "../../../../core/mod.ts";
import { answerOf } from "../answers.ts";
import type { RecordedLog } from "../replay_log.ts";

const load = (path: string) => import(pathToFileURL(join(Deno.args[0], path)).href);

const { appendEntry } = await load("core/document/pages.ts");
const { writeEditHeader } = await load("core/document/entry.ts");
const { peerOf } = await load("core/document/internals.ts");
const { Authoring } = await load("core/edits/authoring.ts");
const { encodeOperation, writeBody } = await load("core/edits/body.ts");
const { ByteWriter } = await load("core/edits/bytes.ts");
const { OPERATIONS } = await load("core/edits/registry.ts");
const { formatEditId, parseEditId } = await load("core/edits/timeline.ts");
const { hashVertex } = await load("core/mesh/fingerprint.ts");
const { Hasher } = await load("core/mesh/hash.ts");
const { documentOfLog, resultOf } = await load("tests/core/rules/replay_log.ts");
export const { parseId } = await load("core/mesh/ids.ts");
export const { peer, sync }: typeof import("../../network.ts") = await load("tests/core/network.ts");

/** A document, and the edit in it that meets the limit. */
export interface Scene {
  doc: MeshDocument;
  edit: string;
}

export interface LimitCase {
  /** The constants that it pins, a colon, and what the value counts or measures. */
  name: string;
  /** A value on each side of the limit. */
  sides: number[];
  build(value: number): Scene;
}

export function logOf(name: string, { doc, edit }: Scene): RecordedLog {
  const update = Buffer.from(Y.encodeStateAsUpdate(doc.ydoc)).toString("base64");
  const replayed = documentOfLog({ update });
  return { name, update, ...resultOf(replayed), subject: { edit, answer: answerOf(replayed, edit) } };
}

/** Two peers who have both seen an import. Of their next edits, which are concurrent, those of `first` run first. */
export function twoPeers(points: Vec3[], polygons: number[][]) {
  const first = peer(1);
  const second = peer(2);
  const { vertices, faces } = first.import({ positions: points, faces: polygons });
  if (vertices.length !== points.length) {
    throw new Error("The import was repaired, so its indices have moved.");
  }
  sync(first, second);
  return { first, second, vertices, faces };
}

export function merged(first: MeshDocument, second: MeshDocument, edit: string): Scene {
  sync(first, second);
  return { doc: first, edit };
}

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Points on a circle, rounded so that they take few bytes and are the same in every engine. */
export function circle(count: number, z = 0): Vec3[] {
  return range(count).map((i) => {
    const angle = 2 * Math.PI * i / count;
    return [Math.round(1e5 * Math.cos(angle)) / 1e3, Math.round(1e5 * Math.sin(angle)) / 1e3, z];
  });
}

/** One member of a crafted edit: what a caller would pass to `edit`, or else the `stored` value itself. */
export interface Member {
  op: string;
  stored?: unknown;
  indexBase?: number;
  [field: string]: unknown;
}

/**
 * Appends an edit without checking or running it first, as a faulty or hostile client could. Its author has seen all
 * that `doc` holds, none of which may be sealed.
 */
export function craft(doc: MeshDocument, members: Member[]): string {
  const { state } = peerOf(doc);
  const author = doc.ydoc.clientID;
  const counts = new Map<number, number>();
  for (const key of doc.unsealed().map((id) => parseEditId(id))) {
    counts.set(key.author, (counts.get(key.author) ?? 0) + 1);
  }
  const sequence = counts.get(author) ?? 0;
  counts.delete(author);
  const header = {
    author,
    sequence,
    base: 0,
    seen: [...counts].map(([author, count]) => ({ author, count })),
  };
  const writer = new ByteWriter();
  writeEditHeader(writer, header);
  writeBody(
    writer,
    members.map(({ indexBase = 0, stored, ...input }) => {
      const operation = OPERATIONS.find(({ name }: { name: string }) => name === input.op);
      const value = stored ?? operation.prepare(input, new Authoring(state));
      return { roleBase: indexBase, bytes: encodeOperation(header, operation, value) };
    }),
  );
  doc.ydoc.transact(() => appendEntry(doc.ydoc, sequence, writer.finish()));
  return formatEditId(header);
}

/** The hash that an undo of these vertices must hold in order to apply. */
export function hashOfVertices(doc: MeshDocument, vertices: string[]): string {
  const { kernel } = peerOf(doc);
  const hasher = new Hasher();
  for (const vertex of vertices) hashVertex(hasher, kernel, kernel.vertices.findName(vertex));
  return hasher.digest();
}

/** An undo whose hash is wrong. It applies only if replay has kept the true inverse of the edit. */
export function staleUndo(author: number, sequence: number, vertices: string[] = []): Member {
  const listed = vertices.map((vertex) => ({ id: parseId("v", vertex) }));
  const stored = {
    undoes: { author, sequence },
    expected: "0".repeat(16),
    vertices: listed,
    faces: [],
    pins: [],
  };
  return { op: "undo", stored };
}

/** A case on the two whole numbers between `low` and `high` at which the released code changes its answer. */
export function atEdge(name: string, [low, high]: [number, number], build: LimitCase["build"]): LimitCase {
  const answerAt = (value: number): string => {
    const { doc, edit } = build(value);
    return answerOf(doc, edit);
  };
  const below = answerAt(low);
  if (answerAt(high) === below) throw new Error(`${name}: both ${low} and ${high} give "${below}".`);
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (answerAt(middle) === below) low = middle;
    else high = middle;
  }
  return { name, sides: [low, high], build };
}
