/** The server as its own process. */
import { launch, projectPath } from "../process.ts";

export const MAIN = [Deno.execPath(), "run", "-A", projectPath("server/main.ts")];
export const START_TASK = [Deno.execPath(), "task", "-q", "--config", projectPath("deno.json"), "start"];

/** Its `url` waits until it listens. */
export function spawn([program, ...args]: string[], env: Record<string, string> = {}) {
  const child = launch(program, args, { env });
  return { ...child, url: async () => (await child.printed(/Meshloom is at (\S+)\n/))[1] };
}

/** Runs a subcommand to its end. */
export function command(...args: string[]) {
  return spawn([...MAIN, ...args]).ended;
}
