/** What a long history costs a peer that joins, and the server, for a mesh held near 100,000 faces. */
import { connect } from "../../client/mod.ts";
import { Random } from "../core/random.ts";
import { launch, projectPath, succeed } from "../process.ts";
import { Caller } from "../server/caller.ts";
import { tempFolder } from "../server/folder.ts";
import { until } from "../server/waiting.ts";
import { median, printRows, ratioRow, type Row } from "./harness.ts";
import { fillRoom, GIVEN_SIZE, megabytes, type Size } from "./server_processes.ts";
import { model, remesh } from "./workload.ts";

interface Join {
  ms: number;
  bytes: number;
  peerMegabytes: number;
  serverMegabytes: number;
}

const EDITS_A_SEAL = 20;

/** Runs in a process of its own, so that its memory is that of one peer. */
async function joinOnce(url: string): Promise<void> {
  const used = () => {
    (globalThis as unknown as { gc(): void }).gc();
    const { heapUsed, external } = Deno.memoryUsage();
    return (heapUsed + external) / 1e6;
  };
  const [before, started] = [used(), performance.now()];
  const room = await connect(url, "room");
  const ms = performance.now() - started;
  console.log(JSON.stringify({ ms, peerMegabytes: used() - before }));
  room.close();
}

export async function history({ quick }: Size = {}): Promise<Row[]> {
  // A quick run shrinks the edits and the server's thresholds alike.
  const scale = quick ? 0.01 : 1;
  const [short, long, compactEdits, lineageEdits] = [200_000, 1_000_000, 50_000, 100_000].map((n) =>
    n * scale
  );
  using folder = tempFolder();
  async function start() {
    const program = launch(Deno.execPath(), [
      ...[
        "run",
        "-A",
        projectPath("server/main.ts"),
        "--port=0",
        `--data=${folder.path}`,
        "--edits-per-second=1000000",
      ],
      ...[`--compact-edits=${compactEdits}`, `--lineage-edits=${lineageEdits}`],
    ]);
    const [, http] = await program.printed(/is at (\S+)\n/);
    return { ...program, caller: new Caller(http), url: `${http.replace("http", "ws")}/sync` };
  }

  const random = new Random(1);
  async function grow(from: number, to: number): Promise<void> {
    await using server = await start();
    const room = from === 0
      ? await fillRoom(server.url, "room", await model(quick ? "spot.obj" : "nefertiti.obj"))
      : await connect(server.url, "room");
    for (let made = from + 1; made <= to; made++) {
      remesh(room.document, random, made);
      if (made % EDITS_A_SEAL === 0 && made > to - 2 * compactEdits || made % 1000 === 0) await room.saved();
      if (made % compactEdits !== 0) continue;
      // Both joins then meet the room at the same point between two compactions.
      await room.saved();
      await until(
        async () => await server.caller.metric("checkpoints_total") >= (made - from) / compactEdits,
        600_000,
      );
    }
    room.close();
  }

  /** On a server that has just started, so that loading the room is part of the join. */
  async function measure(): Promise<Join> {
    const joins: Join[] = [];
    for (let round = 0; round < 3; round++) {
      await using server = await start();
      const args = [
        "run",
        "-A",
        "--v8-flags=--expose-gc",
        projectPath("tests/bench/history.ts"),
        "--join",
        server.url,
      ];
      const peer = JSON.parse(await succeed(Deno.execPath(), args));
      const serverMegabytes = megabytes(server.pid, "now");
      using socket = server.caller.socket("room");
      await socket.sync();
      joins.push({
        ...peer,
        serverMegabytes,
        bytes: socket.updates.reduce((sum, { length }) => sum + length, 0),
      });
    }
    const of = (key: keyof Join) => median(joins.map((join) => join[key]));
    return {
      ms: of("ms"),
      bytes: of("bytes"),
      peerMegabytes: of("peerMegabytes"),
      serverMegabytes: of("serverMegabytes"),
    };
  }

  await grow(0, short);
  const early = await measure();
  await grow(short, long);
  const late = await measure();
  const row = (work: string, unit: string, key: keyof Join, divisor = 1) =>
    ratioRow(`${work} after ${long.toLocaleString("en")} edits`, unit, late[key] / divisor, [
      `after ${short.toLocaleString("en")}`,
      early[key] / divisor,
    ], 1.5);
  return [
    row("Join time", "ms", "ms"),
    row("Join bytes", "MB", "bytes", 1e6),
    row("A joined peer's memory", "MB", "peerMegabytes"),
    row("The server's memory", "MB", "serverMegabytes"),
  ];
}

if (import.meta.main) {
  if (Deno.args[0] === "--join") await joinOnce(Deno.args[1]);
  else printRows(await history(GIVEN_SIZE));
}
