import type { Thicken } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const thicken: Tool = tool({
  label: "Thicken",
  about: "Makes a closed plate of a flat sheet.",
  icon: glyph("M2 10l10-5 10 5-10 5z", "M2 10v5l10 5 10-5v-5M12 15v5", "M2 10v5l10 5 10-5v-5l-10 5z"),
  keys: ["T"],
  section: "build",
  fields: (target) => ({
    thickness: { label: "Thickness", initial: roundish(target.narrowest() / 8), min: 0 },
    side: { label: "Side", initial: "up", options: { up: "Front", down: "Back", both: "Both" } },
  }),
  preview: true,
  modal: { field: "thickness", direction: (target) => target.normal() },
  edit: (target, { thickness, side }) => (
    { op: "thicken", faces: target.faces(), thickness, side: side as Thicken["side"] }
  ),
});
