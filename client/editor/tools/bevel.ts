import type { Edge } from "../../../core/mod.ts";
import { NOTHING } from "../elements.ts";
import { glyph, type Icon } from "../ui/icon.tsx";
import { roundish, type Target } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

function shortestEdgeAt(target: Target): number {
  const { mesh } = target;
  const edges: Edge[] = target.vertices().flatMap((vertex) => mesh.edgesOfVertex(vertex));
  return edges.length > 0
    ? edges.reduce((least, edge) => Math.min(least, mesh.edgeLength(edge)), Infinity)
    : 1;
}

function bevel(kind: "edges" | "vertices", key: string, icon: Icon): Tool {
  return tool({
    label: `Bevel ${kind}`,
    about: `Chamfers ${kind}, or with more segments rounds them.`,
    icon,
    keys: [key],
    section: "cut",
    fields: (target) => ({
      width: { label: "Width", initial: roundish(shortestEdgeAt(target) / 8), min: 0 },
      segments: { label: "Segments", initial: 1, whole: true, min: 1, max: 32 },
      clamp: { label: "Narrow it to fit", initial: true },
    }),
    preview: "around",
    modal: { field: "width", count: "segments", switches: { C: "clamp" } },
    selects: ({ vertices }) => ({ ...NOTHING, vertices: [...vertices] }),
    edit: (target, values) => ({ op: "bevel", [kind]: target[kind](), ...values }),
  });
}

export const bevelEdges: Tool = bevel("edges", "Ctrl+B", glyph("M4 4h8M20 12v8H4V4", "M12 4l8 8"));
export const bevelVertices: Tool = bevel(
  "vertices",
  "Ctrl+Shift+B",
  glyph("M3 7l5 3M21 7l-5 3M12 16v6", "M8 10h8l-4 6z", "M8 10h8l-4 6z"),
);
