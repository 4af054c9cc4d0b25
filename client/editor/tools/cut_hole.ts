import { geometry, type Vec2 } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { depthFields, depthOf, facesCut, isHeavyCut } from "./cut_depth.ts";
import { PLACE, placeOnFace } from "./place_on_face.ts";
import { roundish } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

export const cutHole: Tool = tool({
  label: "Cut hole",
  about: "Cuts a round or many-sided hole through a solid, to a depth, or in one flat face.",
  icon: glyph("M3.5 3.5h17v17h-17z", "M7.5 12a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0"),
  keys: ["H"],
  section: "shape",
  fields: (target) => ({
    width: { label: "Diameter", initial: roundish(target.narrowest() / 2), min: 0 },
    sides: { label: "Sides", initial: 32, whole: true, min: 3, max: 256 },
    ...PLACE,
    ...depthFields(target),
  }),
  defaultsMayFail: true,
  preview: (target, values) => facesCut(target, values),
  isHeavy: (target, values) => isHeavyCut(target, values),
  modal: { field: "width", count: "sides" },
  edit(target, { width, sides, ...values }) {
    const { face, frame } = placeOnFace(target, values);
    const outline = Array.from({ length: sides }, (_, corner): Vec2 => {
      const angle = (corner + 0.5) * 2 * Math.PI / sides;
      return [Math.sin(angle) * width / 2, Math.cos(angle) * width / 2];
    });
    return {
      op: "cutHole",
      face,
      outline: outline.map((point) => geometry.toSpace(frame, point)),
      ...depthOf(values),
    };
  },
});
