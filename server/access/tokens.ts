/** Signed, expiring tokens. */
import { sign, verify } from "hono/jwt";
import { JwtTokenExpired } from "hono/utils/jwt/types";
import { z } from "zod";
import { RequestError } from "../http/request_error.ts";
import { ROOM_NAME } from "../rooms/room_name.ts";

/** What a token allows. Each role includes those before it. */
export type Role = "viewer" | "commenter" | "editor" | "owner";

export const ROLES: readonly [Role, ...Role[]] = ["viewer", "commenter", "editor", "owner"];
export const ALL_ROOMS = "*";
export const DAY_SECONDS: number = 24 * 60 * 60;
/** The last second of the year 9999, beyond which dates have no ISO form. */
const LAST_SECOND = 253_402_300_799;

/** Whom a new token is for, and what it allows. */
export interface TokenOptions {
  /** Who holds it, as history shows them. */
  name: string;
  /** Your application's id for that person. Without it, all tokens with one name count as one person. */
  subject?: string;
  /** A room's name, or `*` for all rooms. */
  room: string;
  /** What it allows there. */
  role: Role;
  /** Seconds until it expires; 30 days by default. */
  expiresIn?: number;
}

/** What a valid token says. */
export interface Grant {
  id: string;
  name: string;
  subject?: string;
  room: string;
  role: Role;
  /** Milliseconds since 1970. */
  expires: number;
  /** For a link that this server made for one room: which of the rooms that have had that name it opens. */
  incarnation?: string;
}

/** The name of a person or a version, limited to text that every storage can hold. */
export const label: z.ZodType<string> = z.string().min(1).max(200)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "Control characters are not allowed");

const scope = z.string().refine(
  (room) => room === ALL_ROOMS || ROOM_NAME.test(room),
  "Expected a room's name or *",
);

export const tokenOptions: z.ZodType<TokenOptions> = z.strictObject({
  name: label,
  subject: label.optional(),
  room: scope,
  role: z.enum(ROLES),
  expiresIn: z.number().positive().max(100 * 365 * DAY_SECONDS).optional(),
});

const claims = z.object({
  jti: label,
  // An application's JWT library may put anything here.
  sub: label.optional().catch(undefined),
  name: label,
  room: scope,
  role: z.enum(ROLES),
  exp: z.number().max(LAST_SECOND),
});

export function newGrant(options: TokenOptions): Grant {
  const parsed = tokenOptions.safeParse(options);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new TypeError(`Cannot mint the token: ${path.join(".")}: ${message}.`);
  }
  const { name, subject, room, role, expiresIn = 30 * DAY_SECONDS } = parsed.data;
  return {
    id: crypto.randomUUID(),
    name,
    ...subject && { subject },
    room,
    role,
    expires: Math.ceil(Date.now() / 1000 + expiresIn) * 1000,
  };
}

/** Hono would take a string with "PUBLIC" or "PRIVATE" in it for a PEM key. */
function keyOf(secret: string): Promise<CryptoKey> {
  const bytes = new TextEncoder().encode(secret);
  return crypto.subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);
}

export async function signGrant(secret: string, grant: Grant): Promise<string> {
  const { id, name, subject, room, role, expires } = grant;
  return await sign(
    { jti: id, sub: subject, name, room, role, exp: Math.floor(expires / 1000) },
    await keyOf(secret),
    "HS256",
  );
}

/**
 * Mints a token for every server that has this secret.
 *
 * ```ts
 * const secret = "the server's secret, 32 characters or more";
 * const token = await mintToken(secret, { name: "Reviewer", room: "bracket", role: "viewer" });
 * ```
 */
export async function mintToken(secret: string, options: TokenOptions): Promise<string> {
  return await signGrant(secret, newGrant(options));
}

export function tokenExpired(): RequestError {
  return new RequestError("token-expired", "The token has expired. Ask an owner for a new link.");
}

/** Checks signature, expiry and claims. Hono's errors quote the token, so none of them is passed on. */
export async function readToken(secret: string, token: string): Promise<Grant> {
  let payload: unknown;
  try {
    payload = await verify(token, await keyOf(secret), { alg: "HS256", iat: false });
  } catch (error) {
    if (error instanceof JwtTokenExpired) throw tokenExpired();
    throw new RequestError(
      "token-invalid",
      "The token is malformed, or was not signed with this server's secret.",
    );
  }
  const parsed = claims.safeParse(payload);
  if (!parsed.success) {
    throw new RequestError(
      "token-invalid",
      `The token has no valid "${String(parsed.error.issues[0].path[0])}" claim.`,
    );
  }
  const { jti, sub, name, room, role, exp } = parsed.data;
  return { id: jti, name, ...sub && { subject: sub }, room, role, expires: Math.floor(exp * 1000) };
}

export function hasRole(grant: Grant, role: Role): boolean {
  return ROLES.indexOf(grant.role) >= ROLES.indexOf(role);
}

export function onlyComments(): RequestError {
  return new RequestError(
    "forbidden",
    'A commenter may change only pins, and resources whose key starts with "thread/". The edit was not saved.',
  );
}

/** Whether the grant was made for this room, and not for another that has had its name. */
export function coversIncarnation(grant: Grant, incarnation: string | undefined): boolean {
  return grant.incarnation === undefined || grant.incarnation === incarnation;
}

export function covers(grant: Grant, room: string): boolean {
  return grant.room === ALL_ROOMS || grant.room === room;
}

/** Throws unless the grant has the role in the room, which may be {@linkcode ALL_ROOMS}. */
export function requireRole(grant: Grant, role: Role, room: string): void {
  if (!covers(grant, room)) {
    throw new RequestError("forbidden", `The token is only for the room "${grant.room}".`);
  }
  if (!hasRole(grant, role)) {
    throw new RequestError(
      "forbidden",
      `This needs the ${role} role, and the token has the ${grant.role} role.`,
    );
  }
}

/** A link that opens the token's room, or the lobby. The token is in the fragment, which browsers never send. */
export function linkFor(site: string, room: string, token: string): string {
  return `${site}/${room === ALL_ROOMS ? "" : `r/${room}`}#token=${token}`;
}
