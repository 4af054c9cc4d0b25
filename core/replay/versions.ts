/**
 * The rules versions. A version is a table of operations by code. An entry is decoded with the table of its own
 * version, so it means the same in every later release, and one log can mix versions.
 *
 * Each table holds those before it. A changed rule is a new operation under a new code, never a change to an old one.
 */
import type { Operation } from "./operation.ts";
import { VERSION_1 } from "./v1/table.ts";
import { VERSION_2 } from "./v2/table.ts";

/** What each version adds, from version 1 on. */
const ADDITIONS: readonly (readonly Operation[])[] = [VERSION_1, VERSION_2];

/** The newest version of the format and of the replay rules that this code knows. */
export const RULES_VERSION: number = ADDITIONS.length;
/** The code that starts a batch. No operation has it. */
export const BATCH_CODE = 0;

const byCode: { operation: Operation; since: number }[] = [];
ADDITIONS.forEach((operations, index) => {
  for (const operation of operations) {
    if (operation.code === BATCH_CODE || byCode[operation.code]) {
      throw new Error(`The code of ${operation.name} is taken.`);
    }
    byCode[operation.code] = { operation, since: index + 1 };
  }
});

/** The operation that a code stands for in entries of a version, if any. */
export function operationOf(version: number, code: number): Operation | undefined {
  const known = code < byCode.length ? byCode[code] : undefined;
  return known && known.since <= version ? known.operation : undefined;
}

/** The lowest version that holds an operation. */
export function versionOf(operation: Operation): number {
  return byCode[operation.code].since;
}
