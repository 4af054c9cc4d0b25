/** The URLs of PostgreSQL and Redis. They hold passwords, so no message ever quotes one. */
import { z } from "zod";
import { completeUrl } from "./postgres_url.ts";

const POSTGRES_PORT = "5432";
const REDIS_PORT = "6379";
const FILE_PARAMETERS = ["sslcert", "sslkey", "sslrootcert", "passfile"];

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

export const postgresUrl: z.ZodType<string> = z.preprocess(
  (url) => typeof url === "string" ? completeUrl(url) : url,
  urlSetting(
    /^postgres(ql)?$/,
    "postgres://user:password@host/database or postgres:///database?host=/run/postgresql",
  ),
);
export const redisUrl: z.ZodType<string> = urlSetting(/^rediss?$/, "redis://:password@host");

/** The host and port, or the path of the Unix socket, that a URL leads to. Both clients let the query override them. */
export function endpointOf(url: string): string {
  const { protocol, hostname, port, searchParams } = new URL(url);
  const usualPort = protocol.startsWith("redis") ? REDIS_PORT : POSTGRES_PORT;
  const host = searchParams.get("host") || hostname;
  return `${host}${host.startsWith("/") ? "/.s.PGSQL." : ":"}${
    searchParams.get("port") || port || usualPort
  }`;
}

/** The certificates, keys and password file that a PostgreSQL URL names. */
export function filesOf(url: string): string[] {
  const { searchParams } = new URL(url);
  return FILE_PARAMETERS.flatMap((name) => searchParams.get(name) || []);
}
