import { EditError } from "../../operations/edit_error.ts";
import { anchorRecord } from "../stored_target.ts";

/**
 * The error for the input of `doc.edit`, as yet unchecked, if it gives a pin an anchor that could never have a place.
 * The operations cannot tell, as they come before anchors and hold them as opaque JSON.
 */
export function pinAnchorError(input: unknown): EditError | undefined {
  for (const request of Array.isArray(input) ? input : [input]) {
    if (request?.op !== "addPin" && request?.op !== "updatePin" || request.anchor === undefined) continue;
    const { data, error } = anchorRecord.safeParse(request.anchor?.toJSON?.() ?? request.anchor);
    if (data?.kind === "edgePoint" || data?.kind === "facePoint") continue;
    const cause = error
      ? `its anchor is not an anchor's JSON (${
        [...error.issues[0].path, error.issues[0].message].join(": ")
      })`
      : `it needs a point, and this anchor is of the kind "${data.kind}"`;
    return new EditError("invalid-input", `Cannot place the pin: ${cause}.`);
  }
}
