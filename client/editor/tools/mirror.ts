import { glyph } from "../ui/icon.tsx";
import { AXES, directionOf } from "./direction.ts";
import { type Tool, tool } from "./tool.ts";

export const mirror: Tool = tool({
  label: "Mirror",
  about: "Adds a mirror image of faces, joined to them at the edges and faces that lie in the mirror.",
  icon: glyph("M9 7v11H2zM12 3v2M12 8.5v2M12 14v2M12 19.5v2", "M15 7v11h7z", "M15 7v11h7z"),
  keys: ["Shift+M", "Ctrl+M"],
  section: "build",
  fields: () => ({
    axis: { label: "Across", initial: "x", options: AXES },
    at: { label: "Mirror at", initial: 0 },
    weld: { label: "Join the halves", initial: true },
  }),
  defaultsMayFail: true,
  preview: true,
  selects: "face",
  edit(target, { axis, at, weld }) {
    const normal = directionOf(axis)!;
    const [x, y, z] = normal;
    return {
      op: "mirror",
      faces: target.faces(),
      plane: { point: [x * at, y * at, z * at], normal },
      weld,
      join: weld,
    };
  },
});
