/** Copies all that one storage holds into another, and proves the copy. The source stays as it is. */
import { Buffer } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import { secretOf } from "../access/gate.ts";
import { MeshPool } from "../workers/pool.ts";
import { Metrics } from "../process/metrics.ts";
import { messageOf } from "../http/request_error.ts";
import { Ledger } from "../rooms/ledger.ts";
import { shuttingDown } from "../rooms/rooms.ts";
import type { Settings } from "../process/settings.ts";
import type { Commit, HistoryItem, RoomRecord, Storage } from "./storage.ts";

/** Several rooms are copied at once, so that their commits share syncs to disk. */
const ROOMS_AT_ONCE = 4;

export interface MovedRoom {
  name: string;
  seals: number;
  /** The hash of the mesh, which was rebuilt from each storage. */
  hash: string;
}

export interface Moved {
  rooms: number;
  tokens: number;
  /** False if the target had a secret of its own, which does not sign the moved tokens. */
  keptSecret: boolean;
}

async function* batchesOf(storage: Storage, room: RoomRecord, after: number): AsyncGenerator<Commit[]> {
  while (after < room.seal) {
    const commits = await storage.read(room.name, after, room.seal);
    if (commits.length === 0) throw new Error(`seal ${after + 1} is missing`);
    yield commits;
    after = commits.at(-1)!.seal;
  }
}

async function historyOf(storage: Storage, room: string, commits: Commit[]): Promise<HistoryItem[]> {
  const items = await storage.history(room, { before: commits.at(-1)!.seal + 1, limit: commits.length });
  return items.filter(({ seal }) => seal >= commits[0].seal).map((item) => ({ ...item }));
}

function isSameCommit(left: Commit, right: Commit): boolean {
  const fields = (
    { seal, hash, parent, time, edits, checkpoint }: Commit,
  ): unknown[] => [seal, hash, parent, time, edits, checkpoint?.seal, checkpoint?.counts.toHex()];
  return isDeepStrictEqual(fields(left), fields(right)) && Buffer.compare(left.entries, right.entries) === 0;
}

class Move {
  readonly #from: Storage;
  readonly #to: Storage;
  readonly #meshes: MeshPool;

  constructor(from: Storage, to: Storage, meshes: MeshPool) {
    this.#from = from;
    this.#to = to;
    this.#meshes = meshes;
  }

  /**
   * Whether the target has a different room of this name. One whose history is a prefix or an extension of this
   * room's is the same room.
   */
  async clashes({ name, seal }: RoomRecord): Promise<boolean> {
    const there = await this.#to.room(name);
    if (!there) return false;
    const shared = Math.min(seal, there.seal);
    const [[ours], [theirs]] = await Promise.all(
      [this.#from, this.#to].map((storage) => storage.read(name, shared - 1, shared)),
    );
    return ours?.hash !== theirs?.hash;
  }

  async copy(room: RoomRecord): Promise<void> {
    const { name } = room;
    const there = await this.#to.room(name);
    for await (const commits of batchesOf(this.#from, room, there?.seal ?? 0)) {
      const credits = Map.groupBy(await historyOf(this.#from, name, commits), ({ seal }) => seal);
      for (const commit of commits) {
        if (await this.#to.append(name, commit, credits.get(commit.seal) ?? [])) continue;
        throw new Error("a server wrote to it in PostgreSQL meanwhile");
      }
    }
    for (const version of await this.#from.versions(name)) await this.#to.saveVersion(name, version);
    if (room.figures) await this.#to.saveFigures(name, room.figures);
  }

  /** Reads everything back, and gives the mesh's hash. */
  async verify(room: RoomRecord): Promise<string> {
    const { name, seal } = room;
    for await (const commits of batchesOf(this.#from, room, 0)) {
      const copies: Commit[] = [];
      const upToLast = { ...room, seal: commits.at(-1)!.seal };
      for await (const batch of batchesOf(this.#to, upToLast, commits[0].seal - 1)) copies.push(...batch);
      const wrong = commits.find((commit, i) => !isSameCommit(commit, copies[i]));
      if (wrong) throw new Error(`the copy of seal ${wrong.seal} differs`);
      const [ours, theirs] = [
        await historyOf(this.#from, name, commits),
        await historyOf(this.#to, name, commits),
      ];
      if (!isDeepStrictEqual(ours, theirs)) throw new Error("the copy of its history differs");
    }
    const hashIn = (storage: Storage): Promise<string> =>
      this.#meshes.runOnce(
        () => Ledger.load(storage, name, seal),
        async ({ thread, key }) => (await thread.call("summary", [key])).hash,
      );
    const [original, copy] = [await hashIn(this.#from), await hashIn(this.#to)];
    if (copy !== original) throw new Error(`its mesh has the hash ${original}, and the copy's has ${copy}`);
    return copy;
  }
}

/** Running it again goes on where it stopped. It writes nothing if the target has another room of some name. */
export async function moveStorage(
  from: Storage,
  to: Storage,
  settings: Settings,
  onMoved: (room: MovedRoom) => void,
): Promise<Moved> {
  const meshes = new MeshPool(settings, new Metrics());
  const move = new Move(from, to, meshes);
  const rooms = await from.rooms();
  const clashes: string[] = [];
  for (const room of rooms) if (await move.clashes(room)) clashes.push(room.name);
  if (clashes.length > 0) {
    throw new Error(
      `Nothing was moved: PostgreSQL has other rooms named ${
        clashes.join(", ")
      }. Delete them on one side first.`,
    );
  }

  // Revocations go before the secret that would make their tokens valid.
  const tokens = await from.tokens();
  for (const token of tokens) await to.saveToken(token);
  const secret = await secretOf(from, undefined);
  const keptSecret = await to.secret(secret) === secret;

  const failures: string[] = [];
  const queue = rooms.values();
  await Promise.all(Array.from({ length: ROOMS_AT_ONCE }, async () => {
    for (const room of queue) {
      try {
        await move.copy(room);
        onMoved({ name: room.name, seals: room.seal, hash: await move.verify(room) });
      } catch (error) {
        failures.push(`Cannot move the room ${room.name}: ${messageOf(error).replace(/\.$/, "")}.`);
      }
    }
  }));
  meshes.close(shuttingDown());
  if (failures.length > 0) throw new Error(`${failures.join("\n")}\nRun the command again to go on.`);
  return { rooms: rooms.length, tokens: tokens.length, keptSecret };
}
