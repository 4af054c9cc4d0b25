/** The server's command line. */
import { existsSync } from "node:fs";
import { counted } from "../core/protocol.ts";
import { isEveryAddress, sharedUrl } from "./access/addresses.ts";
import { secretOf } from "./access/gate.ts";
import { ALL_ROOMS, DAY_SECONDS, linkFor, newGrant, type Role, signGrant } from "./access/tokens.ts";
import { openBackend } from "./process/backend.ts";
import { moveStorage } from "./storage/move.ts";
import { type CommandLine, helpText, readCommandLine } from "./process/command_line.ts";
import { createLog } from "./process/log.ts";
import { orphaned } from "./process/parent.ts";
import { messageOf } from "./http/request_error.ts";
import { resolveSettings, type Settings } from "./process/settings.ts";
import { startServer } from "./process/start.ts";
import { backUp, restore } from "./storage/sqlite/backup.ts";
import { databasePath } from "./storage/sqlite/data_folder.ts";
import { openSqlite } from "./storage/sqlite/sqlite.ts";
import type { Storage } from "./storage/storage.ts";
import { finishesWithin } from "./rooms/serial_queue.ts";

/** Whoever killed the launcher may start another server at once, so this one does not wait for slow peers. */
const ORPHAN_MS = 250;

interface Command {
  /** The names of the words that follow it. */
  operands: string[];
  run(settings: Settings, line: CommandLine): Promise<void> | void;
}

async function runServer(settings: Settings): Promise<void> {
  const signalled = Promise.withResolvers<void>();
  const signals: Deno.Signal[] = ["SIGINT", Deno.build.os === "windows" ? "SIGBREAK" : "SIGTERM"];
  for (const signal of signals) Deno.addSignalListener(signal, signalled.resolve);
  const abandoned = orphaned();
  const server = await startServer(settings);
  console.log(`Meshloom is at ${server.url}`);
  if (isEveryAddress(settings.host) && !settings.publicUrl) {
    console.log(
      `Links name ${sharedUrl(settings, server.port)}. If others cannot reach that, give --public-url.`,
    );
  }
  if (server.ownerLink) console.log(`Owner link, shown only this once: ${server.ownerLink}`);
  const isOrphan = await Promise.race([signalled.promise.then(() => false), abandoned.then(() => true)]);
  await (isOrphan ? finishesWithin(ORPHAN_MS, server.close()) : server.close());
}

/**
 * Throws unless the folder has a database. A mistyped folder would get a new secret, whose tokens no server takes.
 */
function requireDatabase(folder: string): void {
  if (existsSync(databasePath(folder))) return;
  throw new Error(
    `There is no database in ${folder}. Start the server once, or name its folder with --data.`,
  );
}

/** The data folder, for a command that would otherwise seem to have worked on PostgreSQL. */
function folderOf({ data, postgres }: Settings): string {
  if (postgres) {
    throw new Error("This command is for a data folder. For PostgreSQL, use pg_dump and pg_restore.");
  }
  return data;
}

/** Opens the storage beside a server that may be running. */
async function withStorage(settings: Settings, work: (storage: Storage) => Promise<void>): Promise<void> {
  if (!settings.postgres) requireDatabase(settings.data);
  const log = createLog(settings.logLevel, console.error);
  const { storage } = await openBackend(settings, { isServer: false, log });
  try {
    await work(storage);
  } finally {
    await storage.close();
  }
}

function printToken(settings: Settings, { token: flags }: CommandLine): Promise<void> {
  const { name, room = ALL_ROOMS, role = "editor", days = "30" } = flags;
  if (name === undefined) throw new Error("Say whom the token is for, with --name.");
  if (!(Number(days) > 0)) throw new Error("--days takes a number above 0.");
  const grant = newGrant({ name, room, role: role as Role, expiresIn: Number(days) * DAY_SECONDS });
  return withStorage(settings, async (storage) => {
    await storage.saveToken({ ...grant, revoked: false });
    const token = await signGrant(await secretOf(storage, settings.secret), grant);
    console.log(token);
    console.error(`Link: ${linkFor(sharedUrl(settings, settings.port), room, token)}`);
  });
}

async function moveToPostgres(settings: Settings): Promise<void> {
  const { data, postgres, logLevel } = settings;
  if (!postgres) throw new Error("Say where to move the data folder, with --postgres.");
  requireDatabase(data);
  const { openPostgres } = await import("./storage/postgres/postgres.ts");
  await using opened = new AsyncDisposableStack();
  const close = (storage: Storage): Promise<void> => storage.close();
  const from = opened.adopt(await openSqlite(data), close);
  const to = opened.adopt(await openPostgres(postgres, createLog(logLevel, console.error)), close);
  const { rooms, tokens, keptSecret } = await moveStorage(
    from,
    to,
    settings,
    ({ name, seals, hash }) => console.log(`${name}: ${counted(seals, "seal")}, hash ${hash} on both sides`),
  );
  console.log(
    `Moved ${counted(rooms, "room")} and ${counted(tokens, "token")}. ${data} still holds them too.`,
  );
  if (keptSecret || settings.secret) return;
  console.error(
    "PostgreSQL had a secret already, so the folder's tokens are not valid there. Make new ones, or set " +
      "MESHLOOM_SECRET on every server to what the secret command prints for the folder.",
  );
}

const COMMANDS: Record<string, Command> = {
  "": { operands: [], run: runServer },
  backup: {
    operands: ["FILE"],
    run: (settings, { words: [, file] }) =>
      console.log(`Backed up ${counted(backUp(folderOf(settings), file).rooms, "room")} to ${file}.`),
  },
  restore: {
    operands: ["FILE"],
    run(settings, { words: [, file] }) {
      const data = folderOf(settings);
      const { rooms, replaced } = restore(data, file);
      console.log(`Restored ${counted(rooms, "room")} into ${data}.`);
      if (replaced) console.log(`The database that was there is kept as ${replaced}.`);
    },
  },
  move: { operands: [], run: moveToPostgres },
  token: { operands: [], run: printToken },
  secret: {
    operands: [],
    run: (settings) =>
      withStorage(settings, async (storage) => console.log(await secretOf(storage, settings.secret))),
  },
};

async function main(): Promise<void> {
  const line = readCommandLine(Deno.args, Deno.env.get);
  if (line.help) return console.log(helpText());
  const [name = "", ...operands] = line.words;
  // It may hold a password, so it is not quoted.
  if (/[:@]/.test(name)) throw new Error("A URL goes after --postgres or --redis. See --help.");
  if (!Object.hasOwn(COMMANDS, name)) throw new Error(`There is no command "${name}". See --help.`);
  const command = COMMANDS[name];
  if (operands.length !== command.operands.length) {
    throw new Error(`Usage: ${[name, ...command.operands].join(" ")} [flags]. See --help.`);
  }
  const [stray] = name === "token" ? [] : Object.keys(line.token);
  if (stray) throw new Error(`Only the token command takes --${stray}. See --help.`);
  await command.run(resolveSettings(line.settings), line);
}

try {
  await main();
  // A peer that never answers its close frame would otherwise keep the process.
  Deno.exit(0);
} catch (error) {
  console.error(messageOf(error));
  Deno.exit(1);
}
