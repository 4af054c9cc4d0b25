/**
 * Everything that the server keeps. A room is a chain of commits, one for each seal. Several servers may share
 * one storage, so each method is atomic, and sees whatever any of them finished before it was called.
 * `tests/server/storage/storage_contract.ts` holds an implementation to this.
 *
 * Nothing is given out that fails its checksum: the method rejects with the code `room-damaged` instead. A room in the
 * trash, or one that is being put together, has a key that no room name can equal, and every method takes that key.
 */
import type { Grant } from "../access/tokens.ts";

/**
 * With the room's name after it, the incarnation of a room that is older than incarnations. Its links name none. The
 * name keeps them from opening another such room that comes out of the trash under theirs.
 */
export const RELEASED_PREFIX = "released:";

/** Says that a commit carries a checkpoint. */
export interface CheckpointMark {
  /** The seal whose state the checkpoint holds, which is before that of the commit, except in a snapshot. */
  seal: number;
  /** How many entries each writer had at that seal. Opaque to storage. */
  counts: Uint8Array;
}

/**
 * A seal, with the entries that are saved in one transaction with it. Pruning replaces the commit of a state that it keeps
 * with a snapshot: a commit whose entries are a checkpoint of its own seal.
 */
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
  /** Tells this room from every other that has had its name. It stays the same through the trash. */
  incarnation: string;
  /** Is new whenever a room is copied or restored, even with the same history and incarnation. */
  serial: number;
  /** Present once history was pruned. This seal's commit is a snapshot, and before it there are only snapshots. */
  prunedBefore?: number;
}

export interface Deletion {
  /** The name that the room had. */
  name: string;
  time: number;
  by: string;
}

/** A room under its key, which for a room in use is its name. */
export interface StoredRoom extends RoomRecord {
  /** Present in the trash. */
  deletion?: Deletion;
}

/** Who writes under a Yjs client id. */
export interface AuthorRecord {
  author: number;
  /** The name that the server vouches for. */
  name: string;
  /** Opaque to storage. */
  owner: string;
}

export interface BlobRecord {
  /** The SHA-256 of its bytes, in lower-case hexadecimal. */
  hash: string;
  size: number;
}

export interface Version {
  name: string;
  seal: number;
  time: number;
  by: string;
}

export interface TokenRecord extends Grant {
  revoked: boolean;
  /** The grant that made it. Absent if the command line or an application did, or nobody recorded it. */
  madeBy?: { id: string; name: string };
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
  /** Copies all that the room has, as a new incarnation. */
  copyRoom(from: string, to: string): Promise<"copied" | "missing" | "exists">;
  /** Deletes all that the room has, for good, also on a full disk. False if there was no such room. */
  deleteRoom(name: string): Promise<boolean>;
  /**
   * The incarnation of the room that has this name. A name without a room has one once something has reserved it,
   * and the room that is made there next takes it over.
   */
  incarnation(room: string): Promise<string | undefined>;
  /** As `incarnation`, but reserves the name if need be, as `claimAuthor` and `saveBlob` do too. */
  reserveIncarnation(room: string): Promise<string>;

  /** Moves a room to the trash, also on a full disk, and gives its key there. Undefined if there is no such room. */
  trashRoom(deletion: Deletion): Promise<string | undefined>;
  /** The rooms in use, those in the trash, and the reserved names, whose seal is 0. */
  allRooms(): Promise<StoredRoom[]>;
  /** Starts a room that nobody sees until `placeRoom`, and gives its key. Fill it with `addCommits` and the like. */
  stageRoom(record: Omit<RoomRecord, "name" | "figures" | "serial">): Promise<string>;
  /** Adds to a staged room, with no check of the chain. */
  addCommits(key: string, commits: Commit[], history: HistoryItem[]): Promise<void>;
  /** Gives a staged or trashed room a name, or with a `Deletion` puts it in the trash. */
  placeRoom(key: string, place: string | Deletion): Promise<"placed" | "missing" | "exists">;
  /** Deletes for good what went to the trash before `trashed`, or was staged before `staged`. Gives the former. */
  sweep(before: { trashed: number; staged: number }): Promise<Deletion[]>;
  /**
   * Replaces the commits up to `seal` with the snapshots in a staged room, and drops the history of those that are gone.
   * Does nothing and gives false if that seal has another hash, or it or a version before it has no snapshot.
   */
  prune(room: string, seal: number, hash: string, snapshots: string): Promise<boolean>;
  /** Gives back the space of what was deleted or pruned. */
  reclaim(): Promise<void>;

  /** Stores the record unless its author has one, and gives the one that is stored. */
  claimAuthor(room: string, record: AuthorRecord): Promise<AuthorRecord>;
  /** By author: all of them, or the one. */
  authors(room: string, author?: number): Promise<AuthorRecord[]>;
  /** Stores bytes once for each room, and mends a damaged copy of them. `Rooms.saveBlob` also minds the room's limit. */
  saveBlob(room: string, bytes: Uint8Array): Promise<BlobRecord>;
  blob(room: string, hash: string): Promise<Uint8Array | undefined>;
  /** By hash. */
  blobs(room: string): Promise<BlobRecord[]>;
  deleteBlob(room: string, hash: string): Promise<boolean>;

  /** By seal, newest first, then by author. */
  history(room: string, query: HistoryQuery): Promise<HistoryItem[]>;
  /** By seal, newest first, then by name. */
  versions(room: string): Promise<Version[]>;
  /** False if the name is taken or there is no such room. */
  saveVersion(room: string, version: Version): Promise<boolean>;
  deleteVersion(room: string, name: string): Promise<boolean>;

  /** The stored secret. The first caller's candidate becomes it. */
  secret(candidate: string): Promise<string>;
  /**
   * Stores a token's record. If its id is known, only a revocation is taken, and none is ever undone. A revocation is
   * stored on a full disk too.
   */
  saveToken(record: TokenRecord): Promise<void>;
  /** By id, expired ones included: all of them, or those with these ids. A damaged record counts as revoked. */
  tokens(ids?: string[]): Promise<TokenRecord[]>;
  /** Those of the ids that are revoked. */
  revoked(ids: string[]): Promise<string[]>;

  /** Describes the damage that is in no one room: in token records, or in the database's own structure. */
  siteDamage(): Promise<string[]>;
  /** Rejects if storage cannot be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
