/** The statements of MTL that name an image, such as `map_Kd -s 2 2 1 brick wall.png`. */
import type { TEXTURE_SLOTS, TextureSlot } from "../../assets/model.ts";

const CLAMP_TO_EDGE = 33071;

/** The maps that a material has a slot for. Of two for one slot, the first is written. */
export const SLOT_OF_MAP: ReadonlyMap<string, typeof TEXTURE_SLOTS[number]> = new Map([
  ["map_Kd", "baseColorTexture"],
  ["map_Ke", "emissiveTexture"],
  ["map_Bump", "normalTexture"],
  ["bump", "normalTexture"],
  ["norm", "normalTexture"],
]);

/** Any other map is kept among a material's `extensionTextures`, under this and its keyword. */
export const OTHER_MAPS = "mtl/";

export const MAP_KEYWORD = /^(map_\w+|bump|disp|decal|refl|norm)$/i;

const NUMBER = String.raw`\s+[-+]?[\d.]+(?:e[-+]?\d+)?(?=\s)`;
const OPTION = new RegExp(
  String
    .raw`^-(?:([ost]|mm|bm|boost|texres)((?:${NUMBER}){1,3})|(blend[uv]|cc|clamp|imfchan|type)\s+(\S+))\s+`,
  "i",
);

/** Turns an offset in v between MTL, where v points up, and glTF, where it points down. */
function flipped(offset: number, scale: number): number {
  return 1 - offset - scale;
}

/** The file that a map names, and how it is used. */
export function parseMap(statement: string): { path: string; use: Partial<TextureSlot> } {
  const options = new Map<string, string[]>();
  let rest = statement;
  for (let match = OPTION.exec(rest); match; match = OPTION.exec(rest)) {
    options.set((match[1] ?? match[3]).toLowerCase(), (match[2] ?? match[4]).trim().split(/\s+/));
    rest = rest.slice(match[0].length);
  }
  const numbers = (name: string): number[] => options.get(name)?.map(Number).filter(Number.isFinite) ?? [];
  const [u = 0, v = 0] = numbers("o");
  const [width = 1, height = 1] = numbers("s");
  const use: Partial<TextureSlot> = { strength: numbers("bm")[0] };
  if (u !== 0 || v !== 0 || width !== 1 || height !== 1) {
    use.transform = { offset: [u, flipped(v, height)], scale: [width, height] };
  }
  if (options.get("clamp")?.[0].toLowerCase() === "on") {
    use.sampler = { wrapS: CLAMP_TO_EDGE, wrapT: CLAMP_TO_EDGE };
  }
  return { path: rest.replace(/^"(.*)"$/, "$1"), use };
}

/** The options of a map, each followed by a space. `lose` is told what they cannot say. */
export function mapOptionsOf(
  { transform, sampler = {}, strength, uvSet }: TextureSlot,
  lose: (what: string) => void,
): string {
  const { offset: [u, v] = [0, 0], scale: [width, height] = [1, 1], rotation } = transform ?? {};
  const { wrapS = 10497, wrapT = 10497, magFilter } = sampler;
  if (rotation) lose("the rotation of textures");
  if (uvSet) lose("which UV set a texture uses");
  if (wrapS !== wrapT || wrapS === 33648 || magFilter === 9728) lose("the wrapping and filters of textures");
  return (transform ? `-o ${u} ${flipped(v, height)} 0 -s ${width} ${height} 1 ` : "") +
    (wrapS === CLAMP_TO_EDGE && wrapT === CLAMP_TO_EDGE ? "-clamp on " : "") +
    (strength === undefined ? "" : `-bm ${strength} `);
}
