/**
 * Latency across servers beside latency on one, the time that a takeover needs, and the costs that sizing starts
 * from. With `--sizing` it prints only the tables of `docs/guide/cluster.md`.
 */
import { setTimeout as delay } from "node:timers/promises";
import type { Room } from "../../client/mod.ts";
import { Cluster } from "../cluster/cluster.ts";
import { lacksDatabases } from "../cluster/databases.ts";
import { Line } from "../cluster/line.ts";
import { addVertex } from "../server/modelling.ts";
import { until } from "../server/waiting.ts";
import { type Cpu, measureCosts } from "./cluster_costs.ts";
import { sizingTables } from "./cluster_sizing.ts";
import { figure, printRows, ratioRow, type Row } from "./harness.ts";
import { GIVEN_SIZE, type Size } from "./server_processes.ts";

/** One edit's milliseconds until the reader's mesh shows it, and until the writer knows it saved. */
async function timeEdit(writer: Room, reader: Room) {
  const start = performance.now(), elapsed = () => performance.now() - start;
  const { vertices: [vertex] } = addVertex(writer.document), seen = Promise.withResolvers<void>();
  const stop = reader.document.on("change", () => reader.document.mesh.hasVertex(vertex) && seen.resolve());
  const [delivery, save] = await Promise.all([seen.promise.then(elapsed), writer.saved().then(elapsed)]);
  stop();
  return { delivery, save };
}

async function latencyRows({ quick }: Size): Promise<Row[]> {
  await using cluster = await Cluster.open("--log-level warn");
  const [first, second] = await cluster.startNodes(2);
  const alone = await cluster.startNode({ postgres: await cluster.postgres.newDatabase(), redis: null });
  const pairs = await Promise.all([[first, second], [alone, alone]].map(async ([from, to]) => ({
    writer: await cluster.join(from.url, "room"),
    reader: await cluster.join(to.url, "room"),
    times: [] as { delivery: number; save: number }[],
  })));
  const count = quick ? 50 : 1000;
  for (let i = -count / 5; i < count; i++) {
    for (const { writer, reader, times } of pairs) {
      const time = await timeEdit(writer, reader);
      if (i >= 0) times.push(time);
      await delay(5);
    }
  }
  const row = (work: string, key: "delivery" | "save", share: number) => {
    const [across, one] = pairs.map(({ times }) =>
      Float64Array.from(times, (time) => time[key]).sort()[share * count | 0]
    );
    return ratioRow(work, "ms", across, ["one server on PostgreSQL", one]);
  };

  // The worst case: the client's id stays taken until the survivor has found the dead server silent.
  let home = first;
  const balancer = cluster.use(await Line.to(() => home.port)), { reader: bystander } = pairs[0];
  const mover = await cluster.join(`http://127.0.0.1:${balancer.port}`, "room", { name: "mover" });
  await until(() => bystander.presence.peers().some(({ name }) => name === "mover"));
  await timeEdit(mover, bystander);
  home = second;
  await first.process.stop("SIGKILL");
  const [stayed, moved] = await Promise.all(
    [bystander, mover].map((room) => timeEdit(room, room === mover ? bystander : mover)),
  );
  const takeover = (work: string, ms: number): Row => ({
    work,
    ours: figure(ms, "ms"),
    target: "under 5 s",
    met: ms < 5000,
  });
  return [
    row("Edit to a peer on another server, median", "delivery", 0.5),
    row("Edit to a peer on another server, p99", "delivery", 0.99),
    row("Edit to saved among several servers, median", "save", 0.5),
    takeover("From SIGKILL of the sealing server to the next save, for another's client", stayed.save),
    takeover("The same for its own client, which has to move", moved.save),
  ];
}

export async function clusterRows(size: Size = {}): Promise<Row[]> {
  if (lacksDatabases) return [{ work: "Several servers", ours: "PostgreSQL or Redis: absent" }];
  const latency = await latencyRows(size), costs = await measureCosts(size);
  const cpuRow = (work: string, { servers, postgres, redis }: Cpu): Row => ({
    work: `CPU of three servers for ${work}`,
    ours: figure(servers, "µs"),
    peer: `PostgreSQL: ${figure(postgres, "µs")}, Redis: ${figure(redis, "µs")}`,
  });
  return [
    ...latency,
    cpuRow("a second of an open room", costs.idleRoom),
    cpuRow(`an edit (seals: ${figure(costs.sealsAnEdit, "")})`, costs.edit),
    cpuRow("a cursor move", costs.move),
    {
      work: `Memory of three servers for a room of ${figure(costs.faces, "faces")}`,
      ours: figure(costs.roomBytes / 1e3, "kB"),
    },
    { work: "Memory for a connection", ours: figure(costs.connectionBytes / 1e3, "kB") },
  ];
}

if (import.meta.main) {
  if (Deno.args.includes("--sizing")) console.log(sizingTables(await measureCosts(GIVEN_SIZE)));
  else printRows(await clusterRows(GIVEN_SIZE));
}
