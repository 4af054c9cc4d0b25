/**
 * Queries that find what to select. Each reads a mesh and changes nothing.
 *
 * @module
 */
export { type Falloff, type FalloffOptions, falloffWeights } from "./falloff.ts";
export { boundaryLoop, boundaryOf, edgeLoop, edgeRing, faceLoop } from "./loops.ts";
export { shortestFacePath, shortestPath } from "./paths.ts";
export { coplanarFaces, type FaceTrait, similarFaces } from "./similar.ts";
