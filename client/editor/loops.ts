/** The library's loops, rings and paths, as the elements of a selection mode. */
import { type Edge, type Mesh, select, type VertexId } from "../../core/mod.ts";
import { type Elements, inMode, type Mode, NOTHING, union } from "./elements.ts";

/** The loop that runs along an edge. In face mode, as in Blender, it is the strip of quads across it. */
export function loopAt(mesh: Mesh, mode: Mode, edge: Edge): Elements {
  if (mode === "face") return { ...NOTHING, faces: select.faceLoop(mesh, edge) };
  return inMode(mesh, mode, { ...NOTHING, edges: select.edgeLoop(mesh, edge) });
}

/** The edges that a loop cut through this one would cross; in face mode, the quads between them. */
export function ringAt(mesh: Mesh, mode: Mode, edge: Edge): Elements {
  if (mode === "face") return loopAt(mesh, mode, edge);
  return inMode(mesh, mode, { ...NOTHING, edges: select.edgeRing(mesh, edge) });
}

function edgesAlong(path: VertexId[]): Edge[] {
  return path.slice(1).map((to, index) => [path[index], to]);
}

/** The shortest way between the first and the last of some elements, with both. Throws if there is none. */
export function pathBetween(mesh: Mesh, ends: Elements): Elements {
  const { vertices, edges, faces } = ends;
  let found: Partial<Elements>;
  if (faces.length > 0) found = { faces: select.shortestFacePath(mesh, faces[0], faces.at(-1)!) };
  else if (vertices.length > 0) {
    found = { vertices: select.shortestPath(mesh, vertices[0], vertices.at(-1)!) };
  } else {
    const lengthOf = (path: Edge[]): number => path.reduce((sum, edge) => sum + mesh.edgeLength(edge), 0);
    const paths = edges[0].flatMap((from) => edges.at(-1)!.map((to) => select.shortestPath(mesh, from, to)));
    found = {
      edges: paths.filter((path) => path !== undefined).map(edgesAlong)
        .sort((a, b) => lengthOf(a) - lengthOf(b))[0],
    };
  }
  if (!Object.values(found)[0]) throw new Error("There is no path between them: they are on separate parts.");
  return union(ends, { ...NOTHING, ...found });
}
