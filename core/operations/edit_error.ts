import type { EditErrorCode } from "../mesh/error_code.ts";

/** An edit that is illegal here and now. Nothing was changed or stored. */
export class EditError extends Error {
  /** Always `"EditError"`. */
  override name = "EditError";
  /** The kind of trouble, such as `"invalid-input"`, `"boundary"` or `"locked"`. `docs/reference/api.md` lists them. */
  readonly code: EditErrorCode;

  /** Makes the error from its code and a whole sentence. */
  constructor(code: EditErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
