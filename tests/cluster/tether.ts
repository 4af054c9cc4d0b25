/** Programs that cannot outlive the tests, however those end. */
import { until } from "../server/waiting.ts";

/**
 * Becomes the program, beside a watcher that reads our end of a pipe. If that closes without a line, this process
 * has died, and the watcher ends the program and removes its folder.
 */
const WATCHED = `
  exec 3<&0
  ( (
    trap '' INT TERM HUP
    read -r _ <&3 && exit
    kill -s "$END_SIGNAL" $$; kill -s CONT $$
    [ -z "$END_FOLDER" ] || { sleep 2; rm -rf "$END_FOLDER"; }
  ) >/dev/null 2>&1 & )
  exec "$@" </dev/null 3<&- 2>&1`;

export interface TetherOptions {
  /** Where it runs. It is removed if this process dies. */
  folder?: string;
  /** What ends it at once, and its children with it. */
  endSignal?: Deno.Signal;
  user?: { uid: number; gid: number };
}

export function tether(command: string[], { folder, endSignal = "SIGKILL", user }: TetherOptions = {}) {
  const child = new Deno.Command("sh", {
    args: ["-c", WATCHED, "sh", ...command],
    cwd: folder,
    env: { NO_COLOR: "1", LC_ALL: "C", END_SIGNAL: endSignal.slice("SIG".length), END_FOLDER: folder ?? "" },
    ...user,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  let output = "";
  let hasEnded = false;
  const collect = async () => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) output += text;
  };
  const dismissWatcher = async ({ code }: Deno.CommandStatus) => {
    hasEnded = true;
    await new Response("\n").body!.pipeTo(child.stdin);
    return code;
  };
  const ended = Promise.all([child.status.then(dismissWatcher), collect()]).then(([code]) => code);
  const signal = (name: Deno.Signal) => void (hasEnded || child.kill(name));
  /** Sends a signal, and gives the exit code. */
  const stop = (name: Deno.Signal = endSignal) => {
    signal(name);
    signal("SIGCONT");
    return ended;
  };
  return {
    pid: child.pid,
    ended,
    signal,
    stop,
    /** Both its output and its errors. */
    output: () => output,
    printed: (pattern: RegExp) =>
      until(async () => {
        if (hasEnded) await ended;
        const match = output.match(pattern);
        if (!match && hasEnded) throw new Error(`${command[0]} ended early:\n${output}`);
        return match;
      }, 120_000),
    [Symbol.asyncDispose]: async () => void await stop(),
  };
}

export type Tethered = ReturnType<typeof tether>;
