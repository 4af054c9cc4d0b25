/** The `Storage` on any database's `Tables`. It gives each row a checksum, and gives out no row that fails it. */
import { NO_SEAL } from "../../core/protocol.ts";
import {
  commitOf,
  commitRow,
  DamageError,
  figuresOf,
  figuresText,
  historyRow,
  isDamagedToken,
  isWhole,
  isWholeMark,
  type Place,
  type RoomRow,
  type Rows,
  sha256,
  storable,
  tokenOf,
  tokenRow,
  withChecksum,
} from "./rows.ts";
import type {
  AuthorRecord,
  BlobRecord,
  CheckpointMark,
  Commit,
  Credit,
  Deletion,
  Figures,
  HistoryItem,
  HistoryQuery,
  RoomRecord,
  Storage,
  StoredRoom,
  TokenRecord,
  Version,
} from "./storage.ts";
import type { Tables } from "./tables.ts";

/** No room's name starts with a tilde. */
function hiddenPlace(time: number, deletion?: Deletion): Place {
  const name = `~${crypto.randomUUID()}`;
  return { name, hidden: time, former_name: deletion?.name ?? null, deleted_by: deletion?.by ?? null };
}

function placeOf(place: string | Deletion): Place {
  if (typeof place !== "string") return hiddenPlace(place.time, place);
  return { name: place, hidden: null, former_name: null, deleted_by: null };
}

function roomRow(place: Place, record: Omit<RoomRecord, "name" | "serial">): RoomRow {
  const { created, updated, seal, hash, edits, incarnation, prunedBefore = 1 } = record;

  return { ...place, created, updated, seal, hash, edits, incarnation, first_seal: prunedBefore };
}

function recordOf(row: RoomRow): StoredRoom {
  const { name, created, updated, seal, hash, edits, incarnation } = row;
  const record: StoredRoom = { name, created, updated, seal, hash, edits, incarnation, serial: row.id! };
  const figures = figuresOf(row.figures);
  if (figures) record.figures = figures;
  if (row.first_seal > 1) record.prunedBefore = row.first_seal;
  if (row.former_name !== null) {
    record.deletion = { name: row.former_name, time: row.hidden!, by: row.deleted_by! };
  }
  return record;
}

/** The rows without their checksums, if all are whole. */
function checked<Table extends "history" | "versions" | "authors">(
  table: Table,
  rows: Rows[Table][],
  describe: (row: Rows[Table]) => string,
): Omit<Rows[Table], "checksum">[] {
  return rows.map((row) => {
    if (!isWhole(table, row)) throw new DamageError(`${describe(row)} fails its checksum`);
    const { checksum: _checksum, ...fields } = row;
    return fields;
  });
}

/** Each method does what its namesake in `Storage` says. */
export class CheckedStorage implements Storage {
  readonly reserving: Storage["reserving"];
  readonly #tables: Tables;

  constructor(tables: Tables) {
    this.#tables = tables;
    this.reserving = tables.reserving?.bind(tables);
  }

  append(room: string, commit: Commit, credits: Credit[]): Promise<boolean> {
    const history = credits.map((credit) => historyRow({ ...credit, seal: commit.seal, time: commit.time }));
    return this.#tables.append(
      room,
      commitRow(commit),
      history,
      commit.seal === 1 ? crypto.randomUUID() : "",
    );
  }

  async read(room: string, after: number, through: number): Promise<Commit[]> {
    if (after >= through) return [];
    let rows = await this.#tables.read(room, after, through);
    if (rows[0]?.seal !== after + 1) {
      if (((await this.#tables.room(room))?.seal ?? 0) <= after) return [];
      // The commit may have been stored between the two questions.
      rows = await this.#tables.read(room, after, through);
    }
    const broken = rows.findIndex((row, i) => row.seal !== after + 1 + i || !isWhole("commits", row));
    if (broken !== 0 && rows.length > 0) return rows.slice(0, broken < 0 ? undefined : broken).map(commitOf);
    if (!await this.#tables.room(room)) return [];
    const fault = rows[0]?.seal === after + 1 ? "fails its checksum" : "is missing or unreadable";
    throw new DamageError(`seal ${after + 1} ${fault}`, after + 1);
  }

  async checkpoints(room: string, through: number): Promise<CheckpointMark[]> {
    return (await this.#tables.checkpoints(room, through)).map((row) => {
      if (!isWholeMark(row)) throw new DamageError(`seal ${row.seal} fails its checksum`, row.seal);
      return { seal: row.checkpoint!, counts: row.counts! };
    });
  }

  async room(name: string): Promise<RoomRecord | undefined> {
    const row = await this.#tables.room(name);
    return row && row.hash !== NO_SEAL ? recordOf(row) : undefined;
  }

  async rooms(): Promise<RoomRecord[]> {
    return (await this.allRooms()).filter(({ hash, deletion }) => hash !== NO_SEAL && !deletion);
  }

  async allRooms(): Promise<StoredRoom[]> {
    return (await this.#tables.rooms()).filter((row) => row.hidden === null || row.former_name !== null).map(
      recordOf,
    );
  }

  saveFigures(room: string, figures: Figures): Promise<void> {
    return this.#tables.saveFigures(room, figuresText(figures));
  }

  async incarnation(room: string): Promise<string | undefined> {
    return (await this.#tables.room(room))?.incarnation;
  }

  async reserveIncarnation(room: string): Promise<string> {
    for (;;) {
      const known = await this.incarnation(room);
      if (known !== undefined) return known;
      const empty = {
        created: 0,
        updated: 0,
        seal: 0,
        hash: NO_SEAL,
        edits: 0,
        incarnation: crypto.randomUUID(),
      };
      await this.#tables.createRoom(roomRow(placeOf(room), empty));
    }
  }

  async copyRoom(from: string, to: string): Promise<"copied" | "missing" | "exists"> {
    if (!await this.room(from)) return "missing";
    if (await this.room(to)) return "exists";
    const { name: key, hidden } = hiddenPlace(Date.now());
    const incarnation = await this.incarnation(to) ?? crypto.randomUUID();
    if (!await this.#tables.copyRoom(from, key, hidden!, incarnation)) return "missing";
    const outcome = await this.placeRoom(key, to);
    if (outcome === "placed") return "copied";
    await this.deleteRoom(key);
    return outcome;
  }

  async deleteRoom(name: string): Promise<boolean> {
    // As a room that was staged long ago, it is gone at once, and `sweep` finishes a deletion that is cut short.
    const place = hiddenPlace(0);
    if (await this.#tables.moveRoom(name, place) !== "placed") return false;
    await this.#tables.purgeRoom(place.name);
    return true;
  }

  async trashRoom(deletion: Deletion): Promise<string | undefined> {
    if (!await this.room(deletion.name)) return undefined;
    const place = placeOf(deletion);
    return await this.#tables.moveRoom(deletion.name, place) === "placed" ? place.name : undefined;
  }

  async stageRoom(record: Omit<RoomRecord, "name" | "figures" | "serial">): Promise<string> {
    const place = hiddenPlace(Date.now());
    await this.#tables.createRoom(roomRow(place, record));
    return place.name;
  }

  async addCommits(key: string, commits: Commit[], history: HistoryItem[]): Promise<void> {
    if (commits.length > 0) await this.#tables.insert(key, "commits", commits.map(commitRow));
    if (history.length > 0) await this.#tables.insert(key, "history", history.map(historyRow));
  }

  placeRoom(key: string, place: string | Deletion): Promise<"placed" | "missing" | "exists"> {
    return this.#tables.moveRoom(key, placeOf(place));
  }

  async sweep({ trashed, staged }: { trashed: number; staged: number }): Promise<Deletion[]> {
    const purged: Deletion[] = [];
    for (const row of await this.#tables.rooms()) {
      const { deletion } = recordOf(row);
      // The name is checked too, so that no flipped bit in `hidden` deletes a room in use.
      if (!row.name.startsWith("~") || row.hidden === null || row.hidden >= (deletion ? trashed : staged)) {
        continue;
      }
      if (await this.deleteRoom(row.name) && deletion) purged.push(deletion);
    }
    return purged;
  }

  prune(room: string, seal: number, hash: string, snapshots: string): Promise<boolean> {
    return this.#tables.prune(room, seal, hash, snapshots);
  }

  reclaim(): Promise<void> {
    return this.#tables.reclaim();
  }

  async history(room: string, query: HistoryQuery): Promise<HistoryItem[]> {
    return checked(
      "history",
      await this.#tables.history(room, query),
      ({ seal }) => `the history of seal ${seal}`,
    )
      .map((item) => ({ ...item, ops: JSON.parse(item.ops) }));
  }

  async versions(room: string): Promise<Version[]> {
    const rows = await this.#tables.select(room, "versions");
    return checked("versions", rows, ({ name }) => `the version ${JSON.stringify(name)}`)
      .map(({ name, seal, time, named_by }) => ({ name, seal, time, by: named_by }))
      .sort((left, right) => right.seal - left.seal);
  }

  async saveVersion(room: string, { name, seal, time, by }: Version): Promise<boolean> {
    const row = withChecksum("versions", { name, seal, time, named_by: by });
    return await this.#tables.insert(room, "versions", [row]) > 0;
  }

  deleteVersion(room: string, name: string): Promise<boolean> {
    return this.#tables.remove(room, "versions", name);
  }

  async claimAuthor(room: string, { author, name, owner }: AuthorRecord): Promise<AuthorRecord> {
    const record = { author, name: storable(name), owner };
    for (;;) {
      if (await this.#tables.insert(room, "authors", [withChecksum("authors", record)]) > 0) return record;
      const [stored] = await this.authors(room, author);
      if (stored) return stored;
      await this.reserveIncarnation(room);
    }
  }

  async authors(room: string, author?: number): Promise<AuthorRecord[]> {
    const rows = await this.#tables.select(room, "authors", author);
    return checked("authors", rows, ({ author }) => `the record of author ${author}`);
  }

  async saveBlob(room: string, bytes: Uint8Array): Promise<BlobRecord> {
    const record = { hash: sha256(bytes), size: bytes.length };
    await this.reserveIncarnation(room);
    const stored = await this.#tables.blob(room, record.hash);
    if (stored && isWhole("blobs", { ...record, bytes: stored })) return record;
    if (stored) await this.deleteBlob(room, record.hash);
    await this.#tables.insert(room, "blobs", [{ ...record, bytes }]);
    return record;
  }

  async blob(room: string, hash: string): Promise<Uint8Array | undefined> {
    const bytes = await this.#tables.blob(room, hash);
    if (!bytes || isWhole("blobs", { hash, size: bytes.length, bytes })) return bytes;
    throw new DamageError(`the blob ${hash} fails its checksum`);
  }

  blobs(room: string): Promise<BlobRecord[]> {
    return this.#tables.select(room, "blobs");
  }

  deleteBlob(room: string, hash: string): Promise<boolean> {
    return this.#tables.remove(room, "blobs", hash);
  }

  secret(candidate: string): Promise<string> {
    return this.#tables.secret(candidate);
  }

  saveToken(record: TokenRecord): Promise<void> {
    return this.#tables.saveToken(tokenRow(record));
  }

  async tokens(ids?: string[]): Promise<TokenRecord[]> {
    return (await this.#tables.tokens(ids)).map(tokenOf);
  }

  async revoked(ids: string[]): Promise<string[]> {
    return (await this.#tables.tokens(ids)).map(tokenOf).filter(({ revoked }) => revoked).map(({ id }) => id);
  }

  async siteDamage(): Promise<string[]> {
    const tokens = await this.#tables.tokens().then(
      (rows) =>
        rows.filter(isDamagedToken).map(({ id }) =>
          `the token ${id} fails its checksum, and counts as revoked`
        ),
      (error) => error?.code === "room-damaged" ? ["the tokens are unreadable"] : Promise.reject(error),
    );
    return [...tokens, ...await this.#tables.checkStructure()];
  }

  ping(): Promise<void> {
    return this.#tables.ping();
  }

  close(): Promise<void> {
    return this.#tables.close();
  }
}
