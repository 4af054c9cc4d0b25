import { z } from "zod";
import { Refusal } from "../mesh/refusal.ts";
import { MAX_RESOURCE_NAME, MAX_RESOURCE_VALUE } from "../replay/v2/limits.ts";
import { removeResource, setResource } from "../replay/v2/resources.ts";
import { type Tool, toolFor } from "./tool.ts";

/** What a field of a resource can hold. */
export type Json = string | number | boolean | null | readonly Json[] | { readonly [name: string]: Json };

/** Sets fields of a resource, and makes the resource if it is new. Concurrent changes of different fields all stand. */
export interface SetResource {
  /** Names the operation. */
  op: "setResource";
  /** The resource. Start the keys of your own data with `app/`. */
  key: string;
  /** The fields to set. One that is `null` is removed, and one that is left out stays. */
  fields: { readonly [name: string]: Json };
}

/** Removes a resource with all its fields. */
export interface RemoveResource {
  /** Names the operation. */
  op: "removeResource";
  /** The resource. */
  key: string;
}

const name = z.string().min(1).max(MAX_RESOURCE_NAME);

export const setResourceTool: Tool<SetResource> = toolFor(setResource, {
  schema: z.strictObject({
    op: z.literal("setResource"),
    key: name,
    fields: z.record(name, z.json()).refine(
      (fields) => Object.keys(fields).length > 0,
      "give at least one field",
    ),
  }),

  plan: ({ key, fields }) => ({
    key,
    fields: Object.entries(fields).map(([name, value]) => {
      const json = value === null ? undefined : JSON.stringify(value);
      if (json && json.length > MAX_RESOURCE_VALUE) {
        throw new Refusal(
          "too-large",
          `the field ${
            JSON.stringify(name)
          } takes ${json.length} characters, and the most is ${MAX_RESOURCE_VALUE}`,
        );
      }
      return { name, json };
    }),
  }),
});

export const removeResourceTool: Tool<RemoveResource> = toolFor(removeResource, {
  schema: z.strictObject({ op: z.literal("removeResource"), key: name }),

  plan({ key }, { state }): string {
    if (!state.resources.resources.has(key)) {
      throw new Refusal("missing", `there is no resource ${JSON.stringify(key)}`);
    }
    return key;
  },
});
