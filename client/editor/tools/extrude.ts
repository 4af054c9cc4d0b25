import { glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const extrude: Tool = tool({
  label: "Extrude",
  about: "Lifts faces, and builds walls under them.",
  icon: glyph("M4 7v10l8 4 8-4V7M12 11v10", "M4 7l8-4 8 4-8 4z", "M4 7l8-4 8 4-8 4z"),
  keys: ["E"],
  section: "build",
  fields: (target) => ({
    distance: { label: "Distance", initial: roundish(target.narrowest() / 4) },
    along: { label: "Along", initial: "", options: { "": "The normal", ...AXES } },
    individual: { label: "Each face by itself", initial: false },
  }),
  preview: true,
  modal: {
    field: "distance",
    direction: (target, { along }) => directionOf(along) ?? target.normal(),
    axis: "along",
    switches: { I: "individual" },
  },
  edit: (target, { distance, along, individual }) => (
    { op: "extrude", faces: target.faces(), distance, direction: directionOf(along), individual }
  ),
});
