/** How far the hole and cut-out tools go into a part. */
import type { FaceId } from "../../../core/mod.ts";
import type { Fields, ValuesOf } from "../ui/fields.tsx";
import { type Target, Unsuitable } from "./target.ts";
import { areLargeParts, facesJoinedTo, seemsClosed } from "./whole_parts.ts";

const DEPTH = {
  reach: { label: "Cut", initial: "through", options: { through: "Into the solid", face: "Only the face" } },
  depth: { label: "Depth", initial: NaN, min: 0, placeholder: "Right through" },
} satisfies Fields;

type Depth = ValuesOf<typeof DEPTH>;

/** On a closed part a cut goes right through at first, and on a sheet it opens the face. */
export function depthFields(target: Target): typeof DEPTH {
  const initial = seemsClosed(target.mesh, target.faces(1)[0]) ? "through" : "face";
  return { ...DEPTH, reach: { ...DEPTH.reach, initial } };
}

/** The options of the edit. */
export function depthOf({ reach, depth }: Depth): { through?: boolean; depth?: number } {
  if (Number.isNaN(depth)) return reach === "face" ? {} : { through: true };
  if (reach === "face") throw new Unsuitable("Only a cut into the solid has a depth.");
  if (depth === 0) throw new Unsuitable("Depth must be more than 0.");
  return { depth };
}

export function facesCut(target: Target, { reach }: Depth): FaceId[] {
  return reach === "face" ? [] : facesJoinedTo(target.mesh, target.faces());
}

export function isHeavyCut(target: Target, { reach }: Depth): boolean {
  return reach !== "face" && areLargeParts(target.mesh, target.faces());
}
