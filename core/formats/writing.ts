import type { Color, Polygons } from "../mesh/polygons.ts";
import { boundsOf } from "../repair/bounds.ts";
import { faceCountOf, FaceList, firstCorner, loopsOf, trianglesOf } from "../repair/face_list.ts";
import { counted } from "../repair/report.ts";
import { FormatError } from "./format_error.ts";
import type { WriteOptions } from "./options.ts";

type Attribute = "uvs" | "vertexColors" | "faceColors" | "groups";

const ATTRIBUTE_NAMES: Record<Attribute, string> = {
  uvs: "UVs",
  vertexColors: "vertex colours",
  faceColors: "face colours",
  groups: "group names",
};

/** Row `index` of a colour attribute, unless it has none there. */
export function colorAt(colors: Float64Array | undefined, index: number): Color | undefined {
  if (colors === undefined || Number.isNaN(colors[3 * index])) return undefined;
  return [colors[3 * index], colors[3 * index + 1], colors[3 * index + 2]];
}

/** Whether a channel is one of the 256 that a byte holds. */
export function fitsByte(channel: number): boolean {
  return Math.round(channel * 255) / 255 === channel;
}

export function groupOf({ groups }: Polygons, face: number): string | undefined {
  return groups?.names[groups.ofFace[face]];
}

/** Two numbers a vertex, if every corner has a UV and the corners at each vertex agree. */
export function uvsByVertex({ uvs, corners, positions }: Polygons): Float64Array | undefined {
  if (uvs === undefined) return undefined;
  const shared = new Float64Array(positions.length / 3 * 2);
  corners.forEach((vertex, corner) => {
    shared[2 * vertex] = uvs[2 * corner];
    shared[2 * vertex + 1] = uvs[2 * corner + 1];
  });
  const agree = corners.every((vertex, corner) =>
    shared[2 * vertex] === uvs[2 * corner] && shared[2 * vertex + 1] === uvs[2 * corner + 1]
  );
  return agree ? shared : undefined;
}

/** Triangulates the faces that have holes or more than `maxCorners` corners. Returns how many there were. */
export function triangulated(polygons: Polygons, maxCorners: number): [Polygons, number] {
  const { faceStarts } = polygons;
  const stays = (face: number): boolean =>
    faceStarts[face + 1] - faceStarts[face] === 1 &&
    firstCorner(polygons, face + 1) - firstCorner(polygons, face) <= maxCorners;
  let count = 0;
  for (let face = 0; face < faceCountOf(polygons); face++) if (!stays(face)) count++;
  if (count === 0) return [polygons, 0];
  const list = new FaceList(polygons);
  for (let face = 0; face < faceCountOf(polygons); face++) {
    if (stays(face)) list.copy(face);
    else for (const triangle of trianglesOf(polygons, loopsOf(polygons, face))) list.add(face, [triangle]);
  }
  return [list.finish(), count];
}

/** One file being written: the caller's options, and the way to say what the format cannot hold. */
export class WriteContext {
  readonly options: WriteOptions;
  readonly #label: string;
  readonly #warned = new Set<string>();

  constructor(label: string, options: WriteOptions) {
    this.#label = label;
    this.options = options;
  }

  warn(warning: string): void {
    if (!this.#warned.has(warning)) this.options.onWarning?.(warning);
    this.#warned.add(warning);
  }

  /** Call for every element written; only some calls reach the listener. */
  progress(done: number, total: number): void {
    if (done % 16_384 === 0) this.options.onProgress?.(done / total);
  }

  /** Warns of those of the attributes that the polygons have. */
  leaveOut(polygons: Polygons, attributes: Attribute[], label: string = this.#label): void {
    const lost = attributes.filter((attribute) => polygons[attribute]).map((name) => ATTRIBUTE_NAMES[name]);
    if (lost.length > 0) this.warn(`Not written, since ${label} cannot hold them: ${lost.join(", ")}.`);
  }

  /** The polygons with one loop a face, so that `loopStarts` can be indexed by face. */
  withoutHoles(polygons: Polygons): Polygons {
    const [result, count] = triangulated(polygons, Infinity);
    if (count > 0) {
      this.warn(`Triangulated ${counted(count, "face")} with holes, which ${this.#label} cannot hold.`);
    }
    return result;
  }

  /** The polygons as triangles, for a format that has neither larger faces nor vertices without a face. */
  asTriangles(polygons: Polygons): Polygons {
    const [result, count] = triangulated(polygons, 3);
    if (count > 0) {
      this.warn(`Triangulated ${counted(count, "face")}, since ${this.#label} holds only triangles.`);
    }
    const unused = new Uint8Array(polygons.positions.length / 3).fill(1);
    for (const vertex of polygons.corners) unused[vertex] = 0;
    const lost = unused.reduce((sum, one) => sum + one, 0);
    if (lost > 0) this.warn(`Not written: ${counted(lost, "vertex", "vertices")} that no face uses.`);
    return result;
  }

  /** Whether every corner of a face has a UV. No format holds a face that has only some. */
  hasUvs(polygons: Polygons, face: number): boolean {
    const start = firstCorner(polygons, face), end = firstCorner(polygons, face + 1), { uvs } = polygons;
    let mapped = 0;
    for (let corner = start; uvs && corner < end; corner++) if (!Number.isNaN(uvs[2 * corner])) mapped++;
    if (mapped > 0 && mapped < end - start) {
      this.warn("Not written: the UVs of faces that have them at only some corners.");
    }
    return mapped === end - start;
  }

  /** Warns if float32 would move a vertex by more than a millionth of the model's size. */
  checkFloat32(positions: Float64Array): void {
    const error = positions.reduce((most, value) => Math.max(most, Math.abs(Math.fround(value) - value)), 0);
    this.checkRounding(error, positions);
  }

  /** The same, for a writer that has measured how far vertices moved. */
  checkRounding(error: number, positions: Float64Array): void {
    if (error === Infinity) {
      const cause =
        `A coordinate is too large for the 32-bit numbers of ${this.#label}. Use OBJ, PLY or OFF.`;
      throw new FormatError(cause, { code: "unsupported" });
    }
    if (error <= 1e-6 * boundsOf(positions).size) return;
    const moved = `Rounding to 32-bit numbers moved vertices by up to ${error.toPrecision(2)}.`;
    this.warn(`${moved} Move the model to the origin, or use OBJ, PLY or OFF.`);
  }

  /** A name that stays one name on one line of a text file. */
  lineSafe(name: string, kind: string = "Group"): string {
    const safe = name.replace(/[\p{Cc}\u2028\u2029]|(?<=^|\s)#(?=\s|$)|\\(?=\s*$)/gu, "_").trim() || "_";
    if (safe !== name) {
      this.warn(`${kind} names were changed where ${this.#label} cannot hold their characters.`);
    }
    return safe;
  }
}

const encoder = new TextEncoder();

/** Gathers lines as UTF-8, without ever holding the whole file as one string. */
export class LineWriter {
  readonly #chunks: Uint8Array[] = [];
  #pending = "";

  line(text: string): void {
    this.#pending += `${text}\n`;
    if (this.#pending.length < 16_384) return;
    this.#chunks.push(encoder.encode(this.#pending));
    this.#pending = "";
  }

  finish(): Uint8Array {
    const chunks = [...this.#chunks, encoder.encode(this.#pending)];
    const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    let at = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }
}

/** Three numbers, each with the fewest digits that read back as the same float64. */
export function tripleAt(values: Float64Array, index: number): string {
  return `${values[3 * index]} ${values[3 * index + 1]} ${values[3 * index + 2]}`;
}
