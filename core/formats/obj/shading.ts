import { CHANNELS } from "../../assets/model.ts";
import { GrowableArray } from "../../mesh/growable_array.ts";
import type { PolygonChannel, Polygons } from "../../mesh/polygons.ts";
import { gather } from "../../repair/face_list.ts";
import { ChannelBuilder } from "../channel_builder.ts";
import { MAX_CORNERS, type ReadContext } from "../reading.ts";
import type { TextScanner } from "../text_scanner.ts";

/** The normals and smoothing groups of an OBJ. Groups count only on faces without normals. */
export class Shading {
  readonly #file: ReadContext;
  readonly #text: TextScanner;
  readonly #normals = new GrowableArray(new Float64Array(256));
  readonly #normalOfCorner = new GrowableArray(new Int32Array(256));
  readonly #groupRuns: { group: string | undefined; start: number }[] = [];

  constructor(file: ReadContext, text: TextScanner) {
    this.#file = file;
    this.#text = text;
  }

  /** Reads the rest of a `vn` line. Many files have zeros where they know no normal. */
  readNormal(): void {
    const text = this.#text;
    if (this.#normals.length === 3 * MAX_CORNERS) return;
    const x = text.attribute();
    const y = text.attribute();
    const z = text.attribute();
    const length = Math.sqrt(x * x + y * y + z * z);
    if (!Number.isFinite(length)) this.#file.leaveOutDamaged("normals", { line: text.line });
    const scale = length > 0 && length < Infinity ? 1 / length : NaN;
    this.#normals.push(x * scale);
    this.#normals.push(y * scale);
    this.#normals.push(z * scale);
  }

  /** Reads the index of a corner's normal. */
  readIndex(corner: number): void {
    const written = this.#text.integer();
    if (written === 0) return;
    const index = written > 0 ? written - 1 : this.#normals.length / 3 + written;
    if (!(index >= 0 && index < MAX_CORNERS)) {
      return this.#file.leaveOutDamaged("normals", { line: this.#text.line });
    }
    this.#normalOfCorner.padTo(corner, -1);
    this.#normalOfCorner.push(index);
  }

  /** Reads the rest of an `s` line, which holds from the given face on. */
  readGroup(start: number): void {
    const group = this.#text.word();
    this.#groupRuns.push({ group: /^(off|0|)$/i.test(group) ? undefined : group, start });
  }

  finish(polygons: Polygons): PolygonChannel[] {
    if (this.#normalOfCorner.length === 0 && this.#normals.length > 0) {
      this.#file.leaveOut("normals that no face uses");
    }
    if (this.#normalOfCorner.length === 0 || this.#normals.length === 0) return this.#smoothing(polygons);
    this.#normalOfCorner.padTo(polygons.corners.length, -1);
    const indices = this.#normalOfCorner.toArray();
    if (indices.some((index) => 3 * index >= this.#normals.length)) this.#file.leaveOutDamaged("normals");
    const values = gather(this.#normals.toArray(), 3, indices);
    return [
      { name: CHANNELS.normal, domain: "corner", interpolation: "normalized", width: 3, values },
      ...this.#smoothing(polygons, values),
    ];
  }

  /** A face in a group is smooth, and an edge between two groups is sharp. */
  #smoothing({ positions, corners, loopStarts }: Polygons, normals?: Float64Array): PolygonChannel[] {
    const faces = loopStarts.length - 1;
    const angles = new ChannelBuilder(CHANNELS.smoothAngle, "face", 1);
    const hasSeveral = new Set(this.#groupRuns.flatMap(({ group }) => group ?? [])).size > 1;
    const firstUse = new Map<number, { group: string; corner: number }>();
    let sharp: Float64Array | undefined;
    this.#groupRuns.forEach(({ group, start }, i) => {
      for (let face = start; group !== undefined && face < (this.#groupRuns[i + 1]?.start ?? faces); face++) {
        if (normals && !Number.isNaN(normals[3 * loopStarts[face]])) continue;
        angles.set(face, [180]);
        for (let corner = loopStarts[face]; hasSeveral && corner < loopStarts[face + 1]; corner++) {
          const ends = [
            corners[corner],
            corners[corner + 1 < loopStarts[face + 1] ? corner + 1 : loopStarts[face]],
          ];
          const edge = Math.min(...ends) * positions.length + Math.max(...ends);
          const other = firstUse.get(edge);
          if (!other) firstUse.set(edge, { group, corner });
          else if (other.group !== group) {
            sharp ??= new Float64Array(corners.length).fill(NaN);
            sharp[corner] = sharp[other.corner] = 1;
          }
        }
      }
    });
    const channels = angles.finish(faces);
    if (sharp) {
      channels.push({
        name: CHANNELS.sharp,
        domain: "edge",
        interpolation: "linear",
        width: 1,
        values: sharp,
      });
    }
    return channels;
  }
}
