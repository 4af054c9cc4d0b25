export type { AttributeValue, Domain, Interpolation } from "../mesh/channels.ts";
export type { NumberRows, PolygonArrays } from "../mesh/polygon_arrays.ts";
export type { PolygonChannel } from "../mesh/polygons.ts";
export type { Assets, FieldChanges } from "./assets.ts";
export { CHANNELS, TEXTURE_SLOTS, texturesOf } from "./model.ts";
export type {
  Asset,
  AssetImage,
  AssetRecord,
  LengthUnit,
  Material,
  SceneObject,
  Space,
  TextureSlot,
  UpAxis,
} from "./model.ts";
export { cornerNormals, findChannel } from "./normals.ts";
export { convertAsset, MICROMETRES } from "./space.ts";
export { MemoryTextureStore, type Texture, textureHash, type TextureStore } from "./textures.ts";
export { type AssetExportOptions, assetOf } from "./transfer.ts";
