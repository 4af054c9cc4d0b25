import type { Color, Polygons } from "../../mesh/polygons.ts";
import { gather } from "../../repair/face_list.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import { counted } from "../../repair/report.ts";
import { type PlyElement, type PlyHeader, readPlyHeader } from "./header.ts";
import { type PlyValues, plyValuesOf } from "./values.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { listed, MAX_CORNERS, quoted, type ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";
import { forEachStripTriangle } from "../strips.ts";

const NORMAL = /^(n|normal_?)[xyz]$/;

/** Reads the rows of one element, keeping only the properties that were asked for. */
class Rows {
  readonly scalars: Float64Array;
  readonly lists: number[][];
  readonly #element: PlyElement;
  readonly #values: PlyValues;
  readonly #file: ReadContext;
  /** For each property that is wanted, what errors call it. */
  readonly #wanted: (string | undefined)[];
  /** The properties without which there is no model: positions and vertex indices. */
  readonly #essential = new Set<number>();
  /** The number for full intensity in the type of the colours. */
  colorScale = 1;

  constructor(element: PlyElement, values: PlyValues, file: ReadContext) {
    this.#element = element;
    this.#values = values;
    this.#file = file;
    this.scalars = new Float64Array(element.properties.length);
    this.lists = element.properties.map(() => []);
    this.#wanted = element.properties.map(() => undefined);
  }

  /** The index of the property with one of these names, which is then kept, or -1. */
  want(names: RegExp, isList: boolean = false): number {
    const { properties } = this.#element;
    const index = properties.findIndex(({ name, lengthType }) =>
      names.test(name) && Boolean(lengthType) === isList
    );
    if (index >= 0) this.#wanted[index] = `the property ${quoted(properties[index].name)}`;
    return index;
  }

  /** As `want`, for a property whose damage refuses the file. */
  need(names: RegExp, isList: boolean = false): number {
    const index = this.want(names, isList);
    this.#essential.add(index);
    return index;
  }

  /** A function that gives the colour of the current row. */
  wantColor(): () => Color | undefined {
    const channels = [/^(diffuse_)?r(ed)?$/, /^(diffuse_)?g(reen)?$/, /^(diffuse_)?b(lue)?$/].map((name) =>
      this.want(name)
    );
    if (channels.includes(-1)) return () => undefined;
    const { scalars } = this, [red, green, blue] = channels;
    const alpha = this.want(/^(diffuse_)?a(lpha)?$/), present = this.want(/^has_color$/);
    const full = this.colorScale = this.#element.properties[red].type.full ?? 1;
    return () => {
      if (alpha >= 0 && scalars[alpha] < full && scalars[alpha] !== 255) this.#file.leaveOut("transparency");
      if (present >= 0 && scalars[present] === 0) return undefined;
      return [scalars[red], scalars[green], scalars[blue]];
    };
  }

  #value(index: number, what: string): number {
    const { type } = this.#element.properties[index];
    if (!this.#essential.has(index)) return this.#values.read(type);
    const value = this.#values.read(type, what);
    if (!Number.isFinite(value)) {
      this.#file.fail(`${what} is ${value}, which is not a finite number.`, this.#values.where());
    }
    return value;
  }

  forEach(visit: () => void): void {
    const { properties, count } = this.#element, values = this.#values;
    for (let row = 0; row < count && properties.length > 0; row++) {
      if (!values.startRow(this.#element, row)) return;
      for (let index = 0; index < properties.length; index++) {
        const { type, lengthType } = properties[index], what = this.#wanted[index];
        if (lengthType === undefined) {
          if (what === undefined) values.skip(type);
          else this.scalars[index] = this.#value(index, what);
          continue;
        }
        const isEssential = this.#essential.has(index);
        const length = isEssential || values.hasValue() ? values.read(lengthType, "the length of a list") : 0;
        if (!Number.isInteger(length) || length < 0 || length > 2 * MAX_CORNERS) {
          this.#file.fail(`a list claims to have ${length} items.`, values.where());
        }
        const list: number[] = this.lists[index] = [];
        for (let item = 0; item < length && (isEssential || values.hasValue()); item++) {
          if (what === undefined) values.skip(type);
          else list.push(this.#value(index, what));
        }
      }
      values.endRow();
      visit();
    }
  }

  /** Names the properties that nothing asked for. */
  warnOfTheRest(): void {
    const { name, count, properties } = this.#element;
    const rest = properties.filter((_, index) => this.#wanted[index] === undefined).map((property) =>
      property.name
    );
    const others = rest.filter((property) => !NORMAL.test(property));
    if (count > 0 && others.length < rest.length) this.#file.leaveOutNormals();
    if (count > 0 && others.length > 0) this.#file.leaveOut(`the ${name} properties ${listed(others)}`);
  }
}

/** Our writer lists group names as `comment group 0 name`, percent-encoded. */
function groupNamesOf({ comments }: PlyHeader): Map<number, string> {
  const names = new Map<number, string>();
  for (const comment of comments) {
    const [, index, name] = /^group (\d+) (\S+)$/.exec(comment) ?? [];
    try {
      if (name !== undefined) names.set(Number(index), decodeURIComponent(name));
    } catch {
      names.set(Number(index), name);
    }
  }
  return names;
}

class PlyReader {
  readonly #file: ReadContext;
  readonly #header: PlyHeader;
  readonly #values: PlyValues;
  readonly #builder: PolygonBuilder;
  readonly #vertexCount: number;
  readonly #vertexUvs = new GrowableArray(new Float64Array(256));
  readonly #colorScales: { vertex?: number; face?: number } = {};
  #short = 0;

  constructor(file: ReadContext) {
    const text = new TextScanner(file);
    this.#file = file;
    this.#header = readPlyHeader(text);
    this.#values = plyValuesOf(text, this.#header);
    this.#builder = new PolygonBuilder(file, () => this.#values.where());
    const [vertices, again] = this.#header.elements.filter(({ name }) => name === "vertex");
    if (again) file.fail('the header has a second "vertex" element.', { line: again.line });
    this.#vertexCount = vertices?.count ?? 0;
    for (const { name, count, line } of this.#header.elements) {
      file.checkSize({ vertices: name === "vertex" ? count : 0, faces: name === "face" ? count : 0 }, {
        line,
      });
    }
  }

  read(): Polygons {
    const file = this.#file;
    for (const element of this.#header.elements) {
      if (element.count === 0) continue;
      const rows = new Rows(element, this.#values, file);
      if (element.name === "vertex") this.#readVertices(rows, element);
      else if (element.name === "face" || element.name === "tristrips") this.#readFaces(rows, element);
      else {
        rows.forEach(() => {});
        file.leaveOut(
          element.name === "edge" ? counted(element.count, "line") : `the element ${quoted(element.name)}`,
        );
        continue;
      }
      this.#colorScales[element.name === "vertex" ? "vertex" : "face"] = rows.colorScale;
      rows.warnOfTheRest();
    }
    this.#values.end();
    if (this.#short > 0) file.leaveOut(counted(this.#short, "line or point", "lines or points"));
    const textures = this.#header.comments.flatMap((comment) =>
      /^texturefile\s+(.+)/i.exec(comment)?.[1] ?? []
    );
    if (textures.length > 0) file.leaveOut(`the textures ${listed(textures)}`);

    const polygons = this.#builder.finish(this.#colorScales);
    if (polygons.uvs === undefined && this.#vertexUvs.length > 0) {
      polygons.uvs = gather(this.#vertexUvs.toArray(), 2, polygons.corners);
    }
    return polygons;
  }

  #readVertices(rows: Rows, { line, properties }: PlyElement): void {
    const [x, y, z] = ["x", "y", "z"].map((axis) => {
      const index = rows.need(new RegExp(`^(p|pos)?${axis}$`));
      return index >= 0 ? index : this.#file.fail(`the vertices have no property "${axis}".`, { line });
    });
    const u = rows.want(/^(texture_)?[su]$/), v = rows.want(/^(texture_)?[tv]$/), colorOf = rows.wantColor();
    const { scalars } = rows;
    // Our own writer never copies a vertex, so a cut in such a file is meant.
    this.#file.hasSeams = (u >= 0 && v >= 0 || properties.some(({ name }) => NORMAL.test(name))) &&
      !this.#header.comments.includes("Meshloom");
    rows.forEach(() => {
      this.#builder.addVertex(scalars[x], scalars[y], scalars[z]);
      const color = colorOf();
      if (color) this.#builder.colorVertex(color);
      if (u < 0 || v < 0) return;
      const isWhole = Number.isFinite(scalars[u]) && Number.isFinite(scalars[v]);
      if (!isWhole) this.#file.leaveOutDamaged("UVs", this.#values.where());
      this.#vertexUvs.push(isWhole ? scalars[u] : NaN);
      this.#vertexUvs.push(isWhole ? scalars[v] : NaN);
    });
  }

  #readFaces(rows: Rows, { name, line }: PlyElement): void {
    const indices = rows.need(/^vertex_ind(ex|ices|exes)$/, true);
    if (indices < 0) this.#file.fail('the faces have no list property "vertex_indices".', { line });
    const uvList = rows.want(/^texcoords?$/, true),
      hasUvs = rows.want(/^has_uv$/),
      colorOf = rows.wantColor();
    const groupNames = groupNamesOf(this.#header), group = groupNames.size > 0 ? rows.want(/^group$/) : -1;
    const addFace = (vertices: number[], uvs?: number[]): void => {
      for (let i = 0; i < vertices.length; i++) {
        this.#builder.addCorner(this.#checked(vertices[i]));
        if (uvs) this.#builder.mapCorner(uvs[2 * i], uvs[2 * i + 1]);
      }
      this.#builder.endFace(group < 0 ? undefined : groupNames.get(rows.scalars[group]), colorOf());
    };
    rows.forEach(() => {
      const vertices = rows.lists[indices];
      const uvs = uvList < 0 || hasUvs >= 0 && rows.scalars[hasUvs] === 0 ? undefined : rows.lists[uvList];
      if (name === "tristrips") forEachStripTriangle(vertices, addFace);
      else if (vertices.length < 3) this.#short++;
      else if (uvs === undefined || uvs.length === 0) addFace(vertices);
      else if (uvs.length === 2 * vertices.length) addFace(vertices, uvs);
      else {
        this.#file.leaveOutDamaged("UVs", this.#values.where());
        addFace(vertices);
      }
    });
  }

  #checked(vertex: number): number {
    if (Number.isInteger(vertex) && vertex >= 0 && vertex < this.#vertexCount) return vertex;
    const cause = `the face uses vertex ${vertex}, but the file has ${this.#vertexCount}, counted from 0.`;
    this.#file.fail(cause, this.#values.where());
  }
}

export function readPly(file: ReadContext): Polygons {
  return new PlyReader(file).read();
}
