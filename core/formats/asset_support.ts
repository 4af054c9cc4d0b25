import type { Content } from "../assets/contents.ts";
import type { Space } from "../assets/model.ts";

/** What a format has to say about assets. */
export interface AssetSupport {
  /** What its writer takes. Anything else is named in a warning. */
  holds: readonly Content[];
  /** The unit and up axis that it prescribes. */
  space?: Space;
}

const GLTF: AssetSupport = {
  holds: ["objects", "materials", "images", "shading", "uvSets", "alpha"],
  space: { unit: "m", upAxis: "y" },
};
const DRAWING: AssetSupport = { holds: [], space: { unit: "mm" } };

const BY_FORMAT: Record<string, AssetSupport> = {
  "glb": GLTF,
  "gltf": GLTF,
  "obj": { holds: ["objects", "materials", "images", "shading"] },
  "3mf": { holds: ["objects"], space: { unit: "mm", upAxis: "z" } },
  "svg": DRAWING,
  "dxf": DRAWING,
};

export function assetSupportOf({ name }: { name: string }): AssetSupport {
  return BY_FORMAT[name] ?? { holds: [] };
}
