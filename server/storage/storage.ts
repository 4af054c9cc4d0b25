/**
 * Everything that the server keeps. A room is a chain of commits, one for each seal. Several servers may share
 * one storage, so each method is atomic, and sees whatever any of them finished before it was called.
 * `tests/server/storage/storage_contract.ts` holds an implementation to this.
 */
import type { Grant } from "../access/tokens.ts";

/** Says that a commit carries a checkpoint. */
export interface CheckpointMark {
  /** The seal whose state the checkpoint holds, which is before that of the commit. */
  seal: number;
  /** How many entries each writer had at that seal. Opaque to storage. */
  counts: Uint8Array;
}

/** A seal, with the entries that are saved in one transaction with it. */
export interface Commit {
  /** Counts a room's seals from 1. */
  seal: number;
  hash: string;
  /** The hash of the seal before. */
  parent: string;
  /** Milliseconds since 1970. */
  time: number;
  /** How many edits the room has with this seal. */
  edits: number;
  /** The entries, each with its writer and index. Opaque to storage. */
  entries: Uint8Array;
  checkpoint?: CheckpointMark;
}

/** What one author saved in one seal. */
export interface Credit {
  /** A Yjs client id, below 2^32. */
  author: number;
  name: string;
  edits: number;
  /** The edits, counted by operation. */
  ops: Record<string, number>;
}

export interface HistoryItem extends Credit {
  seal: number;
  time: number;
}

export interface HistoryQuery {
  /** The most seals to list. */
  limit: number;
  /** Only seals below this number. */
  before?: number;
  author?: number;
  name?: string;
  /** The earliest time, inclusive. */
  from?: number;
  /** The latest time, inclusive. */
  to?: number;
}

/** What the lobby shows of a mesh. */
export interface Figures {
  /** The hash of the seal at which they were counted. */
  sealHash: string;
  vertices: number;
  edges: number;
  faces: number;
}

export interface RoomRecord {
  name: string;
  /** The times of the first and the last commit. */
  created: number;
  updated: number;
  /** These three are those of the last commit. */
  seal: number;
  hash: string;
  edits: number;
  figures?: Figures;
}

export interface Version {
  name: string;
  seal: number;
  time: number;
  by: string;
}

export interface TokenRecord extends Grant {
  revoked: boolean;
}

/** Where rooms, tokens and the secret are kept. */
export interface Storage {
  /**
   * Compare-and-set: stores the commit durably if the room's last seal is `commit.seal - 1` with the hash
   * `commit.parent`, or if it is seal 1 and there is no such room. Otherwise stores nothing and gives false.
   * After a rejection the commit is stored whole or not at all.
   */
  append(room: string, commit: Commit, credits: Credit[]): Promise<boolean>;
  /**
   * For a storage that servers share: runs `work` while the others' appends to the room wait, so that a slow commit
   * gets its turn. They wait only a moment for a server that has stopped.
   */
  reserving?<T>(room: string, work: () => Promise<T>): Promise<T>;
  /** The next commits above seal `after` and up to `through`, in order: as many as suits, but one at least. */
  read(room: string, after: number, through: number): Promise<Commit[]>;
  /** The marks of the last two commits up to seal `through` that carry a checkpoint, newest first. */
  checkpoints(room: string, through: number): Promise<CheckpointMark[]>;

  room(name: string): Promise<RoomRecord | undefined>;
  /** Last updated first. */
  rooms(): Promise<RoomRecord[]>;
  /** Does nothing if there is no such room. */
  saveFigures(room: string, figures: Figures): Promise<void>;
  /** Copies commits, history, versions and figures. */
  copyRoom(from: string, to: string): Promise<"copied" | "missing" | "exists">;
  /** Deletes commits, history and versions. False if there was no such room. */
  deleteRoom(name: string): Promise<boolean>;

  /** By seal, newest first, then by author. */
  history(room: string, query: HistoryQuery): Promise<HistoryItem[]>;
  /** By seal, newest first, then by name. */
  versions(room: string): Promise<Version[]>;
  /** False if the name is taken or there is no such room. */
  saveVersion(room: string, version: Version): Promise<boolean>;
  deleteVersion(room: string, name: string): Promise<boolean>;

  /** The stored secret. The first caller's candidate becomes it. */
  secret(candidate: string): Promise<string>;
  /** Stores a token's record. If its id is known, only a revocation is taken, and none is ever undone. */
  saveToken(record: TokenRecord): Promise<void>;
  /** By id, expired ones included. */
  tokens(): Promise<TokenRecord[]>;
  /** Those of the ids that are revoked. */
  revoked(ids: string[]): Promise<string[]>;

  /** Rejects if storage cannot be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
