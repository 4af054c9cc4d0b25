/** The URLs of PostgreSQL and Redis. They hold passwords, so no message ever quotes one. */
import { z } from "zod";

const POSTGRES_PORT = "5432";
const REDIS_PORT = "6379";
const TLS_FILES = ["sslcert", "sslkey", "sslrootcert"];

/** An unescaped `/`, `?` or `#` in a password makes part of it the port or the path, which errors do quote. */
function isEscaped(url: string): boolean {
  const parsed = URL.parse(url);
  if (!parsed) return true;
  try {
    decodeURIComponent(parsed.username + parsed.password);
  } catch {
    return false;
  }
  return !`${parsed.pathname}${parsed.search}${parsed.hash}`.includes("@");
}

function urlSetting(protocol: RegExp, example: string): z.ZodType<string> {
  const advice = "with the punctuation in its password percent-encoded";
  return z.url({ protocol, hostname: /^[^%]+$/, error: `Expected a URL such as ${example}, ${advice}` })
    .refine(isEscaped, `Expected a URL ${advice}`);
}

export const postgresUrl: z.ZodType<string> = urlSetting(
  /^postgres(ql)?$/,
  "postgres://user:password@host/database",
);
export const redisUrl: z.ZodType<string> = urlSetting(/^rediss?$/, "redis://:password@host");

/** The host and port that a URL leads to. Both clients let the query override them. */
export function endpointOf(url: string): string {
  const { protocol, hostname, port, searchParams } = new URL(url);
  const usualPort = protocol.startsWith("redis") ? REDIS_PORT : POSTGRES_PORT;
  return `${searchParams.get("host") || hostname}:${searchParams.get("port") || port || usualPort}`;
}

/** The certificates and keys that a PostgreSQL URL names. */
export function filesOf(url: string): string[] {
  const { searchParams } = new URL(url);
  return TLS_FILES.flatMap((name) => searchParams.get(name) || []);
}
