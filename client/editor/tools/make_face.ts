import { geometry, type Mesh, type VertexId } from "../../../core/mod.ts";
import { inMode } from "../elements.ts";
import { dot, glyph } from "../ui/icon.tsx";
import { openingsAt } from "./openings.ts";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

/** The vertices along the open edges between them, if those lead through all of them in one line or loop. */
function alongBoundary(mesh: Mesh, vertices: VertexId[]): VertexId[] | undefined {
  const among = new Set(vertices);
  const next = new Map<VertexId, VertexId>();
  for (const [from, to] of vertices.flatMap((vertex) => mesh.edgesOfVertex(vertex))) {
    if (among.has(to) && !mesh.faceOfHalfEdge([from, to])) next.set(from, to);
  }
  const reached = new Set(next.values());
  const chain = new Set([vertices.find((vertex) => !reached.has(vertex)) ?? vertices[0]]);
  for (const vertex of chain) chain.add(next.get(vertex) ?? vertex);
  return chain.size === vertices.length ? [...chain] : undefined;
}

/** The vertices in order about their middle, turned so as to agree with any face next to them. */
function aroundMiddle(mesh: Mesh, vertices: VertexId[]): VertexId[] {
  const points = vertices.map((vertex) => mesh.position(vertex));
  const plane = geometry.fitPlane(points);
  if (!plane) throw new Unsuitable("The selected vertices lie on one line.");
  const frame = geometry.frameOf(plane);
  const angles = new Map(points.map((point, index) => {
    const [x, y] = geometry.toPlane(frame, point);
    return [vertices[index], Math.atan2(y, x)];
  }));
  const outline = vertices.toSorted((a, b) => angles.get(a)! - angles.get(b)!);
  const clashes = outline.some((from, index) => {
    const edge = mesh.edgeBetween(from, outline[(index + 1) % outline.length]);
    return edge && mesh.faceOfHalfEdge(edge);
  });
  return clashes ? outline.reverse() : outline;
}

export const makeFace: Tool = tool({
  label: "Make face",
  about: "Spans the selected vertices or edges with a face.",
  icon: glyph(`${dot(5, 19)}${dot(19, 19)}${dot(12, 5)}`, "M5 19h14L12 5z", "M5 19h14L12 5z"),
  keys: ["F"],
  section: "build",
  edit(target) {
    const { mesh } = target;
    const vertices = target.mode === "face" || target.isEmpty ? [] : target.vertices();
    if (vertices.length < 3) throw new Unsuitable("Select three or more vertices, or two or more edges.");
    // Two edges of two openings are joined by a face. Anything more is meant for Fill, which shares the key.
    const { edges } = inMode(mesh, "edge", target.selection);
    const openings = edges.length > 2 ? openingsAt(mesh, edges) : [];
    if (openings.length > 1 && (target.mode === "edge" || openings.some(({ isWhole }) => isWhole))) {
      throw new Unsuitable("The selection is on several openings. Fill boundary closes each of them.");
    }
    return { op: "addFace", outline: alongBoundary(mesh, vertices) ?? aroundMiddle(mesh, vertices) };
  },
});
