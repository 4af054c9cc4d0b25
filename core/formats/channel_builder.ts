import type { Domain, Interpolation } from "../mesh/channels.ts";
import { GrowableArray } from "../mesh/growable_array.ts";
import type { PolygonChannel } from "../mesh/polygons.ts";

/** Collects one channel of a file, in the order of its elements. Those that are passed over have no value. */
export class ChannelBuilder {
  readonly #channel: Omit<PolygonChannel, "values">;
  readonly #values = new GrowableArray(new Float64Array(256));

  constructor(name: string, domain: Domain, width: number, interpolation: Interpolation = "linear") {
    this.#channel = { name, domain, interpolation, width };
  }

  /** Gives an element the numbers of `source` from `start` on. */
  set(element: number, source: ArrayLike<number>, start: number = 0): void {
    const { width } = this.#channel;
    this.#values.padTo(element * width, NaN);
    for (let i = 0; i < width; i++) this.#values.push(source[start + i]);
  }

  /** The channel for that many elements, or nothing if none has a value. */
  finish(count: number): PolygonChannel[] {
    if (this.#values.length === 0) return [];
    this.#values.padTo(count * this.#channel.width, NaN);
    return [{ ...this.#channel, values: this.#values.toArray() }];
  }
}

/** The faces from `start` up to the next run's have one key, or none. */
export interface FaceRun {
  key: string | undefined;
  start: number;
}

/** The channel that gives faces the key of their object or material, or nothing if none has one. */
export function channelOfRuns(name: string, runs: readonly FaceRun[], faces: number): PolygonChannel[] {
  const places = new Map<string, number>();
  let values: Float64Array | undefined;
  runs.forEach(({ key, start }, i) => {
    const end = runs[i + 1]?.start ?? faces;
    if (key === undefined || start === end) return;
    if (!places.has(key)) places.set(key, places.size);
    (values ??= new Float64Array(faces).fill(NaN)).fill(places.get(key)!, start, end);
  });
  return values
    ? [{ name, domain: "face", interpolation: "nearest", width: 1, values, texts: [...places.keys()] }]
    : [];
}
