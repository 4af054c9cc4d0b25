/** How a command finds a server and calls its HTTP API. */
import { checkRoomName, checkToken } from "../address.ts";
import { ConnectionError, type ConnectionErrorCode } from "../connection_error.ts";
import { CommandError, EXIT, type Invocation, type Option, usageError } from "./command.ts";

const DEFAULT_SERVER = "http://127.0.0.1:8787";

export const SERVER_OPTIONS: Record<string, Option> = {
  server: { value: "URL", variable: "MESHLOOM_SERVER", help: `The server, by default ${DEFAULT_SERVER}` },
  token: { value: "TOKEN", variable: "MESHLOOM_TOKEN", help: "The access token, if the server requires one" },
};

export interface Server {
  /** With no slash at the end. */
  url: string;
  token: string | undefined;
}

export type Query = Record<string, string | number | boolean | readonly string[] | undefined>;

const EXIT_OF_STATUS: Record<number, number> = { 401: EXIT.denied, 403: EXIT.denied, 404: EXIT.notFound };
const EXIT_OF_CODE: Partial<Record<ConnectionErrorCode, number>> = {
  "invalid-room-name": EXIT.usage,
  "unreachable": EXIT.unreachable,
  "unavailable": EXIT.unreachable,
  "token-refused": EXIT.denied,
  "forbidden": EXIT.denied,
  "read-only": EXIT.denied,
  "room-deleted": EXIT.notFound,
};

/** Gives the library's errors their exit codes. */
export function withExitCode(error: unknown): unknown {
  if (!(error instanceof ConnectionError)) return error;
  return new CommandError(error.code, error.message, EXIT_OF_CODE[error.code]);
}

/** Reads a server's address, or a link to its lobby or editor, which may name a room and carry a token. */
function parseLink(link: string): Server & { room: string | undefined } {
  const url = URL.parse(link.replace(/^ws/, "http"));
  if (!url || !/^https?:$/.test(url.protocol) || url.username) {
    throw usageError(`The server's address must look like ${DEFAULT_SERVER}.`);
  }
  const [, base, room] = url.pathname.match(/^(.*?)(?:\/r\/([^/]+)|\/sync)?\/*$/)!;
  return {
    url: url.origin + base,
    room,
    token: new URLSearchParams(url.hash.slice(1)).get("token") ?? undefined,
  };
}

export function serverOf(invocation: Invocation): Server {
  const { url, token } = parseLink(invocation.text("server") ?? DEFAULT_SERVER);
  return { url, token: checkToken(invocation.text("token") ?? token) };
}

/** The room that the first argument names: by its name, or by a link to it. */
export function roomOf(invocation: Invocation): { server: Server; room: string } {
  const [given] = invocation.arguments;
  if (!given.includes("://")) return { server: serverOf(invocation), room: checkRoomName(given) };
  const { url, room, token } = parseLink(given);
  if (!room) throw usageError(`A link to a room looks like ${DEFAULT_SERVER}/r/bracket.`);
  return { server: { url, token: checkToken(token ?? invocation.text("token")) }, room: checkRoomName(room) };
}

function notMeshloom({ url }: Server, response: Response): CommandError {
  const moved = response.headers.get("location");
  return new CommandError(
    "unreachable",
    `${url} answered with status ${response.status}, and not as Meshloom does. ` +
      (moved ? `It redirects to ${moved}.` : "Check the address, and any proxy in front of it."),
    EXIT.unreachable,
  );
}

async function failureOf(server: Server, response: Response): Promise<CommandError> {
  const error = (await response.json().catch(() => undefined))?.error;
  if (typeof error?.message !== "string") return notMeshloom(server, response);
  const hint = response.status === 401 && !server.token ? " Pass it with --token or MESHLOOM_TOKEN." : "";
  return new CommandError(error.code, error.message + hint, EXIT_OF_STATUS[response.status]);
}

export interface Call {
  method?: string;
  query?: Query;
  /** A file, or data to send as JSON. */
  body?: Uint8Array<ArrayBuffer> | Record<string, unknown>;
}

/** Calls a route under `/api`. Any answer but success is thrown. */
export async function call(
  server: Server,
  path: string,
  { method, query, body }: Call = {},
): Promise<Response> {
  const url = new URL(`${server.url}/api/${path}`);
  for (const [name, value] of Object.entries(query ?? {})) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  const isFile = body instanceof Uint8Array;
  const headers = new Headers(server.token ? { authorization: `Bearer ${server.token}` } : {});
  if (body) headers.set("content-type", isFile ? "application/octet-stream" : "application/json");
  const response = await fetch(url, {
    method: method ?? (body ? "POST" : "GET"),
    headers,
    body: isFile ? body : JSON.stringify(body),
    // A redirect would turn an import into a GET.
    redirect: "manual",
  }).catch((error: Error) => {
    const cause = (error.cause instanceof Error ? error.cause : error).message.split(": ").at(-1);
    const message = `Cannot reach ${server.url}: ${cause}. Check --server, and that the server is running.`;
    throw new CommandError("unreachable", message, EXIT.unreachable);
  });
  if (!response.ok) throw await failureOf(server, response);
  return response;
}

/** Calls a route that answers with JSON. */
export async function ask<Answer>(server: Server, path: string, options?: Call): Promise<Answer> {
  const response = await call(server, path, options);
  return response.json().catch(() => Promise.reject(notMeshloom(server, response)));
}
