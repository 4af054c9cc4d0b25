/** Copies all that one storage holds into another, and proves the copy. The source keeps its data. */
import { secretOf } from "../access/gate.ts";
import { MeshPool } from "../workers/pool.ts";
import { Metrics } from "../process/metrics.ts";
import { messageOf } from "../http/request_error.ts";
import { shuttingDown } from "../rooms/rooms.ts";
import type { Settings } from "../process/settings.ts";
import { digestOf, partsOf, withStaged } from "./room_parts.ts";
import type { Storage, StoredRoom } from "./storage.ts";
import { labelOf, rebuild } from "./verify.ts";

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
  async clashes({ name, seal, hash }: StoredRoom): Promise<boolean> {
    const there = await this.#to.room(name);
    if (!there || seal === 0) return false;
    const [longer, shared, expected] = there.seal < seal
      ? [this.#from, there.seal, there.hash]
      : [this.#to, seal, hash];
    if (there.seal === seal) return there.hash !== hash;
    const [commit] = await longer.read(name, shared - 1, shared).catch(() => []);
    return commit?.hash !== expected;
  }

  /** Gives the room as the target has it. */
  async copy(room: StoredRoom): Promise<StoredRoom> {
    const there = await this.#find(room);
    if (there && there.seal >= room.seal) return there;
    await withStaged(this.#to, partsOf(this.#from, room), undefined, async (key) => {
      if (room.figures) await this.#to.saveFigures(key, room.figures);
      if (there && (await this.#find(room))?.hash === there.hash) await this.#to.deleteRoom(there.name);
      if (await this.#to.placeRoom(key, room.deletion ?? room.name) === "placed") return;
      throw new Error("a server wrote to it in PostgreSQL meanwhile");
    });
    return (await this.#find(room))!;
  }

  /** Reads everything back, and gives the mesh's hash. */
  async verify(room: StoredRoom, { name, serial }: StoredRoom): Promise<string> {
    const copied = { ...room, name, serial };
    const ours = await digestOf(partsOf(this.#from, room));
    const theirs = await digestOf(partsOf(this.#to, copied));
    // Since an earlier run, the copy may have got more versions, authors and blobs.
    const wrong = [...ours.keys()].find((item) => ours.get(item) !== theirs.get(item));
    if (wrong) throw new Error(`the copy of ${wrong} differs`);
    const original = await rebuild(this.#from, this.#meshes, room);
    const copy = await rebuild(this.#to, this.#meshes, copied);
    if (copy.hash !== original.hash) {
      throw new Error(`its mesh has the hash ${original.hash}, and the copy's has ${copy.hash}`);
    }
    return copy.hash;
  }

  async #find({ name, seal, deletion }: StoredRoom): Promise<StoredRoom | undefined> {
    if (!deletion && seal > 0) return await this.#to.room(name);
    return (await this.#to.allRooms()).find((there) =>
      deletion
        ? there.deletion?.name === deletion.name && there.deletion.time === deletion.time
        : there.name === name
    );
  }
}

/** Running it again skips the rooms that are there. It writes nothing if the target has another room of some name. */
export async function moveStorage(
  from: Storage,
  to: Storage,
  settings: Settings,
  onMoved: (room: MovedRoom) => void,
): Promise<Moved> {
  const meshes = new MeshPool(settings, new Metrics());
  const move = new Move(from, to, meshes);
  const rooms = await from.allRooms();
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
        const copy = await move.copy(room);
        if (room.seal > 0) {
          onMoved({ name: labelOf(room), seals: room.seal, hash: await move.verify(room, copy) });
        }
      } catch (error) {
        failures.push(`Cannot move the room ${labelOf(room)}: ${messageOf(error).replace(/\.$/, "")}.`);
      }
    }
  }));
  meshes.close(shuttingDown());
  if (failures.length > 0) throw new Error(`${failures.join("\n")}\nRun the command again to go on.`);
  return { rooms: rooms.filter(({ seal }) => seal > 0).length, tokens: tokens.length, keptSecret };
}
