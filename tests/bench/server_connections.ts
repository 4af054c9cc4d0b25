/** 1,000 connections over 100 rooms for five minutes. Each room gets an edit and a cursor move every second. */
import { setTimeout as delay } from "node:timers/promises";
import { connect, type Room } from "../../client/mod.ts";
import { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { figure, median, printRows, ratioRow, type Row } from "./harness.ts";
import {
  cpuMicroseconds,
  fillRoom,
  GIVEN_SIZE,
  megabytes,
  type Size,
  startMeshloom,
} from "./server_processes.ts";
import { remesh } from "./workload.ts";

const PEERS = 10;

export async function serverConnectionRows({ quick }: Size = {}): Promise<Row[]> {
  const [roomCount, seconds] = quick ? [10, 10] : [100, 300];
  await using server = await startMeshloom();
  using cleanUp = new DisposableStack();
  const idle = megabytes(server.pid, "now"), rooms: Room[][] = [];
  let dropped = 0;
  for (let i = 0; i < roomCount; i++) {
    const first = await fillRoom(server.url, `room-${i}`, torus(12, 10));
    const others = await Promise.all(
      Array.from({ length: PEERS - 1 }, () => connect(server.url, first.name)),
    );
    rooms.push([first, ...others]);
  }
  for (const room of rooms.flat()) {
    cleanUp.defer(() => room.close());
    room.on("status", (status) => status === "offline" && dropped++);
  }

  const random = new Random(1), samples: number[] = [];
  const start = performance.now(), cpuBefore = cpuMicroseconds(server.pid);
  for (let second = 0; second < seconds; second++) {
    for (const [i, peers] of rooms.entries()) {
      await delay(Math.max(0, start + 1000 * (second + i / roomCount) - performance.now()));
      remesh(random.pick(peers).document, random, second);
      random.pick(peers).presence.set({ cursor: random.point() });
    }
    samples.push(megabytes(server.pid, "now"));
  }
  await Promise.all(rooms.flat().map((room) => room.saved()));
  const share = (cpuMicroseconds(server.pid) - cpuBefore) / (performance.now() - start) / 10;

  // The first fifth is the warm-up.
  const fifth = (n: number) => median(samples.slice(seconds * (n - 1) / 5, seconds * n / 5));
  const load = `${figure(roomCount * PEERS, "")} connections over ${roomCount} rooms for ${seconds} s`;
  return [
    ratioRow(`Server memory with ${load}, in the last fifth`, "MB", fifth(5), [
      "in the second fifth",
      fifth(2),
    ], 1.1),
    {
      work: "The same run",
      ours: `${figure(share, "% of a core")}, ${dropped} connections dropped`,
      peer: `memory when empty: ${figure(idle, "MB")}`,
    },
  ];
}

if (import.meta.main) printRows(await serverConnectionRows(GIVEN_SIZE));
