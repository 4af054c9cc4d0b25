import type { Color, Polygons } from "../mesh/polygons.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import { MAX_GROUP_NAME } from "../replay/v1/limits.ts";
import { type DeclaredScale, normalizedColors } from "./color_scale.ts";
import { type ErrorDetails, MAX_CORNERS, MAX_FACES, type ReadContext } from "./reading.ts";

/**
 * Collects a file's vertices and faces, within the size limit. An attribute costs nothing until it is set, and a
 * value of one that is not finite is left out with a warning.
 */
export class PolygonBuilder {
  readonly #file: ReadContext;
  readonly #where: () => ErrorDetails;
  readonly #positions = new GrowableArray(new Float64Array(256));
  readonly #corners = new GrowableArray(new Uint32Array(256));
  readonly #loopStarts = new GrowableArray(new Uint32Array(256));
  readonly #uvs = new GrowableArray(new Float64Array(256));
  readonly #vertexColors = new GrowableArray(new Float64Array(256));
  readonly #faceColors = new GrowableArray(new Float64Array(256));
  readonly #groupOfFace = new GrowableArray(new Int32Array(256));
  readonly #groups = new Map<string, number>();

  /** `where` tells the reader's place in the file, for errors. */
  constructor(file: ReadContext, where: () => ErrorDetails) {
    this.#file = file;
    this.#where = where;
    this.#loopStarts.push(0);
  }

  get vertexCount(): number {
    return this.#positions.length / 3;
  }

  get faceCount(): number {
    return this.#loopStarts.length - 1;
  }

  get cornerCount(): number {
    return this.#corners.length;
  }

  addVertex(x: number, y: number, z: number): void {
    if (this.#positions.length === 3 * MAX_CORNERS) {
      this.#file.checkSize({ vertices: MAX_CORNERS + 1 }, this.#where());
    }
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) {
      this.#file.fail(`a vertex is at (${x}, ${y}, ${z}), which is not a finite position.`, this.#where());
    }
    this.#positions.push(x);
    this.#positions.push(y);
    this.#positions.push(z);
  }

  /** Colours the vertex just added. */
  colorVertex(color: Color): void {
    if (!this.#isWhole(color)) return;
    this.#vertexColors.padTo(this.#positions.length - 3, NaN);
    for (const channel of color) this.#vertexColors.push(channel);
  }

  addCorner(vertex: number): void {
    if (this.#corners.length === MAX_CORNERS) {
      this.#file.checkSize({ corners: MAX_CORNERS + 1 }, this.#where());
    }
    this.#corners.push(vertex);
  }

  /** Gives the corner just added a UV. */
  mapCorner(u: number, v: number): void {
    if (!(Number.isFinite(u) && Number.isFinite(v))) return this.#file.leaveOutDamaged("UVs", this.#where());
    this.#uvs.padTo(2 * this.#corners.length - 2, NaN);
    this.#uvs.push(u);
    this.#uvs.push(v);
  }

  /** Makes a face of the corners added since the last one. An empty group name is none. */
  endFace(group?: string, color?: Color): void {
    const face = this.faceCount;
    if (face === MAX_FACES) this.#file.checkSize({ faces: MAX_FACES + 1 }, this.#where());
    this.#loopStarts.push(this.#corners.length);
    if (group) {
      if (group.length > MAX_GROUP_NAME) {
        this.#file.warn(`Group names were cut to ${MAX_GROUP_NAME} characters.`);
        group = group.slice(0, MAX_GROUP_NAME).replace(/[\ud800-\udbff]$/, "");
      }
      if (!this.#groups.has(group)) this.#groups.set(group, this.#groups.size);
      this.#groupOfFace.padTo(face, -1);
      this.#groupOfFace.push(this.#groups.get(group)!);
    }
    if (color && this.#isWhole(color)) {
      this.#faceColors.padTo(3 * face, NaN);
      for (const channel of color) this.#faceColors.push(channel);
    }
  }

  /** Colours run to 1, unless a scale is given for them, which their values may then overrule. */
  finish(colorScales: { vertex?: DeclaredScale; face?: DeclaredScale } = {}): Polygons {
    const faces = this.faceCount;
    const faceStarts = new Uint32Array(faces + 1);
    for (let face = 0; face <= faces; face++) faceStarts[face] = face;
    const polygons: Polygons = {
      positions: this.#positions.toArray(),
      corners: this.#corners.toArray(),
      loopStarts: this.#loopStarts.toArray(),
      faceStarts,
    };
    const padded = (list: GrowableArray<Float64Array>, length: number): Float64Array => {
      list.padTo(length, NaN);
      return list.toArray();
    };
    if (this.#uvs.length > 0) polygons.uvs = padded(this.#uvs, 2 * this.cornerCount);
    if (this.#vertexColors.length > 0) {
      const colors = padded(this.#vertexColors, this.#positions.length);
      polygons.vertexColors = normalizedColors(this.#file, colors, colorScales.vertex);
    }
    if (this.#faceColors.length > 0) {
      polygons.faceColors = normalizedColors(
        this.#file,
        padded(this.#faceColors, 3 * faces),
        colorScales.face,
      );
    }
    if (this.#groups.size > 0) {
      this.#groupOfFace.padTo(faces, -1);
      polygons.groups = { names: [...this.#groups.keys()], ofFace: this.#groupOfFace.toArray() };
    }
    return polygons;
  }

  #isWhole(color: Color): boolean {
    if (color.every(Number.isFinite)) return true;
    this.#file.leaveOutDamaged("colours", this.#where());
    return false;
  }
}
