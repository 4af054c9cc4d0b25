/** From measured costs to a site of 100,000 users: the two tables of `docs/guide/cluster.md`. */
import { type Costs, type Cpu, USERS_PER_ROOM } from "./cluster_costs.ts";
import { figure } from "./harness.ts";

/** The assumptions. */
const USERS = 100_000, ACTIVE_SHARE = 0.1, EDITS_PER_SECOND = 0.5, MOVES_PER_SECOND = 5;
/** A server does this work on one thread, and is kept this busy. */
const SERVER_LOAD = 0.5;

const PARTS = ["servers", "postgres", "redis"] as const;

function table(rows: string[][]): string {
  return [rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map((row) => `| ${row.join(" | ")} |`).join(
    "\n",
  );
}

export function sizingTables(costs: Costs): string {
  const { idleRoom, edit, move, roomBytes, connectionBytes, emptyServerBytes, storedBytes } = costs;
  const rooms = USERS / USERS_PER_ROOM, active = USERS * ACTIVE_SHARE;
  const edits = active * EDITS_PER_SECOND, moves = active * MOVES_PER_SECOND;
  const each = (cpu: Cpu) => PARTS.map((part) => figure(cpu[part], "µs"));
  const cores = (cpu: Cpu, count: number) => PARTS.map((part) => cpu[part] * count / 1e6);
  const loads = [cores(idleRoom, rooms), cores(edit, edits), cores(move, moves)];
  const total = PARTS.map((_, i) => loads.reduce((sum, load) => sum + load[i], 0));
  const inCores = (load: number[]) => load.map((value) => value.toFixed(1));
  const servers = Math.ceil(total[0] / SERVER_LOAD);
  const memory = [rooms * roomBytes, USERS * connectionBytes, servers * emptyServerBytes];
  const gigabytes = (bytes: number) => figure(bytes / 1e9, "GB");
  // Each server of a room sends a beat a second, and an edit is followed by its seal.
  const messages = rooms * USERS_PER_ROOM + 2 * edits + moves;
  const fullAt = (cores: number) => figure(Number((USERS / cores).toPrecision(2)), "users");
  const header = ["Servers' CPU", "PostgreSQL's", "Redis's", "Servers' memory"];
  const none = ["", "", ""];
  return [
    table([
      ["Measured", ...header],
      [
        `An open room of ${figure(costs.faces, "faces")}, each second`,
        ...each(idleRoom),
        figure(roomBytes / 1e3, "kB"),
      ],
      ["A connection", ...none, figure(connectionBytes / 1e3, "kB")],
      [
        `An edit (seals: ${figure(costs.sealsAnEdit, "")}; stored: ${figure(storedBytes, "bytes")})`,
        ...each(edit),
        "",
      ],
      ["A cursor move", ...each(move), ""],
      ["An empty server", ...none, figure(emptyServerBytes / 1e6, "MB")],
    ]),
    table([
      ["Extrapolated, in cores", ...header],
      [figure(rooms, "open rooms"), ...inCores(loads[0]), gigabytes(memory[0])],
      [figure(USERS, "connections"), ...none, gigabytes(memory[1])],
      [
        `${figure(edits, "edits")} a second, ${gigabytes(edits * storedBytes * 3600)} an hour`,
        ...inCores(loads[1]),
        "",
      ],
      [`${figure(moves, "cursor moves")} a second`, ...inCores(loads[2]), ""],
      [`${servers} servers at ${SERVER_LOAD * 100}% of a core`, ...none, gigabytes(memory[2])],
      ["**All**", ...inCores(total), gigabytes(memory[0] + memory[1] + memory[2])],
    ]),
    `Redis would carry ${
      figure(messages, "messages")
    } a second. At the costs above, its one core is full at ` +
    `${fullAt(total[2])}.\nSent in hundreds, a message took ${
      figure(costs.batchedMessage, "µs")
    }, which would ` +
    `fill it at ${fullAt(messages * costs.batchedMessage / 1e6)}.`,
  ].join("\n\n");
}
