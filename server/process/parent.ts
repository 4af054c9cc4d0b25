/**
 * A server runs under a launcher, and that under `deno task` or npm's command. Each passes signals on, but none
 * can pass on SIGKILL, so each child watches for its parent's end instead.
 */

/**
 * Set by a parent that stays for as long as its child runs: to its process id, or to any word if it cannot tell
 * that. Without it, a process outlives its parent, as one that a script left in the background must.
 */
export const PARENT_VARIABLE = "MESHLOOM_PARENT";

const POLL_MS = 100;

/** Resolves when the parent that set {@linkcode PARENT_VARIABLE} has ended, and otherwise never. */
export function orphaned(): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const given = Deno.env.get(PARENT_VARIABLE);
  if (given) {
    const parent = Number(given) || Deno.ppid;
    Deno.unrefTimer(setInterval(() => Deno.ppid !== parent && resolve(), POLL_MS));
  }
  return promise;
}
