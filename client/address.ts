/** Checks what `connect` is given, so that a slip gets its own error instead of a failed handshake. */
import { ConnectionError } from "./connection_error.ts";

export interface Address {
  /** The sync endpoint, without the room. */
  url: string;
  room: string;
}

function syncUrl(given: string | URL): string {
  const text = String(given);
  const page = text.startsWith("/") ? globalThis.location?.href : undefined;
  let url: URL | undefined;
  try {
    url = new URL(text, page);
  } catch { /* Reported below. */ }
  if (!url || !/^(http|ws)s?:$/.test(url.protocol) || url.search || url.hash || url.username) {
    // The URL is left out of the message, in case the mistake was to put a token in it.
    throw new ConnectionError(
      "invalid-url",
      "The server's address must look like ws://127.0.0.1:8787/sync or https://mesh.example.com, " +
        "with no query, fragment or user name.",
    );
  }
  const path = url.pathname.replace(/\/+$/, "");
  const isEndpoint = path.endsWith("/sync") || (path !== "" && url.protocol.startsWith("ws"));
  return `${url.protocol.replace("http", "ws")}//${url.host}${path}${isEndpoint ? "" : "/sync"}`;
}

/** How long a name may be is for the server to say. */
export function checkRoomName(room: string): string {
  if (typeof room === "string" && /^[A-Za-z0-9][\w.-]*$/.test(room)) return room;
  throw new ConnectionError(
    "invalid-room-name",
    `${JSON.stringify(room)} is not a room name. Use ASCII letters, digits, dots, dashes and ` +
      "underscores, starting with a letter or digit.",
  );
}

export function checkToken(token: string | undefined): string | undefined {
  if (!token || /^[\w.-]+$/.test(token)) return token || undefined;
  throw new ConnectionError(
    "token-refused",
    "The token has characters that no token has. Pass the token alone, without its link, spaces or quotes.",
  );
}

export function addressOf(url: string | URL, room: string): Address {
  return { url: syncUrl(url), room: checkRoomName(room) };
}
