/** Draws the faces of a bevel whose rings and width are settled. */
import { isPlanar } from "../../geometry/plane.ts";
import { triangulateLoops } from "../../geometry/triangulate.ts";
import { add, cross, dot, normalize, scale } from "../../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../../mesh/ids.ts";
import { pairsOf } from "../../replay/regions/authored_region.ts";
import { cornerWith, type Draft, loopsOfFace, meanOf, uvAt } from "../planning/drawing_tool.ts";
import type { RingPoint } from "./corner.ts";
import { cornerGrid, type SurfacePoint } from "./corner_grid.ts";
import { nearestOnLine, profileOf } from "./profile.ts";

export class BevelSurface {
  readonly #draft: Draft;
  readonly #width: number;
  readonly #segments: number;
  /** The index of each point in the patch. */
  readonly #indices = new Map<SurfacePoint, number>();
  /** By a vertex and then a bevelled edge's far end or a face: the points that cross that, counter-clockwise. */
  readonly #crossings = new Map<string, SurfacePoint[]>();
  readonly #corners: { outline: SurfacePoint[]; faces: FaceId[] }[] = [];

  constructor(draft: Draft, width: number, segments: number) {
    this.#draft = draft;
    this.#width = width;
    this.#segments = segments;
  }

  /** Makes the points that take a vertex's place. Call it for every vertex before drawing anything. */
  addRing(vertex: VertexId, ring: readonly RingPoint[]): void {
    const { mesh, patch } = this.#draft;
    const points = ring.map((point) => this.#ringPoint(vertex, point));
    const bevelled = ring.filter(({ crosses }) => crosses.edge).length;
    const hasGrid = ring.length > 2 && (bevelled === 0 || bevelled === ring.length);
    const sides = pairsOf(points).map(([start, end], i) => {
      const { crosses } = ring[i];
      return crosses.edge || bevelled === 0
        ? this.#profile(vertex, crosses, start, end, hasGrid)
        : [start, end];
    });
    // A ring of two encloses nothing: both sides are one profile.
    if (ring.length === 2) {
      const kept = sides[0].length >= sides[1].length ? 0 : 1;
      sides[1 - kept] = [...sides[kept]].reverse();
    }
    ring.forEach(({ crosses, faces }, i) => {
      const crossed = crosses.edge ?? crosses.face;
      if (crossed) this.#crossings.set(`${vertex} ${crossed}`, sides[i]);
      for (const face of faces) this.#crossings.set(`${vertex} ${face}`, [points[i]]);
    });
    const outlines = hasGrid ? cornerGrid(sides) : ring.length > 2 ? endCap(sides) : [];
    for (const point of [...sides.flat(), ...outlines.flat()]) {
      if (!this.#indices.has(point)) this.#indices.set(point, patch.pointNear(vertex, point.position));
    }
    const faces = mesh.facesOfVertex(vertex);
    for (const outline of outlines) this.#corners.push({ outline, faces });
  }

  #ringPoint(vertex: VertexId, { offset, along, source }: RingPoint): SurfacePoint {
    const { mesh, patch } = this.#draft;
    const step = scale(offset, this.#width);
    const point = { position: add(mesh.position(vertex), step), normal: mesh.normal(source) };
    const edge = along && [vertex, along] as const;
    this.#indices.set(
      point,
      edge
        ? patch.pointOnEdge(edge, dot(step, mesh.edgeDirection(edge)) / mesh.edgeLength(edge))
        : patch.pointNear(vertex, point.position),
    );
    return point;
  }

  /** In a grid a profile lies square to its edge. Elsewhere it lies in the plane through the vertex, as a mitre does. */
  #profile(
    vertex: VertexId,
    { edge, face }: RingPoint["crosses"],
    start: SurfacePoint,
    end: SurfacePoint,
    hasGrid: boolean,
  ): SurfacePoint[] {
    const { mesh } = this.#draft;
    const origin = mesh.position(vertex);
    const direction = edge ? mesh.edgeDirection([vertex, edge]) : undefined;
    const apex = direction && hasGrid
      ? nearestOnLine(origin, direction, start.position, end.position)
      : origin;
    const between = profileOf(start.position, apex, end.position, this.#segments).slice(1, -1);
    const flat = face ? mesh.normal(face) : normalize(add(start.normal, end.normal));
    return [
      start,
      ...between.map(({ position, tangent }) => (
        { position, normal: direction ? normalize(cross(direction, tangent)) : flat }
      )),
      end,
    ];
  }

  /** Draws the strip that takes an edge's place. Each half gets the attributes of the face beside it. */
  drawStrip([from, to]: Edge): void {
    const [left, right] = this.#draft.mesh.facesOfEdge([from, to]);
    const near = this.#crossings.get(`${from} ${to}`)!;
    const far = [...this.#crossings.get(`${to} ${from}`)!].reverse();
    for (let i = 0; i < this.#segments; i++) {
      this.#drawFace([near[i], far[i], far[i + 1], near[i + 1]], 2 * i + 1 < this.#segments ? right : left);
    }
  }

  /** Draws the faces within the rings. Each gets the attributes of the old face that looks most nearly its way. */
  drawCorners(): void {
    const { mesh } = this.#draft;
    for (const { outline, faces } of this.#corners) {
      const normal = meanOf(outline.map((point) => point.normal));
      const fits = faces.map((face) => dot(mesh.normal(face), normal));
      this.#drawFace(outline, faces[fits.indexOf(Math.max(...fits))]);
    }
  }

  /** Gives an old face the points of the rings in place of its bevelled corners. */
  shrink(face: FaceId): void {
    const { mesh, patch } = this.#draft;
    const [outline, ...holes] = loopsOfFace(mesh, face).map((loop) =>
      loop.flatMap((vertex) =>
        this.#crossings.get(`${vertex} ${face}`)
          ?.map((point) => cornerWith(this.#indices.get(point)!, uvAt(mesh, face, point.position)))
          .reverse() ??
          [vertex]
      )
    );
    patch.reshapeFace(face, outline, holes);
  }

  #drawFace(outline: readonly SurfacePoint[], source: FaceId): void {
    const { mesh, patch } = this.#draft;
    patch.addFace({
      outline: outline.map((point) =>
        cornerWith(this.#indices.get(point)!, uvAt(mesh, source, point.position))
      ),
      source,
      relation: "new",
    });
  }
}

/** Closes a ring where a bevel ends: with one face if it is flat, and otherwise with triangles. */
function endCap(sides: readonly SurfacePoint[][]): SurfacePoint[][] {
  const outline = sides.flatMap((side) => side.slice(0, -1));
  const positions = outline.map(({ position }) => position);
  if (isPlanar(positions)) return [outline];
  const profiles = sides.filter((side) => side.length > 2);
  const others = outline.filter((point) => !profiles.flat().includes(point));
  if (profiles.length === 1) {
    const tip = others[others.length >> 1];
    return pairsOf(outline).filter((pair) => !pair.includes(tip)).map((pair) => [...pair, tip]);
  }
  const corners = triangulateLoops([positions]).map((i) => outline[i]);
  return Array.from({ length: corners.length / 3 }, (_, i) => corners.slice(3 * i, 3 * i + 3));
}
