/** Writes an element's appearance into its chunk. materials.ts says what the numbers mean. */
import type { Mesh } from "../../../core/mod.ts";
import { edgeKey } from "../elements.ts";
import type { DrawnElement } from "./chunk.ts";
import type { Marks } from "./marks.ts";

/** Bits of a corner's flags. The three lowest say which sides are edges, and the next three which are boundaries. */
const FIRST_BOUNDARY = 8;
const LOCKED = 64;
const COLORED = 128;

/** Colours, boundaries and the lock. */
export function paintStyle(mesh: Mesh, { id, loose, chunk, slots }: DrawnElement): void {
  const tint = chunk.array("tint");
  const ids = chunk.cornerIds;
  const faceColor = loose ? undefined : mesh.faceColor(id);
  const locked = !loose && mesh.isLocked(id) ? LOCKED : 0;
  for (const slot of slots) {
    const first = 3 * slot;
    let flags = chunk.sides[slot] | locked;
    for (let side = 0; side < 3 && !mesh.isClosed(); side++) {
      if (flags & 1 << side && mesh.isBoundaryEdge([ids[first + side], ids[first + (side + 1) % 3]])) {
        flags |= FIRST_BOUNDARY << side;
      }
    }
    for (let corner = first; corner < first + 3; corner++) {
      const color = faceColor ?? mesh.vertexColor(ids[corner]);
      for (let channel = 0; color && channel < 3; channel++) {
        tint[4 * corner + channel] = Math.round(255 * color[channel]);
      }
      tint[4 * corner + 3] = flags | (color ? COLORED : 0);
    }
    chunk.touch(slot);
  }
}

/** Hovering, selections and drags. It makes no mesh queries, which keeps selecting everything quick. */
export function paintMarks(marks: Marks, { id, loose, chunk, slots }: DrawnElement): void {
  const sideMarks = chunk.array("sideMarks");
  const cornerMarks = chunk.array("cornerMarks");
  const ids = chunk.cornerIds;
  const faceMark = loose ? 0 : marks.faces.markOf(id);
  for (const slot of slots) {
    const first = 3 * slot;
    for (let side = 0; side < 3; side++) {
      const corner = first + side;
      const isEdge = chunk.sides[slot] & 1 << side && !marks.edges.isEmpty;
      const mark = isEdge ? marks.edges.markOf(edgeKey(ids[corner], ids[first + (side + 1) % 3])) : 0;
      for (let each = first; each < first + 3; each++) sideMarks[4 * each + side] = mark;
      sideMarks[4 * corner + 3] = faceMark;
      cornerMarks[4 * corner] = marks.vertices.markOf(ids[corner]);
      cornerMarks[4 * corner + 1] = marks.dragged.markOf(ids[corner]);
      chunk.hasDots ||= loose || cornerMarks[4 * corner] > 0;
    }
    chunk.touch(slot);
  }
}
