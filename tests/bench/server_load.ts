/**
 * 50 clients in one room, 10 of which write 20 edits a second. Every server gets the same client, the stock
 * provider, and the same edits. Readers only store what arrives, so that they leave the servers a core.
 */
import process from "node:process";
import { setTimeout as delay } from "node:timers/promises";
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { type EditId, MeshDocument } from "../../core/mod.ts";
import { Random } from "../core/random.ts";
import { torus } from "../core/shapes.ts";
import { until } from "../server/waiting.ts";
import { figure, median, printRows, ratioRow, type Row } from "./harness.ts";
import {
  cpuMicroseconds,
  GIVEN_SIZE,
  type Size,
  startMeshloom,
  startPeerIfPresent,
} from "./server_processes.ts";
import { remesh } from "./workload.ts";

const CLIENTS = 50, WRITERS = 10, PERIOD_MS = 50, ROOM = "room";

// Each stock provider listens for the exit.
process.setMaxListeners(2 * CLIENTS);

/** Hocuspocus speaks the same messages, each after the room's name, once it has had a token. */
class HocuspocusSocket extends WebSocket {
  constructor(url: string | URL) {
    super(url);
    const [auth, token, emptyText] = [2, 0, 0];
    this.addEventListener("open", () => this.send(Uint8Array.of(auth, token, emptyText)));
  }

  override send(message: Uint8Array<ArrayBuffer>) {
    super.send(encoding.encode((encoder) => {
      encoding.writeVarString(encoder, ROOM);
      encoding.writeUint8Array(encoder, message);
    }));
  }

  override set onmessage(listener: ((event: MessageEvent) => void) | null) {
    super.onmessage = listener && (({ data }) => {
      const decoder = decoding.createDecoder(new Uint8Array(data));
      decoding.readVarString(decoder);
      const message = decoding.readTailAsUint8Array(decoder), [sync, syncReply] = [0, 4];
      if (message[0] === syncReply) message[0] = sync;
      if (message[0] === sync) listener({ data: message } as MessageEvent);
    });
  }
}

function percentile(values: number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}

/** Makes `count` edits on a fixed timetable, so that a slow server does not lighten its own load. */
async function write(document: MeshDocument, count: number, random: Random, made: (id: EditId) => void) {
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    await delay(Math.max(0, start + (i + random.next()) * PERIOD_MS - performance.now()));
    made(remesh(document, random, i).id);
  }
}

async function load({ url, pid }: { url: string; pid: number }, seconds: number, socket = WebSocket) {
  using cleanUp = new DisposableStack();
  const providers = Array.from({ length: CLIENTS }, () => {
    const ydoc = cleanUp.adopt(new Y.Doc(), (ydoc) => ydoc.destroy());
    const provider = new WebsocketProvider(url, ROOM, ydoc, { disableBc: true, WebSocketPolyfill: socket });
    provider.awareness.setLocalState(null);
    return cleanUp.adopt(provider, () => provider.destroy());
  });
  await until(() => providers.every(({ synced }) => synced));
  const writers = providers.slice(0, WRITERS).map(({ doc }) => new MeshDocument(doc, { undoLimit: 0 }));
  writers[0].import(torus(100, 60));
  await until(() => writers.every(({ mesh }) => mesh.faceCount > 0));

  /** For each writer, when it sent the edit that ended at each Yjs clock. */
  const sent = new Map(writers.map(({ ydoc }) => [ydoc.clientID, new Map<number, number>()]));
  const deliveries: number[] = [],
    saves: number[] = [],
    unsaved = writers.map(() => new Map<EditId, number>());
  for (const { doc } of providers) {
    doc.on("afterTransaction", ({ local, beforeState, afterState }) => {
      const now = performance.now();
      if (local) return void sent.get(doc.clientID)?.set(afterState.get(doc.clientID)!, now);
      for (const [writer, times] of sent) {
        for (let clock = afterState.get(writer) ?? 0; clock > (beforeState.get(writer) ?? 0); clock--) {
          if (times.has(clock)) deliveries.push(now - times.get(clock)!);
        }
      }
    });
  }
  writers.forEach((document, i) =>
    document.on("sealed", () => {
      for (const [id, time] of unsaved[i]) {
        if (document.outcome(id).sealed && unsaved[i].delete(id)) saves.push(performance.now() - time);
      }
    })
  );

  async function phase(seconds: number, seed: number) {
    deliveries.length = saves.length = 0;
    const count = seconds * 1000 / PERIOD_MS, edits = count * WRITERS, before = cpuMicroseconds(pid);
    await Promise.all(
      writers.map((document, i) =>
        write(document, count, new Random(seed + i), (id) => unsaved[i].set(id, performance.now()))
      ),
    );
    await until(() => deliveries.length === edits * (CLIENTS - 1));
    if (writers[0].sealed.number > 0) await until(() => saves.length === edits);
    const cpu = (cpuMicroseconds(pid) - before) / edits;
    return { cpu, delivery: percentile(deliveries, 0.99), save: percentile(saves, 0.95) };
  }
  await phase(Math.ceil(seconds / 3), 0);
  return await phase(seconds, 100);
}

export async function serverLoadRows({ quick }: Size = {}): Promise<Row[]> {
  const seconds = quick ? 3 : 15;
  const servers = [
    { name: "Meshloom", start: startMeshloom },
    { name: "@y/websocket-server", start: () => startPeerIfPresent("relay") },
    { name: "Hocuspocus", start: () => startPeerIfPresent("hocuspocus"), socket: HocuspocusSocket },
  ].map((server) => ({ ...server, runs: [] as Awaited<ReturnType<typeof load>>[] }));
  for (let round = 0; round < (quick ? 1 : 3); round++) {
    for (const { start, socket, runs } of servers) {
      await using server = await start();
      if (server) runs.push(await load(server, seconds, socket));
    }
  }
  const [ours, ...peers] = servers;
  const of = ({ runs }: typeof ours, key: "cpu" | "delivery" | "save"): number | undefined =>
    median(runs.map((run) => run[key]));
  const save = of(ours, "save")!;
  return [
    ...peers.map((peer) =>
      ratioRow("Server CPU an edit: 50 clients, 10 writing 20 a second", "µs", of(ours, "cpu")!, [
        peer.name,
        of(peer, "cpu"),
      ], 0.5)
    ),
    ...peers.map((peer) =>
      ratioRow(
        "p99 delivery under that load",
        "ms",
        of(ours, "delivery")!,
        [peer.name, of(peer, "delivery")],
        1,
      )
    ),
    {
      work: "p95 from edit to saved under that load",
      ours: figure(save, "ms"),
      target: "under 100 ms",
      met: save < 100,
    },
  ];
}

if (import.meta.main) printRows(await serverLoadRows(GIVEN_SIZE));
