/** How objects, materials and the space are kept as resources: one each, with a field for each of their own. */
import { uint32 } from "lib0/random";
import type { z } from "zod";
import type { Resource, Resources } from "../document/resources.ts";
import { EditError } from "../operations/edit_error.ts";
import {
  type FieldSchemas,
  type Material,
  MATERIAL_FIELDS,
  OBJECT_FIELDS,
  type SceneObject,
  type Space,
  SPACE_FIELDS,
} from "./model.ts";

export const OBJECT_PREFIX = "object/";
export const MATERIAL_PREFIX = "material/";
export const SPACE_KEY = "space";

/** A key that no other peer will pick. */
export function freshKey(): string {
  return [uint32(), uint32()].map((half: number) => half.toString(16).padStart(8, "0")).join("");
}

/** Any editor can write anything, so a field that fails its schema has its default. */
export function readFields<T>(schemas: FieldSchemas<T>, resource: Resource = {}): Omit<T, "key"> {
  const fields = Object.entries<z.ZodType>(schemas).map(([name, schema]) => {
    const parsed = schema.safeParse(resource[name]);
    return [name, parsed.success ? parsed.data : schema.parse(undefined)];
  });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/** The fields to store for what a caller gives, where `null` removes one. Throws {@linkcode EditError}. */
export function checkedFields<T>(schemas: FieldSchemas<T>, given: object, what: string): Resource {
  const entries = Object.entries(given).filter(([name, value]) => name !== "key" && value !== undefined);
  return Object.fromEntries(entries.map(([name, value]) => {
    if (!Object.hasOwn(schemas, name)) {
      throw new EditError("invalid-input", `Cannot store ${what}: it has no field ${JSON.stringify(name)}.`);
    }
    const parsed = (schemas as Record<string, z.ZodType>)[name].nullable().safeParse(value);
    if (parsed.success) return [name, JSON.parse(JSON.stringify(parsed.data))];
    const [{ path, message }] = parsed.error.issues;
    throw new EditError("invalid-input", `Cannot store ${what}: ${[name, ...path].join(".")}: ${message}.`);
  }));
}

function readAll<T>(resources: Resources, prefix: string, schemas: FieldSchemas<T>): T[] {
  return resources.keys(prefix).map((
    key,
  ) => ({ key: key.slice(prefix.length), ...readFields(schemas, resources.get(key)) } as T));
}

export function readSpace(resources: Resources): Space {
  return readFields(SPACE_FIELDS, resources.get(SPACE_KEY));
}

export function readMaterials(resources: Resources): Material[] {
  return readAll(resources, MATERIAL_PREFIX, MATERIAL_FIELDS);
}

export function readObjects(resources: Resources): SceneObject[] {
  return asForest(readAll(resources, OBJECT_PREFIX, OBJECT_FIELDS));
}

/**
 * Makes objects a forest, in place. Concurrent edits can leave a parent that is gone, or a cycle. The child of the first is a
 * root, and so is the object with the least key in the second, alike on every peer.
 */
export function asForest(objects: SceneObject[]): SceneObject[] {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  for (const object of objects) if (!byKey.has(object.parent!)) delete object.parent;
  const visited = new Set<SceneObject>();
  for (const start of objects) {
    const path: SceneObject[] = [];
    let at: SceneObject | undefined = start;
    for (; at && !visited.has(at); at = byKey.get(at.parent!)) {
      visited.add(at);
      path.push(at);
    }
    const cycle = at && path.includes(at) ? path.slice(path.indexOf(at)) : [];
    if (cycle.length > 0) delete cycle.reduce((least, other) => other.key < least.key ? other : least).parent;
  }
  return objects;
}
