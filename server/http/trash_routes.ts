import { type Context, Hono } from "hono";
import { z } from "zod";
import { ALL_ROOMS, covers, coversIncarnation, requireRole } from "../access/tokens.ts";
import { checkRoomName } from "../rooms/room_name.ts";
import { type TrashedRoom, trashOf } from "../storage/restore_room.ts";
import { DAY_MS } from "../storage/upkeep.ts";
import { type Env, formOf, isoTime, roomFor, type Site } from "./request.ts";
import { RequestError } from "./request_error.ts";

const undeleteForm = z.strictObject({ id: z.string(), to: z.string() }).partial();

/** A key without its tilde. */
function idOf({ name }: TrashedRoom): string {
  return name.slice(1);
}

/** `/trash`, and the route that takes a room back out of it, under `/api`. */
export function trashRoutes(site: Site): Hono<Env> {
  const { storage, rooms, settings, log } = site;

  /** The rooms in the trash that the caller owns, last deleted first. */
  async function trashFor(context: Context<Env>): Promise<TrashedRoom[]> {
    const grant = context.get("grant");
    requireRole(grant, "owner", grant.room);
    return (await trashOf(storage)).filter(({ deletion, incarnation }) =>
      covers(grant, deletion.name) && coversIncarnation(grant, incarnation)
    );
  }

  return new Hono<Env>()
    .get("/trash", async (context) =>
      context.json({
        rooms: (await trashFor(context)).map((room) => ({
          id: idOf(room),
          name: room.deletion.name,
          deleted: isoTime(room.deletion.time),
          by: room.deletion.by,
          expires: isoTime(room.deletion.time + settings.trashDays * DAY_MS),
          edits: room.edits,
          seal: room.seal,
        })),
      }))
    .delete("/trash/:id", async (context) => {
      const room = (await trashFor(context)).find((room) => idOf(room) === context.req.param("id"));
      if (!room || !await storage.deleteRoom(room.name)) {
        throw new RequestError("not-found", "No room of yours in the trash has that id.");
      }
      log("info", "room-purged", { room: room.deletion.name, by: context.get("grant").name });
      await storage.reclaim();
      return context.body(null, 204);
    })
    .post("/rooms/:room/undelete", async (context) => {
      const name = roomFor(context, site, "owner");
      const hasBody = context.req.raw.body !== null && context.req.header("content-length") !== "0";
      const { id, to = name } = hasBody ? await formOf(context, undeleteForm) : {};
      if (to !== name) requireRole(context.get("grant"), "owner", ALL_ROOMS);
      checkRoomName(to, settings.roomNameLength);
      const room = (await trashFor(context)).find((room) =>
        room.deletion.name === name && idOf(room) === (id ?? idOf(room))
      );
      if (!room || !await rooms.place(room.name, to)) {
        throw new RequestError(
          "room-not-found",
          `The trash has no room "${name}"${id ? " with that id" : ""}.`,
        );
      }
      log("info", "room-undeleted", { room: name, to, by: context.get("grant").name });
      return context.json({ name: to, seal: room.seal, edits: room.edits });
    });
}
