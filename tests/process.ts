/** Runs other programs, for tests and benchmarks. */
import { fileURLToPath } from "node:url";
import { until } from "./server/waiting.ts";

/** A path in the checkout. */
export function projectPath(relative = ""): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}

export interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** What it reads. A stream keeps its input open until the stream ends. */
  input?: Uint8Array | ReadableStream<Uint8Array>;
  user?: { uid: number; gid: number };
}

/** Starts a program. `output` grows as it prints. Disposing of it ends the program. */
export function launch(command: string, args: string[], { cwd, env, input, user }: RunOptions = {}) {
  const child = new Deno.Command(command, {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
    ...user,
    stdin: input ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const output = { stdout: "", stderr: "" };
  const collect = async (name: "stdout" | "stderr") => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  };
  let hasEnded = false;
  const fed = (input instanceof Uint8Array ? ReadableStream.from([input]) : input)?.pipeTo(child.stdin);
  const ended = Promise.all([child.status, collect("stdout"), collect("stderr"), fed]).then(([{ code }]) => {
    hasEnded = true;
    return { code, ...output };
  });
  const signal = (name: Deno.Signal) => {
    try {
      child.kill(name);
    } catch { /* It has ended already. */ }
  };
  const stop = (name: Deno.Signal = "SIGTERM") => {
    signal(name);
    return ended;
  };
  /** Waits for the pattern on standard output, and fails if the program ends first. */
  const printed = (pattern: RegExp) =>
    until(() => {
      const match = output.stdout.match(pattern);
      if (!match && hasEnded) throw new Error(`${command} ended early:\n${output.stdout}${output.stderr}`);
      return match;
    }, 120_000);
  return {
    pid: child.pid,
    output,
    /** Its own end. `ended` also waits for whatever it started that shares its output. */
    exited: child.status,
    ended,
    signal,
    stop,
    printed,
    [Symbol.asyncDispose]: async () => void await stop(),
  };
}

/** Runs a program to its end, and gives its standard output. Throws with all that it printed if it fails. */
export async function succeed(command: string, args: string[], options?: RunOptions): Promise<string> {
  const { code, stdout, stderr } = await launch(command, args, options).ended;
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}
