/** A room's saves as server-sent events, for programs that have no Yjs. */
import { Hono } from "hono";
import { type SSEStreamingApi, streamSSE } from "hono/streaming";
import { z } from "zod";
import type { Grant } from "../access/tokens.ts";
import { skippedIn, withoutSkipped } from "./credits.ts";
import { type Env, isoTime, queryOf, roomFor, type Site } from "./request.ts";
import { internalFault, RequestError } from "./request_error.ts";
import { recordOf, wholeNumber } from "./states.ts";

/** A proxy closes a response that stays silent for long. */
const KEEP_ALIVE_MS = 15_000;
const SEALS_PER_READ = 100;
/** In a busy room, a stream reads the history this often, and not once for each seal. */
const MIN_READ_INTERVAL_MS = 50;

const eventsQuery = z.strictObject({ after: wholeNumber.optional() });

/** Sends the seals after `after`, up to `last`. */
async function sendSeals(
  site: Site,
  room: string,
  stream: SSEStreamingApi,
  after: number,
  last: number,
): Promise<void> {
  const found = await site.storage.history(room, { before: last + 1, limit: last - after });
  const items = found.filter(({ seal }) => seal > after);
  const seals = [...new Set(items.map(({ seal }) => seal))].reverse();
  const skips = await skippedIn(site, await recordOf(site, room), seals);
  const bySeal = Map.groupBy(withoutSkipped(items, skips), ({ seal }) => seal);
  for (const seal of seals) {
    const saves = bySeal.get(seal)!;
    const authors = saves.map(({ author, name, edits, ops, skipped }) => ({
      author,
      name,
      edits,
      ops,
      skipped,
    }));
    const data = JSON.stringify({ seal, time: isoTime(saves[0].time), authors });
    await stream.writeSSE({ event: "seal", id: String(seal), data });
  }
}

/** Sends seals until `ended` is aborted. */
async function follow(
  site: Site,
  room: string,
  stream: SSEStreamingApi,
  after: number,
  grant: Grant,
  ended: AbortSignal,
): Promise<void> {
  await stream.write(": following\n\n");
  while (!ended.aborted) {
    const head = await site.rooms.useCurrent(room, async (open) => {
      // The room may have been deleted while the stream was writing, and another may have its name.
      await site.gate.requireRoom(grant, "room-not-found");
      await recordOf(site, room);
      await open.sealAfter(after, KEEP_ALIVE_MS);
      return open.ledger.head.seal;
    });
    if (ended.aborted) return;
    if (head <= after) {
      await stream.write(": waiting\n\n");
      continue;
    }
    const last = Math.min(head, after + SEALS_PER_READ);
    await sendSeals(site, room, stream, after, last);
    after = last;
    if (last === head) await stream.sleep(MIN_READ_INTERVAL_MS);
  }
}

/** The route of the event stream, under `/api/rooms`. */
export function eventRoutes(site: Site): Hono<Env> {
  const streamCounts = new Map<string, number>();
  return new Hono<Env>().get("/:room/events", async (context) => {
    const { name, seal } = await recordOf(site, roomFor(context, site, "viewer"));
    const resumed = wholeNumber.optional().safeParse(context.req.header("last-event-id"));
    if (!resumed.success) {
      throw new RequestError("invalid-request", "Last-Event-ID must be the number of a seal.");
    }
    const after = resumed.data ?? queryOf(context, eventsQuery).after ?? seal;
    if (after > seal) {
      throw new RequestError("state-not-found", `The room has seals 1 to ${seal}, and no seal ${after}.`);
    }
    const limit = site.settings.roomConnections;
    const count = streamCounts.get(name) ?? 0;
    if (count >= limit) throw new RequestError("busy", `The room is at its limit of ${limit} event streams.`);
    streamCounts.set(name, count + 1);

    // Tells nginx not to hold the events back.
    context.header("X-Accel-Buffering", "no");
    return streamSSE(context, async (stream) => {
      const grant = context.get("grant");
      const ending = new AbortController();
      const refusal = Promise.withResolvers<void>();
      const unwatch = site.gate.watch(grant, refusal.reject);
      stream.onAbort(refusal.resolve);
      try {
        await Promise.race([follow(site, name, stream, after, grant, ending.signal), refusal.promise]);
      } catch (error) {
        if (!(error instanceof RequestError)) site.log("error", "request-failed", { route: "events", error });
        const { code, message } = error instanceof RequestError ? error : internalFault();
        await stream.writeSSE({ event: "error", data: JSON.stringify({ code, message }) });
      } finally {
        ending.abort();
        unwatch();
        const left = streamCounts.get(name)! - 1;
        if (left > 0) streamCounts.set(name, left);
        else streamCounts.delete(name);
      }
    });
  });
}
