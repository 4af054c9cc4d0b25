/** The edits that turn a mesh into a copy that another program has changed. `by_shape/` holds the steps. */
import type { EditResult } from "../document/yjs_binding.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { NONE } from "../mesh/element_table.ts";
import type { FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Polygons } from "../mesh/polygons.ts";
import type { MeshDocument } from "../mesh_document.ts";
import type { Edit } from "../operations/public.ts";
import { attributeChangesOf } from "./by_shape/attribute_changes.ts";
import { type ChangedRegion, changedRegionsOf } from "./by_shape/changed_regions.ts";
import { Comparison, type DiffOptions } from "./by_shape/comparison.ts";
import { EditWriter } from "./by_shape/edit_writer.ts";
import { pointInside } from "./by_shape/sources.ts";

/** The name under which history shows the patches of a diff. */
export const DIFF_TOOL = "push";
/** A patch costs about 100 bytes of its own, and a line in the history. Its regions still merge one by one. */
const MAX_PATCHES = 32;

/** A connected region in which two meshes differ in shape. Where there are over 32, several are given as one. */
export interface DiffRegion {
  /** A point in it. */
  position: Vec3;
  /** The faces of the mesh that go or get other corners. */
  removed: FaceId[];
  /** The faces that come instead, as indices into the changed polygons. */
  added: number[];
  /** The vertices of the mesh that move. */
  moved: { vertex: VertexId; to: Vec3 }[];
}

/** How a changed copy differs from a mesh. */
export interface MeshDiff {
  /** Where the shape differs. */
  regions: DiffRegion[];
  /** The faces that stay, but have another colour or group, or other UVs or vertex colours. */
  repainted: FaceId[];
  /** The edits that make the mesh like the copy, in order. None if nothing differs. */
  edits: Edit[];
}

export function positionOfRegion({ before, after }: Comparison, region: ChangedRegion): Vec3 {
  if (region.added.length > 0) return pointInside(after, region.added[0]);
  if (region.removed.length > 0) return pointInside(before, region.removed[0]);
  return after.position(region.moved[0] ?? region.isolated[0]);
}

/**
 * Compares a mesh with a changed copy of it, such as `readMesh` gives. Renumbered vertices, rounding, and triangulation
 * by the format are not changes. The copy must be a valid mesh: pass anything else through `repairPolygons` first.
 *
 * ```ts
 * import { applyDiff, diffMesh, MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * doc.edit({ op: "addPrimitive", shape: "cube", size: 2 });
 * const copy = doc.mesh.toPolygons();
 * copy.positions[2] += 1;
 *
 * const diff = diffMesh(doc.mesh, copy);
 * console.log(diff.regions[0].moved.length); // 1
 * applyDiff(doc, diff);
 * ```
 */
export function diffMesh(mesh: Mesh, changed: Polygons, options: DiffOptions = {}): MeshDiff {
  const comparison = new Comparison(mesh.toPolygons(), changed, options);
  const { after, toBefore, oldFaceOf } = comparison;
  const writer = new EditWriter(mesh, comparison);
  const regions = changedRegionsOf(comparison, MAX_PATCHES);
  const attributes = attributeChangesOf(comparison);
  const repainted = new Set(attributes.map(({ shownBy }) => oldFaceOf[shownBy] ?? NONE));
  repainted.delete(NONE);
  return {
    regions: regions.map((region) => ({
      position: positionOfRegion(comparison, region),
      removed: region.removed.map((face) => writer.faceIds[face]),
      added: region.added,
      moved: region.moved.map((vertex) => ({
        vertex: writer.vertexIds[toBefore[vertex]],
        to: after.position(vertex),
      })),
    })),
    repainted: [...repainted].map((face) => writer.faceIds[face]),
    edits: [
      ...writer.attributeEdits(attributes),
      ...writer.isolatedVertexEdits(),
      ...regions.map((region) => writer.patchOf(region, DIFF_TOOL)),
    ],
  };
}

/**
 * Makes the edits of a diff, as one step of undo. Each merges by itself, so a conflict in one region costs no other.
 * If any is refused, as on a locked face, it throws {@linkcode EditError} and makes none.
 */
export function applyDiff(doc: MeshDocument, { edits }: Pick<MeshDiff, "edits">): EditResult[] {
  for (const edit of edits.slice(1)) {
    const error = doc.whyNot(edit);
    if (error) throw error;
  }
  return doc.gesture(() => edits.map((edit) => doc.edit(edit)));
}
