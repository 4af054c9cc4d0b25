/** Checks whether polygons bound a solid: no open edges, no parts inside out, and no faces through one another. */
import { pointAt } from "../geometry/triangle_tree.ts";
import { triangulateLoops } from "../geometry/triangulate.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import { groupBy } from "../mesh/group_by.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Polygons } from "../mesh/polygons.ts";
import { UnionFind } from "../replay/regions/union_find.ts";
import { intersectingTriangles } from "./intersections.ts";
import { Shell, shellAround } from "./shell.ts";

/** Overlaps below this share of the model's size are rounding. */
const SLACK = 1e-9;

/** What keeps a mesh from being printed, as elements to select. */
export interface Printability {
  /** Whether there are faces, and no problems. */
  printable: boolean;
  /** The edges with only one face. */
  openEdges: Edge[];
  /** The faces of each closed part that is inside out. A cavity within a solid is not among them. */
  invertedParts: FaceId[][];
  /** The faces that pass through others. Faces that only touch do not count. */
  intersectingFaces: FaceId[];
  /** The vertices that no face uses. They do not keep a mesh from being printed. */
  looseVertices: VertexId[];
  /** A sentence for each kind of problem, with a place where it occurs. */
  problems: string[];
}

/** What keeps polygons from being printed, by the indices of their vertices and faces. */
export interface PrintFindings {
  /** The edges with only one face. */
  openEdges: [number, number][];
  /** The faces of each closed part that is inside out. */
  invertedParts: number[][];
  /** The faces that pass through others. */
  intersectingFaces: number[];
  /** A sentence for each kind of problem. */
  problems: string[];
}

/** A position for a message. */
export function formatPlace(position: ReadonlyVec3): string {
  return `(${position.map((part) => Number(part.toPrecision(6))).join(", ")})`;
}

function loopsOf({ corners, loopStarts, faceStarts }: Polygons, face: number): number[][] {
  const loops: number[][] = [];
  for (let loop = faceStarts[face]; loop < faceStarts[face + 1]; loop++) {
    loops.push([]);
    for (let i = loopStarts[loop]; i < loopStarts[loop + 1]; i++) loops.at(-1)!.push(corners[i]);
  }
  return loops;
}

function sizeOf(positions: Float64Array): number {
  return positions.reduce((size, value, i) => Math.max(size, Math.abs(value - positions[i % 3])), 0);
}

/** The check of {@linkcode checkPrintability} on plain polygons, which a worker can be sent. */
export function inspectPolygons(polygons: Polygons): PrintFindings {
  const { positions } = polygons;
  const vertexCount = positions.length / 3;
  const triangles: number[] = [];
  const faceOfTriangle: number[] = [];
  const parts = new UnionFind();
  /** The face of each half-edge that has not met its twin yet. */
  const unpaired = new Map<number, number>();
  for (let face = 0; face + 1 < polygons.faceStarts.length; face++) {
    const loops = loopsOf(polygons, face);
    for (const loop of loops) {
      loop.forEach((from, i) => {
        const to = loop[(i + 1) % loop.length];
        const neighbor = unpaired.get(to * vertexCount + from);
        if (neighbor === undefined) return void unpaired.set(from * vertexCount + to, face);
        unpaired.delete(to * vertexCount + from);
        parts.unite(neighbor, face);
      });
    }
    const vertices = loops.length === 1 ? loops[0] : loops.flat();
    const points = loops.map((loop) => loop.map((vertex) => pointAt(positions, vertex)));
    for (const corner of triangulateLoops(points)) triangles.push(vertices[corner]);
    while (faceOfTriangle.length * 3 < triangles.length) faceOfTriangle.push(face);
  }
  const facesOf = (members: Iterable<number>): number[] =>
    [...new Set(Array.from(members, (triangle) => faceOfTriangle[triangle]))].sort((a, b) => a - b);

  const members = groupBy(faceOfTriangle.keys(), (triangle) => parts.root(faceOfTriangle[triangle]));
  for (const face of unpaired.values()) members.delete(parts.root(face));
  const closedParts = [...members.values()];
  const shells = closedParts.map((part) =>
    new Shell(positions, part.flatMap((triangle) => triangles.slice(triangle * 3, triangle * 3 + 3)))
  );
  const invertedParts = closedParts.filter((_, i) => shells[i].volume < 0 && !shellAround(shells[i], shells))
    .map(facesOf);
  const openEdges = [...unpaired.keys()].map((key): [number, number] => [
    Math.floor(key / vertexCount),
    key % vertexCount,
  ]);
  const crossing = intersectingTriangles(positions, triangles, SLACK * sizeOf(positions));
  const intersectingFaces = facesOf(crossing.triangles);

  const problems: string[] = [];
  const report = (count: number, one: string, many: string, vertex: number | undefined): void => {
    if (vertex === undefined) return;
    const place = formatPlace(pointAt(positions, vertex));
    problems.push(count === 1 ? `1 ${one}, at ${place}.` : `${count} ${many}, one at ${place}.`);
  };
  const cornerOf = (face: number | undefined): number | undefined =>
    face === undefined ? undefined : loopsOf(polygons, face)[0][0];
  report(openEdges.length, "edge is open", "edges are open", openEdges[0]?.[0]);
  report(invertedParts.length, "part is inside out", "parts are inside out", cornerOf(invertedParts[0]?.[0]));
  report(
    intersectingFaces.length,
    "face crosses itself",
    "faces pass through others",
    cornerOf(intersectingFaces[0]),
  );
  if (!crossing.isComplete) {
    problems.push("Too many faces lie close together to check them all for crossings.");
  }
  return { openEdges, invertedParts, intersectingFaces, problems };
}

/**
 * Finds what keeps a mesh from being printed.
 *
 * ```ts
 * import { checkPrintability, MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * doc.edit({ op: "addPrimitive", shape: "plane" });
 * const { printable, openEdges } = checkPrintability(doc.mesh);
 * console.log(printable, openEdges.length); // false 4
 * ```
 */
export function checkPrintability(mesh: Mesh): Printability {
  const polygons = mesh.toPolygons();
  const { openEdges, invertedParts, intersectingFaces, problems } = inspectPolygons(polygons);
  const vertices = mesh.vertices();
  const faces = mesh.faces();
  const isUsed = new Uint8Array(vertices.length);
  for (const vertex of polygons.corners) isUsed[vertex] = 1;
  return {
    printable: faces.length > 0 && problems.length === 0,
    openEdges: openEdges.map(([from, to]) => [vertices[from], vertices[to]]),
    invertedParts: invertedParts.map((part) => part.map((face) => faces[face])),
    intersectingFaces: intersectingFaces.map((face) => faces[face]),
    looseVertices: vertices.filter((_, vertex) => !isUsed[vertex]),
    problems,
  };
}
