/** Turns the words of a command line into an {@linkcode Invocation}, and a command into its help. */
import { parseArgs } from "node:util";
import { type Command, type Invocation, type Option, usageError } from "./command.ts";

const SHARED: Record<string, Option> = {
  json: { help: "Print the result, or the error, as JSON" },
  help: { help: "Show this help" },
};

/** Lines of padded columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const width = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column].length), 0);
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  return rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd()).join("\n");
}

/** Names and messages come from files and other people, so they must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

export function helpOf(command: Command): string {
  const options = Object.entries({ ...command.options, ...SHARED }).map(([name, option]) => [
    `  ${option.short ? `-${option.short}, ` : ""}--${name} ${option.value ?? ""}`,
    option.variable ? `${option.help} (${option.variable})` : option.help,
  ]);
  const usage = ["meshloom", command.name, ...command.arguments, "[options]"].join(" ");
  return `${command.summary}\n\nUsage: ${usage}\n\nOptions:\n${table(options)}`;
}

function split(command: Command, words: string[]): { given: Map<string, string>; positionals: string[] } {
  const known = new Map(Object.entries({ ...command.options, ...SHARED }));
  const options = Object.fromEntries(
    [...known].map((
      [name, { value, short }],
    ) => [name, { type: value ? "string" as const : "boolean" as const, ...short && { short } }]),
  );
  const { tokens, positionals } = parseArgs({ args: words, options, strict: false, tokens: true });
  const given = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const option = known.get(token.name);
    if (!option) throw usageError(`${command.name} has no option ${token.rawName}.`);
    const lacksValue = token.value === undefined || (!token.inlineValue && token.value.startsWith("--"));
    if (option.value && lacksValue) throw usageError(`${token.rawName} needs a value: ${option.value}.`);
    if (!option.value && token.value !== undefined) throw usageError(`${token.rawName} takes no value.`);
    given.set(token.name, token.value ?? "");
  }
  return { given, positionals };
}

export function invocationOf(command: Command, words: string[]): Invocation {
  const { given, positionals } = split(command, words);
  const missing = command.arguments.slice(positionals.length).filter((name) => name.startsWith("<"));
  if (missing.length > 0) throw usageError(`${command.name} needs ${missing.join(" and ")}.`);
  if (positionals.length > command.arguments.length && !command.arguments.at(-1)?.endsWith("...")) {
    throw usageError(`${command.name} does not expect "${positionals[command.arguments.length]}".`);
  }
  const json = given.has("json");
  const text = (name: string): string | undefined => {
    const variable = command.options[name]?.variable;
    return given.get(name) ?? (variable && Deno.env.get(variable) || undefined);
  };
  return {
    arguments: positionals,
    json,
    flag: (name) => given.has(name),
    text,
    number(name: string): number | undefined {
      const value = text(name);
      if (value === undefined) return undefined;
      if (value.trim() !== "" && Number.isFinite(Number(value))) return Number(value);
      throw usageError(`--${name} needs a number, not "${value}".`);
    },
    choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
      const value = text(name);
      const choice = choices.find((choice) => choice === value?.toLowerCase());
      if (value === undefined || choice) return choice;
      throw usageError(`--${name} takes one of ${choices.join(", ")}, not "${value}".`);
    },
    print: (data, plain) => console.log(json ? JSON.stringify(data) : printable(plain)),
    warn(message: string): void {
      if (!json) console.error(`warning: ${printable(message)}`);
    },
  };
}
