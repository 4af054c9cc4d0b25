/** Structured logs. No caller passes a token, a header or a query. */

export const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"] as const;

/** The least severity that is logged. */
export type LogLevel = "debug" | "info" | "warn" | "error" | "silent";

export type Log = (
  level: Exclude<LogLevel, "silent">,
  event: string,
  fields?: Record<string, unknown>,
) => void;

/** Writes one JSON object a line. */
export function createLog(least: LogLevel, write: (line: string) => void): Log {
  const threshold = LOG_LEVELS.indexOf(least);
  return (level, event, fields) => {
    if (LOG_LEVELS.indexOf(level) < threshold) return;
    write(JSON.stringify(
      { time: new Date().toISOString(), level, event, ...fields },
      (_key, value) => value instanceof Error ? value.stack ?? value.message : value,
    ));
  };
}
