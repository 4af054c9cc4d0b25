/** Names a vertex. Opaque, and the same on every peer. */
export type VertexId = string;
/** Names a face. Opaque, and the same on every peer. */
export type FaceId = string;
/** An edge is named by its two vertices. As a half-edge it runs from the first to the second. */
export type Edge = readonly [VertexId, VertexId];

/**
 * What an id is made of: the edit that made the element, and a local index that tells that edit's elements
 * apart.
 */
export interface ElementId {
  author: number;
  sequence: number;
  localIndex: number;
}

/** The letter that starts the id of a vertex or of a face. */
export type IdPrefix = "v" | "f";

/** The largest sequence number and the largest local index. */
export const MAX_ID_PART = 0x7fff_ffff;

const ID = /^[vf](0|[1-9a-z][0-9a-z]{0,6})\.(0|[1-9a-z][0-9a-z]{0,5})\.(0|[1-9a-z][0-9a-z]{0,5})$/;

/** Names an edit. An author beyond 2^31 is a float to the engine and slow to spell, so it goes in two parts. */
export function formatMaker(author: number, sequence: number): string {
  const high = Math.floor(author / 36) | 0;
  const low = (author - high * 36 | 0).toString(36);
  return `${high > 0 ? high.toString(36) : ""}${low}.${sequence.toString(36)}`;
}

export function formatId(prefix: IdPrefix, { author, sequence, localIndex }: ElementId): string {
  return `${prefix}${formatMaker(author, sequence)}.${localIndex.toString(36)}`;
}

/** Undoes {@linkcode formatId}; `undefined` for anything else, such as a face's id where a vertex's belongs. */
export function parseId(prefix: IdPrefix, text: unknown): ElementId | undefined {
  const parts = typeof text === "string" && text[0] === prefix ? ID.exec(text) : null;
  if (!parts) return undefined;
  const id = {
    author: parseInt(parts[1], 36),
    sequence: parseInt(parts[2], 36),
    localIndex: parseInt(parts[3], 36),
  };
  return id.author <= 0xffff_ffff && id.sequence <= MAX_ID_PART && id.localIndex <= MAX_ID_PART
    ? id
    : undefined;
}
