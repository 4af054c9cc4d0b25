/** The errors that the server reports to clients, with the HTTP status and the WebSocket close code of each. */
import type { EditErrorCode, RequestErrorCode, ServerErrorCode } from "../../core/mod.ts";

const STATUS_OF_CODE = {
  "invalid-request": [400, 4400],
  "invalid-room-name": [400, 4400],
  "invalid-input": [400, 4400],
  "token-required": [401, 4401],
  "token-invalid": [401, 4401],
  "token-expired": [401, 4401],
  "token-revoked": [401, 4401],
  "forbidden": [403, 4403],
  "origin-refused": [403, 4403],
  "host-refused": [403, 4403],
  "not-found": [404, 4404],
  "room-not-found": [404, 4404],
  "state-not-found": [404, 4404],
  "given-up": [408, 4408],
  "diverged": [409, 4409],
  "room-exists": [409, 4409],
  "version-exists": [409, 4409],
  "room-deleted": [409, 4410],
  "room-damaged": [409, 4500],
  "too-large": [413, 4413],
  "room-full": [413, 4413],
  "invalid-file": [422, 4400],
  "needs-newer-version": [422, 4426],
  "too-many-edits": [429, 4529],
  "internal": [500, 4500],
  "busy": [503, 4503],
  "unavailable": [503, 4503],
  "not-saved": [503, 4500],
  "too-slow": [503, 4508],
  "disk-full": [507, 4500],
} as const satisfies Record<ServerErrorCode, readonly [status: number, closeCode: number]>;

/** The status and close code for an edit that was refused or skipped. */
const ILLEGAL_EDIT = [422, 4400] as const;

function isServerErrorCode(code: RequestErrorCode): code is ServerErrorCode {
  return Object.hasOwn(STATUS_OF_CODE, code);
}

/** An error whose message is meant for the client. Any other error is a fault, and goes only to the log. */
export class RequestError extends Error {
  override name = "RequestError";
  readonly code: RequestErrorCode;
  readonly status: (typeof STATUS_OF_CODE)[ServerErrorCode][0];
  readonly closeCode: number;

  constructor(code: RequestErrorCode | { editError: EditErrorCode }, message: string) {
    super(message);
    this.code = typeof code === "string" ? code : code.editError;
    [this.status, this.closeCode] = isServerErrorCode(this.code) ? STATUS_OF_CODE[this.code] : ILLEGAL_EDIT;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function internalFault(): RequestError {
  return new RequestError("internal", "The server failed. Its log has the cause.");
}
