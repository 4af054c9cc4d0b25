import { PaintBucket } from "lucide-preact";
import type { Color } from "../../../core/mod.ts";
import { hexOf } from "../wording.ts";
import { type Tool, tool } from "./tool.ts";

const PRESETS = {
  Red: "#e5594f",
  Sand: "#e8c98f",
  Yellow: "#f7d44c",
  Green: "#62b869",
  Sky: "#5aaef0",
  Indigo: "#6f74e8",
  Brown: "#9a6a48",
  Charcoal: "#4a4f5c",
};

export const paint: Tool = tool({
  label: "Colour faces",
  about: "Gives faces a colour, which files keep where they can.",
  icon: PaintBucket,
  keys: ["P"],
  section: "finish",
  fields(target) {
    const color = target.mesh.faceColor(target.faces()[0]);
    return {
      hex: { label: "Colour", initial: color ? hexOf(color) : PRESETS.Sky, colors: PRESETS },
      clear: { label: "Take the colour away", initial: false },
    };
  },
  edit(target, { hex, clear }) {
    const color = hex.match(/\w\w/g)!.map((pair) => parseInt(pair, 16) / 255) as Color;
    return { op: "paint", faces: target.faces(), color: clear ? null : color };
  },
});
