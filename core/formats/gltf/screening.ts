/** Tells what of a glTF file's JSON is read, and warns of the rest. */
import type { GLTF } from "@gltf-transform/core";
import { counted } from "../../repair/report.ts";
import { listed, quoted, type ReadContext } from "../reading.ts";
import { COVERED_COLOR, IMAGE_EXTENSIONS } from "./io.ts";

const READ_ATTRIBUTES = new RegExp(
  `^(POSITION|NORMAL|TEXCOORD_[0-7]|COLOR_0|${COVERED_COLOR}|(JOINTS|WEIGHTS)_\\d)$`,
);
const READ_EXTENSIONS =
  /^(KHR_mesh_quantization|KHR_draco_mesh_compression|(KHR|EXT)_meshopt_compression|EXT_mesh_gpu_instancing)$/;
/** Extensions that a file may require, and that leave its geometry readable. */
const IGNORABLE_EXTENSIONS = /^(KHR_lights_punctual|(KHR|EXT)_(materials|texture)_\w+)$/;

/** Extensions of a material that point into lists of the file, and so mean nothing without it. */
const BOUND_EXTENSIONS = /^(KHR_xmp\w*|KHR_techniques_webgl|MSFT_lod|MSFT_packing_\w+|NV_materials_mdl)$/;

/** The names of a material's extensions that are kept. */
export function keptExtensionsOf(material: GLTF.IMaterial | undefined): string[] {
  return Object.keys(material?.extensions ?? {}).filter((name) => !BOUND_EXTENSIONS.test(name));
}

/** Looks up an index in one of the JSON's lists, and refuses the file if nothing is there. */
export function named<T>(
  file: ReadContext,
  items: T[] | undefined,
  index: number,
  user: string,
  what: string,
): T {
  return (Number.isInteger(index) ? items?.[index] : undefined) ??
    file.fail(
      `${user} uses ${what} ${quoted(String(index)).slice(1, -1)}, but the file has ${items?.length ?? 0}.`,
    );
}

export function warnOfLosses(file: ReadContext, json: GLTF.IGLTF): void {
  const blocking = (json.extensionsRequired ?? []).filter((name) =>
    !READ_EXTENSIONS.test(name) && !IGNORABLE_EXTENSIONS.test(name)
  );
  if (blocking.length > 0) {
    const cause = `the file needs ${listed(blocking)}, which is not supported. Export it without extensions.`;
    file.fail(cause, { code: "unsupported" });
  }
  const kept = new Set([
    "KHR_texture_transform",
    ...Object.values(IMAGE_EXTENSIONS),
    ...Array.isArray(json.materials) ? json.materials.flatMap(keptExtensionsOf) : [],
  ]);
  const extensions = (json.extensionsUsed ?? []).filter((name) =>
    !READ_EXTENSIONS.test(name) && !kept.has(name)
  );
  if (extensions.length > 0) file.leaveOut(`what the extensions ${listed(extensions)} add`);
  const losses = { animation: json.animations, camera: json.cameras };
  for (const [what, items] of Object.entries(losses)) {
    if (items?.length) file.leaveOut(counted(items.length, what));
  }
  if (json.skins?.length) file.leaveOut(`${counted(json.skins.length, "skin")}, apart from the default pose`);
  if (json.scenes && json.scenes.length > 1) {
    file.leaveOut(`${counted(json.scenes.length - 1, "scene")} besides the default one`);
  }
}

/** Takes the vertex attributes that are not read out of the JSON, so that they are not even decoded. */
export function dropUnreadAttributes(file: ReadContext, json: GLTF.IGLTF): void {
  const unread = new Set<string>();
  for (const { attributes, targets } of json.meshes?.flatMap(({ primitives }) => primitives) ?? []) {
    if (targets?.length) file.leaveOut("morph targets, apart from the default pose");
    for (const semantic of Object.keys(attributes).filter((each) => !READ_ATTRIBUTES.test(each))) {
      unread.add(semantic);
      delete attributes[semantic];
    }
  }
  if (unread.size > 0) file.leaveOut(`the vertex attributes ${listed(unread)}`);
}
