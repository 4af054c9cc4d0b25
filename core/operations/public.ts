/** What callers may pass to `edit`. */
import type { AddFace } from "../replay/v1/add_face.ts";
import type { AddPrimitive } from "../replay/v1/add_primitive.ts";
import type { AddVertex } from "../replay/v1/add_vertex.ts";
import type { CollapseEdge } from "../replay/v1/collapse_edge.ts";
import type { CutHole } from "../replay/v1/cut_hole.ts";
import type { CutOut } from "../replay/v1/cut_out.ts";
import type { DissolveEdge } from "../replay/v1/dissolve_edge.ts";
import type { DissolveVertex } from "../replay/v1/dissolve_vertex.ts";
import type { Duplicate } from "../replay/v1/duplicate.ts";
import type { Extrude } from "../replay/v1/extrude.ts";
import type { ExtrudeEdges } from "../replay/v1/extrude_edges.ts";
import type { Fill } from "../replay/v1/fill.ts";
import type { FlipEdge } from "../replay/v1/flip_edge.ts";
import type { Inset } from "../replay/v1/inset.ts";
import type { Lock, Unlock } from "../replay/v1/lock.ts";
import type { Mirror } from "../replay/v1/mirror.ts";
import type { MoveVertex } from "../replay/v1/move_vertex.ts";
import type { Paint } from "../replay/v1/paint.ts";
import type { AddPin, RemovePin, UpdatePin } from "../replay/v1/pins.ts";
import type { RemoveFaces } from "../replay/v1/remove_faces.ts";
import type { RemoveHole } from "../replay/v1/remove_hole.ts";
import type { RemoveVertices } from "../replay/v1/remove_vertices.ts";
import type { ReplaceFaces } from "../replay/v1/replace_faces.ts";
import type { Reverse } from "../replay/v1/reverse.ts";
import type { Smooth } from "../replay/v1/smooth.ts";
import type { SplitEdge } from "../replay/v1/split_edge.ts";
import type { SplitFace } from "../replay/v1/split_face.ts";
import type { SplitVertex } from "../replay/v1/split_vertex.ts";
import type { Subdivide } from "../replay/v1/subdivide.ts";
import type { Thicken } from "../replay/v1/thicken.ts";
import type { Transform } from "../replay/v1/transform.ts";
import type { Triangulate } from "../replay/v1/triangulate.ts";

export type { PrimitiveShape } from "./planning/primitives.ts";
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
