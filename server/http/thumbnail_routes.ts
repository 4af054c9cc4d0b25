/**
 * A picture of each room, for the lobby. Drawing one needs the room's mesh, so:
 *
 * - the entity tag is the hash of the last seal, and a browser that has the picture gets 304 with no room loaded;
 * - the latest pictures are kept in memory;
 * - one is drawn at a time, so that a long lobby never takes every worker.
 *
 * Browsers must ask again each time, so a token that was revoked gets no picture from their cache.
 */
import { Hono } from "hono";
import { SerialQueue } from "../rooms/serial_queue.ts";
import type { RoomRecord } from "../storage/storage.ts";
import { type Env, roomFor, type Site } from "./request.ts";
import { recordOf, withState } from "./states.ts";

/** A picture takes 2 to 30 kB. */
const MAX_KEPT = 1000;
/** A larger room is not worth loading for a picture. */
const MAX_FACES = 1_000_000;

type Picture = Uint8Array<ArrayBuffer> | undefined;

export function thumbnailRoutes(site: Site): Hono<Env> {
  /** By room, the least recently used first. */
  const kept = new Map<string, { hash: string; picture: Picture }>();
  const queue = new SerialQueue();

  async function pictureOf(record: RoomRecord): Promise<{ hash: string; picture: Picture }> {
    const current = (): { hash: string; picture: Picture } | undefined => {
      const found = kept.get(record.name);
      return found?.hash === record.hash ? found : undefined;
    };
    const drawn = current() ?? await queue.run(async () => {
      const fresh = current() ?? await withState(site, record, {}, async ({ thread, key, head }) => ({
        hash: head.hash,
        picture: await thread.call("thumbnail", [key]),
      }));
      kept.set(record.name, fresh);
      return fresh;
    });
    kept.delete(record.name);
    kept.set(record.name, drawn);
    if (kept.size > MAX_KEPT) kept.delete(kept.keys().next().value!);
    return drawn;
  }

  return new Hono<Env>().get("/:room/thumbnail", async (context) => {
    const record = await recordOf(site, roomFor(context, site, "viewer"));
    if ((record.figures?.faces ?? 0) > MAX_FACES) return context.body(null, 204);
    context.header("Cache-Control", "private, no-cache");
    if (context.req.header("if-none-match")?.includes(`"${record.hash}"`)) {
      return context.body(null, 304, { ETag: `"${record.hash}"` });
    }
    const { hash, picture } = await pictureOf(record);
    if (!picture) return context.body(null, 204);
    return context.body(picture, 200, { "ETag": `"${hash}"`, "Content-Type": "image/png" });
  });
}
