import { geometry, type Polygons } from "../../../core/mod.ts";
import { glyph } from "../ui/icon.tsx";
import { depthFields, depthOf, facesCut, isHeavyCut } from "./cut_depth.ts";
import { PLACE, placeOnFace } from "./place_on_face.ts";
import { fileTool, type Tool } from "./tool.ts";

/** Moves the middle of the shapes to the origin: a file has them anywhere on its page. */
function centered(drawing: Polygons): Polygons {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  drawing.positions.forEach((value, i) => {
    min[i % 3] = Math.min(min[i % 3], value);
    max[i % 3] = Math.max(max[i % 3], value);
  });
  return {
    ...drawing,
    positions: drawing.positions.map((value, i) => value - (min[i % 3] + max[i % 3]) / 2),
  };
}

export const cutOut: Tool = fileTool((drawing: Polygons) => ({
  label: "Cut out a drawing",
  about: "Places an SVG or DXF drawing on a flat face, and removes what it covers, or the solid behind that.",
  icon: glyph(
    "M3.5 3.5h17v17h-17z",
    "M12 7l1.5 3.3 3.5.4-2.6 2.4.7 3.5-3.1-1.8-3.1 1.8.7-3.5L7 10.7l3.5-.4z",
  ),
  keys: ["Shift+H"],
  section: "shape",
  fields: (target) => ({
    scale: { label: "Scale", initial: 1, min: 0, quantity: "number" },
    degrees: { label: "Turn (°)", initial: 0, quantity: "angle" },
    ...PLACE,
    ...depthFields(target),
  }),
  preview: (target, values) => facesCut(target, values),
  isHeavy: (target, values) => isHeavyCut(target, values),
  edit(target, { scale, degrees, ...values }) {
    const { face, frame, at } = placeOnFace(target, values);
    const [x, y, z] = geometry.toSpace(frame, [1, 0]);
    const xAxis = [x - at[0], y - at[1], z - at[2]] as const;
    return {
      op: "cutOut",
      face,
      drawing: centered(drawing),
      at,
      xAxis,
      scale,
      angle: degrees * Math.PI / 180,
      ...depthOf(values),
    };
  },
}));
