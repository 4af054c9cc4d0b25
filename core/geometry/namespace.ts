/**
 * Outlines, regions and planes. Every function returns new values and leaves its input as it was.
 *
 * @module
 */
export { difference, fill, intersection, offset, union } from "./clipping.ts";
export { flatten } from "./curves.ts";
export { orientedBox } from "./oriented_box.ts";
export { area, bounds, centroid, orientation, perimeter, signedArea } from "./outline.ts";
export { insertPoint, mirror, move, removePoint, reverse, rotate, transform } from "./outline_edits.ts";
export {
  contains,
  encloses,
  intersectLine,
  isSimple,
  nearestPoint,
  pointAtLength,
  signedDistance,
} from "./outline_queries.ts";
export { fitPlane, frameOf, intersectPlane, isPlanar, planarity, toPlane, toSpace } from "./plane.ts";
export { sameShape } from "./same_shape.ts";
export { triangulateLoops as triangulate } from "./triangulate.ts";

export type { ClipOptions, OffsetOptions } from "./clipping.ts";
export type { Arc, Curve, CurvedOutline } from "./curves.ts";
export type { OrientedBox } from "./oriented_box.ts";
export type { Box, Shape } from "./outline.ts";
export type { Like, Matrix2 } from "./outline_edits.ts";
export type { BoundaryPoint } from "./outline_queries.ts";
export type { PlaneCrossing, PlaneFrame } from "./plane.ts";
export type { SameShapeOptions } from "./same_shape.ts";
