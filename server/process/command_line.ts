/** The server's flags and environment variables. */
import { parseArgs, type ParseArgsOptionsConfig } from "node:util";
import { z } from "zod";
import { flagOf, SETTINGS, type Settings } from "./settings.ts";

/** The flags of single commands: those with a value, and those without. */
const TEXT_FLAGS = ["name", "room", "role", "days", "to"] as const;
const SWITCHES = ["replace", "salvage"] as const;

export interface CommandLine {
  /** The subcommand and its operands. */
  words: string[];
  settings: Partial<Settings>;
  flags: Partial<Record<(typeof TEXT_FLAGS)[number], string> & Record<(typeof SWITCHES)[number], boolean>>;
  help: boolean;
}

function variableOf(setting: string): string {
  return `MESHLOOM_${flagOf(setting).replaceAll("-", "_").toUpperCase()}`;
}

/** Text that is no value of the default's type is passed on, for the setting's own check to refuse. */
function valueOf(text: string, fallback: unknown): unknown {
  if (typeof fallback === "number") return text.trim() === "" ? text : Number(text);
  if (typeof fallback === "boolean") return z.stringbool().safeParse(text).data ?? text;
  return Array.isArray(fallback) ? text.split(",").map((item) => item.trim()).filter(Boolean) : text;
}

/** A flag wins over its variable. */
export function readCommandLine(args: string[], variable: (name: string) => string | undefined): CommandLine {
  const defaults = Object.entries(SETTINGS).map(([name, schema]) => [name, schema.parse(undefined)] as const);
  const options: ParseArgsOptionsConfig = { help: { type: "boolean", short: "h" } };
  for (const flag of TEXT_FLAGS) options[flag] = { type: "string" };
  for (const flag of SWITCHES) options[flag] = { type: "boolean" };
  for (const [name, fallback] of defaults) {
    options[flagOf(name)] = { type: typeof fallback === "boolean" ? "boolean" : "string" };
  }
  let parsed: ReturnType<typeof parseArgs>;
  try {
    // `deno task start -- --port 80` passes the two dashes on.
    parsed = parseArgs({ args: args[0] === "--" ? args.slice(1) : args, options, allowPositionals: true });
  } catch (error) {
    throw new Error(`${(error as Error).message.split(/\.\s|\n/)[0]}. See --help.`);
  }
  const { values, positionals } = parsed;
  const settings = defaults.flatMap(([name, fallback]) => {
    const given = values[flagOf(name)] ?? (variable(variableOf(name)) || undefined);
    return given === undefined ? [] : [[name, valueOf(String(given), fallback)]];
  });
  return {
    words: positionals,
    settings: Object.fromEntries(settings),
    flags: Object.fromEntries(
      [...TEXT_FLAGS, ...SWITCHES].filter((flag) => flag in values).map((flag) => [flag, values[flag]]),
    ),
    help: values.help === true,
  };
}

export function helpText(): string {
  const flags = Object.entries(SETTINGS).map(([name, schema]) => {
    const fallback = String(schema.parse(undefined) ?? "");
    return `  --${flagOf(name).padEnd(18)}${schema.description}${fallback && ` (${fallback})`}`;
  });
  return `Usage: deno run -A server/main.ts [command] [flags]

Commands:
  (none)              run the server
  backup FILE         copy the database to FILE, also while the server runs
  restore FILE        make FILE the database; stop the server first
      --salvage         take what is whole in a backup that is damaged
      --room ROOM       restore only this room, also while the server runs
      --to ROOM         under another name
      --replace         move a room of that name to the trash
  verify [FILE]       check every room, or those of a backup; exits 1 on damage
  move                copy the data folder into --postgres, and verify it
  token               print a token, and on standard error a link with it
      --name NAME       who holds it
      --room ROOM       a room, or * for all (*)
      --role ROLE       viewer, commenter, editor or owner (editor)
      --days DAYS       how long it lasts (30)
  secret              print the secret, with which an application mints tokens

Flags, each also a variable such as ${variableOf("logLevel")}:
${flags.join("\n")}`;
}
