export {
  RepairError,
  type RepairOptions,
  repairPolygons,
  type RepairReport,
  type RepairResult,
} from "../repair/repair.ts";
export type { DrawingReadOptions, DrawingWriteOptions } from "./drawing/options.ts";
export type { DxfReadOptions } from "./dxf/options.ts";
export type { FormatInfo } from "./format.ts";
export { FormatError, type FormatErrorCode } from "./format_error.ts";
export { formats } from "./format_list.ts";
export type { ReadOptions, WriteOptions } from "./options.ts";
export { readMesh, type ReadResult } from "./read_mesh.ts";
export { MAX_FACES } from "./reading.ts";
export type { SvgReadOptions, SvgWriteOptions } from "./svg/options.ts";
export { writeMesh } from "./write_mesh.ts";
