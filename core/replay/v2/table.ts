import type { Operation } from "../operation.ts";
import { importAsset, undoMoveWithChannels, undoWithChannels } from "./channels.ts";
import { addFace, extrudeEdges, splitVertex } from "./framed.ts";
import { moveVertex, transform } from "./moves.ts";
import { patch, subdivide, triangulate } from "./patch/apply.ts";
import { collapseEdge, flipEdge, splitEdge } from "./remeshing.ts";
import { removeResource, setResource, undoResources } from "./resources.ts";
import { duplicate, mirror, paint, removeFaces, removeVertices } from "./selections.ts";
import { setAttributes } from "./set_attributes.ts";
import { extrude, inset, thicken } from "./shells.ts";
import { splitFace } from "./split_face.ts";
import { undoMove } from "./undo_move.ts";

/** The operations that rules version 2 adds, in the order of their codes, which start at 64. */
export const VERSION_2: readonly Operation[] = [
  transform,
  moveVertex,
  undoMove,
  paint,
  removeFaces,
  removeVertices,
  duplicate,
  mirror,
  extrude,
  inset,
  thicken,
  addFace,
  splitVertex,
  extrudeEdges,
  splitFace,
  splitEdge,
  flipEdge,
  collapseEdge,
  patch,
  triangulate,
  subdivide,
  setResource,
  removeResource,
  undoResources,
  setAttributes,
  undoWithChannels,
  undoMoveWithChannels,
  importAsset,
];
