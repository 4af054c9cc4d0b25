/** The command line: `deno task cli --help`. */
import { CommandError, EXIT, usageError } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { helpOf, invocationOf, printable, table } from "./invocation.ts";
import { withExitCode } from "./server.ts";

function overview(): string {
  return [
    "Meshloom: edit one mesh together.",
    "Usage: meshloom <command> [arguments] [options]",
    `Commands:\n${table(COMMANDS.map(({ name, summary }) => [`  ${name}`, summary]))}`,
    "meshloom <command> --help lists a command's options.",
  ].join("\n\n");
}

function asksForHelp(word: string): boolean {
  return word === "--help" || word === "-h";
}

async function run([name, ...words]: string[]): Promise<number> {
  if (name === "help" && words.length > 0) return run([words[0], "--help"]);
  if (name === undefined || name === "help" || asksForHelp(name)) {
    console.log(overview());
    return name === undefined ? EXIT.usage : EXIT.ok;
  }
  const command = COMMANDS.find((command) => command.name === name);
  if (!command) throw usageError(`There is no command "${name}".`);
  if (words.some(asksForHelp)) {
    console.log(helpOf(command));
    return EXIT.ok;
  }
  return await command.run(invocationOf(command, words)) ?? EXIT.ok;
}

function report(error: unknown, json: boolean): number {
  // These mean a fault in the program, whose stack is worth more than a tidy line.
  if (!(error instanceof Error) || error instanceof TypeError || error instanceof ReferenceError) throw error;
  const exitCode = error instanceof CommandError ? error.exitCode : EXIT.failed;
  const code = "code" in error && typeof error.code === "string" ? error.code : "failed";
  if (json) console.log(JSON.stringify({ error: { code, message: error.message } }));
  else console.error(`error: ${printable(error.message)}${exitCode === EXIT.usage ? " See --help." : ""}`);
  return exitCode;
}

Deno.exit(await run(Deno.args).catch((error) => report(withExitCode(error), Deno.args.includes("--json"))));
