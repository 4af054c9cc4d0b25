import { glyph } from "../ui/icon.tsx";
import { Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

const LID = "M4 7a8 3.5 0 1 0 16 0A8 3.5 0 1 0 4 7";

export const fill: Tool = tool({
  label: "Fill boundary",
  about: "Closes the whole opening that a boundary edge belongs to.",
  icon: glyph("M4 7v10a8 3.5 0 0 0 16 0V7", LID, LID),
  keys: ["Alt+F", "F"],
  section: "build",
  edit(target) {
    const edge = target.mode === "face"
      ? undefined
      : target.edges().find((each) => target.mesh.isBoundaryEdge(each));
    if (!edge) throw new Unsuitable("Select an edge on a boundary.");
    return { op: "fill", edge };
  },
});
