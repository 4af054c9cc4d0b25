import { type Context, Hono } from "hono";
import { z } from "zod";
import type { Signature, ThreadComment } from "../../core/mod.ts";
import { nameInHistory } from "../access/authors.ts";
import { noSuchThread, type PlainThread, type ThreadChange } from "../workers/thread_jobs.ts";
import { type Env, formOf, isoTime, queryOf, roomFor, type Site } from "./request.ts";
import { requireApplied, saveEdit } from "./saving.ts";
import { recordOf, stateName, withState } from "./states.ts";

/** Holds the longest comment with every character escaped, and an anchor. */
const COMMENT_BYTES = 128 * 1024;

const author = z.string().optional();
const replyForm = z.strictObject({ text: z.string(), author });
const startForm = replyForm.extend({ at: z.looseObject({}) });
const resolveForm = z.strictObject({ resolved: z.boolean().default(true), author });

/** The routes of comment threads, under `/api/rooms`. */
export function threadRoutes(site: Site): Hono<Env> {
  const { storage, gate } = site;

  /** Threads as they are answered: each signature with the name that the server has for its writer. */
  async function described(room: string, threads: PlainThread[]): Promise<object[]> {
    const names = new Map((await storage.authors(room)).map(({ author, name }) => [author, name]));
    const signatures = threads.flatMap(({ note, replacedNote, replies, resolution }) => [
      ...[note, replacedNote, ...replies].map((comment) => comment?.signature),
      resolution,
    ]);
    for (const { writer } of signatures.filter((signature) => signature !== undefined)) {
      if (!names.has(writer)) names.set(writer, await nameInHistory(storage, room, writer));
    }
    const signed = (signature?: Signature): object => ({
      author: signature && (names.get(signature.writer) || !gate.requiresTokens && signature.claimedName) ||
        null,
      writer: signature?.writer ?? null,
      time: signature ? isoTime(signature.time) : null,
    });
    const comment = ({ id, text, signature, edited }: ThreadComment): object => ({
      id,
      text,
      ...signed(signature),
      edited: edited === undefined ? null : isoTime(edited),
    });
    return threads.map(({ id, position, note, replacedNote, replies, resolved, resolution }) => ({
      id,
      position,
      note: comment(note),
      replacedNote: replacedNote ? comment(replacedNote) : null,
      replies: replies.map(comment),
      resolved,
      resolution: resolution ? signed(resolution) : null,
    }));
  }

  async function read(room: string, state: z.output<typeof stateName> = {}): Promise<PlainThread[]> {
    const record = await recordOf(site, room);
    return await withState(site, record, state, ({ thread, key }) => thread.call("threads", [key]));
  }

  async function readOne(room: string, id: string): Promise<object> {
    const found = (await read(room)).find((thread) => thread.id === id);
    if (!found) throw noSuchThread(id);
    return (await described(room, [found]))[0];
  }

  /** Gives the thread's id once the change is saved. */
  async function save(context: Context<Env>, room: string, change: ThreadChange): Promise<string> {
    // A comment does not make a room, as an edit would.
    await recordOf(site, room);
    const saved = await saveEdit(
      site,
      room,
      context.get("grant"),
      ({ thread, key }) => thread.call("changeThread", [key, change]),
    );
    return requireApplied(saved).thread;
  }

  function nameOf(context: Context<Env>, claimed: string = ""): string {
    return gate.requiresTokens ? context.get("grant").name : claimed;
  }

  return new Hono<Env>()
    .get("/:room/threads", async (context) => {
      const room = roomFor(context, site, "viewer");
      const threads = await described(room, await read(room, queryOf(context, stateName)));
      return context.json({ threads, vouched: gate.requiresTokens });
    })
    .post("/:room/threads", async (context) => {
      const room = roomFor(context, site, "commenter");
      const { at, text, author } = await formOf(context, startForm, COMMENT_BYTES);
      const id = await save(context, room, { action: "start", at, text, author: nameOf(context, author) });
      return context.json(await readOne(room, id), 201);
    })
    .post("/:room/threads/:thread/replies", async (context) => {
      const room = roomFor(context, site, "commenter");
      const thread = context.req.param("thread");
      const { text, author } = await formOf(context, replyForm, COMMENT_BYTES);
      await save(context, room, { action: "reply", thread, text, author: nameOf(context, author) });
      return context.json(await readOne(room, thread), 201);
    })
    .post("/:room/threads/:thread/resolve", async (context) => {
      const room = roomFor(context, site, "commenter");
      const thread = context.req.param("thread");
      const { resolved, author } = await formOf(context, resolveForm);
      const action = resolved ? "resolve" : "reopen";
      await save(context, room, { action, thread, author: nameOf(context, author) });
      return context.json(await readOne(room, thread));
    });
}
