/**
 * A whole room as a stream of parts, none much larger than its largest commit or blob. Archives, verification, the move
 * to PostgreSQL and the restoring of one room all read a room with `partsOf`, and write one with `withStaged`.
 */
import { NO_SEAL } from "../../core/protocol.ts";
import { RequestError } from "../http/request_error.ts";
import { commitRow, DamageError, sha256 } from "./rows.ts";
import type { AuthorRecord, Commit, HistoryItem, RoomRecord, Storage, Version } from "./storage.ts";

/** The `room` comes first, and commits come in order. */
export type RoomPart =
  | { kind: "room"; room: Omit<RoomRecord, "figures" | "serial"> }
  | { kind: "commits"; commits: Commit[]; history: HistoryItem[] }
  | { kind: "version"; version: Version }
  | { kind: "author"; author: AuthorRecord }
  | { kind: "blob"; bytes: Uint8Array };

export type StagedRoom = Omit<RoomRecord, "serial">;

/** After so many damaged commits in a row, the rest counts as lost. The room's own row may name a wrong last seal. */
const MAX_GAP = 10_000;

export function isDamage(error: unknown): error is RequestError {
  return error instanceof RequestError && error.code === "room-damaged";
}

function roomChanged(): RequestError {
  return new RequestError(
    "unavailable",
    "The room was deleted or pruned while it was being read. Try again.",
  );
}

/** Reads a room up to the record's seal. Damage ends the stream, unless `onDamage` takes it: that part is left out. */
export async function* partsOf(
  storage: Storage,
  record: RoomRecord,
  onDamage?: (error: RequestError) => void,
): AsyncGenerator<RoomPart> {
  const { name, created, updated, seal, hash, edits, incarnation, prunedBefore } = record;

  async function requireUnchanged(): Promise<void> {
    const now = await storage.room(name);
    if (seal > 0 && (now?.serial !== record.serial || now.prunedBefore !== prunedBefore)) throw roomChanged();
  }

  async function unlessDamaged<T>(reading: Promise<T>): Promise<T | undefined> {
    try {
      return await reading;
    } catch (error) {
      if (!isDamage(error)) throw error;
      await requireUnchanged();
      if (!onDamage) throw error;
      onDamage(error);
    }
  }

  async function withHistory(commits: Commit[]): Promise<RoomPart> {
    const [{ seal: first, time }] = commits;
    const query = { before: first + commits.length, limit: commits.length, from: time };
    const items = await unlessDamaged(storage.history(name, query)) ?? [];
    return { kind: "commits", commits, history: items.filter(({ seal }) => seal >= first) };
  }

  yield { kind: "room", room: { name, created, updated, seal, hash, edits, incarnation, prunedBefore } };
  const versions = (await unlessDamaged(storage.versions(name)) ?? []).filter((version) =>
    version.seal <= seal
  );
  const first = prunedBefore ?? 1;
  for (const kept of new Set(versions.map(({ seal }) => seal).filter((seal) => seal < first).reverse())) {
    const snapshot = await unlessDamaged(storage.read(name, kept - 1, kept));
    if (snapshot?.length) yield await withHistory(snapshot);
  }
  let lastHash = NO_SEAL;
  let gap = 0;
  for (let after = first - 1; after < seal && gap < MAX_GAP;) {
    const commits = await unlessDamaged(storage.read(name, after, seal));
    if (commits?.length === 0) throw roomChanged();
    gap = commits ? 0 : gap + 1;
    after += commits?.length ?? 1;
    if (!commits) continue;
    lastHash = commits.at(-1)!.hash;
    yield await withHistory(commits);
  }
  if (gap === 0 && lastHash !== hash) {
    await unlessDamaged(Promise.reject(new DamageError("its record does not name its last seal")));
  }
  for (const version of versions) yield { kind: "version", version };
  for (const author of await unlessDamaged(storage.authors(name)) ?? []) yield { kind: "author", author };
  for (const { hash } of await unlessDamaged(storage.blobs(name)) ?? []) {
    const bytes = await unlessDamaged(storage.blob(name, hash));
    if (bytes) yield { kind: "blob", bytes };
  }
  await requireUnchanged();
}

/**
 * Writes the parts into a staged room, under another incarnation if one is given, and hands that to `work`. Unless
 * `work` places the room, nothing of it stays.
 */
export async function withStaged<T>(
  storage: Storage,
  parts: AsyncIterable<RoomPart>,
  incarnation: string | undefined,
  work: (key: string, room: StagedRoom) => Promise<T>,
): Promise<T> {
  let staged: StagedRoom | undefined;
  try {
    for await (const part of parts) {
      if (part.kind === "room") {
        const room = { ...part.room, incarnation: incarnation ?? part.room.incarnation };
        staged = { ...room, name: await storage.stageRoom(room) };
      } else if (part.kind === "commits") await storage.addCommits(staged!.name, part.commits, part.history);
      else if (part.kind === "version") await storage.saveVersion(staged!.name, part.version);
      else if (part.kind === "author") await storage.claimAuthor(staged!.name, part.author);
      else await storage.saveBlob(staged!.name, part.bytes);
    }
    return await work(staged!.name, staged!);
  } finally {
    // If this fails, a later sweep does it.
    if (staged) {
      await storage.deleteRoom(staged.name).then((was) => was ? storage.reclaim() : undefined).catch(
        () => {},
      );
    }
  }
}

/** A checksum of each thing in a room, by a name such as "seal 2". It does not depend on how commits are batched. */
export async function digestOf(parts: AsyncIterable<RoomPart>): Promise<Map<string, string>> {
  const digest = new Map<string, string>();
  for await (const part of parts) {
    if (part.kind === "version") {
      digest.set(`the version "${part.version.name}"`, JSON.stringify(part.version));
    }
    if (part.kind === "author") digest.set(`author ${part.author.author}`, JSON.stringify(part.author));
    if (part.kind === "blob") digest.set(`the blob ${sha256(part.bytes)}`, "");
    if (part.kind !== "commits") continue;
    const history = Map.groupBy(part.history, ({ seal }) => seal);
    for (const commit of part.commits) {
      digest.set(
        `seal ${commit.seal}`,
        sha256(commitRow(commit).checksum + JSON.stringify(history.get(commit.seal))),
      );
    }
  }
  return digest;
}
