import { Box3, type Ray, Vector3 } from "three";
import type { FaceId, Mesh, MeshChange, Vec3, VertexId } from "../../../core/mod.ts";
import { edgeKey, type Elements } from "../elements.ts";
import type { Chunk, Patch, Triangle } from "./chunk.ts";
import { CHUNK_FACES, ChunkTree } from "./chunk_tree.ts";
import { Marks } from "./marks.ts";
import { trianglesOf } from "./triangles.ts";

/** Bits of a corner's flags, after one for each side that is an edge and one for each that is a boundary. */
const LOCKED = 64, COLORED = 128;

const extent = new Box3(), scratch = new Vector3();

/**
 * A mesh as buffers for drawing and picking. A change queues only the faces that it touched, and
 * {@linkcode Surface.flush} writes only their slots. Nothing here needs a browser.
 */
export class Surface {
  readonly marks: Marks = new Marks();
  tree: ChunkTree = new ChunkTree([]);
  /** Vertices that no face uses. */
  readonly loose: Map<VertexId, Patch> = new Map();
  readonly #faces = new Map<FaceId, Patch>();
  readonly #toWrite = new Set<FaceId>();
  readonly #toPaint = new Set<Patch>();
  readonly #toCommit = new Set<Chunk>();

  constructor(readonly mesh: Mesh) {
    this.#rebuild();
  }

  /** The number of faces that wait for {@linkcode Surface.flush}. */
  get backlog(): number {
    return this.#toWrite.size + this.#toPaint.size;
  }

  apply({ reset, vertices, faces }: MeshChange): void {
    const { mesh } = this;
    const moved = vertices.added.length + vertices.changed.length + vertices.removed.length;
    if (reset || moved > mesh.vertexCount / 2) return this.#rebuild();

    // A face that comes or goes changes which edges of its neighbours are boundaries.
    const near = new Set([...vertices.added, ...vertices.changed, ...vertices.removed]);
    for (const face of [...faces.removed, ...faces.changed]) {
      const patch = this.#faces.get(face);
      for (const slot of patch?.slots ?? []) {
        for (let corner = 0; corner < 3; corner++) near.add(patch!.chunk.cornerIds[3 * slot + corner]);
      }
      this.#erase(this.#faces, face);
      this.#toWrite.delete(face);
    }
    for (const face of [...faces.added, ...faces.changed]) {
      this.#toWrite.add(face);
      for (const [vertex] of mesh.edgesOfFace(face)) near.add(vertex);
    }
    for (const vertex of vertices.changed) {
      for (const face of mesh.facesOfVertex(vertex)) this.#toWrite.add(face);
    }
    for (const vertex of near) {
      this.#erase(this.loose, vertex);
      if (mesh.hasVertex(vertex) && this.#repaintAround(vertex) === 0) this.#writeLoose(vertex);
    }
  }

  /** Shows the elements as those of a layer (see marks.ts). */
  select(layer: number, elements: Elements): void {
    const { vertices, edges, faces } = this.marks.select(layer, elements);
    for (const vertex of new Set([...vertices, ...edges.map(([a]) => a)])) this.#repaintAround(vertex);
    for (const face of faces) this.#repaint(this.#faces.get(face));
  }

  /** Lets the vertices follow a layer's drag matrix. The GPU moves them; the buffers keep their places. */
  drag(layer: number, vertices: Iterable<VertexId>): void {
    for (const vertex of this.marks.drag(layer, vertices)) this.#repaintAround(vertex);
  }

  /** Works off the backlog, or as much of it as fits in `budget` milliseconds. */
  flush(budget: number = Infinity): void {
    const deadline = performance.now() + budget;
    let done = 0;
    const isLate = (): boolean => ++done % 256 === 0 && performance.now() > deadline;
    for (const face of this.#toWrite) {
      this.#toWrite.delete(face);
      this.#writeFace(face);
      if (isLate()) break;
    }
    for (const patch of this.#toPaint) {
      this.#toPaint.delete(patch);
      // A face that waits to be written is painted then.
      if (patch.loose || !this.#toWrite.has(patch.id)) this.#paint(patch);
      if (isLate()) break;
    }
    for (const chunk of this.#toCommit) chunk.commit();
    this.#toCommit.clear();
  }

  /** The nearest face on a ray, from either side. */
  raycast(ray: Ray, far: number = Infinity): { face: FaceId; distance: number } | undefined {
    const hit = this.tree.raycast(ray, far);
    return hit && { face: hit.patch.id, distance: hit.distance };
  }

  #rebuild(): void {
    const { mesh } = this;
    for (const all of [this.#faces, this.loose, this.#toWrite, this.#toPaint, this.#toCommit]) all.clear();
    for (const face of mesh.faces()) this.#toWrite.add(face);
    this.tree = new ChunkTree(Array.from(this.#toWrite, (face) => this.#placeOf(face)));
    for (const vertex of mesh.vertices()) {
      if (mesh.facesOfVertex(vertex).length === 0) this.#writeLoose(vertex);
    }
  }

  #placeOf(face: FaceId): Vec3 {
    return this.mesh.position(this.mesh.verticesOfFace(face)[0]);
  }

  #repaint(patch: Patch | undefined): void {
    if (patch) this.#toPaint.add(patch);
  }

  /** Returns the number of faces at the vertex. */
  #repaintAround(vertex: VertexId): number {
    this.#repaint(this.loose.get(vertex));
    const faces = this.mesh.hasVertex(vertex) ? this.mesh.facesOfVertex(vertex) : [];
    for (const face of faces) this.#repaint(this.#faces.get(face));
    return faces.length;
  }

  #erase(patches: Map<string, Patch>, id: string): void {
    const patch = patches.get(id);
    if (!patch) return;
    patches.delete(id);
    patch.chunk.remove(patch);
    this.#toPaint.delete(patch);
    this.#toCommit.add(patch.chunk);
  }

  #writeFace(face: FaceId): void {
    const facing = [...this.mesh.normal(face), Math.sqrt(this.mesh.area(face))];
    this.#write(face, false, this.#placeOf(face), trianglesOf(this.mesh, face), facing);
  }

  /** A loose vertex is a triangle of no size: it draws as a dot and nothing else. */
  #writeLoose(vertex: VertexId): void {
    const point = this.mesh.position(vertex);
    const triangle = { ids: [vertex, vertex, vertex], points: [point, point, point], sides: 0 };
    this.#write(vertex, true, point, [triangle], [0, 0, 1, -1]);
  }

  #write(id: string, loose: boolean, place: Vec3, triangles: Triangle[], facing: number[]): void {
    const patches = loose ? this.loose : this.#faces;
    this.#erase(patches, id);
    extent.makeEmpty();
    for (const { points } of triangles) {
      for (const point of points) extent.expandByPoint(scratch.fromArray(point));
    }
    const leaf = this.tree.place(place, extent);
    const patch: Patch = { id, loose, chunk: leaf.chunk!, slots: [] };
    for (const triangle of triangles) patch.chunk.add(patch, triangle, facing);
    patches.set(id, patch);
    this.#paint(patch);
    const size = patch.chunk.patches.length;
    if (Math.floor(size / (4 * CHUNK_FACES)) > Math.floor((size - triangles.length) / (4 * CHUNK_FACES))) {
      this.#divide(leaf);
    }
  }

  /** Shares out a chunk that edits have filled up, so that its picking tree stays quick to rebuild. */
  #divide(leaf: ChunkTree): void {
    const chunk = leaf.chunk!;
    const patches = [...new Set(chunk.patches)];
    if (patches.length <= CHUNK_FACES) return;
    const places = patches.map(({ slots }) => chunk.corner(3 * slots[0], scratch).toArray());
    if (!leaf.divide(places)) return;
    for (const { id, loose } of patches) {
      this.#erase(loose ? this.loose : this.#faces, id);
      if (!loose) this.#toWrite.add(id);
    }
    for (const { id, loose } of patches) if (loose && this.mesh.hasVertex(id)) this.#writeLoose(id);
  }

  #paint({ id, loose, chunk, slots }: Patch): void {
    const { mesh, marks } = this;
    const tint = chunk.array("tint");
    const sideMarks = chunk.array("sideMarks"), cornerMarks = chunk.array("cornerMarks");
    const faceColor = loose ? undefined : mesh.faceColor(id);
    const faceLayer = loose ? 0 : marks.faces.markOf(id);
    const locked = !loose && mesh.isLocked(id) ? LOCKED : 0;
    for (const slot of slots) {
      const ids = chunk.cornerIds.slice(3 * slot, 3 * slot + 3);
      const layers = [0, 0, 0, faceLayer];
      let flags = chunk.sides[slot] | locked;
      for (let side = 0; side < 3; side++) {
        if (!(flags & 1 << side)) continue;
        const a = ids[side], b = ids[(side + 1) % 3];
        if (mesh.isBoundaryEdge([a, b])) flags |= 8 << side;
        if (!marks.edges.isEmpty) layers[side] = marks.edges.markOf(edgeKey(a, b));
      }
      ids.forEach((vertex, corner) => {
        const at = 4 * (3 * slot + corner);
        const color = faceColor ?? mesh.vertexColor(vertex);
        for (let channel = 0; color && channel < 3; channel++) {
          tint[at + channel] = Math.round(255 * color[channel]);
        }
        tint[at + 3] = flags | (color ? COLORED : 0);
        sideMarks.set(layers, at);
        cornerMarks[at] = marks.vertices.markOf(vertex);
        cornerMarks[at + 1] = marks.dragged.markOf(vertex);
        chunk.hasDots ||= loose || cornerMarks[at] > 0;
      });
      chunk.touch(slot);
    }
    this.#toCommit.add(chunk);
  }
}
