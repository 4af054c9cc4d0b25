/** What the server and the client library need of a document beyond its public surface. */
import { nameOfBody, readBody } from "../replay/body.ts";
import { ByteReader } from "../replay/bytes.ts";
import type { EditEntry } from "../replay/entry.ts";
import { type EditId, formatEditId, parseEditId } from "../replay/timeline.ts";
import { BATCH_CODE, operationOf } from "../replay/versions.ts";
import type { Faults } from "./faults.ts";
import type { YjsBinding } from "./yjs_binding.ts";

const bindings = new WeakMap<object, YjsBinding>();

/** Called by a `MeshDocument` for itself. */
export function registerBinding(doc: object, binding: YjsBinding): void {
  bindings.set(doc, binding);
}

/** The Yjs binding behind a `MeshDocument`. */
export function bindingOf(doc: object): YjsBinding {
  const binding = bindings.get(doc);
  if (!binding) throw new TypeError("This is not a MeshDocument.");
  return binding;
}

/** Decodes an edit's operations without a mesh, and returns its `op`. Throws `MalformedError`. */
export function checkEdit(entry: EditEntry): string {
  return nameOfBody(readBody(entry, entry.version, entry.bytes, entry.bodyOffset));
}

/** The name of an edit's first operation, without decoding it. Unlike its `op`, its author cannot choose that. */
export function firstOperationOf({ version, bytes, bodyOffset }: EditEntry): string | undefined {
  const reader = new ByteReader(bytes.subarray(bodyOffset));
  let code = reader.uint();
  if (code === BATCH_CODE) [, , code] = [reader.uint(), reader.uint(), reader.uint()];
  return operationOf(version, code)?.name;
}

/** The names of an edit's operations, of which a batch has several. Throws `MalformedError`. */
export function operationsOf(entry: EditEntry): string[] {
  return readBody(entry, entry.version, entry.bytes, entry.bodyOffset).map(({ operation }) => operation.name);
}

/** The units of work that the document's present state has cost, loading its checkpoint included. */
export function workOf(doc: object): number {
  return bindingOf(doc).kernel.work;
}

/** The entries of a checkpoint at the document's last seal. */
export function checkpointOf(doc: object): Uint8Array[] {
  const { notifier, replica } = bindingOf(doc);
  return notifier.unwatched(() => replica.checkpoint());
}

/** The faults of the document's present state, and the server's rulings on them. */
export function faultsOf(doc: object): Faults {
  return bindingOf(doc).replica.faults;
}

/** An edit that a seal saved and skipped. */
export interface SkippedCredit {
  id: EditId;
  seal: number;
  author: number;
  op: string;
}

/** The edits that some seals skipped, be they before the horizon. */
export function skippedIn(doc: object, seals: readonly number[]): SkippedCredit[] {
  const wanted = new Set(seals);
  return bindingOf(doc).replica.losses.losses.filter(({ kind, seal }) =>
    kind === "skipped" && wanted.has(seal)
  )
    .map(({ edit, seal, op }) => ({ id: formatEditId(edit), seal, author: edit.author, op }));
}

/** How many of an author's edits are sealed. */
export function sealedCount(doc: object, author: number): number {
  return bindingOf(doc).replica.log.sealedCount(author);
}

/** Makes edits from an earlier Yjs client id this peer's own, so that they raise `skipped`. Give them oldest first. */
export function adoptEdits(doc: object, ids: readonly EditId[]): void {
  const { notifier } = bindingOf(doc);
  for (const id of ids) notifier.claim({ ...parseEditId(id), op: "edit" });
  notifier.publish();
}

/** The highest rules version among the document's edits. */
export function rulesVersionOf(document: object): number {
  return bindingOf(document).state.version;
}

/** Changes the version that a document writes its edits in, wherever that can hold them. */
export function preferVersion(document: object, version: number): void {
  bindingOf(document).replica.preferredVersion = version;
}
