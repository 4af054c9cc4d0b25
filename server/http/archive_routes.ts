import { Hono } from "hono";
import { z } from "zod";
import { invalidArchive, readArchive, writeArchive } from "../storage/archive.ts";
import { pruneRoom } from "../storage/prune.ts";
import { roomExists } from "../storage/restore_room.ts";
import { partsOf, type StagedRoom, withStaged } from "../storage/room_parts.ts";

import { faultOf, rebuild } from "../storage/verify.ts";
import { type Env, formOf, queryOf, roomFor, type Site } from "./request.ts";
import { RequestError } from "./request_error.ts";
import { recordOf, time, wholeNumber } from "./states.ts";

/** Each may hold its largest commit or blob in memory. */
const UPLOADS_AT_ONCE = 2;

const archiveQuery = z.strictObject({ replace: z.stringbool().optional() });
const pruneForm = z.strictObject({
  before: z.union(
    [wholeNumber.transform((seal) => ({ seal })), time.transform((at) => ({ at }))],
    "Expected a seal's number, or a time such as 2030-01-31T09:00:00Z",
  ),
});

async function* chunksOf(request: Request, maxBytes: number): AsyncGenerator<Uint8Array> {
  const tooLarge = new RequestError("too-large", `The body is over the limit of ${maxBytes} bytes.`);
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge;
  let length = 0;
  try {
    for await (const chunk of request.body ?? []) {
      if ((length += chunk.length) > maxBytes) throw tooLarge;
      yield chunk;
    }
  } catch (error) {
    throw error === tooLarge
      ? error
      : new RequestError("invalid-request", "The body broke off before its end.");
  }
}

/** The routes that take a room's whole history out, put it in, or drop the old part of it, under `/api/rooms`. */
export function archiveRoutes(site: Site): Hono<Env> {
  const { storage, rooms, meshes, settings, log } = site;
  let uploads = 0;

  /** Throws unless peers could load the staged room, and it is within the limit. Gives its mesh's hash. */
  async function checkStaged(staged: StagedRoom): Promise<string> {
    const { hash, bytes } = await rebuild(storage, meshes, staged).catch((error) => {
      if (error instanceof RequestError && error.code !== "room-damaged") throw error;
      throw invalidArchive(`its mesh cannot be rebuilt (${faultOf(error)})`);
    });
    if (bytes <= settings.roomBytes) return hash;
    throw new RequestError(
      "room-full",
      `The archive's room is over the limit of ${settings.roomBytes} bytes.`,
    );
  }

  return new Hono<Env>()
    .get("/:room/archive", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "owner"));
      // Once the answer has begun, damage could only cut it short.
      for await (const _part of partsOf(storage, record));
      return context.body(ReadableStream.from(writeArchive(partsOf(storage, record))), 200, {
        "Content-Type": "application/octet-stream",
        "Content-Disposition": `attachment; filename="${record.name}.meshloom"`,
      });
    })
    .put("/:room/archive", async (context) => {
      const name = roomFor(context, site, "owner");
      const { replace } = queryOf(context, archiveQuery);
      if (!replace && await storage.room(name)) throw roomExists(name, "Replacing it sends it to the trash.");
      const incarnation = await storage.incarnation(name) ?? crypto.randomUUID();
      if (uploads >= UPLOADS_AT_ONCE) {
        throw new RequestError("busy", "Other archives are being uploaded. Try again soon.");
      }
      const by = context.get("grant").name;
      const parts = readArchive(chunksOf(context.req.raw, settings.uploadBytes));
      uploads++;
      return await withStaged(storage, parts, incarnation, async (key, staged) => {
        const hash = await checkStaged(staged);
        if (replace) await rooms.replace(key, name, by);
        else if (!await rooms.place(key, name)) throw new RequestError("busy", "The upload took too long.");
        log("info", "room-unarchived", { room: name, by });
        return context.json({ name, seal: staged.seal, edits: staged.edits, hash }, 201);
      }).finally(() => uploads--);
    })
    .post("/:room/prune", async (context) => {
      const record = await recordOf(site, roomFor(context, site, "owner"));
      const { before } = await formOf(context, pruneForm);
      const seal = "seal" in before
        ? before.seal
        : (await storage.history(record.name, { to: before.at, limit: 1 }))[0]?.seal ?? 0;
      if (seal > record.seal) {
        throw new RequestError(
          "state-not-found",
          `The room's last seal is ${record.seal}, so it has no seal ${seal}.`,
        );
      }
      const { prunedBefore = 1 } = record;
      if (seal < Math.max(2, prunedBefore)) return context.json({ oldest: prunedBefore });
      await pruneRoom(site, record, seal);
      log("info", "room-pruned", { room: record.name, seal, by: context.get("grant").name });
      return context.json({ oldest: seal });
    });
}
