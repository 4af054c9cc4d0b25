import { addPolygons } from "../../mesh/build.ts";
import { type ElementTable, NONE } from "../../mesh/element_table.ts";
import type { Polygons } from "../../mesh/polygons.ts";
import * as codec from "../codec.ts";
import type { EditContext } from "../context.ts";
import { checkSize } from "../size_limit.ts";
import { Fate } from "../lineage.ts";
import type { Operation } from "../operation.ts";
import { polygonsCodec } from "../polygons_codec.ts";

/** Vertex `i` and face `i` of the polygons have local index `i`. */
export interface Import {
  replace: boolean;
  polygons: Polygons;
}

export const importOperation: Operation<Import> = {
  name: "import",
  code: 15,
  verb: "import the mesh",
  codec: codec.record<Import>({ replace: codec.flag, polygons: polygonsCodec }),

  apply({ replace, polygons }, edit): void {
    const { kernel } = edit;
    checkSize(polygons.positions.length / 3, polygons.faceStarts.length - 1, polygons.corners.length);
    const oldFaces = replace ? kernel.faces.live() : [];
    const oldVertices = replace ? kernel.vertices.live() : [];
    // Building comes first, so that a small, bad import is refused before any work on a large mesh.
    addPolygons(
      kernel,
      polygons,
      (localIndex) => edit.vertexSlot(localIndex),
      (localIndex) => edit.faceSlot(localIndex),
    );
    edit.skipInverse = !replace;
    edit.setsChannels = true;
    edit.exempt(() => clear(edit, oldFaces, oldVertices));
  },
};

/**
 * Removes the old mesh. A record for every element would bloat checkpoints, so an element gets one only if it
 * has an older record, which a trace would otherwise follow.
 */
function clear(edit: EditContext, faces: readonly number[], vertices: readonly number[]): void {
  const { kernel } = edit;
  const hasFate = (table: ElementTable, slot: number): boolean => table.fate(slot) !== NONE;
  for (const face of faces) {
    kernel.removeFace(face);
    if (hasFate(kernel.faces, face)) edit.replaceFace(face, []);
  }
  for (const vertex of vertices) {
    kernel.removeVertex(vertex);
    if (hasFate(kernel.vertices, vertex)) edit.record(Fate.vertexRemoved, [vertex]);
  }
}
