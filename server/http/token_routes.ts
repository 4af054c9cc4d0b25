import { type Context, Hono } from "hono";
import { z } from "zod";
import { isEveryAddress, sharedUrl } from "../access/addresses.ts";
import { isLoopback } from "../access/origins.ts";
import {
  ALL_ROOMS,
  covers,
  type Grant,
  linkFor,
  newGrant,
  requireRole,
  tokenOptions,
} from "../access/tokens.ts";
import { RequestError } from "./request_error.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import type { Settings } from "../process/settings.ts";
import { type Env, formOf, isoTime, queryOf, type Site } from "./request.ts";

const listQuery = z.strictObject({ room: z.string().optional() });
const revokeForm = z.strictObject({ token: z.string() });

function describe(token: Omit<Grant, "id">): object {
  return { ...token, expires: Number.isFinite(token.expires) ? isoTime(token.expires) : null };
}

/** A link for somebody else names where the caller reached the server, unless only this machine can go there. */
function originOf(context: Context, settings: Settings): string {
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

  async function revoke(token: Grant, owner: Grant): Promise<void> {
    await gate.revoke(token);
    log("info", "token-revoked", { id: token.id, name: token.name, room: token.room, by: owner.name });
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
      const token = await gate.issue(grant);
      log("info", "token-minted", { ...describe(grant), by: owner.name });
      const link = linkFor(originOf(context, settings), grant.room, token);
      return context.json({ ...describe(grant), token, link }, 201);
    })
    .get("/tokens", async (context) => {
      const owner = ownerOf(context);
      const { room } = queryOf(context, listQuery);
      const tokens = (await storage.tokens())
        .filter((token) => covers(owner, token.room) && token.room === (room ?? token.room))
        .filter(({ expires }) => expires > Date.now());
      return context.json({ tokens: tokens.map(describe) });
    })
    .post("/tokens/revoke", async (context) => {
      const owner = ownerOf(context);
      const form = await formOf(context, revokeForm);
      const token = await gate.read(form.token).catch((error: RequestError) => {
        if (error.code === "token-expired") return undefined;
        throw new RequestError("invalid-request", `Cannot revoke it. ${error.message}`);
      });
      if (token) {
        requireRole(owner, "owner", token.room);
        await revoke(token, owner);
      }
      return context.body(null, 204);
    })
    .delete("/tokens/:id", async (context) => {
      const owner = ownerOf(context);
      const token = (await storage.tokens()).find(({ id }) => id === context.req.param("id"));
      if (!token || !covers(owner, token.room)) {
        throw new RequestError("not-found", "No token of yours has that id.");
      }
      await revoke(token, owner);
      return context.body(null, 204);
    });
}
