/** Hashes of a mesh and of its elements, which cover ids, connectivity, positions and attributes. */
import { type Channel, PLAIN } from "./attributes.ts";
import { hashAttributes } from "./channels.ts";
import type { ElementTable } from "./element_table.ts";
import { Hasher } from "./hash.ts";
import type { Store } from "./store.ts";
import { loopStartsOf } from "./traversal.ts";

function hashId(hasher: Hasher, table: ElementTable, slot: number): void {
  const { author, sequence, localIndex } = table.id(slot);
  hasher.word(author).word(sequence).word(localIndex);
}

function hashValue(hasher: Hasher, channel: Channel, index: number): void {
  const width = channel.has(index) ? channel.width : 0;
  hasher.word(width);
  for (let i = 0; i < width; i++) hasher.float(channel.values[index * width + i]);
}

/** Takes in a vertex, or the fact that it is absent. */
export function hashVertex(hasher: Hasher, store: Store, vertex: number): void {
  hashId(hasher, store.vertices, vertex);
  if (!store.vertices.isLive(vertex)) return void hasher.word(-1);
  hashValue(hasher, store.positions, vertex);
  hashValue(hasher, store.vertexColors, vertex);
  const attributes = store.vertexAttributes.get(vertex);
  if (attributes) hashAttributes(hasher, attributes);
}

/** Takes in a face, or the fact that it is absent. Where its vertices are is no part of it. */
export function hashFace(hasher: Hasher, store: Store, face: number): void {
  hashId(hasher, store.faces, face);
  if (!store.faces.isLive(face)) return void hasher.word(-1);
  for (const first of loopStartsOf(store, face)) {
    let halfEdge = first;
    do {
      hashId(hasher, store.vertices, store.origin(halfEdge));
      hashValue(hasher, store.uvs, halfEdge);
      halfEdge = store.next(halfEdge);
    } while (halfEdge !== first);
    hasher.word(-2);
  }
  const onLoops = store.loopAttributes.get(face);
  for (const list of onLoops ? [onLoops.corners, onLoops.edges] : []) {
    hasher.word(list.length);
    for (const attributes of list) hashAttributes(hasher, attributes);
  }
  if (store.style(face) === PLAIN) return;
  const { color, group, locked, attributes } = store.styles.get(store.style(face));
  hasher.word((color ? 1 : 0) | (group === undefined ? 0 : 2) | (locked ? 4 : 0)).text(group ?? "");
  for (const value of color ?? []) hasher.float(value);
  if (attributes) hashAttributes(hasher, attributes);
}

export function hashMesh(store: Store): string {
  const hasher = new Hasher().word(store.vertices.liveCount).word(store.faces.liveCount);
  for (const vertex of store.vertices.live()) hashVertex(hasher, store, vertex);
  for (const face of store.faces.live()) hashFace(hasher, store, face);
  return hasher.digest();
}
