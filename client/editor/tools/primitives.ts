import { Box, Circle, Cone, Cylinder, Globe, Grid3x3, Torus } from "lucide-preact";
import type { AddPrimitive, Vec3 } from "../../../core/mod.ts";
import type { Field, NumberField } from "../ui/fields.tsx";
import type { Icon } from "../ui/icon.tsx";
import { roundish, type Target } from "./target.ts";
import { type Tool, tool } from "./tool.ts";

type Numbers<Name extends string> = Record<Name, Field & NumberField>;

/** A tool that adds a shape, which the lobby can also start a room with. */
export interface Primitive {
  label: string;
  icon: Icon;
  starter: AddPrimitive;
}

const FIRST_SIZE = 2;

/** The size and place of something new: at the origin in an empty room, and otherwise beside the mesh. */
export function placeFields({ mesh }: Target): Numbers<"size" | "x" | "y" | "z"> {
  const { min, max } = mesh.bounds() ?? { min: [0, 0, 0], max: [0, 0, 0] };
  const span = Math.max(...max.map((high, axis) => high - min[axis]));
  const size = span > 0 ? roundish(span) : FIRST_SIZE;
  const round = (value: number): number => Number((Math.round(4 * value / size) * size / 4).toPrecision(12));
  return {
    size: { label: "Size", initial: size, min: 0 },
    x: { label: "X", initial: mesh.vertexCount > 0 ? round(max[0] + 0.75 * size) : 0 },
    y: { label: "Y", initial: round((min[1] + max[1]) / 2) },
    z: { label: "Z", initial: round((min[2] + max[2]) / 2) },
  };
}

function primitive(
  label: string,
  icon: Icon,
  shape: AddPrimitive["shape"],
  counts: { segments?: number; rings?: number } = {},
): Tool & { primitive: Primitive } {
  const detail = Object.entries(counts).map(([name, initial]) => [
    name,
    { label: name === "rings" ? "Rings" : "Segments", initial, whole: true, min: 1, max: 256 },
  ]);
  const isFlat = shape === "plane" || shape === "circle";
  const adding = tool({
    label: `Add ${label.toLowerCase()}`,
    about: "A new part, which you can size and place first.",
    icon,
    keys: [],
    section: "add",
    fields(target) {
      const { size, ...place } = placeFields(target);
      const sides = Object.fromEntries(
        ["Width", "Depth", "Height"].slice(0, isFlat ? 2 : 3)
          .map((
            label,
          ) => [label.toLowerCase(), { label, initial: NaN, min: 0, placeholder: "From the size" }]),
      ) as Numbers<"width" | "depth" | "height">;
      return { size, ...sides, ...place, ...Object.fromEntries(detail) as Numbers<never> };
    },
    preview: true,
    selects: "face",
    edit(_, { x, y, z, size, width, depth, height = NaN, ...rest }) {
      const usual = [size, size, shape === "torus" ? size / 4 : size];
      const box = [width, depth, height].map((side, axis) => Number.isNaN(side) ? usual[axis] : side) as Vec3;
      return { op: "addPrimitive", shape, center: [x, y, z], size: box, ...rest };
    },
  });
  return {
    ...adding,
    primitive: { label, icon, starter: { op: "addPrimitive", shape, size: FIRST_SIZE, ...counts } },
  };
}

const cube = primitive("Cube", Box, "cube");
const plane = primitive("Plane grid", Grid3x3, "plane", { segments: 8 });
const sphere = primitive("Sphere", Globe, "sphere", { segments: 24, rings: 12 });
const cylinder = primitive("Cylinder", Cylinder, "cylinder", { segments: 24 });
const torus = primitive("Torus", Torus, "torus", { segments: 32, rings: 12 });

export const addCube: Tool = cube;
export const addPlane: Tool = plane;
export const addSphere: Tool = sphere;
export const addCylinder: Tool = cylinder;
export const addTorus: Tool = torus;
export const addCone: Tool = primitive("Cone", Cone, "cone", { segments: 24 });
export const addDisc: Tool = primitive("Disc", Circle, "circle", { segments: 32 });

/** What the lobby offers. */
export const PRIMITIVES: Primitive[] = [cube, plane, sphere, cylinder, torus].map(({ primitive }) =>
  primitive
);
