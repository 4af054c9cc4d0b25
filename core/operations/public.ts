/** What callers may pass to `edit`. */
import type { AddFace } from "./add_face.ts";
import type { AddPrimitive } from "./add_primitive.ts";
import type { AddVertex } from "./add_vertex.ts";
import type { ArrayCopies } from "./array.ts";
import type { Bevel } from "./bevel/bevel.ts";
import type { Bisect } from "./bisect.ts";
import type { Bridge } from "./bridge.ts";
import type { CollapseEdge } from "./collapse_edge.ts";
import type { CutHole } from "./cut_hole.ts";
import type { CutOut } from "./cut_out.ts";
import type { DissolveEdge } from "./dissolve_edge.ts";
import type { DissolveFlat } from "./dissolve_flat.ts";
import type { DissolveVertex } from "./dissolve_vertex.ts";
import type { Duplicate } from "./duplicate.ts";
import type { EdgeSlide } from "./edge_slide.ts";
import type { Extrude } from "./extrude.ts";
import type { ExtrudeEdges } from "./extrude_edges.ts";
import type { Fill } from "./fill.ts";
import type { FlipEdge } from "./flip_edge.ts";
import type { Inset } from "./inset.ts";
import type { Knife } from "./knife.ts";
import type { Lock, Unlock } from "./lock.ts";
import type { LoopCut } from "./loop_cut.ts";
import type { Mirror } from "./mirror.ts";
import type { MoveVertex } from "./move_vertex.ts";
import type { Paint } from "./paint.ts";
import type { Patch } from "./patch.ts";
import type { AddPin, RemovePin, UpdatePin } from "./pins.ts";
import type { Poke } from "./poke.ts";
import type { ProportionalMove } from "./proportional_move.ts";
import type { RemoveFaces } from "./remove_faces.ts";
import type { RemoveHole } from "./remove_hole.ts";
import type { RemoveVertices } from "./remove_vertices.ts";
import type { ReplaceFaces } from "./replace_faces.ts";
import type { RemoveResource, SetResource } from "./resources.ts";
import type { Reverse } from "./reverse.ts";
import type { SetAttributes } from "./set_attributes.ts";
import type { Decimate } from "./scans/decimate.ts";
import type { FillHoles } from "./scans/fill_holes.ts";
import type { Remesh } from "./scans/remesh.ts";
import type { RemoveLoose } from "./scans/remove_loose.ts";
import type { BooleanEdit } from "./solids/boolean.ts";
import type { Smooth } from "./smooth.ts";
import type { Spin } from "./spin.ts";
import type { SplitEdge } from "./split_edge.ts";
import type { SplitFace } from "./split_face.ts";
import type { SplitVertex } from "./split_vertex.ts";
import type { Subdivide } from "./subdivide.ts";
import type { Thicken } from "./thicken.ts";
import type { Transform } from "./transform.ts";
import type { TrianglesToQuads } from "./triangles_to_quads.ts";
import type { Triangulate } from "./triangulate.ts";
import type { VertexSlide } from "./vertex_slide.ts";
import type { Weld } from "./weld.ts";

export type { KeptEdges } from "./scans/features.ts";
export type { CutDepth } from "./solids/deep_cut.ts";
export type { PrimitiveShape } from "./planning/primitives.ts";
export type { AddFace, AddPin, AddPrimitive, AddVertex, CollapseEdge, CutHole, CutOut, DissolveEdge };
export type { DissolveVertex, Duplicate, Extrude, ExtrudeEdges, Fill, FlipEdge, Inset, Lock, Mirror };
export type { MoveVertex, Paint, RemoveFaces, RemoveHole, RemovePin, RemoveVertices, ReplaceFaces, Reverse };
export type { Smooth, SplitEdge, SplitFace, SplitVertex, Subdivide, Thicken, Transform, Triangulate };
export type { Unlock, UpdatePin };
export type { GivenAttribute, SetAttributes } from "./set_attributes.ts";
export type { Json, RemoveResource, SetResource } from "./resources.ts";
export type { ArrayCopies, Bevel, Bisect, Bridge, DissolveFlat, EdgeSlide, Knife, LoopCut, Poke };
export type { ProportionalMove, Spin, TrianglesToQuads, VertexSlide, Weld };
export type { BooleanEdit, Decimate, FillHoles, Remesh, RemoveLoose };
export type { Falloff, FalloffOptions } from "../select/falloff.ts";
export type { KnifePoint } from "./knife.ts";
export type { SharpEdges } from "./planning/sharpness.ts";
export type { Axis } from "./planning/turning.ts";
export type { Patch, PatchCorner, PatchFace, PatchPoint, PatchVertex } from "./patch.ts";

/** Several edits as one: each sees the mesh as those before it left it, and all apply or none does. */
export interface Batch {
  /** Names the operation. */
  op: "batch";
  /** The edits, in order. */
  edits: readonly Edit[];
}

/** Anything that `edit` takes. */
export type Edit =
  | AddFace
  | AddPin
  | AddPrimitive
  | AddVertex
  | ArrayCopies
  | Batch
  | Bevel
  | Bisect
  | Bridge
  | CollapseEdge
  | CutHole
  | CutOut
  | DissolveEdge
  | DissolveFlat
  | DissolveVertex
  | Duplicate
  | EdgeSlide
  | Extrude
  | ExtrudeEdges
  | Fill
  | FlipEdge
  | Inset
  | Knife
  | Lock
  | LoopCut
  | Mirror
  | MoveVertex
  | Paint
  | Patch
  | Poke
  | ProportionalMove
  | RemoveFaces
  | RemoveHole
  | RemovePin
  | RemoveResource
  | RemoveVertices
  | ReplaceFaces
  | Decimate
  | FillHoles
  | Remesh
  | RemoveLoose
  | BooleanEdit
  | Reverse
  | SetAttributes
  | SetResource
  | Smooth
  | Spin
  | SplitEdge
  | SplitFace
  | SplitVertex
  | Subdivide
  | Thicken
  | Transform
  | TrianglesToQuads
  | Triangulate
  | Unlock
  | UpdatePin
  | VertexSlide
  | Weld;
