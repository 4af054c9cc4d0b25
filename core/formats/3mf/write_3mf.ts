/**
 * Each object of a 3MF file must be a whole solid. So one of our objects, or else a group, becomes an object if it is
 * made of whole shells. The other faces share one object without a name. Groups within an object are triangle sets.
 */
import { strToU8, zipSync } from "fflate";
import type { Asset, SceneObject } from "../../assets/model.ts";
import { groupBy } from "../../mesh/group_by.ts";
import type { Color } from "../../mesh/polygons.ts";
import { EdgeTable } from "../../repair/edge_table.ts";
import { shellsOf } from "../../repair/shells.ts";
import { AssetView } from "../asset_writing.ts";
import { colorAt, fitsByte, groupOf, LineWriter, type WriteContext } from "../writing.ts";
import { MODEL_RELATIONSHIP, NAMESPACES, NO_COLOR, RELATIONSHIPS_PATH, USUAL_MODEL_PATH } from "./names.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const CONTENT_TYPES = `${DECLARATION}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>`;
const RELATIONSHIPS = `${DECLARATION}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/${USUAL_MODEL_PATH}" Type="${MODEL_RELATIONSHIP}"/>
</Relationships>`;
/** The resource ids of face colours, of vertex colours, and of the first object. */
const MATERIALS_ID = 1;
const COLORS_ID = 2;
const FIRST_OBJECT_ID = 3;

/** One of our objects, or the name of a group. */
type Owner = SceneObject | string | undefined;

/** The faces of each object to write. */
function objectsOf(triangles: Asset, file: WriteContext): Map<Owner, number[]> {
  const view = new AssetView(triangles, file);
  const ownerOf = (face: number): Owner => view.objectOf(face) ?? groupOf(triangles, face);
  const { shells, shellOf } = shellsOf(new EdgeTable(triangles));
  if (shells.some(({ isClosed }) => !isClosed)) {
    file.warn("The mesh is not closed, as 3MF requires. A slicer will repair it or refuse it.");
  }
  const owners = shells.map(({ firstFace }) => ownerOf(firstFace));
  shellOf.forEach((shell, face) => {
    if (ownerOf(face) !== owners[shell]) owners[shell] = undefined;
  });
  // A cavity must be in the object of its solid. That could be any, unless its object has a solid to hold it.
  const volumes = new Map<Owner, number>();
  shells.forEach(({ volume }, shell) =>
    volumes.set(owners[shell], (volumes.get(owners[shell]) ?? 0) + volume)
  );
  const isHeld = (owner: Owner): boolean => typeof owner === "object" && volumes.get(owner)! > 0;
  if (
    volumes.size > 1 &&
    shells.some(({ isClosed, volume }, shell) => isClosed && volume < 0 && !isHeld(owners[shell]))
  ) {
    owners.fill(undefined);
  }
  const faces = new Uint32Array(shellOf.length).map((_, face) => face);
  if (faces.some((face) => view.objectOf(face) && owners[shellOf[face]] === undefined)) {
    file.warn(
      "Not written to 3MF: the objects that are not whole solids. Their faces are in one without a name.",
    );
  }
  view.warnOfFlatObjects("3MF", new Set(groupBy(faces, view.objectOf).keys()));
  return groupBy(faces, (face) => owners[shellOf[face]]);
}

class ModelWriter {
  readonly #triangles: Asset;
  readonly #file: WriteContext;
  readonly #out = new LineWriter();
  /** The index of each base material and of each vertex colour, by its hexadecimal form. */
  readonly #materials = new Map<string, number>();
  readonly #colors = new Map<string, number>();
  #done = 0;

  constructor(triangles: Asset, file: WriteContext) {
    this.#triangles = triangles;
    this.#file = file;
  }

  write(): Uint8Array {
    const out = this.#out;
    const objects = [...objectsOf(this.#triangles, this.#file)];
    out.line(DECLARATION);
    out.line(
      `<model unit="millimeter" xmlns="${NAMESPACES.core}" xmlns:m="${NAMESPACES.m}" xmlns:t="${NAMESPACES.t}">`,
    );
    out.line('<metadata name="Application">Meshloom</metadata>\n<resources>');
    this.#writeColors();
    objects.forEach(([owner, faces], i) =>
      this.#writeObject(
        FIRST_OBJECT_ID + i,
        typeof owner === "object" ? owner.name || undefined : owner,
        faces,
      )
    );
    out.line("</resources>\n<build>");
    objects.forEach((_, i) => out.line(`<item objectid="${FIRST_OBJECT_ID + i}"/>`));
    out.line("</build>\n</model>");
    return out.finish();
  }

  #escaped(name: string): string {
    const safe = name.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "_");
    if (safe !== name) this.#file.warn("Group names were changed where 3MF cannot hold their characters.");
    return safe.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  }

  #indexIn(table: Map<string, number>, color: Color): number {
    if (!color.every(fitsByte)) this.#file.warn("Colours were rounded to 8 bits a channel.");
    const rgb = color.reduce((packed, channel) => packed << 8 | Math.round(255 * channel) & 255, 0);
    const hex = `#${rgb.toString(16).padStart(6, "0").toUpperCase()}`;
    if (!table.has(hex)) table.set(hex, table.size);
    return table.get(hex)!;
  }

  /** The attributes that colour a triangle. Its colours are entered in the tables. */
  #propertiesOf(face: number): string {
    const { faceColors, vertexColors, corners } = this.#triangles;
    const color = colorAt(faceColors, face);
    const atCorners = vertexColors ? [0, 1, 2].map((i) => colorAt(vertexColors, corners[3 * face + i])) : [];
    if (color) {
      if (atCorners.some(Boolean)) this.#file.warn("Not written: the vertex colours under painted faces.");
      // Material 0 is the one for no colour.
      return ` pid="${MATERIALS_ID}" p1="${1 + this.#indexIn(this.#materials, color)}"`;
    }
    if (!atCorners.some(Boolean)) return "";
    if (!atCorners.every(Boolean)) this.#file.warn("Vertices with no colour were written as white.");
    const indices = atCorners.map((each, i) =>
      ` p${i + 1}="${this.#indexIn(this.#colors, each ?? [1, 1, 1])}"`
    );
    return ` pid="${COLORS_ID}"${indices.join("")}`;
  }

  #writeColors(): void {
    const out = this.#out;
    for (let face = 0; face < this.#triangles.corners.length / 3; face++) this.#propertiesOf(face);
    if (this.#materials.size + this.#colors.size === 0) return;
    out.line(`<basematerials id="${MATERIALS_ID}">\n<base name="${NO_COLOR}" displaycolor="#CCCCCC"/>`);
    for (const hex of this.#materials.keys()) out.line(`<base name="${hex}" displaycolor="${hex}"/>`);
    out.line("</basematerials>");
    if (this.#colors.size === 0) return;
    out.line(`<m:colorgroup id="${COLORS_ID}">`);
    for (const hex of this.#colors.keys()) out.line(`<m:color color="${hex}"/>`);
    out.line("</m:colorgroup>");
  }

  #writeObject(id: number, name: string | undefined, faces: number[]): void {
    const out = this.#out;
    const { positions, corners } = this.#triangles;
    const named = name === undefined ? "" : ` name="${this.#escaped(name)}"`;
    const hasColors = faces.some((face) => this.#propertiesOf(face));
    const colored = hasColors ? ` pid="${MATERIALS_ID}" pindex="0"` : "";
    out.line(`<object id="${id}" type="model"${named}${colored}>\n<mesh>\n<vertices>`);
    const numbers = new Map<number, number>();
    for (const face of faces) for (let i = 0; i < 3; i++) numbers.set(corners[3 * face + i], 0);
    Uint32Array.from(numbers.keys()).sort().forEach((vertex, number) => {
      const at = 3 * vertex;
      numbers.set(vertex, number);
      out.line(`<vertex x="${positions[at]}" y="${positions[at + 1]}" z="${positions[at + 2]}"/>`);
    });
    out.line("</vertices>\n<triangles>");
    for (const face of faces) {
      const [a, b, c] = [0, 1, 2].map((i) => numbers.get(corners[3 * face + i]));
      out.line(`<triangle v1="${a}" v2="${b}" v3="${c}"${this.#propertiesOf(face)}/>`);
      this.#file.progress(this.#done++, corners.length / 3);
    }
    out.line("</triangles>");
    this.#writeSets(faces, name);
    out.line("</mesh>\n</object>");
  }

  #writeSets(faces: number[], objectName: string | undefined): void {
    const out = this.#out;
    const sets = groupBy([...faces.keys()], (triangle) => groupOf(this.#triangles, faces[triangle]));
    sets.delete(undefined);
    sets.delete(objectName);
    if (sets.size === 0) return;
    out.line("<t:trianglesets>");
    [...sets].forEach(([name, members], number) => {
      out.line(`<t:triangleset name="${this.#escaped(name!)}" identifier="t:group${number}">`);
      for (let first = 0, last = 0; first < members.length; first = ++last) {
        while (members[last + 1] === members[last] + 1) last++;
        out.line(`<t:refrange startindex="${members[first]}" endindex="${members[last]}"/>`);
      }
      out.line("</t:triangleset>");
    });
    out.line("</t:trianglesets>");
  }
}

export function write3mf(polygons: Asset, file: WriteContext): Uint8Array {
  file.leaveOut(polygons, ["uvs"], "3MF without a texture");
  return zipSync({
    "[Content_Types].xml": strToU8(CONTENT_TYPES),
    [RELATIONSHIPS_PATH]: strToU8(RELATIONSHIPS),
    [USUAL_MODEL_PATH]: new ModelWriter({ ...file.asTriangles(polygons), assets: polygons.assets }, file)
      .write(),
    // With a fixed date, the same mesh gives the same bytes.
  }, { mtime: new Date(2000, 0, 1) });
}
