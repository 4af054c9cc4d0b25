import { dot, glyph } from "../ui/icon.tsx";
import { placeFields } from "./primitives.ts";
import { type Tool, tool } from "./tool.ts";

export const addVertex: Tool = tool({
  label: "Add vertex",
  about: "A vertex by itself. Three or more make a face with F.",
  icon: glyph("M18 3v6M15 6h6", dot(10, 14)),
  keys: ["Alt+V"],
  section: "add",
  fields(target) {
    const { x, y, z } = placeFields(target);
    return { x, y, z };
  },
  preview: true,
  selects: "vertex",
  edit: (_, { x, y, z }) => ({ op: "addVertex", position: [x, y, z] }),
});
