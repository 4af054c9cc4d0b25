/** Outlines, regions and planes: measures, queries, clipping and offsetting. */
export * as geometry from "./namespace.ts";
export type { Outline, ReadonlyVec2, Region } from "./outline.ts";
export type { Plane } from "./plane.ts";
export type { ReadonlyVec3, Vec2, Vec3 } from "./vector.ts";
