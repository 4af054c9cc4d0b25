/** What callers may pass to `edit`. */
import type { AddFace } from "./operations/add_face.ts";
import type { AddVertex } from "./operations/add_vertex.ts";
import type { CollapseEdge } from "./operations/collapse_edge.ts";
import type { FlipEdge } from "./operations/flip_edge.ts";
import type { MoveVertex } from "./operations/move_vertex.ts";
import type { AddPin, RemovePin, UpdatePin } from "./operations/pins.ts";
import type { RemoveFaces } from "./operations/remove_faces.ts";
import type { RemoveVertices } from "./operations/remove_vertices.ts";
import type { SplitEdge } from "./operations/split_edge.ts";
import type { SplitFace } from "./operations/split_face.ts";
import type { SplitVertex } from "./operations/split_vertex.ts";
import type { Transform } from "./operations/transform.ts";

export type { AddFace, AddPin, AddVertex, CollapseEdge, FlipEdge, MoveVertex, RemoveFaces, RemovePin };
export type { RemoveVertices, SplitEdge, SplitFace, SplitVertex, Transform, UpdatePin };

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
  | AddVertex
  | Batch
  | CollapseEdge
  | FlipEdge
  | MoveVertex
  | RemoveFaces
  | RemovePin
  | RemoveVertices
  | SplitEdge
  | SplitFace
  | SplitVertex
  | Transform
  | UpdatePin;
