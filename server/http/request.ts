/** What every route needs: the parts of the server, the caller, and checked input. */
import type { Context } from "hono";
import type { z } from "zod";
import type { Gate } from "../access/gate.ts";
import { type Grant, requireRole, type Role } from "../access/tokens.ts";
import { RequestError } from "./request_error.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import type { Rooms } from "../rooms/rooms.ts";
import type { Services } from "../rooms/services.ts";

/** The most for a body that holds only a few fields. */
const FORM_BYTES = 16 * 1024;
/** A body over this size, or of unknown size, gets a block of at least `LARGE_BLOCK_BYTES`. */
const LARGE_BODY_BYTES = 4 * 1024 * 1024;
/** glibc gives a block back to the system as soon as it is freed only if it is over 32 MiB. Smaller ones would pile up. */
const LARGE_BLOCK_BYTES = 33 * 1024 * 1024;
/** All uploads in progress may together hold so many of the largest. */
const UPLOADS_AT_ONCE = 4;

export interface Site extends Services {
  gate: Gate;
  rooms: Rooms;
}

export type Env = { Variables: { grant: Grant } };

export function bearerOf(headers: Headers): string | undefined {
  return headers.get("authorization")?.match(/^bearer +(\S+)$/i)?.[1];
}

/** The room that the path names, if the caller has this role in it. */
export function roomFor(context: Context<Env>, { settings }: Site, role: Role): string {
  const room = context.req.param("room")!;
  checkRoomName(room, settings.roomNameLength);
  requireRole(context.get("grant"), role, room);
  return room;
}

function parse<T>(schema: z.ZodType<T>, input: unknown, place: string): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const field = path.length > 0 ? `, at "${path.join(".")}"` : "";
  throw new RequestError("invalid-request", `In the ${place}${field}: ${message}.`);
}

export function queryOf<T>(context: Context, schema: z.ZodType<T>): T {
  return parse(schema, context.req.query(), "query");
}

/** Stops reading as soon as the body proves too large, whatever its header said. */
async function readBody(
  request: Request,
  maxBytes: number,
  onChunk?: (bytes: number) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const tooLarge = (): RequestError =>
    new RequestError("too-large", `The body is over the limit of ${maxBytes} bytes.`);
  const declared = Number(request.headers.get("content-length") ?? NaN);
  if (declared > maxBytes) throw tooLarge();
  // The system gives memory only to the part that is written, so a body is held once, and a false length costs nothing.
  const expected = declared >= 0 ? declared : Math.min(maxBytes, LARGE_BLOCK_BYTES);
  let body = new Uint8Array(expected > LARGE_BODY_BYTES ? Math.max(expected, LARGE_BLOCK_BYTES) : expected);
  let length = 0;
  try {
    for await (const chunk of request.body ?? []) {
      length += chunk.length;
      if (length > maxBytes) throw tooLarge();
      onChunk?.(chunk.length);
      if (length > body.length) body = new Uint8Array(body.buffer.transfer(Math.min(maxBytes, 2 * length)));
      body.set(chunk, length - chunk.length);
      // Left to the collector, the chunks would take as much again as the body, or more.
      chunk.buffer.transfer(0);
    }
  } catch (error) {
    throw error instanceof RequestError
      ? error
      : new RequestError("invalid-request", "The body broke off before its end.");
  }
  return body.subarray(0, length);
}

export async function formOf<T>(
  context: Context,
  schema: z.ZodType<T>,
  maxBytes: number = FORM_BYTES,
): Promise<T> {
  const text = new TextDecoder().decode(await readBody(context.req.raw, maxBytes));
  let input: unknown;
  try {
    input = JSON.parse(text);
  } catch {
    // The parser's message quotes the body, which may hold a token.
    throw new RequestError("invalid-request", "The body is not JSON.");
  }
  return parse(schema, input, "body");
}

/** Bounds the memory of large bodies, singly and together. */
export class Uploads {
  readonly #maxBytes: number;
  #heldBytes = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  async use<T>(
    request: Request,
    work: (body: Uint8Array<ArrayBuffer>) => Promise<T>,
    maxBytes: number = Infinity,
  ): Promise<T> {
    let own = 0;
    const count = (bytes: number): void => {
      own += bytes;
      this.#heldBytes += bytes;
      if (this.#heldBytes <= UPLOADS_AT_ONCE * this.#maxBytes) return;
      throw new RequestError("busy", "Too many large uploads are in progress. Try again soon.");
    };
    let body: Uint8Array<ArrayBuffer> | undefined;
    try {
      return await work(body = await readBody(request, Math.min(maxBytes, this.#maxBytes), count));
    } catch (error) {
      // This frees it now. The collector would let several refused bodies pile up first.
      if (body && !body.buffer.detached) body.buffer.transfer(0);
      throw error;
    } finally {
      this.#heldBytes -= own;
    }
  }
}

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}
