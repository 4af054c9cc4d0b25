import { dot, glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const dissolveVertex: Tool = tool({
  label: "Dissolve vertex",
  about: "Removes vertices that have two edges, and joins those.",
  icon: glyph(`M4 18l2.5-4M20 18l-2.5-4${dot(4, 18)}${dot(20, 18)}M4 18h16`, "M9.5 4.5l5 5M14.5 4.5l-5 5"),
  keys: ["Ctrl+X"],
  section: "topology",
  edit(target) {
    if (target.mode !== "vertex") throw new Unsuitable("Select one or more vertices.");
    return target.vertices().map((vertex) => ({ op: "dissolveVertex", vertex }));
  },
});
