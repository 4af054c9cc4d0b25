import { type Edge, type FaceId, select } from "../../../core/mod.ts";
import { NOTHING, touching, verticesOf } from "../elements.ts";
import { glyph } from "../ui/icon.tsx";
import { openingsAt } from "./openings.ts";
import { type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

function endsOf(target: Target): { faces?: FaceId[]; edges?: Edge[] } {
  const { faces } = target.selection;
  if (faces.length === 2) return { faces };
  const openings = target.mode === "face" || target.isEmpty ? [] : openingsAt(target.mesh, target.edges());
  if (openings.length !== 2) throw new Unsuitable("Select two faces, or an edge on each of two openings.");
  return { edges: openings.map(({ edge }) => edge) };
}

export const bridge: Tool = tool({
  label: "Bridge",
  about: "Joins two faces or two openings by a tube, such as a handle or a tunnel.",
  icon: glyph("M2 6h4v12H2zM18 6h4v12h-4z", "M6 8h12M6 16h12", "M6 8h12v8H6z"),
  keys: ["Shift+B"],
  section: "join",
  fields: () => ({
    segments: { label: "Segments", initial: 1, whole: true, min: 1, max: 256 },
    smoothness: { label: "Curve", initial: 1, min: 0, quantity: "number" },
    twist: { label: "Twist", initial: 0, whole: true },
  }),
  defaultsMayFail: true,
  preview(target) {
    const { mesh } = target;
    const { faces = [], edges = [] } = endsOf(target);
    const rims = { ...NOTHING, faces, edges: edges.flatMap((edge) => select.boundaryLoop(mesh, edge)) };
    return touching(mesh, "face", verticesOf(mesh, rims)).faces;
  },
  selects: "face",
  edit: (target, values) => ({ op: "bridge", ...endsOf(target), ...values }),
});
