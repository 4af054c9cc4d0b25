/**
 * What the server and the client library need of the core beyond `mod.ts`: entries, their place in a Yjs document, and
 * a few shared helpers. It is not public, and may change with any release.
 */
export { asksOnlyForComments, isComment, MAX_COMMENT_BYTES } from "./document/comments.ts";
export { packHistory } from "./document/conflicts/author_view.ts";
export { Emitter } from "./document/emitter.ts";
export {
  adoptEdits,
  checkEdit,
  checkpointOf,
  faultsOf,
  firstOperationOf,
  operationsOf,
  preferVersion,
  rulesVersionOf,
  type SkippedCredit,
  skippedIn,
  workOf,
} from "./document/internals.ts";
export {
  clockAfter,
  countBelow,
  entryOf,
  PAGE_SIZE,
  pageKey,
  PAGES,
  visitEntries,
} from "./document/pages.ts";
export { Reissue, unsealedEntries } from "./document/reissue.ts";
export {
  decodeUploadMessage,
  encodeUploadMessage,
  UPLOAD_MESSAGE,
  UPLOAD_PARAMETER,
  uploadDigest,
  type UploadMessage,
} from "./document/upload_messages.ts";
export { RECEIPT_BYTES, RECEIPTS_MESSAGE, RECEIPTS_PARAMETER } from "./document/receipt_messages.ts";
export { GrowableArray } from "./mesh/growable_array.ts";
export { parseRequests } from "./operations/compose.ts";
export { TOOLS } from "./operations/registry.ts";
export { counted } from "./repair/report.ts";
export { ByteReader, ByteWriter, MalformedError } from "./replay/bytes.ts";
export {
  decodeEntry,
  type EditEntry,
  encodeSeal,
  hashOfSeal,
  MAX_ENTRY_BYTES,
  NO_SEAL,
  type SealEntry,
} from "./replay/entry.ts";
export { type EditKey, formatEditId, parseEditId } from "./replay/timeline.ts";
export { MAX_BATCH } from "./replay/v1/limits.ts";
