import { Hono } from "hono";
import { z } from "zod";
import { formatEditId } from "../../core/protocol.ts";
import { label } from "../access/tokens.ts";
import { skippedIn, withoutSkipped } from "./credits.ts";
import { type Env, formOf, isoTime, queryOf, roomFor, type Site } from "./request.ts";
import { RequestError } from "./request_error.ts";
import { requireApplied, saveEdit } from "./saving.ts";
import { recordOf, sealNamed, stateName, time, wholeNumber, withPastState, withState } from "./states.ts";
import { editsOfSeal } from "./stored_log.ts";

const historyQuery = z.strictObject({
  limit: wholeNumber.pipe(z.number().min(1).max(1000)),
  before: wholeNumber,
  author: wholeNumber,
  name: label.or(z.literal("")),
  from: time,
  to: time,
}).partial();

const versionForm = z.strictObject({
  // A URL cannot have these two as a part of its path.
  name: label.refine((name) => name !== "." && name !== "..", "A version cannot have this name"),
  seal: wholeNumber.optional(),
});

function withIsoTime<Item extends { time: number }>(item: Item): Omit<Item, "time"> & { time: string } {
  return { ...item, time: isoTime(item.time) };
}

/** The routes of history, versions and restoring, under `/api/rooms`. */
export function historyRoutes(site: Site): Hono<Env> {
  const { storage } = site;
  return new Hono<Env>()
    .get("/:room/history", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const { limit = 100, ...filter } = queryOf(context, historyQuery);
      const items = await storage.history(record.name, { ...filter, limit: limit + 1 });
      const seals = [...new Set(items.map(({ seal }) => seal))];
      const page = items.filter(({ seal }) => seal !== seals[limit]);
      return context.json({
        history: withoutSkipped(page, await skippedIn(site, record, seals)).map(withIsoTime),
        next: seals.length > limit ? seals[limit - 1] : null,
      });
    })
    .get("/:room/history/:seal", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const seal = wholeNumber.safeParse(context.req.param("seal")).data;
      if (seal === undefined) throw new RequestError("invalid-request", "A seal is named by its number.");
      await sealNamed(site, record, { seal });
      const skipped = new Set((await skippedIn(site, record, [seal])).map(({ id }) => id));
      const entries = await editsOfSeal(site, record.name, seal);
      const placed = entries.map(({ author, sequence, bytes }) => ({
        writer: author,
        index: sequence,
        bytes,
      }));
      const ops = await site.meshes.runAlone((thread) => thread.call("check", [placed]));
      return context.json({
        edits: entries.map((entry, i) => {
          const id = formatEditId(entry);
          return { id, author: entry.author, op: ops[i], skipped: skipped.has(id) };
        }),
      });
    })
    .get("/:room/versions", async (context) => {
      const { name } = await recordOf(site, roomFor(context, site, "viewer"));
      return context.json({ versions: (await storage.versions(name)).map(withIsoTime) });
    })
    .post("/:room/versions", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "editor"));
      const form = await formOf(context, versionForm);
      const seal = await sealNamed(site, record, { seal: form.seal }) ?? record.seal;
      const version = { name: form.name, seal, time: Date.now(), by: context.get("grant").name };
      if (!await storage.saveVersion(record.name, version)) {
        throw new RequestError("version-exists", `The room has a version "${form.name}" already.`);
      }
      return context.json(withIsoTime(version), 201);
    })
    .delete("/:room/versions/:name", async (context) => {
      const room = roomFor(context, site, "owner");
      const name = context.req.param("name");
      if (!label.safeParse(name).success || !await storage.deleteVersion(room, name)) {
        throw new RequestError("state-not-found", `The room has no version "${name}".`);
      }
      return context.body(null, 204);
    })
    .get("/:room/snapshot", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "viewer"));
      const bytes = await withState(
        site,
        record,
        queryOf(context, stateName),
        ({ thread, key }) => thread.call("snapshot", [key]),
      );
      return context.body(bytes as Uint8Array<ArrayBuffer>, 200, {
        "Content-Type": "application/octet-stream",
      });
    })
    .post("/:room/restore", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "editor"));
      const seal = await sealNamed(site, record, await formOf(context, stateName));
      if (seal === undefined) {
        throw new RequestError("invalid-request", "Name the state to restore: seal, version or at.");
      }
      const snapshot = await withPastState(
        site,
        record.name,
        seal,
        ({ thread, key }) => thread.call("snapshot", [key]),
      );
      const saved = await saveEdit(
        site,
        record.name,
        context.get("grant"),
        ({ thread, key }) => thread.call("restore", [key, snapshot]),
      );
      return context.json(requireApplied(saved));
    });
}
