import type { Polygons } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { fileTool, type Tool } from "./tool.ts";

export const replaceFaces: Tool = fileTool((polygons: Polygons) => ({
  label: "Replace from a file",
  about: "Swaps faces for those of a file, such as a patch reworked elsewhere. Pins and selections stay.",
  icon: glyph("M3 3h8v8H3zM15 5h4v4M17 7l2 2 2-2M9 19H5v-4M3 17l2-2 2 2", "M13 13h8v8h-8z", "M13 13h8v8h-8z"),
  keys: ["Y"],
  section: "shape",
  edit: (target) => ({ op: "replaceFaces", faces: target.faces(), polygons }),
}));
