/**
 * The library trusts its input: it allocates what a count claims, reads past the end of a buffer view, and
 * passes over an index that names nothing. So a file's JSON is checked and cut down to its geometry first.
 */
import { Accessor, type GLTF, type JSONDocument } from "@gltf-transform/core";
import { counted } from "../../repair/report.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";

const KEPT_ATTRIBUTES = ["POSITION", "TEXCOORD_0", "COLOR_0"];
/** Extensions that a file may require, and that leave its geometry readable. */
const IGNORABLE_EXTENSIONS =
  /^(KHR_mesh_quantization|KHR_lights_punctual|(KHR|EXT)_(materials|texture)_\w+)$/;

/** Looks up an index in one of the JSON's lists, and refuses the file if nothing is there. */
function named<T>(file: ReadContext, items: T[] | undefined, index: number, user: string, what: string): T {
  return (Number.isInteger(index) ? items?.[index] : undefined) ??
    file.fail(
      `${user} uses ${what} ${quoted(String(index)).slice(1, -1)}, but the file has ${items?.length ?? 0}.`,
    );
}

function warnOfLosses(file: ReadContext, json: GLTF.IGLTF): void {
  const blocking = (json.extensionsRequired ?? []).filter((name) => !IGNORABLE_EXTENSIONS.test(name));
  if (blocking.length > 0) {
    const cause = `the file needs ${
      listed(blocking)
    }, which is not supported. Export it without compression or extensions.`;
    file.fail(cause, { code: "unsupported" });
  }
  const extensions = (json.extensionsUsed ?? []).filter((name) => name !== "KHR_mesh_quantization");
  if (extensions.length > 0) file.leaveOut(`what the extensions ${listed(extensions)} add`);
  const losses = { texture: json.images, animation: json.animations, skin: json.skins, camera: json.cameras };
  for (const [what, items] of Object.entries(losses)) {
    if (items?.length) file.leaveOut(counted(items.length, what));
  }
  if (json.scenes && json.scenes.length > 1) {
    file.leaveOut(`${counted(json.scenes.length - 1, "scene")} besides the default one`);
  }
  if (json.materials?.some(({ alphaMode = "OPAQUE" }) => alphaMode !== "OPAQUE")) {
    file.leaveOut("transparency");
  }
  const hasFinish = ({ emissiveFactor, pbrMetallicRoughness: pbr }: GLTF.IMaterial): boolean =>
    Boolean(emissiveFactor?.some(Boolean) || pbr?.metallicFactor) || pbr?.roughnessFactor !== undefined;
  if (json.materials?.some(hasFinish)) file.leaveOut("the properties of materials other than their colour");
}

/** Only the parts of the JSON that become polygons, with every index checked. Warns of the rest. */
export function geometryOf(file: ReadContext, json: GLTF.IGLTF): GLTF.IGLTF {
  warnOfLosses(file, json);
  const used = new Set<GLTF.IAccessor>(), others = new Set<string>();
  const meshes = json.meshes?.map(({ name, primitives }, index) => ({
    name,
    primitives: primitives.map(({ attributes, indices, material, mode, targets }) => {
      const user = `mesh ${index}`;
      const kept = Object.entries(attributes).filter(([semantic]) => KEPT_ATTRIBUTES.includes(semantic));
      for (const semantic of Object.keys(attributes)) {
        if (!KEPT_ATTRIBUTES.includes(semantic)) others.add(semantic);
      }
      for (const [, accessor] of kept) used.add(named(file, json.accessors, accessor, user, "accessor"));
      if (indices !== undefined) used.add(named(file, json.accessors, indices, user, "accessor"));
      if (material !== undefined) named(file, json.materials, material, user, "material");
      if (targets?.length) file.leaveOut("morph targets");
      return { attributes: Object.fromEntries(kept), indices, material, mode };
    }),
  }));
  if (others.delete("NORMAL")) file.leaveOutNormals();
  if (others.size > 0) file.leaveOut(`the vertex attributes ${listed(others)}`);

  const children = new Set<number>();
  const nodes = json.nodes?.map(
    ({ name, mesh, children: below, matrix, translation, rotation, scale }, index) => {
      if (mesh !== undefined) named(file, json.meshes, mesh, `node ${index}`, "mesh");
      for (const child of below ?? []) {
        named(file, json.nodes, child, `node ${index}`, "node");
        if (children.has(child)) {
          file.fail(`node ${child} is a child twice over, so the nodes are not a tree.`);
        }
        children.add(child);
      }
      return { name, mesh, children: below, matrix, translation, rotation, scale };
    },
  );
  const scene = json.scenes?.length
    ? named(file, json.scenes, json.scene ?? 0, "the file", "scene")
    : undefined;
  const roots = scene
    ? [...new Set(scene.nodes)]
    : [...nodes?.keys() ?? []].filter((node) => !children.has(node));
  for (const root of roots) {
    named(file, json.nodes, root, "the scene", "node");
    if (children.has(root)) {
      file.fail(`node ${root} is both a root and a child, so the nodes are not a tree.`);
    }
  }
  const unused: GLTF.IAccessor = { type: "SCALAR", componentType: 5126, count: 0 };
  return {
    asset: { version: "2.0" },
    buffers: json.buffers,
    bufferViews: json.bufferViews,
    accessors: json.accessors?.map((accessor) => used.has(accessor) ? accessor : unused),
    materials: json.materials?.map(({ name, pbrMetallicRoughness }) => ({
      name,
      pbrMetallicRoughness: { baseColorFactor: pbrMetallicRoughness?.baseColorFactor },
    })),
    meshes,
    nodes,
    scenes: [{ nodes: roots }],
  };
}

/** Refuses buffer views and accessors that reach past their data, or that would unpack to far more than it. */
export function checkRanges(file: ReadContext, { json, resources }: JSONDocument): void {
  const checkFits = (what: string, numbers: number[], end: number, size: number): void => {
    if (!numbers.every((number) => Number.isSafeInteger(number) && number >= 0)) {
      file.fail(`${what} has a count, length or offset that is not a whole number from 0 up.`);
    }
    if (end <= size) return;
    file.fail(
      `${what} needs ${counted(end, "byte")}, but its data has ${
        counted(size, "byte")
      }. The file seems to be truncated or damaged.`,
    );
  };
  json.bufferViews?.forEach(({ buffer, byteOffset = 0, byteLength, byteStride = 0 }, index) => {
    const what = `buffer view ${index}`, { uri } = named(file, json.buffers, buffer, what, "buffer");
    checkFits(what, [byteOffset, byteLength, byteStride], byteOffset + byteLength, resources[uri!].length);
  });
  let budget = 2 ** 22 + 16 * Object.values(resources).reduce((sum, bytes) => sum + bytes.length, 0);
  json.accessors?.forEach((accessor, index) => {
    const what = `accessor ${index}`;
    const check = ({ bufferView, byteOffset = 0, count, type, componentType }: GLTF.IAccessor): void => {
      const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
      const view = bufferView === undefined
        ? undefined
        : named(file, json.bufferViews, bufferView, what, "buffer view");
      const end = byteOffset + (count - 1) * (view?.byteStride ?? size) + size;
      checkFits(what, [byteOffset, count], end, view?.byteLength ?? Infinity);
      budget -= count * size;
      if (budget < 0) file.fail(`${what} claims ${counted(count, "element")}, far more than the file holds.`);
    };
    check(accessor);
    if (!accessor.sparse) return;
    const { count, indices, values } = accessor.sparse;
    // The library would otherwise take these offsets from the accessor itself.
    indices.byteOffset ??= 0;
    values.byteOffset ??= 0;
    check({ ...accessor, ...indices, count, type: "SCALAR" });
    check({ ...accessor, ...values, count });
  });
}
