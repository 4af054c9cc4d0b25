/** The commands that take a room's whole history out, put it in, or drop the old part of it. */
import { type Command, CommandError, EXIT, type Invocation, usageError } from "./command.ts";
import { readInput, writeOutput } from "./files.ts";
import { ask, call, roomOf, SERVER_OPTIONS } from "./server.ts";

export const archive: Command = {
  name: "archive",
  summary: "Write a room as one file, with its history, versions, pins and textures",
  arguments: ["<room>", "[file]"],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const [, file = `${room}.meshloom`] = invocation.arguments;
    const bytes = await (await call(server, `rooms/${room}/archive`)).bytes().catch(() => {
      throw new CommandError(
        "unreachable",
        "The archive broke off, and nothing was written. Try again.",
        EXIT.unreachable,
      );
    });
    await writeOutput(file, bytes);
    if (file !== "-") invocation.print({ file, bytes: bytes.length }, `Wrote ${file}.`);
  },
};

export const unarchive: Command = {
  name: "unarchive",
  summary: "Make a room from an archive",
  arguments: ["<room>", "<file>"],
  options: { replace: { help: "Move a room of that name to the trash" }, ...SERVER_OPTIONS },
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const answer = await ask<{ seal: number }>(server, `rooms/${room}/archive`, {
      method: "PUT",
      query: { replace: invocation.flag("replace") || undefined },
      body: await readInput(invocation.arguments[1]) as Uint8Array<ArrayBuffer>,
    });
    invocation.print(answer, `Made ${room}, at seal ${answer.seal}.`);
  },
};

export const prune: Command = {
  name: "prune",
  summary: "Drop a room's old history for good, but keep its named versions",
  arguments: ["<room>"],
  options: { before: { value: "SEAL|TIME", help: "The oldest state to keep" }, ...SERVER_OPTIONS },
  async run(invocation: Invocation): Promise<void> {
    const { server, room } = roomOf(invocation);
    const before = invocation.text("before");
    if (before === undefined) throw usageError("Name the oldest state to keep, with --before.");
    const answer = await ask<{ oldest: number }>(server, `rooms/${room}/prune`, { body: { before } });
    invocation.print(
      answer,
      `${room} keeps its named versions, and every state from seal ${answer.oldest} on.`,
    );
  },
};
