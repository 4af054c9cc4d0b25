import { Hono } from "hono";
import { z } from "zod";
import { authorOf, type Conflict } from "../../core/mod.ts";
import { type Env, formOf, queryOf, roomFor, type Site } from "./request.ts";
import { RequestError } from "./request_error.ts";
import { requireApplied, saveEdit } from "./saving.ts";
import { editId, recordOf, withState } from "./states.ts";
import { storedLog } from "./stored_log.ts";
import type { RoomRecord } from "../storage/storage.ts";

const resolutionForm = z.strictObject({ keep: z.enum(["theirs", "mine", "both"]) });
const logQuery = z.strictObject({ edit: editId, from: editId.optional() });

/** The routes of conflicts, under `/api/rooms`. */
export function conflictRoutes(site: Site): Hono<Env> {
  const openConflicts = (record: RoomRecord): Promise<Conflict[]> =>
    withState(site, record, {}, ({ thread, key }) => thread.call("conflicts", [key]));

  return new Hono<Env>()
    .get("/:room/conflicts", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const conflicts = await openConflicts(record);
      const names = new Map<number, string>();
      for (const author of new Set(conflicts.map(({ last }) => authorOf(last)))) {
        const [item] = await site.storage.history(record.name, { author, limit: 1 });
        names.set(author, item?.name ?? "");
      }
      return context.json({
        conflicts: conflicts.map(({ id, edits, last, cause = null, position = null }) => (
          { id, name: names.get(authorOf(last)), edits, last, cause, position }
        )),
      });
    })
    .post("/:room/conflicts/:id", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "editor"));
      const id = context.req.param("id");
      const { keep } = await formOf(context, resolutionForm);
      const conflict = (await openConflicts(record)).find((conflict) => conflict.id === id);
      if (!conflict) throw new RequestError("not-found", `The room has no open conflict "${id}".`);
      const history = keep === "theirs"
        ? undefined
        : await storedLog(site, record.name, conflict.last, conflict.edits[0]);
      const saved = await saveEdit(
        site,
        record.name,
        context.get("grant"),
        ({ thread, key }) => thread.call("resolveConflict", [key, id, keep, history]),
      );
      return context.json(requireApplied(saved));
    })
    .get("/:room/log", async (context) => {
      const { name } = await recordOf(site, roomFor(context, site, "viewer"));
      const { edit, from } = queryOf(context, logQuery);
      const history = await storedLog(site, name, edit, from);
      return context.body(history, 200, { "Content-Type": "application/octet-stream" });
    });
}
