import { type Asset, type AssetRecord, CHANNELS } from "../../assets/model.ts";
import type { PolygonChannel, Polygons } from "../../mesh/polygons.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import { counted } from "../../repair/report.ts";
import { assetOf, shortName } from "../asset_reading.ts";
import { ChannelBuilder, channelOfRuns } from "../channel_builder.ts";
import { Materials } from "./mtl.ts";
import { Shading } from "./shading.ts";
import { PolygonBuilder } from "../polygon_builder.ts";
import { listed, MAX_CORNERS, quoted, type ReadContext } from "../reading.ts";
import { TextScanner } from "../text_scanner.ts";

const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv|curv2|surf|parm|trim|hole|scrv|sp|end|con)$/;
const SPACED_THOUSANDS = /\s-?[1-9]\d{0,2} \d{3}[.,]\d/;
/** How many unknown keywords are reported, and how many libraries are loaded. A damaged file may have any number. */
const MAX_NAMES = 100;

/** The greatest index that faces use, which may refer to a later line, so it is checked at the end. */
interface MaxIndex {
  index: number;
  line: number;
}

class ObjReader {
  readonly #file: ReadContext;
  readonly #text: TextScanner;
  readonly #builder: PolygonBuilder;
  readonly #uvs = new GrowableArray(new Float64Array(256));
  readonly #uvOfCorner = new GrowableArray(new Int32Array(256));
  readonly #greatestVertex: MaxIndex = { index: 0, line: 0 };
  readonly #greatestUv: MaxIndex = { index: 0, line: 0 };
  readonly #libraries = new Set<string>();
  /** Each material with the first face that it applies to. */
  readonly #materialRuns: { name: string; start: number }[] = [];
  readonly #unknown = new Map<string, number>();
  /** Each `o` statement that has faces, with the first of them. */
  readonly #objectRuns: { name: string; start: number }[] = [];
  readonly #shading: Shading;
  readonly #alphas = new ChannelBuilder(CHANNELS.alpha, "vertex", 1);
  #object = "";
  #group = "";
  #lines = 0;
  #points = 0;

  constructor(file: ReadContext) {
    this.#file = file;
    this.#text = new TextScanner(file);
    this.#shading = new Shading(file, this.#text);
    this.#builder = new PolygonBuilder(file, () => ({ line: this.#text.line }));
  }

  async read(): Promise<Asset> {
    this.#readLines();
    this.#text.settleCommas();
    const { index, line } = this.#greatestVertex;
    if (index > this.#builder.vertexCount) {
      this.#text.fail(`the face uses vertex ${index}, but the file has ${this.#builder.vertexCount}.`, {
        line,
      });
    }
    const polygons = this.#builder.finish({ vertex: 1 });
    this.#addUvs(polygons);
    const { channels, ...record } = await this.#addMaterials(polygons);
    this.#warn();
    const { vertexCount, faceCount } = this.#builder;
    const runs = this.#objectRuns.filter(({ start }) => start < faceCount).map((run, i) => ({
      ...run,
      key: String(i),
    }));
    return assetOf(polygons, [
      ...channelOfRuns(CHANNELS.object, runs, faceCount),
      ...channels,
      ...this.#shading.finish(polygons),
      ...this.#alphas.finish(vertexCount),
    ], { objects: runs.map(({ key, name }) => ({ key, name: shortName(this.#file, name) })), ...record });
  }

  #readLines(): void {
    const text = this.#text;
    while (text.nextLine()) {
      if (text.takes("v")) this.#readVertex();
      else if (text.takes("f") || text.takes("fo")) this.#readFace();
      else if (text.takes("vt")) this.#readUv();
      else if (text.takes("vn")) this.#shading.readNormal();
      else this.#readOther(text.word().toLowerCase());
    }
  }

  #readVertex(): void {
    const text = this.#text;
    const start = text.at;
    this.#builder.addVertex(
      text.number("a coordinate"),
      text.number("a coordinate"),
      text.number("a coordinate"),
    );
    if (!text.hasWord()) return;
    const rest: number[] = [];
    while (text.hasWord() && rest.length < 5) {
      // Passing over a vertex would shift every later index.
      if (text.takes("v")) text.fail("a second vertex starts on the line.");
      rest.push(text.attribute());
    }
    if (rest.length === 3 || rest.length === 4) this.#builder.colorVertex([rest[0], rest[1], rest[2]]);
    else if (rest.length !== 1 || Number.isNaN(rest[0])) {
      if (SPACED_THOUSANDS.test(new TextDecoder().decode(text.bytes.subarray(start, text.at)))) {
        text.fail("a vertex has three coordinates, but spaces seem to separate thousands here. Remove them.");
      }
      this.#file.leaveOutDamaged("or extra values after a vertex's position", { line: text.line });
    }
    if (rest.length === 4 && rest[3] !== 1 && rest[3] >= 0 && rest[3] < 255) {
      this.#alphas.set(this.#builder.vertexCount - 1, [rest[3] > 1 ? rest[3] / 255 : rest[3]]);
    }
  }

  #readUv(): void {
    const text = this.#text;
    if (this.#uvs.length === 2 * MAX_CORNERS) {
      this.#file.checkSize({ corners: MAX_CORNERS + 1 }, { line: text.line });
    }
    const u = text.attribute();
    const v = text.hasWord() ? text.attribute() : 0;
    const isDamaged = Number.isNaN(u) || Number.isNaN(v);
    if (isDamaged) this.#file.leaveOutDamaged("UVs", { line: text.line });
    this.#uvs.push(isDamaged ? NaN : u);
    this.#uvs.push(isDamaged ? NaN : v);
  }

  /** Makes an index count from 0. A negative one counts back from the `count` read so far. */
  #resolveVertex(index: number, count: number): number {
    const greatest = this.#greatestVertex;
    if (index > greatest.index) {
      greatest.index = index;
      greatest.line = this.#text.line;
    }
    if (index > 0) return index - 1;
    if (index === 0) this.#text.fail(`the face uses vertex 0, but OBJ counts from 1.`);
    if (count + index < 0) {
      this.#text.fail(`the face uses vertex ${index}, but only ${count} come before it.`);
    }
    return count + index;
  }

  #readFace(): void {
    const text = this.#text, builder = this.#builder;
    let size = 0;
    for (; text.hasWord(); size++) {
      const vertex = text.integer("a vertex index");
      builder.addCorner(this.#resolveVertex(vertex, builder.vertexCount));
      if (!text.takesSlash()) continue;
      // Some exporters write 0 for a corner that has no UV.
      const uv = text.hasIndex() ? text.integer() : 0;
      if (uv !== 0) this.#mapCorner(uv > 0 ? uv - 1 : this.#uvs.length / 2 + uv);
      if (!(text.takesSlash() && text.hasIndex())) continue;
      this.#shading.readIndex(builder.cornerCount - 1);
      if (text.takesSlash() && text.hasIndex()) text.skipWord();
    }
    if (size < 3 && text.at >= text.bytes.length) {
      text.fail("the file ends within a face. It seems to be truncated.");
    }
    builder.endFace(this.#group || this.#object);
  }

  #mapCorner(index: number): void {
    const { line } = this.#text;
    if (!(index >= 0 && index < MAX_CORNERS)) return this.#file.leaveOutDamaged("UV indices", { line });
    if (index >= this.#greatestUv.index) {
      this.#greatestUv.index = index + 1;
      this.#greatestUv.line = line;
    }
    this.#uvOfCorner.padTo(this.#builder.cornerCount - 1, -1);
    this.#uvOfCorner.push(index);
  }

  #readOther(keyword: string): void {
    const text = this.#text;
    if (keyword === "o") {
      const start = this.#builder.faceCount;
      [this.#object, this.#group] = [text.name(), ""];
      if (this.#objectRuns.at(-1)?.start === start) this.#objectRuns.pop();
      this.#objectRuns.push({ name: this.#object, start });
    } else if (keyword === "g") this.#group = text.name();
    else if (keyword === "usemtl") {
      this.#materialRuns.push({ name: text.name(), start: this.#builder.faceCount });
    } else if (keyword === "mtllib" && this.#libraries.size < MAX_NAMES) this.#libraries.add(text.name());
    else if (keyword === "l") this.#lines++;
    else if (keyword === "p") { for (; text.hasWord(); text.skipWord()) this.#points++; }
    else if (keyword === "s") this.#shading.readGroup(this.#builder.faceCount);
    else if (FREE_FORM.test(keyword)) this.#file.leaveOut("free-form curves and surfaces");
    else if (/^vt[-+.,;\d]/.test(keyword)) {
      this.#file.leaveOutDamaged("UVs", { line: text.line });
      this.#uvs.padTo(this.#uvs.length + 2, NaN);
    } else if (/^(v|f)[-+.,;\d]/.test(keyword)) {
      // Passing over a damaged vertex would shift every later index.
      text.fail(`expected a space after the keyword in ${quoted(keyword)}.`);
    } else if (!this.#unknown.has(keyword) && this.#unknown.size < MAX_NAMES) {
      this.#unknown.set(keyword, text.line);
    }
  }

  #addUvs(polygons: Polygons): void {
    if (this.#uvOfCorner.length === 0) {
      if (this.#uvs.length > 0) this.#file.leaveOut("texture coordinates that no face uses");
      return;
    }
    if (this.#uvs.length === 0) {
      return this.#file.warn("Faces refer to texture coordinates, but the file has none.");
    }
    if (this.#greatestUv.index > this.#uvs.length / 2) {
      this.#file.leaveOutDamaged("UV indices", this.#greatestUv);
    }
    const table = this.#uvs.toArray();
    const uvs = polygons.uvs = new Float64Array(2 * polygons.corners.length).fill(NaN);
    this.#uvOfCorner.toArray().forEach((index, corner) => {
      if (index < 0 || 2 * index >= table.length) return;
      uvs[2 * corner] = table[2 * index];
      uvs[2 * corner + 1] = table[2 * index + 1];
    });
  }

  /** Gives faces the colours of their materials, and returns those. */
  async #addMaterials(polygons: Polygons): Promise<AssetRecord & { channels: PolygonChannel[] }> {
    const materials = new Materials(this.#file);
    for (const library of this.#libraries) await materials.load(library);
    const faces = this.#builder.faceCount;
    const runs = this.#materialRuns.map((run, i, all) => ({ ...run, end: all[i + 1]?.start ?? faces }))
      .filter(({ start, end }) => start < end);
    const names = [...new Set(runs.map(({ name }) => name))];
    const colorOf = new Map(materials.colorsOf(names).map((color, i) => [names[i], color]));
    for (const { name, start, end } of runs) {
      const color = colorOf.get(name);
      if (color === undefined) continue;
      polygons.faceColors ??= new Float64Array(3 * faces).fill(NaN);
      for (let face = start; face < end; face++) polygons.faceColors.set(color, 3 * face);
    }
    const record = await materials.read(names);
    const keyOf = new Map(record.materials.map(({ key }) => [names[Number(key)], key]));
    const keyRuns = runs.map(({ name, start }) => ({ key: keyOf.get(name), start }));
    return { ...record, channels: channelOfRuns(CHANNELS.material, keyRuns, faces) };
  }

  #warn(): void {
    const file = this.#file;
    if (this.#lines > 0) file.leaveOut(counted(this.#lines, "line"));
    if (this.#points > 0) file.leaveOut(counted(this.#points, "point"));
    if (this.#unknown.size === 0) return;
    const [[keyword, line]] = this.#unknown;
    if (this.#builder.vertexCount === 0) {
      this.#text.fail(`this is not an OBJ file: it has ${quoted(keyword)} and no vertex.`, { line });
    }
    file.leaveOut(`the unknown statements ${listed(this.#unknown.keys())}, first on line ${line}`);
  }
}

export function readObj(file: ReadContext): Promise<Asset> {
  return new ObjReader(file).read();
}
