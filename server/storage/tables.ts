/**
 * What a database must do to be a `Storage`: keep rows, atomically and durably. `CheckedStorage` makes and checks
 * their checksums. A method without a comment does what its namesake in `Storage` says.
 */
import { RequestError } from "../http/request_error.ts";
import type { MarkRow, Place, RoomRow, Rows, TokenRow } from "./rows.ts";
import type { BlobRecord, HistoryQuery, Storage } from "./storage.ts";

/** The rows of the tables that are listed whole. */
export interface ListedRows extends Pick<Rows, "versions" | "authors"> {
  blobs: BlobRecord;
}

export function diskFull(): RequestError {
  return new RequestError(
    "disk-full",
    "The server's disk is full. An owner can make space by purging rooms.",
  );
}

export interface Tables extends Pick<Storage, "reserving" | "secret" | "reclaim" | "ping" | "close"> {
  /** A new room gets the incarnation, unless its name was reserved. */
  append(
    room: string,
    commit: Rows["commits"],
    history: Rows["history"][],
    incarnation: string,
  ): Promise<boolean>;
  /** It may stop before a row that it cannot read. */
  read(room: string, after: number, through: number): Promise<Rows["commits"][]>;
  /** A row that it cannot read has only its seal. */
  checkpoints(room: string, through: number): Promise<MarkRow[]>;
  history(room: string, query: HistoryQuery): Promise<Rows["history"][]>;
  blob(room: string, hash: string): Promise<Uint8Array | undefined>;
  /** Gives how many rows were new. None are if there is no such room. */
  insert<Table extends keyof Rows>(room: string, table: Table, rows: Rows[Table][]): Promise<number>;
  /** All of a room's rows in order, or the one whose first column is `key`. */
  select<Table extends keyof ListedRows>(
    room: string,
    table: Table,
    key?: string | number,
  ): Promise<ListedRows[Table][]>;
  remove(room: string, table: keyof ListedRows, key: string): Promise<boolean>;

  /** Hidden rooms and reserved names included, as in `rooms`. */
  room(name: string): Promise<RoomRow | undefined>;
  rooms(): Promise<RoomRow[]>;
  /** Does nothing if the name is taken. */
  createRoom(row: RoomRow): Promise<void>;
  /** Makes a staged copy. False if there is no such room. */
  copyRoom(from: string, key: string, time: number, incarnation: string): Promise<boolean>;
  /** A reserved name is free: its reservation is deleted. */
  moveRoom(from: string, to: Place): Promise<"placed" | "missing" | "exists">;
  /** Deletes a hidden room. It need not be atomic, but the room's own row goes last. */
  purgeRoom(key: string): Promise<void>;
  prune(room: string, seal: number, hash: string, snapshots: string): Promise<boolean>;
  saveFigures(room: string, figures: string): Promise<void>;

  saveToken(row: TokenRow): Promise<void>;
  /** All by id, or those with the ids. */
  tokens(ids?: string[]): Promise<TokenRow[]>;
  /** What the database finds wrong with its own structure. */
  checkStructure(): Promise<string[]>;
}
