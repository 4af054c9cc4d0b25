import { NONE } from "../mesh/element_table.ts";
import { neighborsOf, outgoing, vertexLoops } from "../mesh/traversal.ts";
import type { EditContext } from "./context.ts";
import { stepOfRecord, traceFaces, traceVertex } from "./trace.ts";
import { BLAME_REACH } from "./v1/limits.ts";

/**
 * The step that a refused edit most likely lost to: the latest one that its author had not seen and that left a trace
 * at its targets, or else one ring further out. NONE if there is none. Call it after the rollback.
 */
export function blame(edit: EditContext): number {
  const { state, kernel } = edit;
  const corners = traceFaces(state, edit.targetFaces).faces.slice(0, BLAME_REACH).flatMap((face) =>
    vertexLoops(kernel, face)[0]
  );
  const targets = [...edit.targets.map((vertex) => traceVertex(state, vertex)), ...corners]
    .filter((vertex) => vertex !== NONE).slice(0, BLAME_REACH);
  const near = latestUnseen(edit, targets);
  return near !== NONE
    ? near
    : latestUnseen(edit, targets.flatMap((vertex) => neighborsOf(kernel, vertex).slice(0, BLAME_REACH)));
}

function latestUnseen(edit: EditContext, vertices: readonly number[]): number {
  const { state, kernel } = edit;
  const { lineage, timeline } = state;
  let latest = NONE;
  const consider = (step: number): void => {
    if (step > latest && !edit.saw(step) && timeline.applied(step)) {
      latest = step;
    }
  };
  for (const vertex of vertices) {
    let record = lineage.latestAt(vertex);
    for (
      let left = BLAME_REACH;
      left > 0 && record !== NONE;
      left--, record = lineage.earlierAt(vertex, record)
    ) {
      consider(lineage.step(record));
    }
    for (const out of outgoing(kernel, vertex).slice(0, BLAME_REACH)) {
      consider(timeline.stepOf(kernel.faces.id(kernel.face(out))));
      consider(stepOfRecord(state, kernel.faces.fate(kernel.face(out))));
    }
  }
  return latest;
}
