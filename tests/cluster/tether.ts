/** Programs that cannot outlive the tests, however those end. */
import { launch, type RunOptions } from "../process.ts";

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
  user?: RunOptions["user"];
}

export function tether(command: string[], { folder, endSignal = "SIGKILL", user }: TetherOptions = {}) {
  const dismissal = new TransformStream<Uint8Array>();
  const child = launch("sh", ["-c", WATCHED, "sh", ...command], {
    cwd: folder,
    env: { LC_ALL: "C", END_SIGNAL: endSignal.slice("SIG".length), END_FOLDER: folder ?? "" },
    input: dismissal.readable,
    user,
  });
  void child.exited.then(() => new Response("\n").body!.pipeTo(dismissal.writable));
  const ended = child.ended.then(({ code }) => code);
  /** Sends a signal, and gives the exit code. */
  const stop = (name: Deno.Signal = endSignal) => {
    child.signal(name);
    child.signal("SIGCONT");
    return ended;
  };
  return {
    ...child,
    ended,
    stop,
    /** Both its output and its errors. */
    output: () => child.output.stdout,
    [Symbol.asyncDispose]: async () => void await stop(),
  };
}

export type Tethered = ReturnType<typeof tether>;
