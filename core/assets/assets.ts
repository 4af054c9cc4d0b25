import type { Resource } from "../document/resources.ts";
import type { EditResult } from "../document/yjs_binding.ts";
import type { ReadonlyVec3 } from "../geometry/vector.ts";
import type { Edge, FaceId, VertexId } from "../mesh/ids.ts";
import type { Color } from "../mesh/polygons.ts";
import { EditError } from "../operations/edit_error.ts";
import type { Edit } from "../operations/public.ts";
import { faceColorOf, repeatsMaterial } from "./color.ts";
import type { AssetHolder } from "./holders.ts";
import {
  type Asset,
  CHANNELS,
  type Material,
  MATERIAL_FIELDS,
  OBJECT_FIELDS,
  type SceneObject,
  type Space,
  SPACE_FIELDS,
  type TextureSlot,
} from "./model.ts";
import {
  checkedFields,
  freshKey,
  MATERIAL_PREFIX,
  OBJECT_PREFIX,
  readMaterials,
  readObjects,
  readSpace,
  SPACE_KEY,
} from "./records.ts";
import { type Texture, textureHash } from "./textures.ts";
import { type AssetExportOptions, toAsset, withImages } from "./transfer.ts";

/** Some fields to change. One that is `null` goes back to its default. */
export type FieldChanges<T> = { [Name in Exclude<keyof T, "key">]?: T[Name] | null };

type Editable = AssetHolder & { edit(edits: readonly Edit[]): EditResult };

/**
 * A document's objects, materials, shading and space. Each change is one edit, which can be undone and merges with
 * concurrent work, or throws {@linkcode EditError}. The events `change` and `resources` tell when to read again.
 *
 * ```ts
 * import { MeshDocument } from "@meshloom/meshloom";
 *
 * const doc = new MeshDocument();
 * const { faces } = doc.edit({ op: "addPrimitive", shape: "cube", size: 2 });
 * const crate = doc.assets.addObject({ name: "Crate" }, faces);
 * doc.assets.addMaterial({ name: "Steel", metallic: 1, roughness: 0.3 }, faces);
 * console.log(doc.assets.facesOfObject(crate).length); // 6
 * ```
 */
export class Assets {
  readonly #doc: Editable;

  /** @internal A document makes its own. */
  constructor(doc: unknown) {
    this.#doc = doc as Editable;
  }

  /** Every object. Their parents never form a cycle. */
  objects(): SceneObject[] {
    return readObjects(this.#doc.resources);
  }

  /** The key of a face's object, if it has one. */
  objectOf(face: FaceId): string | undefined {
    return this.#keyAt(face, CHANNELS.object, OBJECT_PREFIX);
  }

  /** An object's faces, and with `deep` those of its descendants too. */
  facesOfObject(key: string, { deep = false }: { deep?: boolean } = {}): FaceId[] {
    this.#need(OBJECT_PREFIX, key);
    return this.#facesIn(CHANNELS.object, deep ? this.#family(key) : new Set([key]));
  }

  /** Makes an object and returns its key. The `faces` leave their objects for it, which separates them. */
  addObject(fields: FieldChanges<SceneObject>, faces: readonly FaceId[] = []): string {
    const key = freshKey();
    this.#doc.edit([
      ...this.#objectEdits(key, { ...fields, name: fields.name ?? "" }),
      ...assign(CHANNELS.object, faces, key),
    ]);
    return key;
  }

  /** Renames an object, regroups it under another parent, or moves its origin. */
  updateObject(key: string, changes: FieldChanges<SceneObject>): EditResult {
    this.#need(OBJECT_PREFIX, key);
    return this.#doc.edit(this.#objectEdits(key, changes));
  }

  /** Puts faces into an object, or into none. */
  assignObject(faces: readonly FaceId[], key: string | null): EditResult {
    if (key !== null) this.#need(OBJECT_PREFIX, key);
    return this.#doc.edit(assign(CHANNELS.object, faces, key));
  }

  /** Gives an object the faces and children of others, and removes those. */
  joinObjects(into: string, others: readonly string[]): EditResult {
    this.#need(OBJECT_PREFIX, into);
    return this.#doc.edit(this.#dissolve(new Set(others.filter((key) => key !== into)), into));
  }

  /** Removes an object, and leaves its faces and children to its parent. */
  removeObject(key: string): EditResult {
    const parent = this.objects().find((object) => object.key === key)?.parent;
    return this.#doc.edit(this.#dissolve(new Set([key]), parent ?? null));
  }

  /** Locks or unlocks the faces of an object and of its descendants. */
  lockObject(key: string, locked: boolean = true): EditResult {
    return this.#doc.edit([{
      op: locked ? "lock" : "unlock",
      faces: this.facesOfObject(key, { deep: true }),
    }]);
  }

  /** Every material. */
  materials(): Material[] {
    return readMaterials(this.#doc.resources);
  }

  /** The key of a face's material, if it has one. */
  materialOf(face: FaceId): string | undefined {
    return this.#keyAt(face, CHANNELS.material, MATERIAL_PREFIX);
  }

  /** The faces that have a material. */
  facesOfMaterial(key: string): FaceId[] {
    this.#need(MATERIAL_PREFIX, key);
    return this.#facesIn(CHANNELS.material, new Set([key]));
  }

  /** Makes a material, gives it to the `faces`, and returns its key. */
  addMaterial(fields: FieldChanges<Material>, faces: readonly FaceId[] = []): string {
    const key = freshKey();
    const checked = checkedFields(MATERIAL_FIELDS, { ...fields, name: fields.name ?? "" }, "the material");
    this.#doc.edit([
      set(MATERIAL_PREFIX + key, checked),
      ...this.#recolor(faces),
      ...assign(CHANNELS.material, faces, key),
    ]);
    return key;
  }

  /** Changes some fields of a material. Concurrent changes of other fields stand. */
  updateMaterial(key: string, changes: FieldChanges<Material>): EditResult {
    this.#need(MATERIAL_PREFIX, key);
    const checked = checkedFields(MATERIAL_FIELDS, named(changes), "the material");
    const { baseColor } = changes;
    const recolored = baseColor === undefined ? [] : this.#recolor(this.facesOfMaterial(key), baseColor);
    return this.#doc.edit([set(MATERIAL_PREFIX + key, checked), ...recolored]);
  }

  /** Gives faces a material, or none. */
  assignMaterial(faces: readonly FaceId[], key: string | null): EditResult {
    if (key !== null) this.#need(MATERIAL_PREFIX, key);
    return this.#doc.edit([...this.#recolor(faces), ...assign(CHANNELS.material, faces, key)]);
  }

  /** Removes a material. Its faces then have none. */
  removeMaterial(key: string): EditResult {
    const faces = this.facesOfMaterial(key);
    const cleared = [...this.#recolor(faces), ...assign(CHANNELS.material, faces, null)];
    return this.#doc.edit([...cleared, { op: "removeResource", key: MATERIAL_PREFIX + key }]);
  }

  /** Puts an image into the document's texture store, and gives a slot for a material to hold it in. */
  async addTexture(texture: Texture): Promise<TextureSlot> {
    const image = textureHash(texture.bytes);
    await this.#doc.textures.put(image, texture);
    return { image, mimeType: texture.mimeType };
  }

  /** Shades faces flat, smooth, or smooth up to an angle in degrees. They lose their custom normals. */
  shade(faces: readonly FaceId[], how: "flat" | "smooth" | number): EditResult {
    const { mesh } = this.#doc;
    const value = how === "flat" ? 0 : how === "smooth" ? 180 : how;
    if (!(typeof value === "number" && value >= 0 && value <= 180)) {
      throw new EditError(
        "invalid-input",
        `Cannot shade the faces: give "flat", "smooth" or an angle from 0 to 180.`,
      );
    }
    const corners = faces.filter((face) => mesh.hasFace(face))
      .flatMap((face) => mesh.edgesOfFace(face).map(([vertex]) => [face, vertex] as const))
      .filter((corner) => mesh.attribute(CHANNELS.normal, { corner }));
    const custom = corners.length > 0 ? [CHANNELS.normal, CHANNELS.restPosition] : [];
    return this.#doc.edit([
      { op: "setAttributes", channel: CHANNELS.smoothAngle, faces, value },
      ...custom.map((channel): Edit => ({ op: "setAttributes", channel, corners, value: null })),
    ]);
  }

  /** Marks edges as sharp, or takes the mark away. Custom normals go before it: `shade` removes them. */
  markSharp(edges: readonly Edge[], sharp: boolean = true): EditResult {
    return this.#doc.edit([{ op: "setAttributes", channel: CHANNELS.sharp, edges, value: sharp ? 1 : null }]);
  }

  /** Gives corners custom normals, which count on a face whose corners all have one. An unknown vertex is a `RangeError`. */
  setNormals(
    corners: readonly (readonly [FaceId, VertexId])[],
    normals: readonly ReadonlyVec3[],
  ): EditResult {
    const positions = corners.map(([, vertex]) => this.#doc.mesh.position(vertex));
    return this.#doc.edit([
      {
        op: "setAttributes",
        channel: CHANNELS.normal,
        interpolation: "normalized",
        corners,
        values: normals,
      },
      { op: "setAttributes", channel: CHANNELS.restPosition, corners, values: positions },
    ]);
  }

  /** The document's unit and up axis. */
  space(): Space {
    return readSpace(this.#doc.resources);
  }

  /** Says what the coordinates mean. It moves nothing. */
  setSpace(changes: FieldChanges<Space>): EditResult {
    return this.#doc.edit([set(SPACE_KEY, checkedFields(SPACE_FIELDS, changes, "the space"))]);
  }

  /** The model as plain data, with the normals to draw, and without the bytes of its images. */
  toAsset(options?: AssetExportOptions): Asset {
    return toAsset(this.#doc, options);
  }

  /** The same with its images, for a file or for another document's `import`. An image that is missing gives a warning. */
  export(options?: AssetExportOptions): Promise<{ asset: Asset; warnings: string[] }> {
    return withImages(this.toAsset(options), this.#doc.textures);
  }

  /** Changes or removes the face colours that only repeat their material's, which would otherwise turn into paint. */
  #recolor(faces: readonly FaceId[], baseColor: Material["baseColor"] | null = null): Edit[] {
    const { mesh } = this.#doc;
    const materials = new Map(this.materials().map((material) => [material.key, material]));
    const repeating = faces.filter((face) => {
      const material = mesh.hasFace(face) && materials.get(this.materialOf(face)!);
      const color = material && mesh.attribute("color", { face });
      return color && repeatsMaterial(color as Color, material);
    });
    const value = baseColor && faceColorOf({ baseColor });
    return repeating.length > 0 ? [{ op: "setAttributes", channel: "color", faces: repeating, value }] : [];
  }

  #need(prefix: string, key: string): void {
    if (this.#doc.resources.get(prefix + key)) return;
    throw new EditError("missing", `There is no ${prefix.slice(0, -1)} ${JSON.stringify(key)}.`);
  }

  #keyAt(face: FaceId, channel: string, prefix: string): string | undefined {
    const key = this.#doc.mesh.attribute(channel, { face });
    return typeof key === "string" && this.#doc.resources.get(prefix + key) ? key : undefined;
  }

  #facesIn(channel: string, keys: ReadonlySet<unknown>): FaceId[] {
    const { mesh } = this.#doc;
    return mesh.faces().filter((face) => keys.has(mesh.attribute(channel, { face })));
  }

  /** An object and its descendants. */
  #family(key: string): Set<string> {
    const objects = this.objects();
    const family = new Set([key]);
    for (const member of family) {
      for (const { key, parent } of objects) if (parent === member) family.add(key);
    }
    return family;
  }

  #objectEdits(key: string, changes: FieldChanges<SceneObject>): Edit[] {
    const edit = set(OBJECT_PREFIX + key, checkedFields(OBJECT_FIELDS, named(changes), "the object"));
    if (changes.parent === undefined) return [edit];
    if (changes.parent !== null) this.#need(OBJECT_PREFIX, changes.parent);
    if (this.#family(key).has(changes.parent!)) {
      throw new EditError("invalid-input", "Cannot regroup the object: it would be inside itself.");
    }
    // An object that is a root only to break a cycle would otherwise jump back once that cycle is gone.
    const freed = this.objects().filter((object) =>
      object.key !== key && !object.parent && this.#doc.resources.get(OBJECT_PREFIX + object.key)?.parent
    );
    return [
      ...freed.map((object) => set(OBJECT_PREFIX + object.key, { name: object.name, parent: null })),
      edit,
    ];
  }

  /** The edits that remove objects, and leave their faces and children to an heir. */
  #dissolve(keys: ReadonlySet<string>, heir: string | null): Edit[] {
    for (const key of keys) this.#need(OBJECT_PREFIX, key);
    const parents = new Map(this.objects().map(({ key, parent }) => [key, parent]));
    const aboveHeir = new Set<string | undefined>();
    for (let at = heir ?? undefined; at !== undefined; at = parents.get(at)) aboveHeir.add(at);
    const regrouped = [...parents].filter(([key, parent]) => !keys.has(key) && keys.has(parent!)).map(
      ([key, parent]) => {
        // The heir and its ancestors cannot go under it, so they move up.
        while (keys.has(parent!)) parent = parents.get(parent!);
        return set(OBJECT_PREFIX + key, { parent: aboveHeir.has(key) ? parent ?? null : heir });
      },
    );
    return [
      ...assign(CHANNELS.object, this.#facesIn(CHANNELS.object, keys), heir),
      ...regrouped,
      ...[...keys].map((key): Edit => ({ op: "removeResource", key: OBJECT_PREFIX + key })),
    ];
  }
}

/** A resource without fields is gone, so a name is emptied rather than removed. */
function named(changes: { name?: string | null }): object {
  return changes.name === null ? { ...changes, name: "" } : changes;
}

function set(key: string, fields: Resource): Edit {
  return { op: "setResource", key, fields };
}

function assign(channel: string, faces: readonly FaceId[], value: string | null): Edit[] {
  return faces.length > 0 ? [{ op: "setAttributes", channel, faces, value }] : [];
}
