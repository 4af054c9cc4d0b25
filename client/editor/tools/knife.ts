import { Slice } from "lucide-preact";
import { KnifePath } from "../interactions/knife_path.ts";
import { type Tool, tool } from "./tool.ts";

export const knife: Tool = {
  ...tool({
    label: "Knife",
    about: "Cuts along the points that you click, across the faces between them.",
    icon: Slice,
    keys: ["K"],
    section: "cut",
    // The edit comes from the clicks, and not from the selection.
    edit: () => [],
  }),
  whyNot: (context) => context.whyReadOnly(),
  run: (context) => context.startInteraction((stage) => new KnifePath(stage)),
};
