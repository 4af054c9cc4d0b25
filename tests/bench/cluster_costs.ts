/**
 * What a room, a connection, an edit and a cursor move cost three servers, PostgreSQL and Redis. Every room has one
 * user on each server, as it mostly would among many servers. Users are bare sockets that send prepared messages.
 */
import { setTimeout as delay } from "node:timers/promises";
import { openRedis } from "../../server/fanout/redis.ts";
import { presenceMessage } from "../../server/sync/messages.ts";
import { Cluster, type Node } from "../cluster/cluster.ts";
import { sql } from "../cluster/databases.ts";
import { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { projectPath } from "../process.ts";
import { type BareSocket, offlineCopy } from "../server/peers.ts";
import { until } from "../server/waiting.ts";
import { cpuMicroseconds, type Size } from "./server_processes.ts";
import { remesh } from "./workload.ts";

export const USERS_PER_ROOM = 3;
const AT_ONCE = 10, BUSY_ROOMS = 30, EDITS_PER_SECOND = 200, MOVES_PER_SECOND = 400;

/** Microseconds of CPU. `servers` is the sum over all three. */
export type Cpu = Record<"servers" | "postgres" | "redis", number>;

export interface Costs {
  faces: number;
  /** For one second of one room that is open on three servers. */
  idleRoom: Cpu;
  edit: Cpu;
  move: Cpu;
  /** Redis's CPU for a message to three servers, when messages come in hundreds and share system calls. */
  batchedMessage: number;
  /** Of live heap and buffers, on three servers together. */
  roomBytes: number;
  /** These two are of resident memory, since a socket is mostly outside the heap. */
  connectionBytes: number;
  emptyServerBytes: number;
  /** For each edit, in PostgreSQL's tables and indexes. */
  storedBytes: number;
  /** Near 1, unless the machine is so busy that edits pile up and share seals, which makes them cheaper. */
  sealsAnEdit: number;
}

function eachPart(of: (part: keyof Cpu) => number): Cpu {
  return { servers: of("servers"), postgres: of("postgres"), redis: of("redis") };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The CPU that each part takes for each second of `work`. */
async function cpuRate(cluster: Cluster, work: () => Promise<unknown>): Promise<Cpu & { seconds: number }> {
  const read = async () => {
    const backends = await sql(
      cluster.database,
      "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()",
    );
    const pids = {
      servers: cluster.started.map(({ process }) => process.pid),
      postgres: backends.map(({ pid }) => pid as number),
      redis: [cluster.redis.process!.pid],
    };
    const used = new Map<number, number>();
    for (const pid of Object.values(pids).flat()) {
      try {
        used.set(pid, cpuMicroseconds(pid));
      } catch { /* A backend that has just ended. */ }
    }
    return { pids, used, time: performance.now() };
  };
  const before = await read();
  await work();
  const { pids, used, time } = await read(), seconds = (time - before.time) / 1000;
  const grown = (pid: number) => used.has(pid) ? used.get(pid)! - (before.used.get(pid) ?? 0) : 0;
  return { seconds, ...eachPart((part) => sum(pids[part].map(grown)) / seconds) };
}

async function paced(count: number, perSecond: number, act: (i: number) => unknown) {
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    const wait = start + 1000 * i / perSecond - performance.now();
    if (wait > 0) await delay(wait);
    act(i);
  }
}

/** In bytes, summed over the servers, after each has collected its garbage. */
async function memoryOf(nodes: Node[]) {
  const usages: Deno.MemoryUsage[] = await Promise.all(nodes.map(async ({ process }) => {
    const { length } = process.output();
    process.signal("SIGUSR2");
    return JSON.parse((await until(() => process.output().slice(length).match(/^memory (.*)\n/m)))[1]);
  }));
  return {
    resident: sum(usages.map(({ rss }) => rss)),
    live: sum(usages.map(({ heapUsed, external }) => heapUsed + external)),
  };
}

/** Call it on fresh servers, which have no freed memory to reuse. */
async function measureConnection(nodes: Node[], count: number): Promise<number> {
  using opened = new DisposableStack();
  const open = async (count: number) => {
    for (let i = 0; i < count; i += BUSY_ROOMS * nodes.length) {
      const sockets = nodes.flatMap((node) =>
        Array.from({ length: BUSY_ROOMS }, (_, n) => node.socket(`busy-${n}`))
      );
      const closings = await Promise.all(sockets.map((socket) => opened.use(socket).sync()));
      if (closings.some(Boolean)) throw new Error("A server closed a connection.");
    }
    return (await memoryOf(nodes)).resident;
  };
  const before = await open(count / 5);
  return (await open(count) - before) / count;
}

async function measureBatchedMessage({ started, redis }: Cluster, count: number): Promise<number> {
  await Promise.all(started.map(({ process }) => process.stop()));
  await using opened = new AsyncDisposableStack();
  const fanouts = await Promise.all(started.map(() => openRedis(redis.url, "bench", () => {})));
  let heard = 0;
  for (const fanout of fanouts) {
    await opened.adopt(fanout, () => fanout.close()).subscribe("room", () => heard++);
  }
  const before = cpuMicroseconds(redis.process!.pid), message = new Uint8Array(150);
  for (let sent = 0; sent < count;) {
    for (const end = sent + 500; sent < end; sent++) fanouts[sent % fanouts.length].publish("room", message);
    await until(() => heard === sent * fanouts.length);
  }
  return (cpuMicroseconds(redis.process!.pid) - before) / count;
}

export async function measureCosts({ quick }: Size = {}): Promise<Costs> {
  const [seconds, idleRooms, guests] = quick ? [2, 40, 900] : [15, 500, 5400];
  await using cluster = await Cluster.open("--log-level warn --idle-ms 600000 --dead-socket-ms 600000");
  const denoFlags = ["--v8-flags=--expose-gc", "--preload", projectPath("tests/bench/memory_probe.ts")];
  const nodes = await cluster.startNodes(USERS_PER_ROOM, { denoFlags });
  const emptyServerBytes = (await memoryOf(nodes)).resident / nodes.length;
  const connectionBytes = await measureConnection(nodes, guests);
  const one = async (query: string) => Number(Object.values((await sql(cluster.database, query))[0])[0]);
  const seals = () => one("SELECT sum(seal) FROM meshloom.rooms");
  const savedEdits = () => one("SELECT sum(edits) FROM meshloom.rooms");

  const { document, updates, ydoc } = offlineCopy(), random = new Random(1);
  const faces = document.import(torus(50, 50)).faces.length;
  const editsARoom = Math.floor(seconds * EDITS_PER_SECOND / BUSY_ROOMS);
  for (let i = 0; i < 2 * editsARoom; i++) remesh(document, random, i);
  const [imported] = updates.splice(0, 1);

  let clock = 0, ids = 0;
  const present = (socket: BareSocket, id: number) => {
    const json = new TextEncoder().encode(JSON.stringify({ name: "Reviewer", cursor: random.point() }));
    return socket.send(presenceMessage([{ id, clock: ++clock, json }]));
  };
  const enter = async (node: Node, room: string, id: number) => {
    const socket = node.socket(room);
    await present(socket, id);
    await socket.sync();
    socket.messages.length = 0;
    return socket;
  };
  /** Gives the author's socket. */
  const fill = async (room: string, i: number) => {
    const sockets = await Promise.all(
      nodes.map((_, n) => enter(nodes[(i + n) % nodes.length], room, n === 0 ? ydoc.clientID : ++ids)),
    );
    await sockets[0].sendUpdate(imported);
    await until(() => sockets.every(({ updates }) => updates.length > 0));
    return sockets[0];
  };

  const authors: BareSocket[] = [];
  for (let i = 0; i < BUSY_ROOMS; i++) authors.push(await fill(`busy-${i}`, i));
  const editCount = editsARoom * BUSY_ROOMS, moveCount = seconds * MOVES_PER_SECOND;
  const edit = async () => {
    const batch = updates.splice(0, editsARoom), goal = await savedEdits() + editCount;
    await paced(
      editCount,
      EDITS_PER_SECOND,
      (i) => authors[i % BUSY_ROOMS].sendUpdate(batch[Math.floor(i / BUSY_ROOMS)]),
    );
    await until(async () => await savedEdits() >= goal);
  };
  const move = () =>
    paced(moveCount, MOVES_PER_SECOND, (i) => present(authors[i % BUSY_ROOMS], ydoc.clientID));
  const rest = () => delay(1000 * seconds);
  const size = () =>
    one("SELECT pg_total_relation_size('meshloom.commits') + pg_total_relation_size('meshloom.history')");

  await until(async () => await savedEdits() === BUSY_ROOMS);
  await Promise.all([edit(), move()]); // The warm-up.
  const base = await cpuRate(cluster, rest), sizeBefore = await size(), sealsBefore = await seals();
  const editing = await cpuRate(cluster, edit), storedBytes = (await size() - sizeBefore) / editCount;
  const sealsAnEdit = (await seals() - sealsBefore) / editCount;
  const moving = await cpuRate(cluster, move);
  // A part that has nothing to do may come out a little below its base.
  const above = (rate: typeof base, count: number) =>
    eachPart((part) => Math.max(0, rate[part] - base[part]) * rate.seconds / count);

  const beforeRooms = await memoryOf(nodes);
  for (let i = 0; i < idleRooms; i += AT_ONCE) {
    await Promise.all(Array.from({ length: AT_ONCE }, (_, j) => fill(`idle-${i + j}`, i + j)));
  }
  await until(async () => await savedEdits() === BUSY_ROOMS + 2 * editCount + idleRooms);
  const roomBytes = ((await memoryOf(nodes)).live - beforeRooms.live) / idleRooms;
  const idling = await cpuRate(cluster, rest);
  return {
    faces,
    idleRoom: eachPart((part) => (idling[part] - base[part]) / idleRooms),
    edit: above(editing, editCount),
    move: above(moving, moveCount),
    roomBytes,
    batchedMessage: await measureBatchedMessage(cluster, quick ? 20_000 : 200_000),
    connectionBytes,
    emptyServerBytes,
    storedBytes,
    sealsAnEdit,
  };
}
