import type { EditId } from "../core/mod.ts";

/** The cause of a {@linkcode ConnectionError}. `docs/reference/client.md` says what each code means. */
export type ConnectionErrorCode =
  | "closed"
  | "edit-given-up"
  | "forbidden"
  | "invalid-request"
  | "invalid-room-name"
  | "invalid-url"
  | "needs-newer-server"
  | "needs-newer-version"
  | "read-only"
  | "refused"
  | "reset"
  | "room-deleted"
  | "token-refused"
  | "too-large"
  | "unavailable"
  | "unreachable";

/** An edit that the server refused for its size. */
export interface RefusedEdit {
  /** The edit. */
  id: EditId;
  /** Its `op`, such as `"import"`. */
  op: string;
  /** Its size as stored. */
  bytes: number;
}

/** Why a room could not be joined, or why edits will not be saved. */
export class ConnectionError extends Error {
  /** Always `"ConnectionError"`. */
  override readonly name: string = "ConnectionError";
  /** The cause, for programs: `"unreachable"`, `"token-refused"`, `"closed"` and so on. */
  readonly code: ConnectionErrorCode;
  /** With `"too-large"`, the edit that was refused, if it was an edit. `Room.dropRefusedEdit` gets past it. */
  declare readonly edit?: RefusedEdit;

  /** Makes an error whose message is for people. */
  constructor(code: ConnectionErrorCode, message: string, edit?: RefusedEdit) {
    super(message);
    this.code = code;
    if (edit) this.edit = edit;
  }
}

/** How a socket ended. */
export interface Closing {
  code: number;
  reason: string;
}

/** What each of the server's permanent close codes means, and what to say if it gave no reason. */
const REFUSALS: Record<number, [code: ConnectionErrorCode, reason: string]> = {
  4400: ["invalid-request", "The room's name, or something in the document, is malformed."],
  4401: ["token-refused", "The token is missing or not valid."],
  4403: ["forbidden", "The token does not allow it."],
  4408: ["edit-given-up", "An edit builds on something that the server never received."],
  4409: ["reset", "The server lacks history that this client holds."],
  4410: ["room-deleted", "The room was deleted."],
  4413: ["too-large", "A message or the room is over the server's limit."],
  4426: ["needs-newer-server", "An edit is of a newer version than the server knows."],
};

export function refusalOf(room: string, close: Closing): ConnectionError {
  const [code, reason] = REFUSALS[close.code] ?? ["refused", `It closed with code ${close.code}.`];
  return new ConnectionError(
    code,
    `The server refused the connection to "${room}": ${close.reason || reason}`,
  );
}

/** The error for a socket that ended in a way that may pass. */
export function outageOf(url: string, { code, reason }: Closing): ConnectionError {
  if (code >= 4500) {
    return new ConnectionError(
      "unavailable",
      `The server at ${url} cannot take the connection now: ${reason}`,
    );
  }
  const advice = "Check the address, and that the server is running.";
  return new ConnectionError("unreachable", `Cannot reach ${url}${reason && ` (${reason})`}. ${advice}`);
}
