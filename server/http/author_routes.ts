import { Hono } from "hono";
import { nameInHistory } from "../access/authors.ts";
import { type Env, roomFor, type Site } from "./request.ts";
import { RequestError } from "./request_error.ts";
import { recordOf } from "./states.ts";

/** The routes that name the person behind a Yjs client id, under `/api/rooms`. */
export function authorRoutes(site: Site): Hono<Env> {
  const { storage, gate } = site;
  return new Hono<Env>()
    .get("/:room/authors", async (context) => {
      const room = await recordOf(site, roomFor(context, site, "viewer"));
      const records = await storage.authors(room.name);
      const authors = Object.fromEntries(records.map(({ author, name }) => [author, name]));
      return context.json({ authors, vouched: gate.requiresTokens });
    })
    .get("/:room/authors/:author", async (context) => {
      const room = await recordOf(site, roomFor(context, site, "viewer"));
      const author = Number(context.req.param("author"));
      if (!Number.isSafeInteger(author)) {
        throw new RequestError("invalid-request", "An author is a Yjs client id, which is a whole number.");
      }
      const name = (await storage.authors(room.name, author))[0]?.name ??
        await nameInHistory(storage, room.name, author);
      if (!name) throw new RequestError("not-found", `The room has no name for the author ${author}.`);
      return context.json({ author, name, vouched: gate.requiresTokens });
    });
}
