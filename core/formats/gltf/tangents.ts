import type { Material } from "../../assets/model.ts";
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from "../../geometry/vector.ts";

/**
 * Viewers compute tangents from a material's normal map. Without one, glTF demands them of the file if an extension
 * needs them. This gives the UV set to compute them from in that case.
 */
export function tangentUvSetOf(
  { normalTexture, extensions, extensionTextures = {} }: Material,
): number | undefined {
  if (normalTexture) return undefined;
  const [, slot] =
    Object.entries(extensionTextures).find(([path]) => /(normal|anisotropy)Texture$/i.test(path)) ?? [];
  return slot || extensions?.KHR_materials_anisotropy ? slot?.uvSet ?? 0 : undefined;
}

/** Four numbers a vertex: the direction in which u grows, across the normal, and the sign of the bitangent. */
export function tangentsOf(
  indices: Uint32Array,
  positions: Float32Array,
  normals: Float32Array,
  uvs: Float32Array | undefined,
): Float32Array<ArrayBuffer> {
  const at = (
    values: Float32Array | Float64Array,
    i: number,
  ): Vec3 => [values[3 * i], values[3 * i + 1], values[3 * i + 2]];
  const along = new Float64Array(positions.length);
  const upward = new Float64Array(positions.length);
  for (let i = 0; uvs && i < indices.length; i += 3) {
    const [a, b, c] = indices.subarray(i, i + 3);
    const [first, second] = [b, c].map((end) => ({
      edge: subtract(at(positions, end), at(positions, a)),
      u: uvs[2 * end] - uvs[2 * a],
      // glTF's v points down, and its bitangent up.
      v: uvs[2 * a + 1] - uvs[2 * end + 1],
    }));
    const sign = Math.sign(first.u * second.v - second.u * first.v);
    const tangent = normalize(
      subtract(scale(first.edge, sign * second.v), scale(second.edge, sign * first.v)),
    );
    const bitangent = normalize(
      subtract(scale(second.edge, sign * first.u), scale(first.edge, sign * second.u)),
    );
    for (const vertex of [a, b, c]) {
      along.set(add(at(along, vertex), tangent), 3 * vertex);
      upward.set(add(at(upward, vertex), bitangent), 3 * vertex);
    }
  }
  const tangents = new Float32Array(positions.length / 3 * 4);
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const normal = at(normals, vertex);
    const candidates: Vec3[] = [at(along, vertex), [1, 0, 0], [0, 1, 0]];
    const across = candidates.map((each) => subtract(each, scale(normal, dot(each, normal))));
    const tangent = normalize(across.find((each) => length(each) > 1e-3)!);
    tangents.set([...tangent, dot(cross(normal, tangent), at(upward, vertex)) < 0 ? -1 : 1], 4 * vertex);
  }
  return tangents;
}
