/** Checks a JSON value that is too large to parse against a zod schema, by walking the text and the schema together. */
import type { z } from "zod";
import { LargeValue } from "./json_pieces.ts";
import { RequestError } from "./request_error.ts";

/** The most text for a value of any form. A resource's field holds a million characters, and may be indented. */
const MAX_FREE_FORM_BYTES = 4 * 1024 * 1024;
const MAX_FIELDS = 100;

type Schema = z.core.$ZodType;
/** What is wrong with a value, and where in it. */
type Issue = { path: PropertyKey[]; message: string } | undefined;

/** The fields of an object that should have few. */
export async function fieldsOf(object: LargeValue): Promise<Record<string, unknown>> {
  const fields = new Map<string, unknown>();
  let count = 0;
  for await (const piece of object.pieces()) {
    for (const [key, value] of Object.entries(piece)) {
      if (++count > MAX_FIELDS) throw new RequestError("invalid-input", "An object has too many fields.");
      if (fields.has(key)) {
        throw new RequestError(
          "invalid-input",
          `An object has the field ${JSON.stringify(key.slice(0, 50))} twice.`,
        );
      }
      fields.set(key, value);
    }
  }
  return Object.fromEntries(fields);
}

function issueOfSmall(schema: Schema, value: unknown): Issue {
  return (schema as z.ZodType).safeParse(value).error?.issues[0];
}

function within(key: PropertyKey, issue: Issue): Issue {
  return issue && { path: [key, ...issue.path], message: issue.message };
}

/** A large value is not given to refinements, so one without an issue may still fail its schema. */
export async function issueOf(schema: Schema, value: unknown): Promise<Issue> {
  if (!(value instanceof LargeValue)) return issueOfSmall(schema, value);
  const { def } = (schema as z.core.$ZodTypes)._zod;
  switch (def.type) {
    case "optional":
    case "nullable":
    case "default":
    case "readonly":
      return await issueOf(def.innerType, value);
    case "pipe":
      return await issueOf(def.in._zod.def.type === "transform" ? def.out : def.in, value);
    case "union": {
      let issue: Issue;
      for (const option of def.options) if (!(issue = await issueOf(option, value))) break;
      return issue;
    }
    case "array":
      if (!value.isArray) break;
      return await issueOfMembers(value, (index) => index < maxLengthOf(def) ? def.element : undefined);
    case "tuple":
      if (!value.isArray) break;
      return await issueOfMembers(value, (index) => def.items[index] ?? def.rest ?? undefined);
    case "record":
      if (value.isArray) break;
      return await issueOfMembers(value, () => def.valueType);
    case "object":
      if (value.isArray) break;
      return await issueOfFields(await fieldsOf(value), def.shape);
    case "lazy":
    case "unknown":
    case "any":
      return value.bytes > MAX_FREE_FORM_BYTES ? { path: [], message: "it is too large" } : undefined;
  }
  return { path: [], message: `it cannot be ${value.isArray ? "an array" : "an object"}` };
}

function maxLengthOf({ checks = [] }: z.core.$ZodArrayDef): number {
  let most = Infinity;
  for (const check of checks) {
    const { def } = (check as z.core.$ZodChecks)._zod;
    if (def.check === "max_length") most = def.maximum;
    if (def.check === "length_equals") most = def.length;
  }
  return most;
}

async function issueOfMembers(
  value: LargeValue,
  schemaAt: (index: number) => Schema | undefined,
): Promise<Issue> {
  let index = 0;
  for await (const piece of value.pieces()) {
    const keys = Array.isArray(piece) ? undefined : Object.keys(piece);
    const members = Array.isArray(piece) ? piece : Object.values(piece);
    for (let i = 0; i < members.length; i++, index++) {
      const schema = schemaAt(index);
      if (!schema) return { path: [], message: `it holds more than ${index} items` };
      const member = members[i];
      const issue = member instanceof LargeValue
        ? await issueOf(schema, member)
        : issueOfSmall(schema, member);
      if (issue) return within(keys?.[i].slice(0, 50) ?? index, issue);
    }
  }
  return undefined;
}

async function issueOfFields(fields: Record<string, unknown>, shape: z.core.$ZodShape): Promise<Issue> {
  const unknown = Object.keys(fields).find((key) => !Object.hasOwn(shape, key));
  if (unknown !== undefined) return { path: [unknown.slice(0, 50)], message: "there is no such field" };
  for (const [key, schema] of Object.entries(shape)) {
    const issue = await issueOf(schema, fields[key]);
    if (issue) return within(key, issue);
  }
  return undefined;
}
