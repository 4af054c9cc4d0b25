import { glyph } from "../ui/icon.tsx";
import { openingsAt } from "./openings.ts";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

const LID = "M4 7a8 3.5 0 1 0 16 0A8 3.5 0 1 0 4 7";

export const fill: Tool = tool({
  label: "Fill boundary",
  about: "Closes every opening that has a selected edge on its rim.",
  icon: glyph("M4 7v10a8 3.5 0 0 0 16 0V7", LID, LID),
  keys: ["Alt+F", "F"],
  section: "build",
  edit(target) {
    const openings = target.mode === "face" ? [] : openingsAt(target.mesh, target.edges());
    if (openings.length === 0) throw new Unsuitable("Select an edge on a boundary.");
    return openings.map(({ edge }) => ({ op: "fill", edge }));
  },
});
