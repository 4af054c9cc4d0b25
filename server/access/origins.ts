/** Keeps other websites away from the server. */
import { RequestError } from "../http/request_error.ts";
import type { Settings } from "../process/settings.ts";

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

/** Rejects requests from other websites. Browsers send `Origin` with every socket and every request that writes. */
export function checkOrigin(headers: Headers, { origins, publicUrl }: Settings): void {
  const origin = headers.get("origin");
  if (origin === null || origin === publicUrl || origins.includes(origin)) return;
  if (URL.parse(origin)?.host === headers.get("host")?.toLowerCase()) return;
  throw new RequestError(
    "origin-refused",
    "This website may not use the server. List it in --origins to allow it.",
  );
}
