/** The server as its own process. */
import { fileURLToPath } from "node:url";
import { until } from "./waiting.ts";

const pathTo = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

export const MAIN = [Deno.execPath(), "run", "-A", pathTo("../../server/main.ts")];
export const START_TASK = [Deno.execPath(), "task", "-q", "--config", pathTo("../../deno.json"), "start"];

export function spawn([program, ...args]: string[], env: Record<string, string> = {}) {
  const child = new Deno.Command(program, {
    args,
    env: { NO_COLOR: "1", ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const output = { stdout: "", stderr: "" };
  const read = async (name: keyof typeof output) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  };
  let hasEnded = false;
  const status = child.status.finally(() => hasEnded = true);
  const ended = Promise.all([status, read("stdout"), read("stderr")]).then(([{ code }]) => ({
    code,
    ...output,
  }));
  const stop = (signal: Deno.Signal) => {
    if (!hasEnded) child.kill(signal);
    return ended;
  };
  return {
    pid: child.pid,
    output,
    ended,
    /** Sends a signal, and waits for the end. */
    stop,
    /** Waits until it listens. */
    url: () =>
      until(() => {
        if (hasEnded) throw new Error(`The server ended: ${output.stderr}`);
        return output.stdout.match(/Meshloom is at (\S+)\n/)?.[1];
      }),
    [Symbol.asyncDispose]: async () => void await stop("SIGTERM"),
  };
}

/** Runs a subcommand to its end. */
export function command(...args: string[]) {
  return spawn([...MAIN, ...args]).ended;
}
