import type { Attributes, LoopAttributes } from "./channels.ts";
import type { Color } from "./polygons.ts";
import type { Corner, FaceImage, Store, VertexImage } from "./store.ts";
import { GrowableArray } from "./growable_array.ts";

// An entry starts with its flags and its slot. A live face goes on with its style and its number of loops, and each
// loop with its length and its vertices. Positions, colours and UVs go to a second array, of floats.
const FACE = 1;
const LIVE = 2;
const ATTRIBUTED = 4;
const IN_CHANNELS = 8;

/** A place in a journal. */
export interface JournalMark {
  words: number;
  floats: number;
}

/** An element, and where its earliest image since some mark is kept. */
export interface JournalEntry extends JournalMark {
  slot: number;
  wasLive: boolean;
}

/** The elements that changed since some mark. */
export interface Touched {
  vertices: JournalEntry[];
  faces: JournalEntry[];
}

/**
 * What each vertex and face held just before it changed. The images name no half-edges, so operators are free in
 * their pointer surgery, and one record serves rollback, undo and change events.
 */
export class Journal {
  readonly #store: Store;
  readonly #words = new GrowableArray(new Int32Array(256));
  readonly #floats = new GrowableArray(new Float64Array(64));
  /** The channel values of the entries that have any, by the `words` of a mark at the entry. */
  readonly #channels = new Map<number, Attributes | LoopAttributes>();
  // Marks stay valid when old entries are dropped, so they count those too.
  #droppedWords = 0;
  #droppedFloats = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  mark(): JournalMark {
    return {
      words: this.#droppedWords + this.#words.length,
      floats: this.#droppedFloats + this.#floats.length,
    };
  }

  /** Makes room for `count` elements that are absent so far. */
  reserve(count: number): void {
    this.#words.reserve(count * 2);
  }

  /** Keeps the channel values of the entry that is about to be written, and returns its flag for them. */
  #keep(values: Attributes | LoopAttributes): number {
    if (!values) return 0;
    this.#channels.set(this.#droppedWords + this.#words.length, values);
    return IN_CHANNELS;
  }

  #kept(words: number): Attributes | LoopAttributes {
    return this.#words.items[words] & IN_CHANNELS
      ? this.#channels.get(this.#droppedWords + words)
      : undefined;
  }

  recordVertex(vertex: number): void {
    const { vertices, positions, vertexColors, vertexAttributes } = this.#store;
    const live = vertices.isLive(vertex);
    const colored = live && vertexColors.has(vertex);
    const kept = live && vertexAttributes.size > 0 ? this.#keep(vertexAttributes.get(vertex)) : 0;
    this.#words.push((live ? LIVE : 0) | (colored ? ATTRIBUTED : 0) | kept);
    this.#words.push(vertex);
    if (live) { for (let i = 0; i < 3; i++) this.#floats.push(positions.values[vertex * 3 + i]); }
    if (colored) { for (let i = 0; i < 3; i++) this.#floats.push(vertexColors.values[vertex * 3 + i]); }
  }

  /** Returns the number of corners recorded. */
  recordFace(face: number): number {
    const store = this.#store;
    const words = this.#words;
    const live = store.faces.isLive(face);
    const textured = store.uvs.values.length > 0;
    const kept = live && store.loopAttributes.size > 0 ? this.#keep(store.loopAttributes.get(face)) : 0;
    words.push(FACE | (live ? LIVE : 0) | (textured ? ATTRIBUTED : 0) | kept);
    words.push(face);
    if (!live) return 0;
    const holes = store.holesOf(face);
    words.push(store.style(face));
    words.push(holes.length + 1);
    let corners = this.#recordLoop(store.faces.first(face), textured);
    for (let i = 0; i < holes.length; i++) corners += this.#recordLoop(holes[i], textured);
    return corners;
  }

  #recordLoop(first: number, textured: boolean): number {
    const store = this.#store;
    const words = this.#words;
    const start = words.length;
    words.push(0);
    let halfEdge = first;
    do {
      words.push(store.origin(halfEdge));
      if (textured) {
        const has = store.uvs.has(halfEdge);
        this.#floats.push(has ? store.uvs.values[halfEdge * 2] : NaN);
        this.#floats.push(has ? store.uvs.values[halfEdge * 2 + 1] : NaN);
      }
      halfEdge = store.next(halfEdge);
    } while (halfEdge !== first);
    return words.items[start] = words.length - start - 1;
  }

  /** Each element recorded since the mark, once, with its earliest image; or only the first `most` of them. */
  since(mark: JournalMark, most: number = Infinity): Touched {
    const { vertices, faces } = this.#store;
    const items = this.#words.items;
    const touched: Touched = { vertices: [], faces: [] };
    vertices.startVisit();
    faces.startVisit();
    let floats = mark.floats - this.#droppedFloats;
    for (let words = mark.words - this.#droppedWords; words < this.#words.length;) {
      if (touched.vertices.length + touched.faces.length >= most) break;
      const flags = items[words];
      const slot = items[words + 1];
      const wasLive = (flags & LIVE) !== 0;
      if ((flags & FACE ? faces : vertices).visit(slot)) {
        (flags & FACE ? touched.faces : touched.vertices).push({ slot, wasLive, words, floats });
      }
      words += 2;
      if (!wasLive) continue;
      if (!(flags & FACE)) {
        floats += flags & ATTRIBUTED ? 6 : 3;
        continue;
      }
      let loops = items[words + 1];
      for (words += 2; loops > 0; loops--, words += items[words] + 1) {
        if (flags & ATTRIBUTED) floats += items[words] * 2;
      }
    }
    return touched;
  }

  /** Whether every element recorded since the mark was absent before. */
  onlyAddedSince(mark: JournalMark): boolean {
    for (let words = mark.words - this.#droppedWords; words < this.#words.length; words += 2) {
      if (this.#words.items[words] & LIVE) return false;
    }
    return true;
  }

  /** What an entry of {@linkcode since} says of a vertex that was live. */
  vertexImage({ words, floats }: JournalEntry): VertexImage {
    const items = this.#floats.items;
    const color: Color | undefined = this.#words.items[words] & ATTRIBUTED
      ? [items[floats + 3], items[floats + 4], items[floats + 5]]
      : undefined;
    const attributes = this.#kept(words) as Attributes;
    return { position: [items[floats], items[floats + 1], items[floats + 2]], color, attributes };
  }

  /** What an entry of {@linkcode since} says of a face that was live. Its loops start anywhere. */
  faceImage({ words, floats }: JournalEntry): FaceImage {
    const items = this.#words.items;
    const uvs = this.#floats.items;
    const textured = items[words] & ATTRIBUTED;
    const loops: Corner[][] = [];
    for (let at = words + 4; loops.length < items[words + 3];) {
      const loop: Corner[] = [];
      for (let left = items[at++]; left > 0; left--, floats += textured ? 2 : 0) {
        const has = textured && !Number.isNaN(uvs[floats]);
        loop.push({ vertex: items[at++], uv: has ? [uvs[floats], uvs[floats + 1]] : undefined });
      }
      loops.push(loop);
    }
    return { loops, style: items[words + 2], attributes: this.#kept(words) as LoopAttributes | undefined };
  }

  /** Adds the vertices of a face that was live to a list. */
  cornersInto({ words }: JournalEntry, vertices: number[]): void {
    const items = this.#words.items;
    for (let loops = items[words + 3], at = words + 4; loops > 0; loops--) {
      for (let left = items[at++]; left > 0; left--) vertices.push(items[at++]);
    }
  }

  get isEmpty(): boolean {
    return this.#words.length === 0;
  }

  /** Empties a journal that is never trimmed otherwise. */
  clear(): void {
    if (this.#channels.size > 0) this.#channels.clear();
    this.#words.dropFirst(this.#words.length);
    this.#floats.dropFirst(this.#floats.length);
  }

  /** Forgets what was recorded since the mark. */
  truncate(mark: JournalMark): void {
    this.#words.length = mark.words - this.#droppedWords;
    this.#floats.length = mark.floats - this.#droppedFloats;
  }

  /** Lets go of what was recorded before the mark, once that is at least half of all. */
  forgetBefore(mark: JournalMark): void {
    const words = mark.words - this.#droppedWords;
    if (words * 2 < this.#words.length) return;
    this.#words.dropFirst(words);
    this.#floats.dropFirst(mark.floats - this.#droppedFloats);
    if (this.#channels.size > 0) {
      for (const at of this.#channels.keys()) if (at < mark.words) this.#channels.delete(at);
    }
    this.#droppedWords = mark.words;
    this.#droppedFloats = mark.floats;
  }
}
