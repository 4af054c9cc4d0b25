import type { ReplayState } from "../replay/state.ts";
import { type EditId, formatEditId } from "../replay/timeline.ts";
import { lastHeir, stepOfRecord, traceFaces } from "../replay/trace.ts";
import { NONE } from "../mesh/element_table.ts";
import { type FaceId, parseId, type VertexId } from "../mesh/ids.ts";

/** What an id of a vertex or of a face stands for now. */
export interface Whereabouts {
  /** `live`: it is in the mesh. `replaced`: other elements carry on for it. `gone`: nothing does. */
  status: "live" | "replaced" | "gone";
  /** The elements that it stands for. */
  targets: string[];
  /** Why it is gone. */
  reason?: string;
  /** The edit that replaced or removed it, or the skipped one that would have made it. */
  cause?: EditId;
}

export function whereaboutsOf(state: ReplayState, name: VertexId | FaceId): Whereabouts {
  const { kernel, timeline } = state,
    table = name[0] === "v" ? kernel.vertices : kernel.faces,
    id = parseId(table.prefix, name);
  if (!id) throw new RangeError(`${JSON.stringify(name)} is not the id of a vertex or of a face.`);
  const slot = table.find(id);
  if (table.isLive(slot)) return { status: "live", targets: [name] };
  if (slot === NONE || table.fate(slot) === NONE) {
    return timeline.verdict(timeline.stepOf(id))?.status === "skipped"
      ? {
        status: "gone",
        targets: [],
        reason: "The edit that would have made it was skipped.",
        cause: formatEditId(id),
      }
      : {
        status: "gone",
        targets: [],
        reason: "It went with a replaced mesh, went too long ago, or has not arrived.",
      };
  }
  const heir = table === kernel.vertices ? lastHeir(state, slot) : NONE;
  const { faces: live, ends } = table === kernel.faces
    ? traceFaces(state, [slot])
    : { faces: table.isLive(heir) ? [heir] : [], ends: [table.fate(heir)] };
  const cause = timeline.editAt(
    stepOfRecord(state, live.length > 0 ? table.fate(slot) : ends[0] ?? table.fate(slot)),
  );
  const told = cause && { cause: formatEditId(cause) };
  return live.length > 0
    ? { status: "replaced", targets: table.names(table.ordered(live)), ...told }
    : { status: "gone", targets: [], reason: "An edit left nothing of it.", ...told };
}
