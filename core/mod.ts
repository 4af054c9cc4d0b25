/**
 * Meshloom's core: a mesh in a Yjs document, its edits, anchors and file formats. It runs in Deno, Node and browsers.
 *
 * @module
 */
export * from "./anchors/public.ts";
export * from "./assets/public.ts";
export * from "./diff/public.ts";
export type { EditSummary, ElementChanges, MeshChange } from "./document/changes.ts";
export { MissingHistoryError } from "./document/conflicts/author_view.ts";
export type { ConflictPreview } from "./document/conflicts/bringing_back.ts";
export type { Conflicts, HistoryOptions, Resolution } from "./document/conflicts/conflicts.ts";
export type { Conflict } from "./document/conflicts/listing.ts";
export type { DocumentFault } from "./document/faults.ts";
export type { Divergence, StateDigests } from "./document/verification.ts";
export type { DocumentEvents, DocumentStatus } from "./document/notifier.ts";
export type { Outcome, ReviewedEdit, SkippedEdit } from "./document/outcomes.ts";
export type { Resource, Resources } from "./document/resources.ts";
export type { EditResult, ImportResult } from "./document/yjs_binding.ts";
export type { Whereabouts } from "./document/whereabouts.ts";
export { type AsyncEditOptions, planEdit, type PlannedEdit } from "./document/planning.ts";
export {
  checkPrintability,
  inspectPolygons,
  type Printability,
  type PrintFindings,
} from "./inspect/printability.ts";
export { nearestOnMesh, raycast, type SurfacePoint } from "./inspect/surface.ts";
export { loadSolids, type SolidsOptions } from "./operations/solids/manifold.ts";
export { EditError } from "./operations/edit_error.ts";
export { PatchBuilder } from "./operations/patch_builder.ts";
export type * from "./operations/public.ts";
export { authorOf, type EditId, type Review } from "./replay/timeline.ts";
export * from "./formats/public.ts";
export * from "./geometry/public.ts";
export type { ReadonlyVec3, Vec2, Vec3 } from "./geometry/vector.ts";
export type { EditErrorCode } from "./mesh/error_code.ts";
export type { RequestErrorCode, ServerErrorCode } from "./request_error_code.ts";
export type { Edge, FaceId, VertexId } from "./mesh/ids.ts";
export type { Bounds } from "./mesh/measures.ts";
export type { Mesh } from "./mesh/mesh.ts";
export type { Color, PolygonLists, Polygons } from "./mesh/polygons.ts";
export {
  type ImportOptions,
  MeshDocument,
  type MeshDocumentOptions,
  type SealedState,
} from "./mesh_document.ts";
export * as select from "./select/namespace.ts";
