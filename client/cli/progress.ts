/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 300;
const WIDTH = 30;

/** The part of standard error that a bar needs. */
export interface Terminal {
  isTerminal(): boolean;
  writeSync(bytes: Uint8Array): number;
}

export interface ProgressBar {
  /** Takes the share of the work that is done, from 0 to 1. */
  update(fraction: number): void;
  /** Erases the bar. Call it before printing anything else. */
  end(): void;
}

/** A bar on standard error for long work. It draws nothing unless that is a terminal. */
export function progressBar(
  label: string,
  terminal: Terminal = Deno.stderr,
  now: () => number = () => performance.now(),
): ProgressBar {
  const started = now();
  const visible = terminal.isTerminal();
  const write = (text: string): void => void terminal.writeSync(new TextEncoder().encode(text));
  // A line that wraps cannot be redrawn.
  const title = [...label.replace(/\p{Cc}/gu, "?")].slice(0, 40).join("");
  let shown: number | undefined;
  return {
    update(fraction: number): void {
      const percent = Math.floor(100 * Math.min(1, Math.max(0, fraction)));
      if (!visible || percent === shown || now() - started < QUIET_MS) return;
      shown = percent;
      write(
        `\r${title} [${"#".repeat(Math.round(WIDTH * percent / 100)).padEnd(WIDTH, "-")}] ${percent}%\x1b[K`,
      );
    },
    end(): void {
      if (shown !== undefined) write("\r\x1b[K");
      shown = undefined;
    },
  };
}
