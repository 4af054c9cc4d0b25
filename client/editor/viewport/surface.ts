/**
 * Keeps a mesh in buffers for drawing and picking, at a cost that follows the edit. It needs no browser.
 *
 * 1. A k-d tree (chunk_tree.ts) divides the faces into chunks of neighbours. Each chunk has its own buffers.
 * 2. `apply` takes a change of the mesh: it removes the old triangles at once, and queues the faces to write.
 * 3. `select` and `drag` queue the faces whose highlight has changed.
 * 4. `flush` works off the queues within a time budget. Only when they are empty does it tell three.js which ranges
 *    to upload, so the GPU keeps the last whole picture meanwhile. A first picture appears piece by piece.
 * 5. A chunk that edits have overfilled is divided. A change to most of the mesh builds everything again.
 */
import { Box3, type Ray, Vector3 } from "three";
import type { FaceId, Mesh, MeshChange, Vec3, VertexId } from "../../../core/mod.ts";
import type { Elements } from "../elements.ts";
import type { Chunk, DrawnElement, Triangle } from "./chunk.ts";
import { CHUNK_FACES, ChunkTree } from "./chunk_tree.ts";
import { Marks } from "./marks.ts";
import { paintMarks, paintStyle } from "./painting.ts";
import { facingOf, trianglesOf } from "./triangles.ts";

const extent = new Box3();
const scratch = new Vector3();

function queue(element: DrawnElement | undefined, work: Set<DrawnElement>): void {
  if (element) work.add(element);
}

export class Surface {
  readonly marks: Marks = new Marks();
  tree: ChunkTree = new ChunkTree([]);
  /** Vertices that no face uses. */
  readonly loose: Map<VertexId, DrawnElement> = new Map();
  readonly #faces = new Map<FaceId, DrawnElement>();
  /** Faces whose triangles must be written. */
  readonly #toWrite = new Set<FaceId>();
  /** Elements whose colour, boundaries or lock must be written. */
  readonly #toPaint = new Set<DrawnElement>();
  /** Elements whose highlights must be written. */
  readonly #toMark = new Set<DrawnElement>();
  readonly #toCommit = new Set<Chunk>();
  /** Whether the last finished flush left any face to draw. */
  #hasPicture = false;

  constructor(readonly mesh: Mesh) {
    this.#rebuild();
  }

  /** The number of faces that are queued for {@linkcode Surface.flush}. */
  get backlog(): number {
    return this.#toWrite.size + this.#toPaint.size + this.#toMark.size;
  }

  /** Whether the chunks are half written, and what was drawn last should stay on screen. */
  get isBetweenPictures(): boolean {
    return this.#hasPicture && this.backlog > 0;
  }

  apply({ reset, vertices, faces }: MeshChange): void {
    const { mesh } = this;
    const moved = vertices.added.length + vertices.changed.length + vertices.removed.length;
    if (reset || moved > mesh.vertexCount / 2) return this.#rebuild();

    // A face that comes or goes changes which edges of its neighbours are boundaries.
    const near = new Set([...vertices.added, ...vertices.changed, ...vertices.removed]);
    for (const face of [...faces.removed, ...faces.changed]) {
      const element = this.#faces.get(face);
      for (const slot of element?.slots ?? []) {
        for (let corner = 0; corner < 3; corner++) near.add(element!.chunk.cornerIds[3 * slot + corner]);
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
      if (mesh.hasVertex(vertex) && this.#queueAround(vertex, this.#toPaint) === 0) this.#writeLoose(vertex);
    }
  }

  /** Highlights the elements in a layer's colour (see marks.ts), in place of what the layer held. */
  select(layer: number, elements: Elements): void {
    const { vertices, edges, faces } = this.marks.select(layer, elements);
    this.#markAround([...vertices, ...edges.map(([a]) => a)]);
    for (const face of faces) queue(this.#faces.get(face), this.#toMark);
  }

  /** Lets the vertices follow a layer's drag matrix. The GPU moves them; the positions in the buffers stay unchanged. */
  drag(layer: number, vertices: Iterable<VertexId>): void {
    this.#markAround(this.marks.drag(layer, vertices));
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
    for (const element of this.#toPaint) {
      this.#toPaint.delete(element);
      // Writing a face also paints it, so one that is still queued for writing is left until then.
      if (!this.#toWrite.has(element.id)) paintStyle(this.mesh, element);
      this.#toCommit.add(element.chunk);
      if (isLate()) break;
    }
    for (const element of this.#toMark) {
      this.#toMark.delete(element);
      paintMarks(this.marks, element);
      this.#toCommit.add(element.chunk);
      if (isLate()) break;
    }
    if (this.isBetweenPictures) return;
    if (this.backlog === 0) this.#hasPicture = this.#faces.size > 0;
    for (const chunk of this.#toCommit) chunk.commit();
    this.#toCommit.clear();
  }

  /** The nearest face on a ray, from either side. */
  raycast(ray: Ray, far: number = Infinity): { face: FaceId; distance: number } | undefined {
    const hit = this.tree.raycast(ray, far);
    return hit && { face: hit.element.id, distance: hit.distance };
  }

  #rebuild(): void {
    const { mesh } = this;
    for (const all of [this.#faces, this.loose, this.#toWrite, this.#toPaint, this.#toMark, this.#toCommit]) {
      all.clear();
    }
    for (const face of mesh.faces()) this.#toWrite.add(face);
    const { positions, corners, loopStarts, faceStarts } = mesh.toPolygons();
    this.tree = new ChunkTree(Array.from(faceStarts.subarray(0, -1), (loop): Vec3 => {
      const at = 3 * corners[loopStarts[loop]];
      return [positions[at], positions[at + 1], positions[at + 2]];
    }));
    const used = new Uint8Array(mesh.vertexCount);
    for (const vertex of corners) used[vertex] = 1;
    if (used.includes(0)) mesh.vertices().forEach((vertex, index) => used[index] || this.#writeLoose(vertex));
  }

  #markAround(vertices: VertexId[]): void {
    // For a good part of the mesh, going through all of it is quicker than looking around each vertex.
    if (vertices.length < this.mesh.vertexCount / 8) {
      for (const vertex of vertices) this.#queueAround(vertex, this.#toMark);
    } else {
      for (const elements of [this.#faces, this.loose]) {
        for (const element of elements.values()) this.#toMark.add(element);
      }
    }
  }

  /** Queues what is drawn at a vertex. Returns the number of faces there. */
  #queueAround(vertex: VertexId, work: Set<DrawnElement>): number {
    queue(this.loose.get(vertex), work);
    const faces = this.mesh.hasVertex(vertex) ? this.mesh.facesOfVertex(vertex) : [];
    for (const face of faces) queue(this.#faces.get(face), work);
    return faces.length;
  }

  #erase(elements: Map<string, DrawnElement>, id: string): void {
    const element = elements.get(id);
    if (!element) return;
    elements.delete(id);
    element.chunk.remove(element);
    this.#toPaint.delete(element);
    this.#toMark.delete(element);
    this.#toCommit.add(element.chunk);
  }

  #writeFace(face: FaceId): void {
    const triangles = trianglesOf(this.mesh, face);
    this.#write(face, false, triangles, facingOf(triangles));
  }

  /** A loose vertex is a triangle of no size: it draws as a dot and nothing else. */
  #writeLoose(vertex: VertexId): void {
    const point = this.mesh.position(vertex);
    const triangle = { ids: [vertex, vertex, vertex], points: [point, point, point], sides: 0 };
    this.#write(vertex, true, [triangle], [0, 0, 1, -1]);
  }

  #write(id: string, loose: boolean, triangles: Triangle[], facing: number[]): void {
    const elements = loose ? this.loose : this.#faces;
    this.#erase(elements, id);
    extent.makeEmpty();
    for (const { points } of triangles) {
      for (const point of points) extent.expandByPoint(scratch.fromArray(point));
    }
    const leaf = this.tree.place(triangles[0].points[0], extent);
    const element: DrawnElement = { id, loose, chunk: leaf.chunk!, slots: [] };
    for (const triangle of triangles) element.chunk.add(element, triangle, facing);
    elements.set(id, element);
    paintStyle(this.mesh, element);
    paintMarks(this.marks, element);
    this.#toCommit.add(element.chunk);
    const size = element.chunk.elements.length;
    if (Math.floor(size / (4 * CHUNK_FACES)) > Math.floor((size - triangles.length) / (4 * CHUNK_FACES))) {
      this.#divide(leaf);
    }
  }

  /** Divides a chunk that edits have filled up, so that its picking tree stays quick to rebuild. */
  #divide(leaf: ChunkTree): void {
    const chunk = leaf.chunk!;
    const elements = [...new Set(chunk.elements)];
    if (elements.length <= CHUNK_FACES) return;
    const places = elements.map(({ slots }) => chunk.corner(3 * slots[0], scratch).toArray());
    if (!leaf.divide(places)) return;
    for (const { id, loose } of elements) {
      this.#erase(loose ? this.loose : this.#faces, id);
      if (!loose) this.#toWrite.add(id);
    }
    for (const { id, loose } of elements) if (loose && this.mesh.hasVertex(id)) this.#writeLoose(id);
  }
}
