import { NONE } from "../../mesh/element_table.ts";
import type { ElementId } from "../../mesh/ids.ts";
import { faceImage, facesBeside } from "../../mesh/traversal.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { liftFaces } from "../discard.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { reversedLoops } from "../regions/faces.ts";
import { stepOfRecord, traceEdge, traceFaces } from "../trace.ts";

/** A half-edge of a face. It tells which way the author saw the component face, so two reversals do not cancel. */
interface Witness {
  face: ElementId;
  from: ElementId;
  to: ElementId;
}

export interface Component {
  faces: readonly ElementId[];
  witnesses: readonly Witness[];
}

const { id, list, record } = codec;

export const reverseOperation: Operation<readonly Component[]> = {
  name: "reverse",
  code: 40,
  verb: "reverse the faces",
  codec: list(
    record<Component>({
      faces: list(id, 1),
      witnesses: list(record<Witness>({ face: id, from: id, to: id })),
    }),
    1,
  ),

  apply(components, edit): void {
    const { state, kernel } = edit;
    const turning = new Set<number>();
    let remains = false;
    for (const { faces, witnesses } of components) {
      const live = kernel.faces.ordered(
        traceFaces(state, faces.map((face) => edit.known(kernel.faces, face))).faces,
      );
      remains ||= live.length > 0;
      if (!isTurnedOver(edit, witnesses)) { for (const face of live) turning.add(face); }
      else if (live.length > 0) edit.share(stepOfRecord(state, kernel.faces.fate(live[0])));
    }
    if (!remains) throw edit.lostTo(NONE, "its faces were removed");
    // What others have built onto a component turns with it.
    for (const face of turning) {
      const beside = facesBeside(kernel, face);
      edit.spend(beside.length);
      for (const other of beside) if (!edit.sawMade(kernel.faces, other)) turning.add(other);
    }
    const faces = kernel.faces.ordered(turning);
    const images = faces.map((face) => faceImage(kernel, face));
    liftFaces(edit, faces);
    faces.forEach((face, i) => {
      kernel.addFace(face, reversedLoops(images[i].loops), images[i].style);
      edit.recordFace(Fate.faceChanged, [face]);
    });
    edit.merged = faces.length === 0;
  },
};

/**
 * Whether a peer has reversed the component. It has if a witness's face now holds the twin of the stored
 * half-edge. If no face tells, a witness on the boundary does: only one of its two directions exists.
 */
function isTurnedOver(edit: EditContext, witnesses: readonly Witness[]): boolean {
  const { state, kernel } = edit;
  let onBoundary: boolean | undefined;
  for (const witness of witnesses) {
    const own = new Set(traceFaces(state, [kernel.faces.slotOf(witness.face)]).faces);
    const pieces = traceEdge(state, kernel.vertices.slotOf(witness.from), kernel.vertices.slotOf(witness.to));
    for (const { from, to } of pieces.filter(({ fate }) => fate === "live")) {
      const halfEdges = [kernel.find(from, to), kernel.find(to, from)];
      const [forward, back] = halfEdges.map((halfEdge) =>
        halfEdge !== NONE && own.has(kernel.face(halfEdge))
      );
      if (forward !== back) return back;
      if (halfEdges.includes(NONE)) onBoundary ??= halfEdges[0] === NONE;
    }
  }
  return onBoundary ?? false;
}
