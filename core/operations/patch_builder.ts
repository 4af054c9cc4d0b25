import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Color } from "../mesh/polygons.ts";
import type { Patch, PatchCorner, PatchFace, PatchPoint, PatchVertex } from "./patch.ts";
import { weightsOfCorners } from "./planning/face_weights.ts";

/**
 * Collects what a tool does to a mesh, as one edit that merges with concurrent work. The methods that add a point return
 * its index, which serves as a corner. Nothing changes until the result of {@linkcode build} is passed to `edit`.
 *
 * ```ts
 * import { MeshDocument, PatchBuilder } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * const [top] = doc.edit({ op: "addPrimitive", shape: "cube", size: 2 }).faces;
 *
 * const patch = new PatchBuilder(doc.mesh, "spike");
 * const tip = patch.pointInFace(top, [0, 0, 3]);
 * patch.splitFace(top, doc.mesh.edgesOfFace(top).map(([from, to]) => [from, to, tip]));
 * doc.edit(patch.build());
 * console.log(doc.mesh.faceCount); // 9
 * ```
 */
export class PatchBuilder {
  readonly #mesh: Mesh;
  readonly #tool: string;
  readonly #remove = new Set<FaceId>();
  readonly #points: PatchPoint[] = [];
  readonly #edgePoints = new Map<string, number>();
  readonly #faces: PatchFace[] = [];
  readonly #moves = new Map<VertexId, ReadonlyVec3>();
  readonly #merges = new Map<VertexId, PatchVertex>();

  /** `tool` is the name under which events and history show the edit. */
  constructor(mesh: Mesh, tool: string = "patch") {
    this.#mesh = mesh;
    this.#tool = tool;
  }

  /** Adds a point in any of its forms. */
  addPoint(point: PatchPoint): number {
    return this.#points.push(point) - 1;
  }

  /**
   * The point at `t` on an edge. Asking again, from either end, gives the same point. The faces beside the edge that the
   * patch leaves alone gain it as a corner. With a `position`, it is then moved there.
   */
  pointOnEdge(edge: Edge, t: number, position?: ReadonlyVec3): number {
    const [from, to] = edge;
    const key = from < to ? `${from} ${to} ${t.toFixed(12)}` : `${to} ${from} ${(1 - t).toFixed(12)}`;
    if (!this.#edgePoints.has(key)) {
      this.#edgePoints.set(key, this.addPoint({ edge, t, ...position && { position } }));
    }
    return this.#edgePoints.get(key)!;
  }

  /** A point on or above a face, which follows the face's corners. Without a `position`, it is at their mean. */
  pointInFace(face: FaceId, position?: ReadonlyVec3): number {
    const mesh = this.#mesh;
    const corners = mesh.verticesOfFace(face);
    const weights = position
      ? weightsOfCorners(corners.map((corner) => mesh.position(corner)), mesh.normal(face), position)
      : corners.map(() => 1 / corners.length);
    const weighted = corners.map((corner, i) => [corner, weights[i]] as const).filter(([, weight]) =>
      weight !== 0
    );
    return this.addPoint({ weights: weighted, ...position && { position } });
  }

  /** A point that keeps its offset from a vertex. */
  pointNear(vertex: VertexId, position: ReadonlyVec3): number {
    return this.addPoint({ weights: [[vertex, 1]], position });
  }

  /** A point that goes with the patch as a whole. */
  freePoint(position: ReadonlyVec3): number {
    return this.addPoint({ position });
  }

  /** Gives a point a colour, in place of the one that it would get from the vertices around. */
  colorPoint(point: number, color: Readonly<Color>): void {
    this.#points[point] = { ...this.#points[point], color };
  }

  /** Adds a face, and returns its place in the `faces` of the edit's result. */
  addFace(face: PatchFace): number {
    return this.#faces.push(face) - 1;
  }

  /** Removes a face, with the edges and vertices that nothing uses afterwards. */
  removeFace(face: FaceId): void {
    this.#remove.add(face);
  }

  /** Replaces a face by pieces with these outlines. */
  splitFace(face: FaceId, outlines: readonly (readonly PatchCorner[])[]): void {
    this.removeFace(face);
    for (const outline of outlines) this.addFace({ outline, source: face });
  }

  /** Gives a face other corners under its own id. */
  reshapeFace(
    face: FaceId,
    outline: readonly PatchCorner[],
    holes: readonly (readonly PatchCorner[])[] = [],
  ): void {
    this.removeFace(face);
    this.addFace({ outline, holes, source: face, relation: "same" });
  }

  /** Moves a vertex. If a peer moves it too, both moves take effect. */
  moveVertex(vertex: VertexId, to: ReadonlyVec3): void {
    this.#moves.set(vertex, to);
  }

  /** Merges a vertex into another, or into a point. */
  mergeVertex(vertex: VertexId, into: PatchVertex): void {
    this.#merges.set(vertex, into);
  }

  /** The edit. It is plain data, so it can also go to `POST /edits` or come back from a worker. */
  build(): Patch {
    return {
      op: "patch",
      tool: this.#tool,
      remove: [...this.#remove],
      points: [...this.#points],
      faces: [...this.#faces],
      moves: [...this.#moves].map(([vertex, to]) => ({ vertex, to })),
      merges: [...this.#merges].map(([vertex, into]) => ({ vertex, into })),
    };
  }
}
