import { Merge } from "lucide-preact";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const merge: Tool = tool({
  label: "Merge vertices",
  about: "Welds vertices into one at their centre, or only those that are within a distance.",
  icon: Merge,
  keys: ["M"],
  section: "join",
  fields: () => ({
    how: { label: "Merge", initial: "center", options: { center: "At the centre", distance: "By distance" } },
    distance: { label: "Distance", initial: 0.001, min: 0 },
  }),
  defaultsMayFail: true,
  preview: "around",
  edit(target, { how, distance }) {
    const vertices = target.isEmpty ? [] : target.vertices();
    if (vertices.length < 2) throw new Unsuitable("Select two or more vertices.");
    return how === "center" ? { op: "weld", vertices, at: "center" } : { op: "weld", vertices, distance };
  },
});
