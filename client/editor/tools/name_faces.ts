import { Tag } from "lucide-preact";
import { type Tool, tool } from "./tool.ts";

export const nameFaces: Tool = tool({
  label: "Name faces",
  about: "Puts faces in a named group, which the side panel lists.",
  icon: Tag,
  keys: ["F2"],
  section: "finish",
  fields: (target) => ({
    name: { label: "Name", initial: target.mesh.faceGroup(target.faces()[0]) ?? "", placeholder: "None" },
  }),
  edit: (target, { name }) => ({ op: "paint", faces: target.faces(), group: name.trim() || null }),
});
