import type { Command, Invocation } from "./command.ts";
import { table } from "./invocation.ts";
import { ask, SERVER_OPTIONS, serverOf } from "./server.ts";

interface ListedRoom {
  name: string;
  updated: string;
  edits: number;
  peers: number;
  faces: number | null;
}

export const rooms: Command = {
  name: "rooms",
  summary: "List the rooms of a server, last edited first",
  arguments: [],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const answer = await ask<{ rooms: ListedRoom[] }>(serverOf(invocation), "rooms");
    const rows = answer.rooms.map(({ name, faces, edits, peers, updated }) =>
      [name, faces ?? "?", edits, peers, updated].map(String)
    );
    const heading = ["ROOM", "FACES", "EDITS", "PEERS", "LAST EDITED"];
    invocation.print(answer, rows.length > 0 ? table([heading, ...rows]) : "There are no rooms yet.");
  },
};
