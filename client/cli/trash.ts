/** The commands of the trash. */
import type { Command, Invocation } from "./command.ts";
import { table } from "./invocation.ts";
import { ask, call, roomOf, SERVER_OPTIONS, serverOf } from "./server.ts";

interface TrashedRoom {
  id: string;
  name: string;
  deleted: string;
  by: string;
  expires: string;
}

export const deleteRoom: Command = {
  name: "delete",
  summary: "Move a room to the trash",
  arguments: ["<room>"],
  options: { purge: { help: "Delete it for good instead, and give its space back" }, ...SERVER_OPTIONS },
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const purged = invocation.flag("purge");
    await call(server, `rooms/${room}`, { method: "DELETE", query: { purge: purged || undefined } });
    invocation.print(
      { name: room, purged },
      purged ? `Deleted ${room} for good.` : `Moved ${room} to the trash.`,
    );
  },
};

export const trash: Command = {
  name: "trash",
  summary: "List the rooms in the trash, last deleted first",
  arguments: [],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const answer = await ask<{ rooms: TrashedRoom[] }>(serverOf(invocation), "trash");
    const rows = answer.rooms.map(({ name, deleted, by, expires, id }) => [name, deleted, by, expires, id]);
    const heading = ["ROOM", "DELETED", "BY", "KEPT UNTIL", "ID"];
    invocation.print(answer, rows.length > 0 ? table([heading, ...rows]) : "The trash is empty.");
  },
};

export const undelete: Command = {
  name: "undelete",
  summary: "Take a room back out of the trash",
  arguments: ["<room>"],
  options: {
    id: { value: "ID", help: "Which room of that name, by default the last deleted" },
    to: { value: "NAME", help: "Give it another name" },
    ...SERVER_OPTIONS,
  },
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const body = { id: invocation.text("id"), to: invocation.text("to") };
    const answer = await ask<{ name: string }>(server, `rooms/${room}/undelete`, { body });
    invocation.print(answer, `${answer.name} is back.`);
  },
};

export const purge: Command = {
  name: "purge",
  summary: "Delete a room in the trash for good, given its id",
  arguments: ["<id>"],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    await call(serverOf(invocation), `trash/${encodeURIComponent(invocation.arguments[0])}`, {
      method: "DELETE",
    });
    invocation.print({ purged: true }, "Purged.");
  },
};
