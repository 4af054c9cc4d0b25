/** The server's command line. */
import { isEveryAddress, sharedUrl } from "./access/addresses.ts";
import { recordLink, secretOf } from "./access/gate.ts";
import { ALL_ROOMS, DAY_SECONDS, linkFor, newGrant, type Role, signGrant } from "./access/tokens.ts";
import { type CommandLine, helpText, readCommandLine } from "./process/command_line.ts";
import { orphaned } from "./process/parent.ts";
import { messageOf } from "./http/request_error.ts";
import { resolveSettings, type Settings } from "./process/settings.ts";
import { startServer } from "./process/start.ts";
import { moveToPostgres, restoreBackup, takeBackup, verify, withStorage } from "./storage/commands.ts";
import { finishesWithin } from "./rooms/serial_queue.ts";

/** Whoever killed the launcher may start another server at once, so this one does not wait for slow peers. */
const ORPHAN_MS = 250;

interface Command {
  /** The names of the words that follow it. An optional one is in brackets. */
  operands: string[];
  /** The flags that it takes besides the settings. */
  flags?: string[];
  /** False makes the exit status 1. */
  run(settings: Settings, line: CommandLine): Promise<boolean | void> | boolean;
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

function printToken(settings: Settings, { flags }: CommandLine): Promise<void> {
  const { name, room = ALL_ROOMS, role = "editor", days = "30" } = flags;
  if (name === undefined) throw new Error("Say whom the token is for, with --name.");
  if (!(Number(days) > 0)) throw new Error("--days takes a number above 0.");
  const grant = newGrant({ name, room, role: role as Role, expiresIn: Number(days) * DAY_SECONDS });
  return withStorage(settings, async (storage) => {
    await recordLink(storage, grant);
    const token = await signGrant(await secretOf(storage, settings.secret), grant);
    console.log(token);
    console.error(`Link: ${linkFor(sharedUrl(settings, settings.port), room, token)}`);
  });
}

const COMMANDS: Record<string, Command> = {
  "": { operands: [], run: runServer },
  backup: { operands: ["FILE"], run: takeBackup },
  restore: { operands: ["FILE"], flags: ["room", "to", "replace", "salvage"], run: restoreBackup },
  verify: { operands: ["[FILE]"], run: verify },
  move: { operands: [], run: moveToPostgres },
  token: { operands: [], flags: ["name", "room", "role", "days"], run: printToken },
  secret: {
    operands: [],
    run: (settings) =>
      withStorage(settings, async (storage) => console.log(await secretOf(storage, settings.secret))),
  },
};

async function main(): Promise<boolean | void> {
  const line = readCommandLine(Deno.args, Deno.env.get);
  if (line.help) return console.log(helpText());
  const [name = "", ...operands] = line.words;
  // It may hold a password, so it is not quoted.
  if (/[:@]/.test(name)) throw new Error("A URL goes after --postgres or --redis. See --help.");
  if (!Object.hasOwn(COMMANDS, name)) throw new Error(`There is no command "${name}". See --help.`);
  const command = COMMANDS[name];
  const required = command.operands.filter((operand) => !operand.startsWith("["));
  if (operands.length < required.length || operands.length > command.operands.length) {
    throw new Error(`Usage: ${[name, ...command.operands].join(" ")} [flags]. See --help.`);
  }
  const stray = Object.keys(line.flags).find((flag) => !command.flags?.includes(flag));
  if (stray) {
    const takers = Object.keys(COMMANDS).filter((name) => COMMANDS[name].flags?.includes(stray));
    throw new Error(`Only the ${takers.join(" or ")} command takes --${stray}. See --help.`);
  }
  return await command.run(resolveSettings(line.settings), line);
}

try {
  const hasFailed = await main() === false;
  // A peer that never answers its close frame would otherwise keep the process.
  Deno.exit(hasFailed ? 1 : 0);
} catch (error) {
  console.error(messageOf(error));
  Deno.exit(1);
}
