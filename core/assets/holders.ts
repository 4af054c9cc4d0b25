import type { Resources } from "../document/resources.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { TextureStore } from "./textures.ts";

/** The parts of a document that assets live in. */
export interface AssetHolder {
  readonly mesh: Mesh;
  readonly resources: Resources;
  readonly textures: TextureStore;
}

/** The document of each mesh, so that a mesh is written with its objects and materials. */
export const holders: WeakMap<object, AssetHolder> = new WeakMap();
