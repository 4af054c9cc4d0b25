/** What an asset holds beside its polygons, as plain data, and the schemas that check it. */
import { z } from "zod";
import type { Vec2, Vec3 } from "../geometry/vector.ts";
import type { Polygons } from "../mesh/polygons.ts";
import type { Json } from "../operations/resources.ts";

/** The names of the channels that Meshloom gives a meaning. Further UV sets are `uv1`, `uv2` and so on, on corners. */
export const CHANNELS = {
  /** On faces: the key of the object. */
  object: "object",
  /** On faces: the key of the material. */
  material: "material",
  /** On corners: a custom unit normal, as it was when the corner was at its `restPosition`. */
  normal: "normal",
  /** On corners: where the corner was when its normal was set. */
  restPosition: "restPosition",
  /** On faces: up to which angle, in degrees, a face is smooth with its neighbours. 0 is flat, and 180 is smooth. */
  smoothAngle: "smoothAngle",
  /** On edges: 1 where shading and subdivision keep a crease. */
  sharp: "sharp",
  /** On vertices or faces: the opacity that goes with the colour. */
  alpha: "alpha",
} as const;

/** A unit of length. */
export type LengthUnit = "um" | "mm" | "cm" | "m" | "in" | "ft";
/** The axis that points up. Both systems are right-handed. */
export type UpAxis = "y" | "z";

/** What coordinates mean. Either part may be unknown. */
export interface Space {
  /** What a length of 1 is. */
  unit?: LengthUnit;
  /** Which way is up. */
  upAxis?: UpAxis;
}

/** A name for a set of faces, within a hierarchy. Positions stay in world space. */
export interface SceneObject {
  /** What the `object` channel and other objects call it. */
  key: string;
  /** What people call it. */
  name: string;
  /** The key of its parent. */
  parent?: string;
  /** Its pivot, in world space. */
  origin: Vec3;
}

/** How a material uses an image. */
export interface TextureSlot {
  /** The image's SHA-256 in hexadecimal. In data for `import`, any `key` of its `images`. */
  image: string;
  /** Such as `image/png`. */
  mimeType: string;
  /** The image's name. */
  name?: string;
  /** 0, the default, for the built-in UVs, 1 for the channel `uv1`, and so on. */
  uvSet?: number;
  /** Filters and wrapping, by glTF's numbers. */
  sampler?: { magFilter?: number; minFilter?: number; wrapS?: number; wrapT?: number };
  /** As in `KHR_texture_transform`, where v points down. */
  transform?: { offset?: Vec2; rotation?: number; scale?: Vec2 };
  /** A normal map's scale, or an occlusion map's strength. */
  strength?: number;
}

/** glTF's metal-roughness material. Its colours are linear, as there. */
export interface Material {
  /** What the `material` channel calls it. */
  key: string;
  /** What people call it. */
  name: string;
  /** Red, green, blue and alpha. White by default. */
  baseColor: [number, number, number, number];
  /** From 0 to 1. 0 by default, unlike in glTF. */
  metallic: number;
  /** From 0 to 1. 1 by default. */
  roughness: number;
  /** The light that it gives off. Black by default. */
  emissive: Vec3;
  /** What alpha does. `OPAQUE` by default. */
  alphaMode: "OPAQUE" | "MASK" | "BLEND";
  /** Under `MASK`, the least alpha that shows. 0.5 by default. */
  alphaCutoff: number;
  /** Whether the back of a face shows. */
  doubleSided: boolean;
  /** Multiplies `baseColor`. */
  baseColorTexture?: TextureSlot;
  /** Its blue multiplies `metallic`, and its green `roughness`. */
  metallicRoughnessTexture?: TextureSlot;
  /** A normal map in tangent space. */
  normalTexture?: TextureSlot;
  /** Its red darkens indirect light. */
  occlusionTexture?: TextureSlot;
  /** Multiplies `emissive`. */
  emissiveTexture?: TextureSlot;
  /** glTF extensions by name, kept unread and without their textures. */
  extensions?: { [name: string]: Json };
  /** The textures of those, by path, such as `KHR_materials_clearcoat/clearcoatTexture`. */
  extensionTextures?: { [path: string]: TextureSlot };
  /** glTF's `extras`. */
  extras?: Json;
}

/** The bytes of an image file. */
export interface AssetImage {
  /** What texture slots call it. */
  key: string;
  /** Such as `image/png`. */
  mimeType: string;
  /** The file, unchanged. */
  bytes: Uint8Array;
}

/** What the channels of polygons refer to. Its keys need only be distinct within it. */
export interface AssetRecord extends Space {
  /** The objects, those without faces too. What one leaves out has its default. */
  objects?: (Partial<SceneObject> & { key: string })[];
  /** The materials. What one leaves out has its default. */
  materials?: (Partial<Material> & { key: string })[];
  /** The images of the materials. */
  images?: AssetImage[];
  /**
   * Marks an asset that was read from a file, and holds the unit and up axis that its format prescribes. These count
   * only where a document or an option asks for others, and a document does not take them on.
   */
  file?: Space;
}

/** A whole model as plain data: what `doc.import` takes, and `doc.assets.export` gives. */
export interface Asset extends Polygons {
  /** Its objects, materials, images, unit and up axis. */
  assets?: AssetRecord;
}

/** The fields of a material that hold one texture. */
export const TEXTURE_SLOTS = [
  "baseColorTexture",
  "metallicRoughnessTexture",
  "normalTexture",
  "occlusionTexture",
  "emissiveTexture",
] as const;

/** Every texture slot that a material uses, those of its extensions too. */
export function texturesOf(material: Partial<Material>): TextureSlot[] {
  return [
    ...TEXTURE_SLOTS.flatMap((slot) => material[slot] ?? []),
    ...Object.values(material.extensionTextures ?? {}),
  ];
}

/** A schema for each field. Reading checks one field at a time, so that a bad one spoils no other. */
export type FieldSchemas<T> = { [Name in Exclude<keyof T, "key">]-?: z.ZodType<T[Name]> };

const number = z.number();
const fraction = number.min(0).max(1);
const vec2 = z.tuple([number, number]);
const vec3 = z.tuple([number, number, number]);
const whole = z.int().min(0).optional();

const slot: z.ZodType<TextureSlot> = z.object({
  image: z.string().regex(/^[0-9a-f]{64}$/, "must be the SHA-256 of an image"),
  mimeType: z.string().regex(/^[\w.+-]+\/[\w.+-]+$/, "must be a MIME type"),
  name: z.string().optional(),
  uvSet: whole,
  sampler: z.object({ magFilter: whole, minFilter: whole, wrapS: whole, wrapT: whole }).optional(),
  transform: z.object({ offset: vec2.optional(), rotation: number.optional(), scale: vec2.optional() })
    .optional(),
  strength: number.optional(),
});

export const SPACE_FIELDS: FieldSchemas<Space> = {
  unit: z.enum(["um", "mm", "cm", "m", "in", "ft"]).optional(),
  upAxis: z.enum(["y", "z"]).optional(),
};

export const OBJECT_FIELDS: FieldSchemas<SceneObject> = {
  name: z.string().default(""),
  parent: z.string().optional(),
  origin: vec3.default((): Vec3 => [0, 0, 0]),
};

export const MATERIAL_FIELDS: FieldSchemas<Material> = {
  name: z.string().default(""),
  baseColor: z.tuple([fraction, fraction, fraction, fraction]).default(
    (): Material["baseColor"] => [1, 1, 1, 1],
  ),
  metallic: fraction.default(0),
  roughness: fraction.default(1),
  emissive: z.tuple([fraction, fraction, fraction]).default((): Vec3 => [0, 0, 0]),
  alphaMode: z.enum(["OPAQUE", "MASK", "BLEND"]).default("OPAQUE"),
  alphaCutoff: number.min(0).default(0.5),
  doubleSided: z.boolean().default(false),
  baseColorTexture: slot.optional(),
  metallicRoughnessTexture: slot.optional(),
  normalTexture: slot.optional(),
  occlusionTexture: slot.optional(),
  emissiveTexture: slot.optional(),
  extensions: z.record(z.string(), z.json()).optional(),
  extensionTextures: z.record(z.string(), slot).optional(),
  extras: z.json().optional(),
};
