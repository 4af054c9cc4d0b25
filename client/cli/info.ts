import type { Command, Invocation } from "./command.ts";
import { table } from "./invocation.ts";
import { ask, roomOf, SERVER_OPTIONS } from "./server.ts";

const FIELDS = ["name", "vertices", "edges", "faces", "hash", "edits", "seal", "peers", "created", "updated"];

interface RoomInfo extends Record<string, unknown> {
  bounds?: { min: number[]; max: number[] } | null;
}

export const info: Command = {
  name: "info",
  summary: "Show a room's size, hash and last change",
  arguments: ["<room>"],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const answer = await ask<RoomInfo>(server, `rooms/${room}`);
    const rows = FIELDS.map((field) => [field, String(answer[field])]);
    if (answer.bounds) {
      const { min, max } = answer.bounds;
      rows.push(["size", max.map((value, axis) => Number((value - min[axis]).toPrecision(6))).join(" x ")]);
    }
    invocation.print(answer, table(rows));
  },
};
