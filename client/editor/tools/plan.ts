import type { Edit } from "../../../core/mod.ts";
import { type Fields, initialValues, type ValuesOf } from "../ui/fields.tsx";
import { type Target, Unsuitable } from "./target.ts";
import type { ToolSpec } from "./spec.ts";

/** The edit for a target, or why there is none. */
export function planOf(spec: ToolSpec, target: Target, values?: ValuesOf<Fields>): Edit | Edit[] | string {
  try {
    const edit = spec.edit(target, values ?? initialValues(spec.fields?.(target) ?? {}));
    return Array.isArray(edit) && edit.length === 1 ? edit[0] : edit;
  } catch (error) {
    if (error instanceof Unsuitable) return error.message;
    throw error;
  }
}
