import type { ReadContext } from "../reading.ts";

/** All that is unpacked for one model. A 3MF or an OBJ at the face limit takes about half of it. */
const MAX_EXPANDED_BYTES: number = 256 * 2 ** 20;

/** Refuses the file if `bytes` more would take what has been unpacked for it over the limit. */
export function checkExpansion(file: ReadContext, bytes: number): void {
  if (file.expanded.bytes + bytes <= MAX_EXPANDED_BYTES) return;
  const cause = `the file unpacks to over ${
    MAX_EXPANDED_BYTES / 2 ** 20
  } MiB. Decimate the model or split it.`;
  file.fail(cause, { code: "too-large" });
}
