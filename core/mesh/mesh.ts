import { distance, lerp, normalize, subtract, type Vec2, type Vec3 } from "../geometry/vector.ts";
import { type Attributes, type AttributeValue, valueOf } from "./channels.ts";
import { checkMesh } from "./check.ts";
import { NONE } from "./element_table.ts";
import { hashMesh } from "./fingerprint.ts";
import type { Edge, FaceId, VertexId } from "./ids.ts";
import type { Kernel } from "./kernel.ts";
import * as measure from "./measures.ts";
import type { Bounds } from "./measures.ts";
import type { Color, Polygons } from "./polygons.ts";
import { toPolygons } from "./to_polygons.ts";
import * as walk from "./traversal.ts";
import { ringOf, vertexNormal } from "./vertex_ring.ts";

/** What a view reads from: the kernel of the moment, and the live slot that an id names, or NONE. */
export interface MeshSource {
  readonly kernel: Kernel;
  liveVertex(id: VertexId): number;
  liveFace(id: FaceId): number;
}

let readKernel: (mesh: Mesh) => Kernel;

/** The kernel behind a view, for queries that rest on more than replay may. */
export function kernelOf(mesh: Mesh): Kernel {
  return readKernel(mesh);
}

/**
 * A read-only view of a document's mesh, always current. Lists are fresh arrays, in an order that is the same
 * on every peer, and a loop starts at its least id. If two people make the same element, both of their ids
 * refer to it. Any other id that is not in the mesh throws a `RangeError`.
 */
export class Mesh {
  readonly #source: MeshSource;
  #hashed?: { kernel: Kernel; version: number; hash: string };

  static {
    readKernel = (mesh) => mesh.#kernel;
  }

  /** @internal A document makes its own view. */
  constructor(source: unknown) {
    this.#source = source as MeshSource;
  }

  get #kernel(): Kernel {
    return this.#source.kernel;
  }

  #vertex(id: VertexId): number {
    const vertex = this.#source.liveVertex(id);
    if (vertex === NONE) throw new RangeError(`The mesh has no vertex ${JSON.stringify(id)}.`);
    return vertex;
  }

  #face(id: FaceId): number {
    const face = this.#source.liveFace(id);
    if (face === NONE) throw new RangeError(`The mesh has no face ${JSON.stringify(id)}.`);
    return face;
  }

  /** The half-edges along an edge and back; one of them may be NONE. */
  #sides([from, to]: Edge): [number, number] {
    const a = this.#vertex(from);
    const b = this.#vertex(to);
    const found = this.#kernel.findEdge(a, b);
    if (found === NONE) throw new RangeError(`The mesh has no edge between ${from} and ${to}.`);
    return this.#kernel.origin(found) === a ? [found, this.#kernel.twin(found)] : [NONE, found];
  }

  #sideIn(face: FaceId, edge: Edge): number {
    const slot = this.#face(face);
    const side = this.#sides(edge).find((halfEdge) =>
      halfEdge !== NONE && this.#kernel.face(halfEdge) === slot
    );
    if (side === undefined) {
      throw new RangeError(`The face ${face} has no edge between ${edge[0]} and ${edge[1]}.`);
    }
    return side;
  }

  #cornerIn(face: FaceId, vertex: VertexId): number {
    const corner = walk.cornerAt(this.#kernel, this.#face(face), this.#vertex(vertex));
    if (corner === NONE) throw new RangeError(`The face ${face} has no corner at ${vertex}.`);
    return corner;
  }

  #edge(halfEdge: number): Edge {
    const kernel = this.#kernel;
    return [kernel.vertices.name(kernel.origin(halfEdge)), kernel.vertices.name(kernel.target(halfEdge))];
  }

  #faceOf(halfEdge: number): FaceId | undefined {
    return halfEdge === NONE ? undefined : this.#kernel.faces.name(this.#kernel.face(halfEdge));
  }

  #ends(edge: Edge): [Vec3, Vec3] {
    this.#sides(edge);
    return [this.position(edge[0]), this.position(edge[1])];
  }

  /** How many vertices there are, isolated ones included. */
  get vertexCount(): number {
    return this.#kernel.vertices.liveCount;
  }

  /** How many edges there are. */
  get edgeCount(): number {
    return this.#kernel.edgeCount;
  }

  /** How many faces there are. */
  get faceCount(): number {
    return this.#kernel.faces.liveCount;
  }

  /** Every vertex. */
  vertices(): VertexId[] {
    return this.#kernel.vertices.names(this.#kernel.vertices.live());
  }

  /** Every edge, once. */
  edges(): Edge[] {
    const kernel = this.#kernel;
    const { vertices } = kernel;
    const edges: Edge[] = [];
    for (const a of vertices.live()) {
      for (const b of walk.neighborsOf(kernel, a)) {
        if (vertices.compare(a, b) < 0) edges.push([vertices.name(a), vertices.name(b)]);
      }
    }
    return edges;
  }

  /** Every face. */
  faces(): FaceId[] {
    return this.#kernel.faces.names(this.#kernel.faces.live());
  }

  /** Whether {@linkcode vertices} lists this very id. */
  hasVertex(vertex: VertexId): boolean {
    return this.#kernel.vertices.isLive(this.#kernel.vertices.findName(vertex));
  }

  /** Whether {@linkcode edges} lists these very ids, either way round. */
  hasEdge([a, b]: Edge): boolean {
    const { vertices } = this.#kernel;
    return this.#kernel.findEdge(vertices.findName(a), vertices.findName(b)) !== NONE;
  }

  /** Whether {@linkcode faces} lists this very id. */
  hasFace(face: FaceId): boolean {
    return this.#kernel.faces.isLive(this.#kernel.faces.findName(face));
  }

  /** Where a vertex is. */
  position(vertex: VertexId): Vec3 {
    return this.#kernel.position(this.#vertex(vertex));
  }

  /** A vertex's colour, if it has one. */
  vertexColor(vertex: VertexId): Color | undefined {
    return this.#kernel.vertexColor(this.#vertex(vertex));
  }

  /** The texture coordinates of a face's corner, if it has any. */
  uv(face: FaceId, vertex: VertexId): Vec2 | undefined {
    return this.#kernel.uvs.get(this.#cornerIn(face, vertex)) as Vec2 | undefined;
  }

  /** A face's colour, if it has one. */
  faceColor(face: FaceId): Color | undefined {
    const { color } = this.#kernel.styles.get(this.#kernel.style(this.#face(face)));
    return color && [...color];
  }

  /** A face's group name, if it has one. */
  faceGroup(face: FaceId): string | undefined {
    return this.#kernel.styles.get(this.#kernel.style(this.#face(face))).group;
  }

  /** An element's value in a channel, if it has one. `uv` at a corner, and `color` at a vertex or face, are the built-in ones. */
  attribute(
    channel: string,
    at: { vertex: VertexId } | { corner: readonly [FaceId, VertexId] } | { edge: Edge } | { face: FaceId },
  ): AttributeValue | undefined {
    const kernel = this.#kernel;
    const read = (attributes: Attributes): AttributeValue | undefined =>
      valueOf(attributes, channel)?.slice();
    const onLoop = (part: "corners" | "edges", halfEdge: number): AttributeValue | undefined => {
      const all = halfEdge === NONE ? undefined : kernel.loopAttributes.get(kernel.face(halfEdge));
      return all && read(all[part][walk.halfEdgesOf(kernel, kernel.face(halfEdge)).indexOf(halfEdge)]);
    };
    if ("corner" in at) {
      return channel === "uv" ? this.uv(...at.corner) : onLoop("corners", this.#cornerIn(...at.corner));
    }
    if ("edge" in at) {
      const [along, back] = this.#sides(at.edge);
      return onLoop("edges", along) ?? onLoop("edges", back);
    }
    if (channel === "color") return "vertex" in at ? this.vertexColor(at.vertex) : this.faceColor(at.face);
    if ("vertex" in at) return read(kernel.vertexAttributes.get(this.#vertex(at.vertex)));
    return read(kernel.styles.get(kernel.style(this.#face(at.face))).attributes);
  }

  /** Whether edits that would reshape the face are refused. */
  isLocked(face: FaceId): boolean {
    return this.#kernel.isLocked(this.#face(face));
  }

  /** The half-edge that follows in the same loop; `undefined` on the open side of a boundary edge. */
  next(halfEdge: Edge): Edge | undefined {
    const [along] = this.#sides(halfEdge);
    return along === NONE ? undefined : this.#edge(this.#kernel.next(along));
  }

  /** The half-edge that comes before in the same loop; `undefined` on the open side of a boundary edge. */
  previous(halfEdge: Edge): Edge | undefined {
    const [along] = this.#sides(halfEdge);
    return along === NONE ? undefined : this.#edge(this.#kernel.previous(along));
  }

  /** The half-edge that runs the other way, if a face lies on that side. */
  twin(halfEdge: Edge): Edge | undefined {
    const [, back] = this.#sides(halfEdge);
    return back === NONE ? undefined : this.#edge(back);
  }

  /** The face on the left of a half-edge, if there is one. */
  faceOfHalfEdge(halfEdge: Edge): FaceId | undefined {
    return this.#faceOf(this.#sides(halfEdge)[0]);
  }

  /** The edges at a vertex, each starting there. */
  edgesOfVertex(vertex: VertexId): Edge[] {
    const from = this.#kernel.vertices.name(this.#vertex(vertex));
    return this.neighborsOfVertex(vertex).map((to) => [from, to]);
  }

  /** The faces that have a corner at a vertex. */
  facesOfVertex(vertex: VertexId): FaceId[] {
    return this.#kernel.faces.names(walk.facesAt(this.#kernel, this.#vertex(vertex)));
  }

  /** The vertices that share an edge with a vertex. */
  neighborsOfVertex(vertex: VertexId): VertexId[] {
    return this.#kernel.vertices.names(walk.neighborsOf(this.#kernel, this.#vertex(vertex)));
  }

  /**
   * A vertex's neighbours and faces, counter-clockwise seen from the front. Face `i` lies between neighbour `i` and the
   * next. On a boundary, the ring runs from one boundary edge to the other, and has one more neighbour than faces.
   */
  ringOfVertex(vertex: VertexId): { vertices: VertexId[]; faces: FaceId[] } {
    const kernel = this.#kernel;
    const { vertices, faces } = ringOf(kernel, this.#vertex(vertex));
    return { vertices: kernel.vertices.names(vertices), faces: kernel.faces.names(faces) };
  }

  /** The unit mean of the normals of a vertex's faces, weighted by their angles there; the zero vector if it has none. */
  vertexNormal(vertex: VertexId): Vec3 {
    return vertexNormal(this.#kernel, this.#vertex(vertex));
  }

  /** A face's outline, counter-clockwise seen from the front. */
  verticesOfFace(face: FaceId): VertexId[] {
    const kernel = this.#kernel;
    const first = walk.loopStart(kernel, kernel.faces.first(this.#face(face)));
    return walk.loopFrom(kernel, first).map((halfEdge) => kernel.vertices.name(kernel.origin(halfEdge)));
  }

  /** A face's holes, each clockwise seen from the front. */
  holesOfFace(face: FaceId): VertexId[][] {
    const kernel = this.#kernel;
    const slot = this.#face(face);
    if (kernel.holesOf(slot).length === 0) return [];
    return walk.vertexLoops(kernel, slot).slice(1).map((hole) => kernel.vertices.names(hole));
  }

  /** A face's half-edges: those of its outline, then those of its holes. */
  edgesOfFace(face: FaceId): Edge[] {
    return walk.halfEdgesOf(this.#kernel, this.#face(face)).map((halfEdge) => this.#edge(halfEdge));
  }

  /** The faces that share an edge with a face. */
  neighborsOfFace(face: FaceId): FaceId[] {
    return this.#kernel.faces.names(walk.facesBeside(this.#kernel, this.#face(face)));
  }

  /** The one or two faces of an edge, the left one first. */
  facesOfEdge(edge: Edge): FaceId[] {
    return this.#sides(edge).flatMap((side) => this.#faceOf(side) ?? []);
  }

  /** The edge from one vertex to another, if there is one. */
  edgeBetween(from: VertexId, to: VertexId): Edge | undefined {
    const a = this.#vertex(from);
    const b = this.#vertex(to);
    const { vertices } = this.#kernel;
    return this.#kernel.findEdge(a, b) === NONE ? undefined : [vertices.name(a), vertices.name(b)];
  }

  /** The first face that has a corner at each of the vertices, if there is one. */
  faceBetween(vertices: readonly VertexId[]): FaceId | undefined {
    const kernel = this.#kernel;
    const slots = vertices.map((vertex) => this.#vertex(vertex));
    const face = (slots.length > 0 ? walk.facesAt(kernel, slots[0]) : [])
      .find((candidate) => slots.every((vertex) => walk.cornerAt(kernel, candidate, vertex) !== NONE));
    return face === undefined ? undefined : kernel.faces.name(face);
  }

  /** The vertices that share an edge with both. */
  commonNeighbors(a: VertexId, b: VertexId): VertexId[] {
    const ofB = new Set(this.neighborsOfVertex(b));
    return this.neighborsOfVertex(a).filter((vertex) => ofB.has(vertex));
  }

  /** The corner across from an edge of a face. Only a loop with an odd number of corners has one. */
  oppositeVertex(face: FaceId, edge: Edge): VertexId | undefined {
    const loop = walk.loopFrom(this.#kernel, this.#sideIn(face, edge));
    return loop.length % 2 === 1 ? this.#edge(loop[(loop.length + 1) / 2])[0] : undefined;
  }

  /** The half-edge across from a corner (in an odd loop) or from an edge (in an even loop) of a face. */
  oppositeEdge(face: FaceId, from: VertexId | Edge): Edge | undefined {
    const atCorner = typeof from === "string";
    const loop = walk.loopFrom(
      this.#kernel,
      atCorner ? this.#cornerIn(face, from) : this.#sideIn(face, from),
    );
    return loop.length % 2 === (atCorner ? 1 : 0) ? this.#edge(loop[loop.length >> 1]) : undefined;
  }

  /** The face on the other side of one of a face's edges, if there is one. */
  oppositeFace(face: FaceId, edge: Edge): FaceId | undefined {
    return this.#faceOf(this.#kernel.twin(this.#sideIn(face, edge)));
  }

  /** The corner `n` steps along the outline from its start, or along the loop of `from`. Any whole `n` wraps round. */
  corner(face: FaceId, n: number, from: VertexId = this.verticesOfFace(face)[0]): VertexId {
    if (!Number.isInteger(n)) throw new RangeError(`A number of steps must be whole, not ${n}.`);
    const loop = walk.loopFrom(this.#kernel, this.#cornerIn(face, from));
    return this.#edge(loop.at(n % loop.length)!)[0];
  }

  /** How many steps lead forward from one corner of a face to another; `undefined` if they are on different loops. */
  stepsBetween(face: FaceId, from: VertexId, to: VertexId): number | undefined {
    const steps = walk.loopFrom(this.#kernel, this.#cornerIn(face, from)).indexOf(this.#cornerIn(face, to));
    return steps < 0 ? undefined : steps;
  }

  /** Whether an edge has only one face. */
  isBoundaryEdge(edge: Edge): boolean {
    return this.#sides(edge).includes(NONE);
  }

  /** Whether a vertex ends a boundary edge. */
  isBoundaryVertex(vertex: VertexId): boolean {
    return this.#kernel.onBoundary(this.#vertex(vertex));
  }

  /** Every edge with only one face, as the half-edge of that face. */
  boundaryEdges(): Edge[] {
    return walk.boundaryLoops(this.#kernel).flat().map((halfEdge) => this.#edge(halfEdge));
  }

  /** Every boundary, running as its faces do. Reversed, it is the outline of a face that would close it. */
  boundaryLoops(): VertexId[][] {
    return walk.boundaryLoops(this.#kernel).map((loop) => loop.map((halfEdge) => this.#edge(halfEdge)[0]));
  }

  /** The sets of faces that hang together by edges: all of them, or those that hold one of the given faces. */
  components(faces?: readonly FaceId[]): FaceId[][] {
    const kernel = this.#kernel;
    const seeds = faces?.map((face) => this.#face(face)) ?? kernel.faces.live();
    return walk.componentsOf(kernel, seeds).map((component) => kernel.faces.names(component));
  }

  /** Whether there are faces and no boundary. */
  isClosed(): boolean {
    return this.faceCount > 0 && this.#kernel.boundaryCount === 0;
  }

  /** The area of a face less its holes, or of the whole mesh. A warped face counts as seen along its normal. */
  area(face?: FaceId): number {
    const faces = face === undefined ? this.#kernel.faces.live() : [this.#face(face)];
    return faces.reduce((sum, slot) => sum + measure.faceArea(this.#kernel, slot), 0);
  }

  /** The centre of a face's area. */
  centroid(face: FaceId): Vec3 {
    return measure.faceCentroid(this.#kernel, this.#face(face));
  }

  /** A face's unit normal, or the zero vector if it has no area. */
  normal(face: FaceId): Vec3 {
    return measure.faceNormal(this.#kernel, this.#face(face));
  }

  /** The length of a face's outline and holes. */
  perimeter(face: FaceId): number {
    return measure.facePerimeter(this.#kernel, this.#face(face));
  }

  /** The centre of the circle through a triangle's corners; `undefined` for other faces and for corners in line. */
  circumcenter(face: FaceId): Vec3 | undefined {
    const [outline] = measure.pointLoops(this.#kernel, this.#face(face));
    return outline.length === 3 ? measure.circumcenter(outline) : undefined;
  }

  /** The box around all vertices; `undefined` if there are none. */
  bounds(): Bounds | undefined {
    return measure.boundsOf(this.#kernel);
  }

  /** The volume inside a closed mesh; negative if its faces look inward. */
  volume(): number {
    return measure.volumeOf(this.#kernel);
  }

  /** The distance between an edge's ends. */
  edgeLength(edge: Edge): number {
    return distance(...this.#ends(edge));
  }

  /** The unit vector from an edge's first vertex to its second, or the zero vector if they coincide. */
  edgeDirection(edge: Edge): Vec3 {
    const [from, to] = this.#ends(edge);
    return normalize(subtract(to, from));
  }

  /** The point at `t` along an edge: its first vertex at 0, its second at 1. */
  pointOnEdge(edge: Edge, t: number): Vec3 {
    return lerp(...this.#ends(edge), t);
  }

  /** A copy of the mesh in the order of {@linkcode vertices} and {@linkcode faces}, or of some faces, as given. */
  toPolygons(faces?: readonly FaceId[]): Polygons {
    const kernel = this.#kernel;
    if (!faces) return toPolygons(kernel, kernel.vertices.live(), kernel.faces.live());
    const slots = [...new Set(faces.map((face) => this.#face(face)))];
    return toPolygons(
      kernel,
      kernel.vertices.ordered(slots.flatMap((face) => walk.vertexLoops(kernel, face).flat())),
      slots,
    );
  }

  /** Names every broken invariant, so it is empty for a valid mesh. */
  check(): string[] {
    return checkMesh(this.#kernel);
  }

  /** Sixteen hexadecimal digits that cover ids, connectivity, positions and attributes. */
  hash(): string {
    const kernel = this.#kernel;
    if (this.#hashed?.kernel !== kernel || this.#hashed.version !== kernel.version) {
      this.#hashed = { kernel, version: kernel.version, hash: hashMesh(kernel) };
    }
    return this.#hashed.hash;
  }
}
