import { type EditId, formatEditId } from "../replay/timeline.ts";
import { lastHeir, stepOfRecord, traceFaces } from "../replay/trace.ts";
import { NONE } from "../mesh/element_table.ts";
import { type FaceId, parseId, type VertexId } from "../mesh/ids.ts";
import { outcomeOf } from "./outcomes.ts";
import type { Replica } from "./replica.ts";

/** What an id of a vertex or of a face stands for now. */
export interface Whereabouts {
  /** `live`: it is in the mesh. `replaced`: other elements have taken its place. `gone`: none has. */
  status: "live" | "replaced" | "gone";
  /** The elements that it stands for. */
  targets: string[];
  /** Why it is gone. */
  reason?: string;
  /** The edit that replaced or removed it, or the skipped one that would have made it. */
  cause?: EditId;
}

/** Follows an id through lineage to the live elements that have taken its place. */
export function traceId(replica: Replica, name: VertexId | FaceId): Whereabouts {
  const { state } = replica;
  const { kernel, timeline } = state;
  const isVertex = name[0] === "v";
  const table = isVertex ? kernel.vertices : kernel.faces;
  const id = parseId(table.prefix, name);
  if (!id) throw new RangeError(`${JSON.stringify(name)} is not the id of a vertex or of a face.`);
  const slot = table.find(id);
  if (table.isLive(slot)) return { status: "live", targets: [name] };

  // Lineage has no record of it.
  if (slot === NONE || table.fate(slot) === NONE) {
    if (outcomeOf(replica, id).status === "skipped") {
      const reason = "The edit that would have made it was skipped.";
      return { status: "gone", targets: [], reason, cause: formatEditId(id) };
    }
    const reason = "It went with a replaced mesh, went too long ago, or has not arrived.";
    return { status: "gone", targets: [], reason };
  }

  // A vertex has one successor at most, and a face any number. `removals` are the records at which lineage ends.
  const lastVertex = isVertex ? lastHeir(state, slot) : NONE;
  const { faces: successors, ends: removals } = isVertex
    ? { faces: table.isLive(lastVertex) ? [lastVertex] : [], ends: [table.fate(lastVertex)] }
    : traceFaces(state, [slot]);
  const record = successors.length > 0 ? table.fate(slot) : removals[0] ?? table.fate(slot);
  const edit = timeline.editAt(stepOfRecord(state, record));
  const cause = edit && { cause: formatEditId(edit) };
  return successors.length > 0
    ? { status: "replaced", targets: table.names(table.ordered(successors)), ...cause }
    : { status: "gone", targets: [], reason: "An edit left nothing of it.", ...cause };
}
