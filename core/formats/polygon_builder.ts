import type { Color, Polygons } from "../mesh/polygons.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import { type ErrorDetails, MAX_CORNERS, MAX_FACES, type ReadContext } from "./reading.ts";

/** Collects a file's vertices and faces, within the size limit. An attribute costs nothing until it is set. */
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
      if (!this.#groups.has(group)) this.#groups.set(group, this.#groups.size);
      this.#groupOfFace.padTo(face, -1);
      this.#groupOfFace.push(this.#groups.get(group)!);
    }
    if (color) {
      this.#faceColors.padTo(3 * face, NaN);
      for (const channel of color) this.#faceColors.push(channel);
    }
  }

  /** With `guessColorScale`, colours run up to 255 if any is plainly above 1. */
  finish(guessColorScale: boolean = false): Polygons {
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
      polygons.vertexColors = this.#inRange(
        padded(this.#vertexColors, this.#positions.length),
        guessColorScale,
      );
    }
    if (this.#faceColors.length > 0) {
      polygons.faceColors = this.#inRange(padded(this.#faceColors, 3 * faces), guessColorScale);
    }
    if (this.#groups.size > 0) {
      this.#groupOfFace.padTo(faces, -1);
      polygons.groups = { names: [...this.#groups.keys()], ofFace: this.#groupOfFace.toArray() };
    }
    return polygons;
  }

  #inRange(colors: Float64Array, guessScale: boolean): Float64Array {
    if (guessScale && colors.some((channel) => channel >= 2)) colors = colors.map((channel) => channel / 255);
    if (!colors.some((channel) => channel < 0 || channel > 1)) return colors;
    this.#file.warn("Colours outside the range from 0 to 1 were clamped to it.");
    return colors.map((channel) => Math.min(1, Math.max(0, channel)));
  }
}
