/** The error codes of the HTTP API. They are here because the server sends them and its clients read them. */
import type { EditErrorCode } from "./mesh/error_code.ts";

/** Why the server refused a request, other than for an illegal edit. */
export type ServerErrorCode =
  | "busy"
  | "disk-full"
  | "diverged"
  | "forbidden"
  | "given-up"
  | "host-refused"
  | "internal"
  | "invalid-file"
  | "invalid-input"
  | "invalid-request"
  | "invalid-room-name"
  | "needs-newer-version"
  | "not-found"
  | "not-saved"
  | "origin-refused"
  | "room-damaged"
  | "room-deleted"
  | "room-exists"
  | "room-full"
  | "room-not-found"
  | "state-not-found"
  | "token-expired"
  | "token-invalid"
  | "token-required"
  | "token-revoked"
  | "too-large"
  | "too-many-edits"
  | "too-slow"
  | "unavailable"
  | "version-exists";

/** Every `error.code` of the HTTP API. `docs/reference/http-api.md` says what each means. */
export type RequestErrorCode = ServerErrorCode | EditErrorCode;
