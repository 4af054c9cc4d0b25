import type { FaceId } from "../../../core/mod.ts";
import { boundsOf, NOTHING } from "../elements.ts";
import type { Fields } from "../ui/fields.tsx";
import { glyph, type Icon } from "../ui/icon.tsx";
import { type Target, Unsuitable } from "./target.ts";
import { type Tool, tool } from "./tool.ts";
import { areLargeParts, facesJoinedTo, volumeOf } from "./whole_parts.ts";

/** A face of each selected part, the largest first. Cavities are left out: a boolean finds them by itself. */
function partsByVolume(target: Target): FaceId[] {
  const { mesh } = target;
  const parts = (target.isEmpty ? [] : mesh.components(target.faces()))
    .map((faces) => ({ faces, volume: volumeOf(mesh, faces) })).sort((a, b) => b.volume - a.volume);
  const isCavity = ({ faces, volume }: typeof parts[number]): boolean =>
    volume < 0 && parts.some((solid) => {
      if (solid.volume <= -volume) return false;
      const [inner, outer] = [faces, solid.faces].map((faces) => boundsOf(mesh, { ...NOTHING, faces })!);
      return inner.min.every((low, axis) => low > outer.min[axis] && inner.max[axis] < outer.max[axis]);
    });
  const solids = parts.filter((part) => !isCavity(part));
  if (solids.length < 2) throw new Unsuitable("Select a face on each of two or more parts.");
  return solids.map(({ faces }) => faces[0]);
}

const SIDES = {
  keep: {
    label: "Cut into",
    initial: "largest",
    options: { largest: "The largest part", others: "The smaller parts" },
  },
} satisfies Fields;

function booleanTool(
  kind: "union" | "difference" | "intersection",
  label: string,
  about: string,
  icon: Icon,
): Tool {
  return tool({
    label,
    about,
    icon,
    keys: [],
    section: "solid",
    fields: () => (kind === "difference" ? SIDES : {}) as typeof SIDES,
    defaultsMayFail: true,
    preview: (target) => facesJoinedTo(target.mesh, target.faces()),
    isHeavy: (target) => areLargeParts(target.mesh, target.faces()),
    edit(target, { keep }) {
      const [largest, ...others] = partsByVolume(target);
      const [faces, tool] = keep === "others" ? [others, [largest]] : [[largest], others];
      return { op: "boolean", kind, faces, tool };
    },
  });
}

const BOTH = "M3 3h12v6h6v12H9v-6H3z";

export const union: Tool = booleanTool(
  "union",
  "Union",
  "Joins closed parts into one solid.",
  glyph(BOTH, BOTH, BOTH),
);

export const difference: Tool = booleanTool(
  "difference",
  "Difference",
  "Subtracts closed parts from another. They are used up.",
  glyph(BOTH, "M3 3h12v6H9v6H3z", "M3 3h12v6H9v6H3z"),
);

export const intersection: Tool = booleanTool(
  "intersection",
  "Intersection",
  "Keeps what the largest of some closed parts shares with the others.",
  glyph(BOTH, "M9 9h6v6H9z", "M9 9h6v6H9z"),
);
