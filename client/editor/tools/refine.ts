/** Tools that divide a surface into other faces. */
import { MathUtils } from "three";
import { dot, glyph } from "../ui/icon.tsx";
import { type Tool, tool } from "./tool.ts";

const { degToRad } = MathUtils;
const SQUARE = "M3.5 3.5h17v17h-17z";
const ANGLE = { min: 0, max: 180, quantity: "angle" } as const;

export const subdivideSmooth: Tool = tool({
  label: "Subdivide smoothly",
  about: "Rounds faces by one step of Catmull-Clark subdivision.",
  icon: glyph(SQUARE, "M6 12a6 6 0 1 0 12 0a6 6 0 1 0-12 0M12 6v12M6 12h12"),
  keys: ["Ctrl+1"],
  section: "refine",
  fields: () => ({
    sharp: { label: "Crease above (°)", initial: 180, ...ANGLE },
    keepCorners: { label: "Keep a sheet's corners", initial: false },
  }),
  preview: "around",
  selects: "face",
  edit: (target, { sharp, keepCorners }) => (
    { op: "subdivide", faces: target.faces(), smooth: true, sharpAngle: degToRad(sharp), keepCorners }
  ),
});

export const poke: Tool = tool({
  label: "Poke faces",
  about: "Makes each face a fan of triangles round its middle.",
  icon: glyph(SQUARE, `M4 4l16 16M20 4L4 20${dot(12, 12)}`),
  keys: ["Alt+P"],
  section: "refine",
  fields: () => ({ offset: { label: "Height", initial: 0 } }),
  preview: true,
  modal: { field: "offset", direction: (target) => target.normal() },
  edit: (target, { offset }) => ({ op: "poke", faces: target.faces(), offset }),
});

export const trianglesToQuads: Tool = tool({
  label: "Triangles to quads",
  about: "Joins pairs of triangles.",
  icon: glyph("M7 17l2-2M11 13l2-2M15 9l2-2", SQUARE),
  keys: ["Alt+J"],
  section: "refine",
  fields: () => ({
    fold: { label: "Fold up to (°)", initial: 40, ...ANGLE },
    skew: { label: "Skew up to (°)", initial: 40, ...ANGLE },
  }),
  defaultsMayFail: true,
  preview: true,
  edit: (target, { fold, skew }) => (
    { op: "trianglesToQuads", faces: target.faces(), sharpAngle: degToRad(fold), shapeAngle: degToRad(skew) }
  ),
});

export const dissolveFlat: Tool = tool({
  label: "Dissolve flat regions",
  about: "Makes one face of each flat region, and removes vertices along straight edges.",
  icon: glyph("M12 7v2M12 15v2M7 12h2M15 12h2", SQUARE),
  keys: [],
  section: "refine",
  fields: () => ({ angle: { label: "Flat within (°)", initial: 0.1, ...ANGLE } }),
  defaultsMayFail: true,
  preview: "around",
  edit: (target, { angle }) => ({ op: "dissolveFlat", faces: target.faces(), angle: degToRad(angle) }),
});
