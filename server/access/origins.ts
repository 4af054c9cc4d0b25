/** Keeps other websites away from the server. */
import { RequestError } from "../http/request_error.ts";
import type { Log } from "../process/log.ts";
import type { Settings } from "../process/settings.ts";

const MAX_ORIGIN_LENGTH = 300;

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * Without tokens, being on this machine is the only credential. Another name in `Host` is a website that has
 * pointed its own name at loopback, and a forwarding header is a proxy that would let everybody in.
 */
export function checkLocal(headers: Headers): void {
  if (!isLoopback((headers.get("host") ?? "").replace(/:\d+$/, ""))) {
    throw new RequestError(
      "host-refused",
      "Without tokens, this server answers only to localhost. Start it with --auth to use another name.",
    );
  }
  if (["forwarded", "x-forwarded-for", "x-real-ip"].some((name) => headers.has(name))) {
    throw new RequestError("host-refused", "Behind a proxy, this server needs tokens. Start it with --auth.");
  }
}

/** A browser hides the refusal from the page, so the log is where its developer finds the cause. */
function logRefusedOrigin(header: string, log: Log): void {
  // The header is whatever the caller put there. Only a website's own address is logged.
  const url = header.length <= MAX_ORIGIN_LENGTH ? URL.parse(header) : null;
  const origin = url && /^https?:$/.test(url.protocol) ? url.origin : undefined;
  log("warn", "origin-refused", {
    origin,
    hint: origin
      ? `To allow this website, start the server with --origins ${origin}`
      : "The page has no http or https address, as when it is opened from a file. Serve it, and list it in --origins",
  });
}

/** Rejects requests from other websites. Browsers send `Origin` with every socket and every request that writes. */
export function checkOrigin(headers: Headers, { origins, publicUrl }: Settings, log: Log): void {
  const origin = headers.get("origin");
  if (origin === null || origin === URL.parse(publicUrl ?? "")?.origin || origins.includes(origin)) return;
  if (URL.parse(origin)?.host === headers.get("host")?.toLowerCase()) return;
  logRefusedOrigin(origin, log);
  throw new RequestError(
    "origin-refused",
    "This website may not use the server. List it in --origins to allow it.",
  );
}
