/**
 * The body of a stored edit: an operation's code and fields, or a batch. A batch is the code 0, a count, and for each
 * member the base of its local indices, its code and its fields.
 */
import { type ByteWriter, MalformedError } from "./bytes.ts";
import { EditReader, EditWriter } from "./codec.ts";
import type { Operation } from "./operation.ts";
import type { EditKey } from "./timeline.ts";
import { importOperation } from "./v1/import.ts";
import { MAX_BATCH, MAX_INDEX_BASE } from "./v1/limits.ts";
import { BATCH_CODE, operationOf } from "./versions.ts";

/** One operation of an edit, decoded. */
export interface Member {
  operation: Operation;
  stored: unknown;
  indexBase: number;
}

export function encodeOperation(key: EditKey, operation: Operation, stored: unknown): Uint8Array {
  const writer = new EditWriter(key);
  writer.uint(operation.code);
  operation.codec.write(writer, stored);
  return writer.finish();
}

/** Writes the body made of the results of {@linkcode encodeOperation}. */
export function writeBody(
  writer: ByteWriter,
  members: readonly { indexBase: number; bytes: Uint8Array }[],
): void {
  if (members.length === 1) return writer.raw(members[0].bytes);
  writer.uint(BATCH_CODE);
  writer.list(members, ({ indexBase, bytes }) => {
    writer.uint(indexBase);
    writer.raw(bytes);
  });
}

function readMember(reader: EditReader, version: number, code: number, indexBase: number): Member {
  const operation = operationOf(version, code);
  if (!operation) throw new MalformedError(`there is no operation ${code}`);
  return { operation, stored: operation.codec.read(reader), indexBase };
}

/** Decodes a body of a rules version, without a mesh. Throws {@linkcode MalformedError}. */
export function readBody(key: EditKey, version: number, bytes: Uint8Array, offset: number): Member[] {
  let reader = new EditReader(key, bytes, offset);
  const code = reader.uint();
  const members = code === BATCH_CODE ? [] : [readMember(reader, version, code, 0)];
  for (let left = code === BATCH_CODE ? reader.uint(MAX_BATCH) : 0; left > 0; left--) {
    reader = new EditReader(key, bytes, reader.offset);
    const indexBase = reader.uint(MAX_INDEX_BASE);
    const member = readMember(reader, version, reader.uint(), indexBase);
    if (member.operation.name === importOperation.name) throw new MalformedError("a batch holds an import");
    members.push(member);
  }
  if (members.length === 0) throw new MalformedError("a batch is empty");
  reader.end();
  return members;
}

/** The key of the resource that marks a conflict as resolved is this and the conflict's id. */
export const RESOLUTION_PREFIX = "conflict/";

function marksResolution({ operation, stored }: Member): boolean {
  return operation.name === "setResource" && (stored as { key: string }).key.startsWith(RESOLUTION_PREFIX);
}

/** The `op` by which events and history name an edit. */
export function nameOfBody(members: readonly Member[]): string {
  if (members.some(marksResolution)) return "resolveConflict";
  const [{ operation, stored }] = members;
  const isOne = members.length === 1 || members.every((member) => member.operation.name === "undo");
  return isOne ? operation.nameOf?.(stored) ?? operation.name : "batch";
}
