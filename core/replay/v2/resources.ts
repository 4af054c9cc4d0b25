/** Resources hold whatever is not the mesh: materials, objects, units, comments, an application's own data. */
import { Refusal } from "../../mesh/refusal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import type { Operation } from "../operation.ts";
import type { StoredField } from "../resource_store.ts";
import { MAX_RESOURCE_NAME, MAX_RESOURCE_VALUE, MAX_RESOURCES_SIZE } from "./limits.ts";

export const resourceNameCodec: codec.Codec<string> = codec.text(MAX_RESOURCE_NAME);
const valueCodec = codec.text(MAX_RESOURCE_VALUE);
export const storedFieldCodec: codec.Codec<StoredField> = codec.record<StoredField>({
  json: valueCodec,
  writer: codec.uint(0xffff_ffff),
});

export interface StoredSetResource {
  key: string;
  /** A field without a value is removed. */
  fields: readonly { name: string; json: string | undefined }[];
}

/** Sets a field under the name of the edit's author. No edit can set one under another's. */
function write(edit: EditContext, key: string, name: string, json: string | undefined): void {
  const { resources } = edit.state;
  const sizeBefore = resources.size;
  resources.set(key, name, json === undefined ? undefined : { json, writer: edit.header.author });
  if (resources.size > MAX_RESOURCES_SIZE && resources.size > sizeBefore) {
    throw new Refusal("too-large", "the document's resources would hold more than 32 million characters");
  }
}

/** The last writer wins, a field at a time. */
export const setResource: Operation<StoredSetResource> = {
  name: "setResource",
  code: 85,
  verb: "set the resource",
  codec: codec.record<StoredSetResource>({
    key: resourceNameCodec,
    fields: codec.list(
      codec.record<StoredSetResource["fields"][number]>({
        name: resourceNameCodec,
        json: codec.optional(valueCodec),
      }),
      1,
    ),
  }),

  apply({ key, fields }, edit): void {
    for (const { name, json } of fields) write(edit, key, name, json);
    edit.skipInverse = true;
  },
};

/** Removes every field, also those that its author had not seen. */
export const removeResource: Operation<string> = {
  name: "removeResource",
  code: 86,
  verb: "remove the resource",
  codec: resourceNameCodec,

  apply(key, edit): void {
    const names = [...edit.state.resources.resources.get(key)?.keys() ?? []].sort();
    edit.spend(names.length);
    for (const name of names) write(edit, key, name, undefined);
    edit.merged = names.length === 0;
    edit.skipInverse = true;
  },
};

/** A field that is to go back to `json`, provided that it still holds `expected`. */
export interface FieldUndo {
  key: string;
  name: string;
  expected: string | undefined;
  json: string | undefined;
}

export const undoResources: Operation<readonly FieldUndo[]> = {
  name: "undo",
  code: 87,
  verb: "take the edit back",
  codec: codec.list(
    codec.record<FieldUndo>({
      key: resourceNameCodec,
      name: resourceNameCodec,
      expected: codec.optional(valueCodec),
      json: codec.optional(valueCodec),
    }),
    1,
  ),

  apply(fields, edit): void {
    for (const { key, name, expected, json } of fields) {
      if (edit.state.resources.get(key, name)?.json !== expected) {
        throw new Refusal("undo-conflict", "someone has changed its result since");
      }
      write(edit, key, name, json);
    }
    edit.skipInverse = true;
  },
};
