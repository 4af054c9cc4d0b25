import type { Edge, FaceId, Mesh, Vec3, VertexId } from "../../core/mod.ts";

/** The kind of element that clicks select. */
export type Mode = "vertex" | "edge" | "face";

/** Some elements of a mesh, as they are now. */
export interface Elements {
  vertices: VertexId[];
  edges: Edge[];
  faces: FaceId[];
}

export const NOTHING: Elements = { vertices: [], edges: [], faces: [] };

export const PLURAL = { vertex: "vertices", edge: "edges", face: "faces" } as const;

/** A key for an edge that does not depend on the order of its ends. */
export function edgeKey(a: VertexId, b: VertexId): string {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

/** A copy of what one of the core's selections holds now. */
export function elementsOf(
  { vertices, edges, faces }: Readonly<Record<keyof Elements, Iterable<unknown>>>,
): Elements {
  return { vertices: [...vertices], edges: [...edges], faces: [...faces] } as Elements;
}

export function sizeOf({ vertices, edges, faces }: Elements): number {
  return vertices.length + edges.length + faces.length;
}

function distinctEdges(edges: Iterable<Edge>): Edge[] {
  return [...new Map(Array.from(edges, (edge) => [edgeKey(...edge), edge])).values()];
}

export function union(a: Elements, b: Elements): Elements {
  return {
    vertices: [...new Set([...a.vertices, ...b.vertices])],
    edges: distinctEdges([...a.edges, ...b.edges]),
    faces: [...new Set([...a.faces, ...b.faces])],
  };
}

export function difference(a: Elements, b: Elements): Elements {
  const vertices = new Set(b.vertices);
  const faces = new Set(b.faces);
  const edges = new Set(b.edges.map((edge) => edgeKey(...edge)));
  return {
    vertices: a.vertices.filter((vertex) => !vertices.has(vertex)),
    edges: a.edges.filter((edge) => !edges.has(edgeKey(...edge))),
    faces: a.faces.filter((face) => !faces.has(face)),
  };
}

/** Those of the elements that the mesh still has. */
export function existing(mesh: Mesh, { vertices, edges, faces }: Elements): Elements {
  return {
    vertices: vertices.filter((vertex) => mesh.hasVertex(vertex)),
    edges: edges.filter((edge) => mesh.hasEdge(edge)),
    faces: faces.filter((face) => mesh.hasFace(face)),
  };
}

/** The vertices of a face's outline and holes. */
export function cornersOf(mesh: Mesh, face: FaceId): VertexId[] {
  return mesh.verticesOfFace(face).concat(...mesh.holesOfFace(face));
}

/** Every vertex that one of the elements has. */
export function verticesOf(mesh: Mesh, { vertices, edges, faces }: Elements): Set<VertexId> {
  const all = new Set([...vertices, ...edges.flat()]);
  for (const face of faces) for (const vertex of cornersOf(mesh, face)) all.add(vertex);
  return all;
}

/** The elements of one kind that have any of the vertices. */
export function touching(mesh: Mesh, mode: Mode, vertices: Iterable<VertexId>): Elements {
  const all = [...vertices];
  if (mode === "edge") return { ...NOTHING, edges: distinctEdges(all.flatMap((v) => mesh.edgesOfVertex(v))) };
  if (mode === "face") return { ...NOTHING, faces: [...new Set(all.flatMap((v) => mesh.facesOfVertex(v)))] };
  return { ...NOTHING, vertices: all };
}

/** The elements of one kind that have only vertices among the given ones. */
export function spanned(mesh: Mesh, mode: Mode, vertices: Set<VertexId>): Elements {
  const near = touching(mesh, mode, vertices);
  return {
    vertices: near.vertices,
    edges: near.edges.filter(([a, b]) => vertices.has(a) && vertices.has(b)),
    faces: near.faces.filter((face) => cornersOf(mesh, face).every((vertex) => vertices.has(vertex))),
  };
}

/** Converts elements to the kind of a mode: a quad becomes its four edges, and its four vertices become it. */
export function inMode(mesh: Mesh, mode: Mode, elements: Elements): Elements {
  if (elements[PLURAL[mode]].length === sizeOf(elements)) return elements;
  if (mode === "edge" && elements.faces.length === sizeOf(elements)) {
    return { ...NOTHING, edges: distinctEdges(elements.faces.flatMap((face) => mesh.edgesOfFace(face))) };
  }
  return spanned(mesh, mode, verticesOf(mesh, elements));
}

export function everything(mesh: Mesh, mode: Mode): Elements {
  return { ...NOTHING, [PLURAL[mode]]: [...mesh[PLURAL[mode]]()] };
}

/** Everything that is joined to the elements. */
export function linked(mesh: Mesh, mode: Mode, elements: Elements): Elements {
  const reached = verticesOf(mesh, elements);
  // By faces and not by edges, since no edge joins a hole to its face's outline.
  const passed = new Set<FaceId>();
  for (const vertex of reached) {
    for (const face of mesh.facesOfVertex(vertex)) {
      if (!passed.has(face)) { for (const corner of cornersOf(mesh, face)) reached.add(corner); }
      passed.add(face);
    }
  }
  return touching(mesh, mode, reached);
}

/** The elements and those next to them. */
export function grown(mesh: Mesh, mode: Mode, elements: Elements): Elements {
  const vertices = [...verticesOf(mesh, elements)];
  const around = mode === "vertex" ? vertices.flatMap((vertex) => mesh.neighborsOfVertex(vertex)) : [];
  return touching(mesh, mode, new Set([...vertices, ...around]));
}

/** The box around the elements, or `undefined` if there are none. */
export function boundsOf(mesh: Mesh, elements: Elements): { min: Vec3; max: Vec3 } | undefined {
  if (sizeOf(elements) === 0) return;
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const vertex of verticesOf(mesh, elements)) {
    mesh.position(vertex).forEach((value, axis) => {
      min[axis] = Math.min(min[axis], value);
      max[axis] = Math.max(max[axis], value);
    });
  }
  return { min, max };
}

/** The middle of the box around the elements. */
export function centerOf(mesh: Mesh, elements: Elements): Vec3 | undefined {
  const bounds = boundsOf(mesh, elements);
  return bounds && bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2) as Vec3;
}
