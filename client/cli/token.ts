import { type Command, type Invocation, usageError } from "./command.ts";
import { ask, SERVER_OPTIONS, serverOf } from "./server.ts";

const DAY_SECONDS = 24 * 60 * 60;

export const token: Command = {
  name: "token",
  summary: "Mint a token for someone, as an owner; a link with it goes to standard error",
  arguments: ["<name>"],
  options: {
    ...SERVER_OPTIONS,
    room: { value: "ROOM", help: "The room that it opens, or * for all; by default those of your own token" },
    role: { value: "ROLE", help: "viewer, commenter, editor or owner; by default editor" },
    days: { value: "DAYS", help: "How long it lasts; by default 30, and never longer than your own" },
  },
  async run(invocation: Invocation): Promise<void> {
    const server = serverOf(invocation);
    const role = invocation.choice("role", ["viewer", "commenter", "editor", "owner"]) ?? "editor";
    const days = invocation.number("days");
    if (days !== undefined && days <= 0) throw usageError("--days takes a number above 0.");
    const me = await ask<{ auth: boolean; room: string }>(server, "me");
    const room = invocation.text("room") ?? me.room;
    const minted = await ask<{ token: string; link: string }>(server, "tokens", {
      body: { name: invocation.arguments[0], room, role, expiresIn: days && days * DAY_SECONDS },
    });
    if (!me.auth) invocation.warn("This server asks for no token until it is started with --auth.");
    invocation.print(minted, minted.token);
    if (!invocation.json) console.error(`Link: ${minted.link}`);
  },
};
