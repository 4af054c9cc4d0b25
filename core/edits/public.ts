/** What callers may pass to `edit`. */
import type { AddFace } from "./operations/add_face.ts";
import type { AddPrimitive } from "./operations/add_primitive.ts";
import type { AddVertex } from "./operations/add_vertex.ts";
import type { CollapseEdge } from "./operations/collapse_edge.ts";
import type { CutHole } from "./operations/cut_hole.ts";
import type { CutOut } from "./operations/cut_out.ts";
import type { DissolveEdge } from "./operations/dissolve_edge.ts";
import type { DissolveVertex } from "./operations/dissolve_vertex.ts";
import type { Duplicate } from "./operations/duplicate.ts";
import type { Extrude } from "./operations/extrude.ts";
import type { ExtrudeEdges } from "./operations/extrude_edges.ts";
import type { Fill } from "./operations/fill.ts";
import type { FlipEdge } from "./operations/flip_edge.ts";
import type { Inset } from "./operations/inset.ts";
import type { Lock, Unlock } from "./operations/lock.ts";
import type { Mirror } from "./operations/mirror.ts";
import type { MoveVertex } from "./operations/move_vertex.ts";
import type { Paint } from "./operations/paint.ts";
import type { AddPin, RemovePin, UpdatePin } from "./operations/pins.ts";
import type { RemoveFaces } from "./operations/remove_faces.ts";
import type { RemoveHole } from "./operations/remove_hole.ts";
import type { RemoveVertices } from "./operations/remove_vertices.ts";
import type { ReplaceFaces } from "./operations/replace_faces.ts";
import type { Reverse } from "./operations/reverse.ts";
import type { Smooth } from "./operations/smooth.ts";
import type { SplitEdge } from "./operations/split_edge.ts";
import type { SplitFace } from "./operations/split_face.ts";
import type { SplitVertex } from "./operations/split_vertex.ts";
import type { Subdivide } from "./operations/subdivide.ts";
import type { Thicken } from "./operations/thicken.ts";
import type { Transform } from "./operations/transform.ts";
import type { Triangulate } from "./operations/triangulate.ts";

export type { PrimitiveShape } from "./modelling/primitives.ts";
export type { AddFace, AddPin, AddPrimitive, AddVertex, CollapseEdge, CutHole, CutOut, DissolveEdge };
export type { DissolveVertex, Duplicate, Extrude, ExtrudeEdges, Fill, FlipEdge, Inset, Lock, Mirror };
export type { MoveVertex, Paint, RemoveFaces, RemoveHole, RemovePin, RemoveVertices, ReplaceFaces, Reverse };
export type { Smooth, SplitEdge, SplitFace, SplitVertex, Subdivide, Thicken, Transform, Triangulate };
export type { Unlock, UpdatePin };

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
  | Batch
  | CollapseEdge
  | CutHole
  | CutOut
  | DissolveEdge
  | DissolveVertex
  | Duplicate
  | Extrude
  | ExtrudeEdges
  | Fill
  | FlipEdge
  | Inset
  | Lock
  | Mirror
  | MoveVertex
  | Paint
  | RemoveFaces
  | RemoveHole
  | RemovePin
  | RemoveVertices
  | ReplaceFaces
  | Reverse
  | Smooth
  | SplitEdge
  | SplitFace
  | SplitVertex
  | Subdivide
  | Thicken
  | Transform
  | Triangulate
  | Unlock
  | UpdatePin;
