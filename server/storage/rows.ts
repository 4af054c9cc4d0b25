/**
 * The rows that both databases hold, and their checksums. A checksum is the first 64 bits of the SHA-256 of a row's
 * fields, as text joined by `|`. It leaves out the room, so that a copied row keeps it, damage included. The formulas
 * are stored for ever, and PostgreSQL's migration repeats them in SQL.
 */
import { createHash } from "node:crypto";
import { RequestError } from "../http/request_error.ts";
import type {
  AuthorRecord,
  BlobRecord,
  Commit,
  Figures,
  HistoryItem,
  TokenRecord,
  Version,
} from "./storage.ts";

type Checksummed<Fields> = Fields & { checksum: string };

/** A commit but for its entries. The first half of its checksum covers these fields, and the second the entries. */
export type MarkRow = Checksummed<
  Omit<Commit, "checkpoint" | "entries"> & { checkpoint: number | null; counts: Uint8Array | null }
>;

/** The tables that hold a room's rows. */
export interface Rows {
  commits: MarkRow & { entries: Uint8Array };
  history: Checksummed<Omit<HistoryItem, "ops"> & { ops: string }>;
  versions: Checksummed<Omit<Version, "by"> & { named_by: string }>;
  authors: Checksummed<AuthorRecord>;
  blobs: BlobRecord & { bytes: Uint8Array };
}

/** Each table's columns besides `room`. Rows are in the order of the first. */
export const COLUMNS: { [Table in keyof Rows]: (keyof Rows[Table] & string)[] } = {
  commits: ["seal", "hash", "parent", "time", "edits", "checkpoint", "counts", "checksum", "entries"],
  history: ["seal", "author", "name", "time", "edits", "ops", "checksum"],
  versions: ["name", "seal", "time", "named_by", "checksum"],
  authors: ["author", "name", "owner", "checksum"],
  blobs: ["hash", "size", "bytes"],
};
export const ROOM_TABLES = Object.keys(COLUMNS) as (keyof Rows)[];

/** Where a room is. One in the trash has all three of the last fields, and a staged one only `hidden`. */
export interface Place {
  name: string;
  /** When it was trashed or staged. */
  hidden: number | null;
  former_name: string | null;
  deleted_by: string | null;
}

export interface RoomRow extends Place {
  created: number;
  updated: number;
  seal: number;
  hash: string;
  edits: number;
  incarnation: string;
  first_seal: number;
  /** The database assigns it. */
  id?: number;
  /** JSON, with a checksum among its fields. */
  figures?: string | null;
}

/** The columns that a copy of a room takes over. */
export const ROOM_STATE = [
  "created",
  "updated",
  "seal",
  "hash",
  "edits",
  "first_seal",
] as const;
export const ROOM_COLUMNS = [
  "name",
  "hidden",
  "former_name",
  "deleted_by",
  "incarnation",
  ...ROOM_STATE,
] as const;

/** A revocation empties the checksum, so that no flipped bit can undo it. */
export type TokenRow = Checksummed<
  Omit<TokenRecord, "madeBy" | "incarnation" | "revoked"> & {
    revoked: boolean | number;
    maker_id: string | null;
    maker_name: string | null;
    incarnation: string | null;
  }
>;
export const TOKEN_COLUMNS = [
  "id",
  "name",
  "room",
  "role",
  "expires",
  "revoked",
  "maker_id",
  "maker_name",
  "incarnation",
  "checksum",
] as const;

const CHECKSUM_LENGTH = 16;

/** Something that is stored is missing, unreadable or changed. */
export class DamageError extends RequestError {
  static readonly OPENING = "The room is damaged in storage: ";

  /** `seal` is that of the commit, if one is what is damaged. */
  constructor(what: string, readonly seal?: number) {
    super("room-damaged", `${DamageError.OPENING}${what}.`);
  }
}

export function sha256(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("hex");
}

function checksumOf(...fields: (string | number | null)[]): string {
  return sha256(fields.join("|")).slice(0, CHECKSUM_LENGTH);
}

type Unsummed<Row> = Omit<Row, "checksum">;

function markChecksum({ seal, hash, parent, time, edits, checkpoint, counts }: Unsummed<MarkRow>): string {
  return checksumOf(seal, hash, parent, time, edits, checkpoint, counts && counts.toHex());
}

const CHECKSUMS: { [Table in keyof Rows]: (row: Unsummed<Rows[Table]>) => string } = {
  commits: (row) => markChecksum(row) + sha256(row.entries).slice(0, CHECKSUM_LENGTH),
  history: ({ seal, author, name, time, edits, ops }) => checksumOf(seal, author, name, time, edits, ops),
  versions: ({ name, seal, time, named_by }) => checksumOf(name, seal, time, named_by),
  authors: ({ author, name, owner }) => checksumOf(author, name, owner),
  blobs: ({ bytes }) => sha256(bytes),
};

export function withChecksum<Table extends keyof Rows>(
  table: Table,
  row: Unsummed<Rows[Table]>,
): Rows[Table] {
  return { ...row, checksum: CHECKSUMS[table](row) } as Rows[Table];
}

/** Damage can change a field's type too, which makes the formula throw. */
function holds(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    return false;
  }
}

export function isWhole<Table extends keyof Rows>(table: Table, row: Rows[Table]): boolean {
  return holds(() =>
    "checksum" in row
      ? row.checksum === CHECKSUMS[table](row)
      : row.hash === CHECKSUMS[table](row) && row.size === row.bytes.length
  );
}

export function isWholeMark(row: MarkRow): boolean {
  return holds(() => row.checksum.startsWith(markChecksum(row)));
}

/** PostgreSQL's text holds neither NUL nor half a surrogate pair, and a name must never fail a seal. */
export function storable(name: string): string {
  return name.toWellFormed().replaceAll("\0", "\ufffd");
}

export function commitRow({ seal, hash, parent, time, edits, entries, checkpoint }: Commit): Rows["commits"] {
  const mark = { checkpoint: checkpoint?.seal ?? null, counts: checkpoint?.counts ?? null };
  return withChecksum("commits", { seal, hash, parent, time, edits, entries, ...mark });
}

export function commitOf(
  { seal, hash, parent, time, edits, entries, checkpoint, counts }: Rows["commits"],
): Commit {
  const commit = { seal, hash, parent, time, edits, entries };
  return checkpoint === null ? commit : { ...commit, checkpoint: { seal: checkpoint, counts: counts! } };
}

export function historyRow({ seal, author, name, time, edits, ops }: HistoryItem): Rows["history"] {
  return withChecksum("history", {
    seal,
    author,
    name: storable(name),
    time,
    edits,
    ops: JSON.stringify(ops),
  });
}

export function figuresText({ sealHash, vertices, edges, faces }: Figures): string {
  return JSON.stringify({
    sealHash,
    vertices,
    edges,
    faces,
    checksum: checksumOf(sealHash, vertices, edges, faces),
  });
}

/** Damaged figures count as absent, and are counted again. */
export function figuresOf(text: string | null | undefined): Figures | undefined {
  if (
    !text || !holds(() => JSON.parse(figuresText(JSON.parse(text))).checksum === JSON.parse(text).checksum)
  ) return;
  const { sealHash, vertices, edges, faces } = JSON.parse(text);
  return { sealHash, vertices, edges, faces };
}

export function tokenChecksum(row: Unsummed<TokenRow>): string {
  const { id, name, room, role, expires, maker_id, maker_name, incarnation } = row;
  return checksumOf(id, name, room, role, expires, maker_id, maker_name, incarnation);
}

export function isDamagedToken(row: TokenRow): boolean {
  return !row.revoked && row.checksum !== tokenChecksum(row);
}

export function tokenRow(
  { id, name, room, role, expires, revoked, madeBy, incarnation }: TokenRecord,
): TokenRow {
  const maker = { maker_id: madeBy?.id ?? null, maker_name: madeBy?.name ?? null };
  const row = { id, name, room, role, expires, revoked, ...maker, incarnation: incarnation ?? null };
  return { ...row, checksum: revoked ? "" : tokenChecksum(row) };
}

export function tokenOf(row: TokenRow): TokenRecord {
  const { id, name, room, role, expires, maker_id, maker_name, incarnation } = row;
  return {
    id,
    name,
    room,
    role,
    expires,
    revoked: Boolean(row.revoked) || isDamagedToken(row),
    ...maker_id !== null && { madeBy: { id: maker_id, name: maker_name ?? "" } },
    ...incarnation !== null && { incarnation },
  };
}
