import { type Context, Hono } from "hono";
import { z } from "zod";
import { isEveryAddress, sharedUrl } from "../access/addresses.ts";
import { incarnationOf } from "../access/gate.ts";
import { isLoopback } from "../access/origins.ts";
import {
  ALL_ROOMS,
  covers,
  coversIncarnation,
  type Grant,
  linkFor,
  newGrant,
  requireRole,
  tokenOptions,
} from "../access/tokens.ts";
import { RequestError } from "./request_error.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import type { TokenRecord } from "../storage/storage.ts";
import type { Settings } from "../process/settings.ts";
import { type Env, formOf, isoTime, queryOf, type Site } from "./request.ts";

const listQuery = z.strictObject({ room: z.string().optional() });
const revokeForm = z.strictObject({ token: z.string(), cascade: z.boolean().optional() });
const revokeQuery = z.object({ cascade: z.stringbool().optional() });

function describe({ incarnation: _incarnation, ...token }: Omit<Grant, "id">): object {
  return { ...token, expires: Number.isFinite(token.expires) ? isoTime(token.expires) : null };
}

/** A link for somebody else names where the caller reached the server, unless only this machine can go there. */
function siteOf(context: Context, settings: Settings): string {
  const { host, hostname, port } = new URL(context.req.url);
  const isLocal = isLoopback(hostname) || isEveryAddress(hostname);
  if (settings.publicUrl || (isLocal && isEveryAddress(settings.host))) {
    return sharedUrl(settings, Number(port || 80));
  }
  return `${context.req.header("x-forwarded-proto") === "https" ? "https" : "http"}://${host}`;
}

/** `/me` and the routes of `/tokens`, under `/api`. */
export function tokenRoutes({ gate, storage, settings, log }: Site): Hono<Env> {
  function ownerOf(context: Context<Env>): Grant {
    const grant = context.get("grant");
    requireRole(grant, "owner", grant.room);
    return grant;
  }

  /** The owner of one room has no say over the links of an earlier room of that name. */
  async function tokensOf(owner: Grant): Promise<TokenRecord[]> {
    return (await storage.tokens()).filter((token) =>
      covers(owner, token.room) && coversIncarnation(owner, incarnationOf(token))
    );
  }

  async function revoke(
    context: Context<Env>,
    token: Grant | undefined,
    cascade?: boolean,
  ): Promise<Response> {
    const owner = context.get("grant");
    const revoked: object[] = [];
    function note({ id, name, room }: Grant): void {
      log("info", "token-revoked", { id, name, room, by: owner.name });
      revoked.push({ id, name });
    }
    if (token) {
      await gate.revoke(token);
      note(token);
      if (cascade) { for await (const made of gate.revokeLinksOf(token, owner)) note(made); }
    }
    return cascade ? context.json({ revoked }) : context.body(null, 204);
  }

  return new Hono<Env>()
    .get("/me", (context) => {
      const { id: _id, ...grant } = context.get("grant");
      return context.json({ auth: gate.requiresTokens, ...describe(grant) });
    })
    .post("/tokens", async (context) => {
      const owner = ownerOf(context);
      const grant = newGrant(await formOf(context, tokenOptions));
      if (grant.room !== ALL_ROOMS) checkRoomName(grant.room, settings.roomNameLength);
      requireRole(owner, "owner", grant.room);
      grant.expires = Math.min(grant.expires, owner.expires);
      const token = await gate.issue(grant, owner);
      log("info", "token-minted", { ...describe(grant), by: owner.name });
      const link = linkFor(siteOf(context, settings), grant.room, token);
      return context.json({ ...describe(grant), token, link }, 201);
    })
    .get("/tokens", async (context) => {
      const owner = ownerOf(context);
      const { room } = queryOf(context, listQuery);
      const tokens = (await tokensOf(owner))
        .filter((token) => token.room === (room ?? token.room) && token.expires > Date.now());
      const current = new Map<string, string | undefined>();
      for (const name of new Set(tokens.map((token) => token.room))) {
        if (name !== ALL_ROOMS) current.set(name, await storage.incarnation(name));
      }
      return context.json({
        tokens: tokens.map((token) => {
          const roomDeleted = !token.revoked && incarnationOf(token) !== current.get(token.room);
          return { ...describe(token), ...roomDeleted && { roomDeleted } };
        }),
      });
    })
    .post("/tokens/revoke", async (context) => {
      const owner = ownerOf(context);
      const form = await formOf(context, revokeForm);
      const token = await gate.read(form.token).catch((error: RequestError) => {
        if (error.code === "token-expired") return undefined;
        throw new RequestError("invalid-request", `Cannot revoke it. ${error.message}`);
      });
      if (token) requireRole(owner, "owner", token.room);
      return await revoke(context, token, form.cascade);
    })
    .delete("/tokens/:id", async (context) => {
      const owner = ownerOf(context);
      const { cascade } = queryOf(context, revokeQuery);
      const token = (await tokensOf(owner)).find(({ id }) => id === context.req.param("id"));
      if (!token) throw new RequestError("not-found", "No token of yours has that id.");
      return await revoke(context, token, cascade);
    });
}
