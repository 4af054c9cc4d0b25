import type { Json } from "../operations/resources.ts";
import type { ReplayState } from "../replay/state.ts";

/** The fields of one resource. */
export type Resource = { [name: string]: Json };

/**
 * The data that a document holds beside its mesh, by key. The edits `setResource` and `removeResource` change it, and
 * the event `resources` tells when.
 *
 * ```ts
 * import { MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * doc.edit({ op: "setResource", key: "app/order", fields: { customer: "ACME", copies: 3 } });
 * console.log(doc.resources.get("app/order")?.copies); // 3
 * ```
 */
export interface Resources {
  /** A copy of a resource's fields, if it has any. Any editor can write any value, so check what you read. */
  get(key: string): Resource | undefined;
  /** The keys that start with a prefix, in order. */
  keys(prefix?: string): string[];
  /** The Yjs client id of the peer that last wrote a field, if the field is there. */
  writerOf(key: string, field: string): number | undefined;
}

/** The resources of whichever state a source has at the moment. */
export function resourcesOf(source: { readonly state: ReplayState }): Resources {
  return {
    get(key: string): Resource | undefined {
      const fields = source.state.resources.resources.get(key);
      return fields &&
        Object.fromEntries([...fields.keys()].sort().map((name) => [name, parse(fields.get(name)!.json)]));
    },
    keys: (prefix = "") =>
      [...source.state.resources.resources.keys()].filter((key) => key.startsWith(prefix)).sort(),
    writerOf: (key, field) => source.state.resources.get(key, field)?.writer,
  };
}

/** Replay stores values unread, so one that Meshloom did not write need not be JSON. */
function parse(json: string): Json {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}
