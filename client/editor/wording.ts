/** Numbers, times and names of operations, as the editor writes them. */

/** "1 face", "2,930 vertices". */
export function counted(count: number, noun: string): string {
  const plural = noun === "vertex"
    ? "vertices"
    : noun === "person"
    ? "people"
    : noun === "reply"
    ? "replies"
    : `${noun}s`;
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** Six significant digits, but never fewer than the whole part has. */
export function measure(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-5 || size >= 1e12)) return value.toExponential(3);
  const digits = size >= 1e4 ? { maximumFractionDigits: 1 } : { maximumSignificantDigits: 6 };
  return (value + 0).toLocaleString("en", digits);
}

const RELATIVE = new Intl.RelativeTimeFormat("en", { numeric: "auto", style: "short" });

/** "just now", "5 min. ago", "yesterday", then the date. */
export function ago(time: string | number): string {
  const minutes = (Date.now() - new Date(time).getTime()) / 60_000;
  if (minutes < 1) return "just now";
  if (minutes < 60) return RELATIVE.format(-Math.floor(minutes), "minute");
  if (minutes < 1440) return RELATIVE.format(-Math.floor(minutes / 60), "hour");
  if (minutes < 7 * 1440) return RELATIVE.format(-Math.floor(minutes / 1440), "day");
  return new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });
}

export function dateAndTime(time: string | number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** "splitEdge" becomes "Split edge". */
export function operationName(op: string): string {
  if (op === "batch") return "Several edits";
  const words = op.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).replace("color", "colour");
  return words[0].toUpperCase() + words.slice(1);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A colour of the mesh as `#rrggbb`. */
export function hexOf(color: readonly number[]): string {
  return `#${color.map((part) => Math.round(255 * part).toString(16).padStart(2, "0")).join("")}`;
}
