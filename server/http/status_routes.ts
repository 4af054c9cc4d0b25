import { Hono } from "hono";
import { type Env, roomFor, type Site } from "./request.ts";

/** The route that says what keeps the caller's edits from being saved, under `/api/rooms`. It builds no mesh. */
export function statusRoutes(site: Site): Hono<Env> {
  return new Hono<Env>().get(
    "/:room/status",
    (context) =>
      site.rooms.use(roomFor(context, site, "viewer"), ({ damage, sockets }) => {
        const own = [...sockets].filter(({ vouchedName }) => vouchedName === context.get("grant").name);
        const waitingFor = own.map(({ awaitedAuthor }) => awaitedAuthor).find((name) => name !== undefined);
        return context.json({ damaged: damage?.message, waitingFor });
      }),
  );
}
