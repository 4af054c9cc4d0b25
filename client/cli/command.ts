/** What a command of the command line is made of. A new command is one file, and one line in `commands.ts`. */
import type { DocumentStatus, Outcome } from "../../core/mod.ts";
import type { ConnectionErrorCode } from "../mod.ts";

/** A code from a server's answer. A newer server may send any, so it is passed on unread, and no literal is one. */
type RemoteErrorCode = string & { readonly isRemote: true };

/** The `error.code` that `--json` prints: the command line's own, or one that it passes on. */
export type CommandErrorCode =
  | "usage"
  | "cannot-read"
  | "cannot-write"
  | "room-not-found"
  | "skipped"
  | ConnectionErrorCode
  | RemoteErrorCode
  | NonNullable<Outcome["code"]>
  | Exclude<DocumentStatus, "ready">;

/** The exit codes. `docs/reference/cli.md` lists them. */
export const EXIT = {
  ok: 0,
  /** The work failed, or found a fault: a file that cannot be read, a mesh that is refused. */
  failed: 1,
  /** The command line itself was wrong. */
  usage: 2,
  unreachable: 3,
  /** The token is missing or not valid, or its role does not allow the request. */
  denied: 4,
  notFound: 5,
} as const;

/** A failure that the user can act on. Its message is printed without a stack. */
export class CommandError extends Error {
  constructor(readonly code: CommandErrorCode, message: string, readonly exitCode: number = EXIT.failed) {
    super(message);
  }
}

export function usageError(message: string): CommandError {
  return new CommandError("usage", message, EXIT.usage);
}

export interface Option {
  /** What `--help` calls the option's value. Without it, the option is a flag. */
  value?: string;
  /** A letter that stands for it after one dash. */
  short?: string;
  /** The environment variable that stands in when the option is not given. */
  variable?: string;
  help: string;
}

/** One run of a command: what the user typed, and where the answer goes. */
export interface Invocation {
  /** One for each of the command's `arguments`; optional ones may be missing. */
  readonly arguments: readonly string[];
  /** Whether `--json` was given. */
  readonly json: boolean;
  flag(name: string): boolean;
  text(name: string): string | undefined;
  /** Throws a usage error unless the option is absent or a finite number. */
  number(name: string): number | undefined;
  /** Throws a usage error unless the option is absent or one of the choices, in any case. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined;
  /** Prints a result to standard output: `data` as one line of JSON with `--json`, otherwise `text`. */
  print(data: unknown, text: string): void;
  /** Prints a warning to standard error. With `--json` it prints nothing, so put it in the result too. */
  warn(message: string): void;
}

export interface Command {
  name: string;
  /** One line, for the list of commands. */
  summary: string;
  /** As `--help` shows them: `<file>` is required, `[file]` is optional, `<file>...` is one or more. */
  arguments: readonly string[];
  /** By name, without the dashes. Every command also has `--json` and `--help`. */
  options: Readonly<Record<string, Option>>;
  /** Resolves to the exit code, or to nothing for success. */
  run(invocation: Invocation): Promise<number | void>;
}
