export type { DiffOptions } from "./by_shape/comparison.ts";
export { type ChangedElements, compareSnapshots, type SnapshotComparison } from "./compare_snapshots.ts";
export { applyDiff, diffMesh, type DiffRegion, type MeshDiff } from "./diff_mesh.ts";
export { mergeMeshes, type MergePlace, type MeshMerge } from "./merge_meshes.ts";
