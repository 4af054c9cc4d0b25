import type { Command, Invocation } from "./command.ts";
import { table } from "./invocation.ts";
import { ask, SERVER_OPTIONS, serverOf } from "./server.ts";

interface ListedToken {
  id: string;
  name: string;
  room: string;
  role: string;
  expires: string;
  revoked: boolean;
  madeBy?: { name: string };
  roomDeleted?: true;
}

export const links: Command = {
  name: "links",
  summary: "List the tokens that a server has minted, with who made each, as an owner",
  arguments: [],
  options: { ...SERVER_OPTIONS, room: { value: "ROOM", help: "Only those for this room, or for *" } },
  async run(invocation: Invocation): Promise<void> {
    const query = { room: invocation.text("room") };
    const answer = await ask<{ tokens: ListedToken[] }>(serverOf(invocation), "tokens", { query });
    const rows = answer.tokens.map(({ id, name, room, role, expires, revoked, madeBy, roomDeleted }) => [
      id,
      name,
      role,
      roomDeleted ? `${room} (deleted)` : room,
      madeBy?.name ?? "-",
      revoked ? "revoked" : expires,
    ]);
    const heading = ["ID", "NAME", "ROLE", "ROOM", "MADE BY", "UNTIL"];
    invocation.print(answer, rows.length > 0 ? table([heading, ...rows]) : "There are no links.");
  },
};
