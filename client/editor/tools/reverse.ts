import { glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

export const reverse: Tool = tool({
  label: "Reverse part",
  about: "Turns a whole part inside out, so that its fronts become backs.",
  icon: glyph("M2 12h20M7 12V4M4 7l3-3 3 3", "M17 12v8M14 17l3 3 3-3"),
  keys: ["Shift+N", "Alt+N"],
  skipDryRun: true,
  section: "finish",
  edit: (target) => ({ op: "reverse", faces: target.faces() }),
});
